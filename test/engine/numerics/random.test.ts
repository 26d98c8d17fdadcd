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
  const draws = new Float64Array(1e6).map(() => random.exponential()).sort();
  for (const x of [0.001, 0.03, 0.1, 0.5, 1, 2, 4, 7, 7.7, 9, 11]) {
    expectShare(draws.length - draws.findLastIndex((draw) => draw <= x) - 1, draws.length, Math.exp(-x));
  }
});

test.each([1, 2, 3, 32, 1000, 1024, 2 ** 30, 2 ** 32])('below(%i) is the scaled uniform number', (count) => {
  const [whole, real] = [new Random(3), new Random(3)];
  for (let i = 0; i < 100; i++) expect(whole.below(count)).toBe(Math.floor(real.uniform() * count));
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
