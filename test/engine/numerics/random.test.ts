import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AliasTable } from '../../../src/engine/numerics/alias-table.js';
import { sum } from '../../../src/engine/numerics/matrices.js';
import { Random } from '../../../src/engine/numerics/random.js';

/** Within five standard deviations of the binomial count. */
function expectShare(hits, trials, probability) {
  const deviation = Math.sqrt(trials * probability * (1 - probability));
  expect(Math.abs(hits - trials * probability)).toBeLessThanOrEqual(5 * deviation);
}

test('the ziggurat has the tail exp(−x), in its layers and beyond them', () => {
  const random = new Random(1);
  const draws = Float64Array.from({ length: 2e6 }, () => random.exponential());
  for (const x of [0.001, 0.03, 0.1, 0.5, 1, 2, 4, 7, 7.7, 9, 11]) {
    expectShare(draws.filter((draw) => draw > x).length, draws.length, Math.exp(-x));
  }
});

test('keys name streams', () => {
  expect(new Random(1, 2).bits()).toBe(new Random(1, 2).bits());
  expect(new Random(1, 2).bits()).not.toBe(new Random(2, 1).bits());
});

test('an alias table draws in proportion to its weights, and never a zero weight', () => {
  const weightLists = fc.array(fc.nat(9), { minLength: 1, maxLength: 12 }).filter((weights) => sum(weights) > 0);
  fc.assert(
    fc.property(weightLists, (weights) => {
      const [table, random, hits] = [new AliasTable(weights), new Random(2), weights.map(() => 0)];
      for (let i = 0; i < 10_000; i++) hits[table.draw(random)]++;
      weights.forEach((weight, index) => expectShare(hits[index], 10_000, weight / sum(weights)));
    }),
  );
});
