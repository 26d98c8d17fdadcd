import { expect, test } from 'vitest';
import { BmapStatistics } from '../../../src/engine/traffic/bmap-statistics.js';
import { frameRateByPhase } from '../../../src/engine/traffic/bmap.js';
import { bmapFromSelfSimilarity, bmapFromVoiceSources } from '../../../src/engine/traffic/matching.js';
import { hurstEstimate } from '../../../src/engine/traffic/statistics.js';
import { hurstWindows } from '../../../src/engine/traffic/time-scales.js';
import { expectClose } from '../../support/queues.js';

test.each([1, 20, 100_000])("%i calls have their mean rate, and Sriram and Whitt's IDC of 18.1", (count) => {
  const statistics = new BmapStatistics(bmapFromVoiceSources(count, 1 / 0.016, 0.352, 0.65));
  expectClose(statistics.rate, (count * 0.352) / 1.002 / 0.016);
  expect(statistics.idcLimit()).toBeCloseTo(18.1, 1);
});

test('the two states are the loads up to and above the mean, worked by hand', () => {
  // Two calls, each on half the time: 0 or 1 talk with the weights 1 and 2, or else both do.
  const [low, high] = frameRateByPhase(bmapFromVoiceSources(2, 30, 1, 1));
  expectClose(low, 20);
  expectClose(high, 60);
});

test('calls that are smoother than Poisson arrivals are refused', () => {
  expect(() => bmapFromVoiceSources(5, 1, 1, 1)).toThrow(/no burstier than Poisson/);
});

test.each([
  [0.6, 2],
  [0.75, 2],
  [0.75, 1000],
  [0.9, 5],
  [0.95, 50],
])('a self-similar source with H = %f and a variance of %f follows its power law', (hurst, variance) => {
  const { D, error } = bmapFromSelfSimilarity({ rate: 100, variance, hurst, shortest: 0.01, longest: 100 }, 5);
  const statistics = new BmapStatistics(D);
  expectClose(statistics.rate, 100);
  expect(error).toBeLessThan(0.05);
  for (const window of [0.01, 0.1, 1, 10, 100]) {
    expectClose(statistics.idc(window) * 100 * window, variance * (window / 0.01) ** (2 * hurst), error * 1.000001);
  }
  expectClose(hurstEstimate(statistics, hurstWindows({ kind: 'bmap', D, loadScales: 'arrivals' })), hurst, 0.01);
});
