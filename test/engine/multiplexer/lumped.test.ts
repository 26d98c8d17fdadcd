import { describe, expect, test } from 'vitest';
import { dot } from '../../../src/engine/numerics/matrices.js';
import { inSlots, type Multiplexer } from '../../../src/engine/multiplexer/multiplexer.js';
import {
  solveExact,
  solveMultiState,
  solveTwoState,
  type MultiplexerSolution,
} from '../../../src/engine/multiplexer/solve.js';
import { crossChecked } from '../../../src/engine/multiplexer/two-state-check.js';
import { BULK_SIZES, twoStateModel } from '../../../src/engine/multiplexer/two-state.js';
import { wang } from './calls.js';

const rowOf = ({ measurements }: MultiplexerSolution, metric: string) =>
  measurements.find((row) => row.metric === metric)!;
const lossOf = (solution: MultiplexerSolution) => rowOf(solution, 'loss').value!;
const calls = (utilization: number, buffer: number, more: Partial<Multiplexer> = {}) =>
  wang({ voice: 20, data: 30 }, { link: { utilization }, buffer, ...more });

describe("Wang's variants", () => {
  test('`minimum` lengthens an overload by (β + b) / max(β, b)', () => {
    const load = inSlots(wang({ video: 1, voice: 10, data: 50 }));
    const [bound, minimum] = (['bound', 'minimum'] as const).map((time) => twoStateModel(load, time).switching[1][0]);
    const rates = [load.voice.turnOff, load.video.turnOff];
    expect(bound / minimum).toBeCloseTo((rates[0] + rates[1]) / Math.max(...rates), 12);
  });

  test('the bulk sizes share their mean, and the two binomial ones overlap as in his figure 5.2', () => {
    const link = calls(0.8, 200);
    const means = BULK_SIZES.map((size) =>
      twoStateModel(inSlots(link), 'bound', size).senders.map((groups) =>
        dot(
          groups.map(({ count }) => count),
          groups.map(({ rate }) => rate),
        ),
      ),
    );
    for (const each of means) each.forEach((mean, phase) => expect(mean).toBeCloseTo(means[0][phase], 12));
    const [maximum, average, constant] = BULK_SIZES.map((size) => lossOf(solveTwoState(link, 'bound', {}, size)));
    expect(average / maximum).toBeCloseTo(1, 1);
    expect(constant).toBeLessThan(average);
    expect(() => solveTwoState({ ...link, time: 'continuous' }, 'bound', {}, 'constant')).toThrow(/discrete/);
  });
});

describe('multiState', () => {
  test.each(['discrete', 'continuous'] as const)('is the exact chain of a few calls in %s time', (time) => {
    const link = wang({ voice: 9, data: 10 }, { time });
    expect(lossOf(solveMultiState(link)) / lossOf(solveExact(link))).toBeCloseTo(1, 6);
  });

  test('mends the loss that two phases put 4.4 times too low', () => {
    const link = calls(0.6, 100);
    expect(Math.abs(lossOf(solveMultiState(link)) / lossOf(solveExact(link)) - 1)).toBeLessThan(0.05);
  });
});

describe('the check of twoState', () => {
  test.each([
    [0.6, 100, /too low, the unsafe side/],
    [0.7, 200, /too high/],
    [0.6, 20, /^$/],
    [0.9, 100, /^$/],
  ])('at load %s and buffer %i', (load, buffer, word) => {
    const checked = crossChecked(calls(load, buffer), solveTwoState);
    expect(rowOf(checked, 'loss').note ?? '').toMatch(word);
    expect(checked.warnings?.join('')).toMatch(word);
    expect(lossOf(checked)).toBe(lossOf(solveTwoState(calls(load, buffer))));
  });
});
