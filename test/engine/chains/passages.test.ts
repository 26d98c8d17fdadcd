import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import type { Chain } from '../../../src/engine/chains/chain.js';
import { solveChain } from '../../../src/engine/chains/solve.js';
import { rowOf, runText } from '../../support/scenario.js';
import { chainOf, op, v, valueOf } from './build.js';

const ruin = (goal: number, start: number, up: number, body: string) => `
  dtmc game {
    state x in 0..${goal} = ${start}
    when x > 0 && x < ${goal}: ${up} -> x = x + 1
    when x > 0 && x < ${goal}: 1 - ${up} -> x = x - 1
    measure won = x == ${goal}
  }
  study s of game { plot won, absorptionTime, wonHittingTime, wonHittingProbability\n${body} }`;

describe('a chain with several closed classes', () => {
  it("gives the gambler's ruin, by both methods", async () => {
    const [study] = await runText(ruin(10, 3, 0.5, 'methods = [analytic, simulation]'));
    // k / N, k (N − k), and (N² − k²) / 3 for the games that are won.
    for (const [metric, exact] of Object.entries({
      won: 0.3,
      wonHittingProbability: 0.3,
      absorptionTime: 21,
      wonHittingTime: 91 / 3,
    })) {
      expect(rowOf(study, { metric, method: 'analytic' }).value).toBeCloseTo(exact, 10);
      const { value, ci95 } = rowOf(study, { metric, method: 'simulation' });
      expect(Math.abs(value! - exact)).toBeLessThan(2 * ci95!);
      expect(ci95).toBeLessThan(0.05 * exact);
    }
  });

  it('keeps the digits of a rare end', async () => {
    const [study] = await runText(ruin(200, 1, 0.25, ''));
    expect(rowOf(study, { metric: 'won' }).value! / (2 / (3 ** 200 - 1))).toBeCloseTo(1, 9);
  });

  it('has the long run that the powers of its matrix tend to', () => {
    const weights = fc.array(fc.array(fc.constantFrom(0, 0, 0, 0, 1, 3), { minLength: 6, maxLength: 6 }), {
      minLength: 6,
      maxLength: 6,
    });
    fc.assert(
      fc.property(weights, fc.nat(5), (rows, initial) => {
        const matrix = rows.map((row, i) =>
          row.map((weight, j) => (weight + +(i === j)) / row.reduce((a, b) => a + b, 1)),
        );
        const chain: Chain = {
          ...chainOf([5], {
            time: 'discrete',
            matrix,
            measures: [{ name: 'top', unit: '', value: op('==', v(0), 5) }],
          }),
          variables: [{ name: 'x', low: 0, high: 5, initial }],
        };
        const states = [0, 1, 2, 3, 4, 5];
        const { measurements } = solveChain(chain, { distribution: states, topHittingProbability: [] });
        const limit = (of: number[][]) => new Matrix(of).mpow(2 ** 20).getRow(initial);
        for (const at of states)
          expect(valueOf(measurements, 'distribution', { at })).toBeCloseTo(limit(matrix)[at], 7);
        expect(valueOf(measurements, 'topHittingProbability')).toBeCloseTo(
          limit(matrix.with(5, [0, 0, 0, 0, 0, 1]))[5],
          7,
        );
      }),
    );
  });
});

it('gives the mean time to fill a queue, and measures of measures', async () => {
  const [study] = await runText(`
    ctmc line {
      state n in 0..3
      when n < 3: 1 /s -> n = n + 1
      when n > 0: 2 /s -> n = n - 1
      measure sojourn = present / leaving
      measure present = n
      measure leaving = n > 0 ? 2 /s : 0
      measure full = n == 3
    }
    study s of line { plot fullHittingTime, sojournAt(100 s) }`);
  // Climbing from n takes 2^(n+1) − 1 seconds.
  expect(rowOf(study, { metric: 'fullHittingTime' })).toMatchObject({
    value: expect.closeTo(1 + 3 + 7, 10),
    unit: 's',
  });
  for (const metric of ['sojourn', 'sojournAt(100 s)']) expect(rowOf(study, { metric }).value).toBeCloseTo(11 / 14, 8);
});
