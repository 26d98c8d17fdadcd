import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { exactModel } from '../../../src/engine/multiplexer/modulated.js';
import { capacityOf, inSlots, miniSources, type Multiplexer } from '../../../src/engine/multiplexer/multiplexer.js';
import { simulateMultiplexer } from '../../../src/engine/multiplexer/simulate.js';
import { exactObjection, solveExact, solveTwoState } from '../../../src/engine/multiplexer/solve.js';
import { twoStateModel } from '../../../src/engine/multiplexer/two-state.js';
import { solveWideLevels } from '../../../src/engine/multiplexer/wide-levels.js';
import { diagonalRows, dot, sum } from '../../../src/engine/numerics/matrices.js';
import { MatrixSeries } from '../../../src/engine/numerics/matrix-series.js';
import { stationaryFromRates } from '../../../src/engine/numerics/stationary.js';
import { solveFiniteBuffer } from '../../../src/engine/queues/finite-buffer.js';
import { solveFiniteLevels } from '../../../src/engine/queues/level-chain.js';
import { deterministicService } from '../../../src/engine/queues/queue.js';
import { solveUnlimitedBuffer } from '../../../src/engine/queues/unlimited-buffer.js';
import { balanced } from '../../../src/engine/traffic/bmap.js';
import { relativeError, run, valueOf } from '../chains/build.js';
import { wang } from './calls.js';

const TIMES = ['discrete', 'continuous'] as const;
const pairs = { rate: 100, sizes: [0.5, 0.5] };

describe('the reference values of 20 voice and 30 data calls', () => {
  it.each([
    [0.6, 50, 5.754949e-4, 3.923222, 3.839049e-4, 3.679119],
    [0.8, 50, 1.081245e-2, 10.594491, 7.72515e-3, 9.35237],
    [0.9, 100, 1.777715e-2, 29.347658, 1.731302e-2, 27.458647],
  ])('match at a load of %d', (utilization, buffer, ...expected) => {
    const link = wang({ voice: 20, data: 30 }, { link: { utilization }, buffer });
    const values = [solveExact(link), solveTwoState(link)].flatMap(({ measurements }) =>
      ['loss', 'queueLength'].map((metric) => valueOf(measurements, metric)),
    );
    values.forEach((value, i) => expect(relativeError(value, expected[i])).toBeLessThan(1e-6));
  });
});

describe("Maglaris's video", () => {
  it('has the mean, variance and decay rate that it was given', () => {
    const { count, rate, turnOn, turnOff } = miniSources(3, 100, 40, 3.9, 10);
    const on = turnOn / (turnOn + turnOff);
    expect(count * on * rate).toBeCloseTo(3 * 100, 10);
    expect(count * on * (1 - on) * rate ** 2).toBeCloseTo(3 * 40 ** 2, 8);
    expect(turnOn + turnOff).toBeCloseTo(3.9, 12);
  });
});

describe('the overload time', () => {
  it.each([{ voice: 20 }, { video: 2 }, { video: 1, voice: 8 }])('matches dense algebra for %o', (calls) => {
    const load = inSlots(wang({ ...calls, data: 30 }, { time: 'continuous' }));
    const { switching, senders } = exactModel(load);
    const rates = senders.map((groups) => sum(groups.map(({ count, rate }) => count * rate)));
    const over = [...rates.keys()].filter((phase) => rates[phase] > 1 - 5 * load.data.rate);
    const pi = stationaryFromRates(switching);
    const staying = new Matrix(balanced([switching])[0]).selection(over, over).neg();
    const entering = over.map((to) => sum(pi.map((p, from) => (over.includes(from) ? 0 : p * switching[from][to]))));
    const passage = dot(entering, solve(staying, Matrix.ones(over.length, 1)).to1DArray()) / sum(entering);
    const decay = Math.min(...new EigenvalueDecomposition(staying).realEigenvalues);

    expect(relativeError(twoStateModel(load, 'passage').switching[1][0], 1 / passage)).toBeLessThan(1e-9);
    expect(relativeError(twoStateModel(load, 'asymptotic').switching[1][0], decay)).toBeLessThan(1e-8);
    const bound = ((rates.length - over.length) / over.length) * (load.voice.turnOff + load.video.turnOff);
    expect(twoStateModel(load, 'bound').switching[1][0]).toBeCloseTo(bound, 14);
  });

  it('keeps the offered load, for any mix of calls and any load', () => {
    const calls = fc.record({ video: fc.nat(20), voice: fc.integer({ min: 20, max: 5000 }), data: fc.nat(3000) });
    fc.assert(
      fc.property(calls, fc.integer({ min: 5, max: 200 }), fc.constantFrom(...TIMES), (counts, percent, time) => {
        const link = wang(counts, { time, link: { utilization: percent / 100 }, buffer: 10 });
        const { measurements } = solveTwoState(link, 'passage');
        const carried = (percent / 100) * (1 - valueOf(measurements, 'loss'));
        expect(relativeError(valueOf(measurements, 'utilization'), carried)).toBeLessThan(1e-9);
      }),
    );
  });
});

describe('the solver for many phases', () => {
  it('matches banded elimination, for any blocks', () => {
    const entries = fc.array(fc.integer({ min: 1, max: 99 }), { minLength: 270, maxLength: 270 });
    const shape = [fc.integer({ min: 2, max: 30 }), fc.integer({ min: 2, max: 50 }), fc.nat(1)] as const;
    fc.assert(
      fc.property(entries, ...shape, (values, terms, top, lower) => {
        const blocks = new MatrixSeries(30, 3, 3, Float64Array.from(values)).slice(0, terms);
        const chain = { boundary: blocks.scaled(2), repeating: blocks };
        const [wide, banded] = [solveWideLevels, solveFiniteLevels].map(
          (solver) => solver(chain, top, top - lower).data,
        );
        wide.forEach((weight, i) => expect(relativeError(weight / sum(wide), banded[i])).toBeLessThan(1e-10));
      }),
    );
  });

  it.each([1, 30, Infinity])('matches the general BMAP/D/1 solver with a buffer of %d', (buffer) => {
    const link = wang({ voice: 10 }, { time: 'continuous', buffer, data: pairs });
    const load = inSlots(link);
    const { switching, senders } = exactModel(load);
    const batches = senders.map(() => load.data.rate / 2);
    const singles = senders.map(([, { count, rate }], i) => count * rate + batches[i]);
    const D = balanced([switching, diagonalRows(singles), diagonalRows(batches)]);
    const service = deterministicService(1);
    const { means, curves } =
      buffer < Infinity ? solveFiniteBuffer(D, service, buffer) : solveUnlimitedBuffer(D, service);
    const { measurements } = solveExact(link, { lengthTail: [20], lengthAsymptote: [20] });
    const expectClose = (value: number, expected: unknown) =>
      expect(relativeError(value, expected as number)).toBeLessThan(1e-9);
    expectClose(valueOf(measurements, 'loss'), means.loss);
    expectClose(valueOf(measurements, 'delay') * capacityOf(link), means.delay);
    expectClose(valueOf(measurements, 'lengthTail', { at: 20 }), curves.lengthTail(20));
    if (curves.lengthAsymptote)
      expectClose(valueOf(measurements, 'lengthAsymptote', { at: 20 }), curves.lengthAsymptote(20));
  });
});

describe('an unlimited buffer', () => {
  it('matches the closed forms for data alone', () => {
    // E[A(A − 1)] / 2(1 − ρ) cells wait, where A is the cells in a slot: geometric batches have E[S(S − 1)] = 40.
    const waiting = { discrete: (0.16 * 40) / 0.4, continuous: (0.16 * 40 + 0.64) / 0.4 };
    for (const time of TIMES) {
      const { measurements } = solveExact(wang({ data: 30 }, { time, buffer: Infinity }));
      expect(valueOf(measurements, 'queueLength')).toBeCloseTo(0.8 + waiting[time], 9);
    }
  });

  it('has the exact geometric tail of data alone, under light load too', () => {
    // z = 1 + μ(z − 1)/(1 − 0.8z) has the root (1 − μ)/0.8, and the tail starts at the load.
    const link = wang({ data: 30 }, { buffer: Infinity, link: { utilization: 0.005 } });
    const { measurements } = solveTwoState(link, 'bound', { lengthAsymptote: [0] });
    expect(valueOf(measurements, 'tailDecay')).toBeCloseTo(0.8 / 0.999, 12);
    expect(valueOf(measurements, 'lengthAsymptote', { at: 0 })).toBeCloseTo(0.005, 10);
  });

  it('is the limit of a large one when overloads are very rare', () => {
    for (const time of TIMES) {
      const [unlimited, large] = [Infinity, 400].map((buffer) => {
        const link = wang({ voice: 200, data: 200 }, { time, buffer, link: { utilization: 0.5 } });
        return valueOf(solveTwoState(link).measurements, 'delay');
      });
      expect(relativeError(unlimited, large)).toBeLessThan(1e-9);
    }
  });

  it('never builds up behind one call in discrete time', () => {
    const { measurements } = solveExact(wang({ voice: 1 }, { buffer: Infinity, link: { utilization: 0.1 } }));
    expect(['wait', 'tailDecay'].map((metric) => valueOf(measurements, metric))).toEqual([0, 0]);
  });

  it('is the limit of a large one, and meets its asymptote', () => {
    const curves = { lengthTail: [50, 1500], lengthAsymptote: [1500] };
    const [unlimited, large] = [Infinity, 5000].map(
      (buffer) => solveTwoState(wang({ voice: 20, data: 50 }, { buffer }), 'bound', curves).measurements,
    );
    expect(relativeError(valueOf(unlimited, 'queueLength'), valueOf(large, 'queueLength'))).toBeLessThan(1e-9);
    const far = valueOf(large, 'lengthTail', { at: 1500 });
    expect(relativeError(valueOf(unlimited, 'lengthTail', { at: 1500 }), far)).toBeLessThan(1e-8);
    expect(relativeError(valueOf(unlimited, 'lengthAsymptote', { at: 1500 }), far)).toBeLessThan(1e-8);
  });

  it('has no length at a load of 1', () => {
    const link = wang({ voice: 20 }, { buffer: Infinity, link: { utilization: 1 } });
    for (const measurements of [solveTwoState(link).measurements, simulateMultiplexer(link, run(1))]) {
      expect(measurements[0]).toMatchObject({ value: null, note: expect.stringContaining('unstable') });
    }
  });
});

describe('exact', () => {
  it('takes 1 video, 10 voice and 50 data calls with a buffer of 200', () => {
    for (const time of TIMES)
      expect(exactObjection(wang({ video: 1, voice: 10, data: 50 }, { time, buffer: 200 }))).toBeUndefined();
  });

  it('refuses a chain that is too large, and gives its size', () => {
    const link = wang({ video: 10, voice: 1550, data: 1380 }, { buffer: 200 });
    expect(exactObjection(link)).toContain('31,486,851 states (156,651 phases × 201 levels)');
  });
});

describe('the simulation', () => {
  it.each(TIMES)('agrees with exact in %s time', (time) => {
    const link = wang({ video: 1, voice: 2, data: 100 }, { time, buffer: 20 });
    const curves = { lengthTail: [10], lengthDistribution: [1] };
    const simulated = simulateMultiplexer(link, run(600), 'random', curves);
    // Video changes level every quarter of a second, so 600 s leave a deviation of about 3% in the loss.
    for (const { metric, value, at } of solveExact(link, curves).measurements) {
      expect(relativeError(valueOf(simulated, metric, { at }), value!), metric).toBeLessThan(
        metric === 'loss' ? 0.1 : 0.05,
      );
    }
  });

  it.each(TIMES)('loses nothing of evenly spaced calls that fit the link, in %s time', (time) => {
    const link: Multiplexer = wang({ voice: 10 }, { time, buffer: 11, link: { capacity: 10 / 0.006 } });
    const simulated = simulateMultiplexer(link, run(2000), 'even');
    expect(valueOf(simulated, 'loss')).toBe(0);
    expect(valueOf(simulated, 'utilization')).toBeCloseTo(352 / 1002, 2);
    expect(valueOf(simulateMultiplexer(link, run(2000), 'random'), 'loss')).toBeGreaterThan(0);
  });
});
