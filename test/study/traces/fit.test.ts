import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sum } from '../../../src/engine/numerics/matrices.js';
import { arrivalsOf, type Arrivals } from '../../../src/engine/traces/arrivals.js';
import { replayedDelay } from '../../../src/engine/traces/comparison.js';
import { BmapStatistics } from '../../../src/engine/traffic/bmap-statistics.js';
import {
  balanced,
  bmapFromMmpp,
  bmapFromPoisson,
  frameRate,
  geometricBatches,
  withBatches,
  type Bmap,
} from '../../../src/engine/traffic/bmap.js';
import { declarationOf, nameFor } from '../../../src/study/traces/declaration.js';
import { fitView } from '../../../src/study/traces/fit-view.js';
import type { FitOptions } from '../../../src/study/traces/fit-result.js';
import { fitArrivals } from '../../../src/study/traces/fit.js';
import { countLogLikelihood, gapLogLikelihood } from '../../engine/traces/brute-force.js';
import { arrivalsFrom, BELLCORE, hasRealTraces, read, sampled } from '../../formats/traces/support.js';
import { diagnose, inlineExecutor, rowOf, runText } from '../../support/scenario.js';

const fit = (arrivals: Arrivals, options: FitOptions = {}) =>
  fitArrivals(arrivals, options, { executor: inlineExecutor });
const recordingOf = (arrivals: Arrivals) => ({
  arrivals,
  format: 'table',
  assumptions: [],
  warnings: [],
  contentKey: '',
  largestFlows: [],
});

const TWO_PHASES = bmapFromMmpp(
  [
    [0, 1],
    [3, 0],
  ],
  [10, 150],
);

function descriptors(D: Bmap) {
  const statistics = new BmapStatistics(D);
  const { rate, batchRate, scv } = statistics;
  return [rate, rate / batchRate, scv, statistics.autocorrelation(1)];
}

it('recovers the rate, mean batch, SCV and lag-1 correlation of a BMAP from 100,000 batches', async () => {
  const truth = balanced([
    [
      [0, 2, 1],
      [0.5, 0, 0.5],
      [0.1, 0.1, 0],
    ],
    [
      [40, 1, 0],
      [1, 12, 0.5],
      [0.2, 0, 3],
    ],
    [
      [30, 0, 2],
      [0, 6, 0],
      [0, 0.1, 0.5],
    ],
    [
      [25, 1, 0],
      [0.5, 1, 0],
      [0, 0, 0],
    ],
  ]);
  const { D, history, converged, warnings } = await fit(sampled(truth, 100_000), { phases: 3 });
  const expected = descriptors(truth);
  descriptors(D).forEach((value, i) => expect(Math.abs(value / expected[i] - 1)).toBeLessThan(0.05));
  expect([converged, warnings, history]).toEqual([true, [], history.toSorted((a, b) => a - b)]);
});

it('chooses the true number of phases by BIC', async () => {
  const poisson = sampled(bmapFromPoisson(50), 1000);
  const one = await fit(poisson, { model: 'bmap', starts: 4 });
  // The closed form: λ = n / T.
  expect(one.D).toEqual([[[expect.any(Number)]], [[expect.closeTo(1000 / poisson.duration, 2)]]]);
  expect((await fit(sampled(TWO_PHASES, 2000), { model: 'bmap', starts: 4 })).D[0]).toHaveLength(2);
});

it('fits counts per interval, and reports their likelihood', async () => {
  const arrivals = sampled(TWO_PHASES, 20_000);
  const { D, samples, logLikelihood } = await fit(arrivals, { phases: 2, model: 'mmpp', interval: 0.05 });
  const counts = new Array<number>(Math.floor(arrivals.duration / 0.05) + 1).fill(0);
  let time = 0;
  for (const gap of arrivals.gaps) counts[Math.floor((time += gap) / 0.05)]++;
  expect(samples).toBe(counts.length - 1);
  expect(logLikelihood).toBeCloseTo(countLogLikelihood(D, counts.slice(0, -1), 0.05), 3);
  const rates = [D[1][0][0], D[1][1][1]].sort((a, b) => a - b);
  [10, 150].forEach((rate, i) => expect(Math.abs(rates[i] / rate - 1)).toBeLessThan(0.05));
});

it('fits constant gaps with the Erlang distribution, and says that its delay is too high', async () => {
  const { D, warnings } = await fit(arrivalsFrom(new Array(300).fill(0.02)), { phases: 4 });
  // No distribution of four phases has an SCV below 1/4 (Aldous and Shepp).
  expect(descriptors(D).slice(0, 3)).toEqual([expect.closeTo(50, 1), 1, expect.closeTo(0.25, 3)]);
  expect(warnings).toEqual([expect.stringMatching(/mean delay .* too high, by/)]);
});

it('keeps every frame when batches must be cut', async () => {
  const arrivals = arrivalsFrom([1, 2, 1, 3, 1, 2], [1, 5, 2, 1, 7, 2]);
  const { D, warnings } = await fit(arrivals, { phases: 1, maxBatch: 2 });
  expect([D.length, frameRate(D)]).toEqual([3, expect.closeTo(18 / 10, 3)]);
  expect(warnings[0]).toContain('2 batches of more than 2 frames');
});

it('refuses what it cannot fit', async () => {
  await expect(fit(arrivalsFrom([1, 2]))).rejects.toThrow('at least 5 gaps');
  await expect(fit(sampled(TWO_PHASES, 5000), { interval: 10 })).rejects.toThrow('shorter `--interval`');
  await expect(fit(arrivalsFrom([1, 2]), { model: 'map', maxBatch: 2 })).rejects.toThrow('no batches');
});

it('reports rising progress, and stops when cancelled', async () => {
  const [controller, seen] = [new AbortController(), [0]];
  const executor = {
    size: 1,
    run: ((task, input, options) => (
      options?.signal?.throwIfAborted(),
      inlineExecutor.run(task, input)
    )) as typeof inlineExecutor.run,
  };
  const onProgress = (fraction: number) => void (seen.push(fraction) > 5 && controller.abort());
  await expect(
    fitArrivals(sampled(TWO_PHASES, 200), { model: 'bmap' }, { executor, signal: controller.signal, onProgress }),
  ).rejects.toThrow('aborted');
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
});

it.each([
  ['bmap', 1],
  ['bmap', 3],
  ['bmap', 30],
  ['mmpp', 1],
  ['mmpp', 3],
  ['mmpp', 30],
] as const)('declares a %s with batches of up to %i as the traffic that it fitted', async (model, largest) => {
  const arrivals = sampled(
    withBatches(TWO_PHASES, (phase) => geometricBatches(0.7 + 0.3 * phase, largest)),
    500,
  );
  const fitted = await fit(arrivals, { phases: 3, model, starts: 4 });
  expect(fitted.logLikelihood).toBeCloseTo(gapLogLikelihood(fitted.D, arrivals.gaps, arrivals.batches), 4);
  const text = declarationOf(fitted, 'x', 'a\nstudy.csv', recordingOf(arrivals));
  expect(await diagnose(text)).toEqual([]);
  const [study] = await runText(`${text} study s of x { methods = [analytic] }`);
  const values = ['rate', 'meanBatch', 'scv', 'lag1'].map((metric) => rowOf(study, { metric }).value);
  expect(values).toEqual(descriptors(fitted.D).map((value) => expect.closeTo(value, 4)));
});

it('names a traffic after its file', () => {
  expect(['a/my cam-2.pcap.gz', '2024.csv', 'network.txt', '映像.txt'].map(nameFor)).toEqual([
    'myCam2Fit',
    'traceFit',
    'networkFit',
    'traceFit',
  ]);
});

describe('the fit view', () => {
  it('replays a queue that is still busy when the loop closes', () => {
    // The three frames leave after 1, 2 and 3 s; the single one comes 1 s after them, and leaves 3 s later.
    expect(replayedDelay(arrivalsFrom([1, 9], [1, 3]), 1)).toBe((1 + 2 + 3 + 3) / 4);
  });

  it('gives M/D/1 on both sides for a Poisson trace', async () => {
    const arrivals = sampled(bmapFromPoisson(100), 50_000);
    const { studies } = fitView({
      name: 'x',
      file: 'x.csv',
      recording: recordingOf(arrivals),
      fit: await fit(arrivals, { phases: 1 }),
    });
    expect(studies[0].charts.map(({ title }) => title)).toEqual(['gapTail', 'autocorrelation', 'idcAt', 'delay']);
    // Pollaczek and Khinchine, at a load of ½.
    const expected = (1.5 * 0.5 * arrivals.duration) / sum(arrivals.batches);
    const delay = (method: string) => rowOf(studies[0], { method, metric: 'delay', at: 0.5 }).value! / expected;
    expect([delay('model'), delay('trace')]).toEqual([expect.closeTo(1, 3), expect.closeTo(1, 1)]);
  });
});

describe.skipIf(!hasRealTraces)('on the real Bellcore trace', () => {
  const gaps = (count: number) => readFileSync(BELLCORE, 'utf8').split('\n').slice(0, count).map(Number);

  it("passes BuTools' published 5.123958 a sample", async () => {
    const { D, logLikelihood, samples } = await fit(arrivalsFrom(gaps(10_000)), { phases: 5, maxBatch: 1 });
    expect(logLikelihood / samples).toBeGreaterThan(5.123958);
    expect(logLikelihood).toBeCloseTo(gapLogLikelihood(D, gaps(10_000), new Array(samples).fill(1)), 3);
  });

  it.each([
    ['map', 5122.534283, -554.776073],
    ['mmpp', 5055.112718, -556.52705],
  ] as const)("passes mapfit's published %s, on gaps and on counts", async (model, onGaps, onCounts) => {
    expect((await fit(arrivalsFrom(gaps(1000)), { phases: 5, model })).logLikelihood).toBeGreaterThan(onGaps);
    const counts = new Array<number>(270).fill(0);
    let time = 0;
    for (const gap of gaps(1000)) counts[Math.floor((time += gap) / 0.01)]++;
    const binned = arrivalsOf(read(counts.join('\n'), { interval: 0.01 }));
    const { samples, logLikelihood } = await fit(binned, { phases: 5, model, interval: 0.01 });
    expect(samples).toBe(270);
    expect(logLikelihood).toBeGreaterThan(onCounts);
  });
});
