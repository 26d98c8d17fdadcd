import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BmapStatistics } from '../../../src/engine/traffic/bmap-statistics.js';
import { bmapFromOnOff, bmapFromPoisson, phaseProbabilities } from '../../../src/engine/traffic/bmap.js';
import { superposedPhases, superposition } from '../../../src/engine/traffic/superposition.js';
import { anyBmap, expectClose } from '../../support/queues.js';

test('50 on/off sources make 51 phases, with binomial probabilities', () => {
  const D = bmapFromOnOff(10, 1, 3);
  const parts = [
    { D, count: 20 },
    { D: structuredClone(D), count: 30 },
  ];
  const shares = phaseProbabilities(superposition(parts));
  expect(shares).toHaveLength(51);
  expect(superposedPhases(parts)).toBe(51);
  expectClose(shares[0], 0.25 ** 50);
  expectClose(shares[48], 1225 * 0.25 ** 2 * 0.75 ** 48);
});

test('many sources that are seldom on keep their rate', () => {
  const D = superposition([{ D: bmapFromOnOff(1000, 1, 999), count: 150 }]);
  expectClose(new BmapStatistics(D).rate, 150);
});

test('Poisson sources add their rates', () => {
  const parts = [1, 2].map((rate) => ({ D: bmapFromPoisson(rate), count: 1e9 }));
  expect(superposition(parts)).toEqual(bmapFromPoisson(3e9));
});

test('the means and variances of the counts add up', () => {
  const part = fc.record({ D: anyBmap(), count: fc.integer({ min: 1, max: 2 }) });
  fc.assert(
    fc.property(part, part, (a, b) => {
      const D = superposition([a, b]);
      expect(D[0]).toHaveLength(superposedPhases([a, b]));
      const [whole, first, second] = [D, a.D, b.D].map((matrices) => new BmapStatistics(matrices));
      const variance = (statistics: BmapStatistics) => statistics.rate * statistics.idc(0.01);
      expectClose(whole.rate, a.count * first.rate + b.count * second.rate);
      expectClose(variance(whole), a.count * variance(first) + b.count * variance(second));
    }),
    { numRuns: 15 },
  );
});
