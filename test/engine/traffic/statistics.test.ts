import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/engine/numerics/random.js';
import { BmapStatistics } from '../../../src/engine/traffic/bmap-statistics.js';
import { balanced, bmapFromMmpp, bmapFromPoisson, withBatches } from '../../../src/engine/traffic/bmap.js';
import { MeasuredStatistics } from '../../../src/engine/traffic/measured-statistics.js';
import { bmapFromRenewal, erlang, hyperexponentialFromScv } from '../../../src/engine/traffic/phase-type.js';
import { samplerFactory } from '../../../src/engine/traffic/sampler.js';
import { hurstEstimate, periodicStatistics } from '../../../src/engine/traffic/statistics.js';
import { anyBmap, atRate, expectClose, matrix } from '../../support/queues.js';

function measured(gaps: number[], batches = gaps.map(() => 1), timeScale = 1) {
  return new MeasuredStatistics({ gaps: Float64Array.from(gaps), batches: Uint32Array.from(batches), timeScale });
}

describe('of a BMAP', () => {
  test("BuTools' MarginalMomentsFromMAP", () => {
    const statistics = new BmapStatistics([
      matrix('-0.17 0 0 0.07; 0.01 -0.78 0.03 0.08; 0.22 0.17 -1.1 0.02; 0.04 0.12 0 -0.42'),
      matrix('0 0.06 0 0.04; 0.04 0.19 0.21 0.22; 0.22 0.13 0.15 0.19; 0.05 0 0.17 0.04'),
    ]);
    [3.4433473754205295, 34.030353434960716, 592.0769859317289, 14547.729458258538].forEach((moment, i) =>
      expectClose(statistics.gapMoment(i + 1), moment, 1e-13),
    );
  });

  test("BuTools' LagCorrelationsFromMAP", () => {
    const statistics = new BmapStatistics([
      matrix('-5 0 1 1; 1 -8 1 0; 1 0 -4 1; 1 2 3 -9'),
      matrix('0 1 0 2; 2 1 3 0; 0 0 1 1; 1 1 0 1'),
    ]);
    expect([1, 2, 3].map((lag) => statistics.autocorrelation(lag).toFixed(5))).toEqual([
      '0.00012',
      '0.00086',
      '-0.00022',
    ]);
  });

  test.each([1, 1e-6])("Heffes and Lucantoni's IDC of a two-state MMPP that switches at %f", (speed) => {
    const [r1, r2, l1, l2] = [2 * speed, 3 * speed, 1000, 1];
    const statistics = new BmapStatistics(bmapFromMmpp(matrix(`0 ${r1}; ${r2} 0`), [l1, l2]));
    const excess = (2 * r1 * r2 * (l1 - l2) ** 2) / ((r1 + r2) ** 2 * (l1 * r2 + l2 * r1));
    expectClose(statistics.idcLimit(), 1 + excess, 1e-12);
    for (const x of [0.01, 1, 77.7, 1e5]) {
      expectClose(statistics.idc(x / (r1 + r2)), 1 + excess * (1 + Math.expm1(-x) / x));
    }
  });

  test('compound Poisson has the IDC E[B²]/E[B] at every window', () => {
    const statistics = new BmapStatistics(withBatches(bmapFromPoisson(1), () => [0.5, 0.5]));
    expect(statistics.batchSizes).toEqual([0, 0.5, 0.5]);
    for (const idc of [statistics.idc(1e-3), statistics.idc(1e6), statistics.idcLimit()]) expectClose(idc, 5 / 3);
    expectClose(statistics.gapTail(200), Math.exp(-200));
    expectClose(hurstEstimate(statistics, [1, 10, 100]), 0.5);
  });

  test.each([
    [erlang(2, 4), 0.25],
    [hyperexponentialFromScv(2, 1e6), 1e6],
  ])('a renewal process has uncorrelated gaps, and its SCV as its IDC', (gap, scv) => {
    const statistics = new BmapStatistics(bmapFromRenewal(gap));
    expectClose(statistics.rate, 0.5);
    expectClose(statistics.scv, scv);
    expectClose(statistics.idcLimit(), scv);
    expect(statistics.autocorrelation(1)).toBeCloseTo(0, 12);
  });

  test('gaps that alternate keep their correlation at any lag', () => {
    // Means 1 and 3: the variance is 6 and the covariance ±1.
    const statistics = new BmapStatistics(balanced([matrix('0 0; 0 0'), matrix(`0 1; ${1 / 3} 0`)]));
    expectClose(statistics.autocorrelation(1_000_001), -1 / 6);
    expectClose(statistics.autocorrelation(6), 1 / 6);
  });
});

describe('of a sequence', () => {
  test('worked by hand', () => {
    const statistics = measured([1, 3, 1, 3], [1, 2, 2, 3], 0.5);
    expect(statistics).toMatchObject({ rate: 2, batchRate: 1, scv: 0.25, batchSizes: [0, 0.25, 0.5, 0.25] });
    expect(statistics.autocorrelation(1)).toBe(-1);
    expect(statistics.gapTail(0.5)).toBe(0.5);
    // The windows hold 0, 1, 0, 0, 2, 2, 0 and 0 frames.
    expectClose(statistics.idc(0.5), (9 - 25 / 8) / 7 / (5 / 8));
    expect(statistics.idc(1)).toBeNull();
  });

  test('constant gaps agree with the closed forms', () => {
    const [found, exact] = [measured(new Array(10_000).fill(0.1)), periodicStatistics(0.1)];
    expect([found.scv, found.autocorrelation(1)]).toEqual([0, null]);
    expectClose(found.idc(0.23701), exact.idc(0.23701)!, 0.01);
  });

  test('a sample of a BMAP has its statistics', () => {
    fc.assert(
      fc.property(anyBmap(1), (matrices) => {
        const D = atRate(matrices, 1);
        const sampler = samplerFactory({ kind: 'bmap', D, loadScales: 'time' })(new Random(1));
        const [gaps, batches]: number[][] = [[], []];
        for (let before = sampler.time; gaps.length < 200_000; before = sampler.time) {
          sampler.advance();
          gaps.push(sampler.time - before);
          batches.push(sampler.frames);
        }
        const [found, exact] = [measured(gaps, batches), new BmapStatistics(D)];
        expectClose(found.rate, 1, 0.02);
        expectClose(found.gapMoment(2), exact.gapMoment(2), 0.04);
        expectClose(found.gapTail(2), exact.gapTail(2), 0.02);
        expectClose(found.idc(5), exact.idc(5), 0.03);
        expect(found.batchSizes[1]).toBeCloseTo(exact.batchSizes[1], 2);
        expect(Math.abs(found.autocorrelation(1)! - exact.autocorrelation(1))).toBeLessThan(0.01);
      }),
      { numRuns: 8 },
    );
  });
});
