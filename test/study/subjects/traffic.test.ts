import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/cli.js';
import { expectClose } from '../../support/queues.js';
import { diagnose, rowOf, rowsOf, runText } from '../../support/scenario.js';

const scenario = (traffic: string, study = 'methods = [analytic] plot rate') =>
  `traffic t = ${traffic}\nstudy s of t { ${study} }`;
const TWO_PHASES = 'switching = [[_, 1], [1, _]], rates = [2, 6]';
const CALL = 0.352 / 1.002 / 0.06;

// Each value is a closed form.
test.each<[string, Record<string, number>]>([
  ['erlang { mean = 100 ms, stages = 4, batch = [0, 1] }', { rate: 20, scv: 0.25, idc: 0.5 }],
  ['hyperexponential { mean = 2 s, scv = 9 }', { rate: 0.5, scv: 9, idc: 9 }],
  ['phaseType { initial = [1, 0], generator = [[_, 1], [0, -0.5]] }', { gapMean: 3, scv: 5 / 9 }],
  [`mmpp { ${TWO_PHASES}, batch = [[1], [0, 0.5, 0.5]] }`, { rate: 1 + 7.5, batchRate: 4 }],
  [`mmpp { ${TWO_PHASES}, batch = [geometric { ratio = 1, max = 3 }, [1]] }`, { rate: 2 + 3 }],
  ['g711', { rate: CALL, idc: 1 + (2 * 0.352 * 0.65 ** 2) / 0.06 / 1.002 ** 2 }],
  ['superposition { sources = g711, count = 50 }', { rate: 50 * CALL }],
  ['superposition { sources = [g711, poisson { rate = 1 /s }, h265], count = [2, 3, 0] }', { rate: 2 * CALL + 3 }],
  ['voiceMatch { count = 30 }', { rate: 30 * CALL }],
  ['h265 { rate = 75 /s }', { rate: 75, meanBatch: 4.52 / 2.44 }],
  ['cbr { interval = 20 ms }', { rate: 50, scv: 0, idc: 0 }],
])('%s', async (traffic, expected) => {
  const [study] = await runText(scenario(traffic));
  for (const [metric, value] of Object.entries(expected))
    expectClose(rowOf(study, { subject: 'total', metric }).value, value, 1e-9, metric);
});

test('simulated values stand beside the analytic ones', async () => {
  const plots = 'plot batchDistribution, samplePath, gapTail(1 s), autocorrelation(2), idcAt(1 s), varianceTime(3 s)';
  const [study] = await runText(
    scenario(`mmpp { ${TWO_PHASES}, batch = [0.7, 0.3] }`, `simulate { runs = 10 } ${plots}`),
  );
  const exact = rowsOf(study, { method: 'analytic' });
  expect(exact).toHaveLength(16);
  for (const { metric, at, value } of exact) {
    const sampled = rowOf(study, { method: 'simulation', metric, at });
    expect(Math.abs(sampled.value! - value!), metric).toBeLessThan(2 * sampled.ci95!);
  }
  const bins = rowsOf(study, { metric: 'samplePath' });
  expectClose(bins.reduce((total, { value }) => total + value!, 0) / bins.length, 5.2, 0.1);
});

test('a trace is described as recorded, and feeds a simulated queue', async () => {
  const rows = Array.from({ length: 401 }, (_, i) => `${2 * i - (i % 2)},2`);
  const folder = scratchFolder({ 'gaps.csv': `time_s,frames\n${rows.join('\n')}\n` });
  const queue =
    'system q = queue { arrivals = t, service = deterministic { mean = 0.25 s } } study w of q { plot delay, lengthTail }';
  const [traffic, queued] = await runText(`${scenario('trace { file = "gaps.csv" }', '')}\n${queue}`, {
    file: path.join(folder, 'a.wlan'),
  });
  // The gaps are 1 s and 3 s in turn, and each pair of frames finds the server idle.
  for (const method of ['analytic', 'simulation']) {
    expectClose(rowOf(traffic, { method, metric: 'scv' }).value, 0.25, 0.01);
    expectClose(rowOf(traffic, { method, metric: 'lag1' }).value, -1, 0.01);
    expect(rowOf(traffic, { method, metric: 'idc' })).toMatchObject({
      value: null,
      note: expect.stringContaining('idcAt'),
    });
  }
  expectClose(rowOf(queued, { metric: 'delay' }).value, 0.375);
});

test('values that do not exist are null, with the reason', async () => {
  const [study] = await runText(
    scenario('cbr { interval = 1 s }', 'methods = [analytic] plot idcAt(0 s), autocorrelation(1.5)'),
  );
  const notes = ['lag1', 'idcAt(0 s)', 'autocorrelation(1.5)'].map(
    (metric) => rowOf(study, { metric, value: null } as object).note,
  );
  expect(notes).toEqual(['The gaps do not vary.', 'A window must be longer than zero.', 'A lag is a whole number.']);
});

const LAN = 'rate = 100 /s, hurst = 0.9, shortest = 10 ms';

test.each([
  ['saturated', /no arrivals to describe/],
  [`mmpp { ${TWO_PHASES}, batch = [[1], [1], [1]] }`, /sizes for 3 phases, but the traffic has 2/],
  ['superposition { sources = [g711, cbr { interval = 1 s }] }', /^1:46 .*this one is `cbr`/],
  ['superposition { sources = [g711, h265], count = [1] }', /2 sources, but `count` has 1/],
  ['superposition { sources = h265, count = 1000 }', /too large, with 501,501 phases/],
  ['superposition { sources = h265, count = 0 }', /never has an arrival/],
  ['voiceMatch { count = 5, rate = 1 /s }', /no burstier than Poisson/],
  [`selfSimilar { ${LAN}, longest = 1 ms, variance = 5 }`, /must be above `shortest`/],
  [`selfSimilar { ${LAN}, longest = 1 s, variance = 1 }`, /must be above 1, that of Poisson/],
  [`selfSimilar { ${LAN}, longest = 1 s, variance = 1.1 }`, /warning .*misses its target by up to \d+%/],
])('%s gets a diagnostic', async (traffic, message) => {
  expect(await diagnose(scenario(traffic))).toEqual([expect.stringMatching(message)]);
});
