import { describe, expect, test } from 'vitest';
import cases from '../../fixtures/reference/queues.json';
import { expectClose } from '../../support/queues.js';
import { diagnose, rowOf, rowsOf, runText } from '../../support/scenario.js';

const POISSON = 'arrivals = poisson { rate = 0.5 /s }';
const EXPONENTIAL = 'service = exponential { mean = 1 s }';
const scenario = (queue: string, study = 'methods = [analytic]') =>
  `system q = queue { ${queue} }\nstudy s of q { ${study} }`;

test('a reference case gives its values from the language', async () => {
  const { D, meanService, queues } = cases[3];
  const { service: _, capacity, ...expected } = queues[8];
  const service = `erlang { mean = ${meanService} s, stages = 3 }`;
  const [study] = await runText(
    scenario(`arrivals = bmap { D = ${JSON.stringify(D)} }, service = ${service}, buffer = ${capacity}`),
  );
  for (const [metric, value] of Object.entries(expected))
    expectClose(rowOf(study, { subject: 'total', metric }).value, value, 1e-6);
});

// At a rate of 0.5 and a mean of 1 s, Pollaczek and Khinchine's wait is half the second moment of the service.
test.each([
  ['exponential { mean = 1 s }', 2],
  ['deterministic { mean = 1000 ms }', 1],
  ['erlang { mean = 1 s, stages = 4 }', 1.25],
  ['hyperexponential { mean = 1 s, scv = 5 }', 6],
  ['hyperexponential { means = [0.5 s, 9 s, 1.5 s], probabilities = [0.5, 0, 0.5] }', 2.5],
  ['phaseType { initial = [1, 0], generator = [[_, 2], [0, -2]] }', 1.5],
  ['empirical { times = [0.5 s, 2 s, 0.5 s] }', 1.5],
  ['empirical { times = [0.5 s, 3 s], probabilities = [80%, 20%] }', 2],
])('%s', async (service, secondMoment) => {
  const [study] = await runText(scenario(`${POISSON}, service = ${service}`));
  expectClose(rowOf(study, { metric: 'wait' }).value, secondMoment / 2);
});

test('curves are plotted, and taken at any argument', async () => {
  const plots = 'plot lengthTails, delayTail, delayTail(2 s), lengthTail(2.5), lengthDistribution(2.5)';
  const [study] = await runText(scenario(`${POISSON}, ${EXPONENTIAL}, load = 0.75`, `methods = [analytic] ${plots}`));
  expectClose(rowOf(study, { metric: 'delayTail(2 s)' }).value, Math.exp(-0.5), 1e-8);
  expectClose(rowOf(study, { metric: 'lengthTail(2.5)' }).value, 0.75 ** 3);
  expect(rowOf(study, { metric: 'lengthDistribution(2.5)' }).value).toBe(0);
  for (const [metric, tail] of [
    ['lengthTail', (n: number) => 0.75 ** (n + 1)],
    ['lengthAsymptote', (n: number) => 0.75 ** (n + 1)],
    ['delayTail', (t: number) => Math.exp(-t / 4)],
  ] as const) {
    const rows = rowsOf(study, { metric });
    expect(rows.at(-1)!.value).toBeLessThan(1e-8);
    for (const { at, value } of rows) expectClose(value, tail(at!), 1e-8);
  }
});

test('periodic arrivals are simulated, and a departure makes room for an arrival at the same instant', async () => {
  const queue = 'arrivals = cbr { interval = 0.1 s }, service = deterministic { mean = 0.1 s }, buffer = 1';
  const [study] = await runText(scenario(queue, ''));
  expect(study.methods.map(({ name }) => name)).toEqual(['simulation']);
  expect(rowOf(study, { metric: 'loss' })).toMatchObject({ value: 0, note: expect.stringContaining('upper bound') });
  expectClose(rowOf(study, { metric: 'delay' }).value, 0.1);
});

test('a run without a frame says so', async () => {
  const [study] = await runText(
    scenario(`${POISSON}, ${EXPONENTIAL}`, 'methods = [simulation] simulate { duration = 1 us }'),
  );
  expect(rowOf(study, { metric: 'delay' })).toMatchObject({
    value: null,
    note: 'No frame was accepted during the run.',
  });
});

describe('an unstable queue', () => {
  const text = scenario(`arrivals = poisson { rate = 1.25 /s }, ${EXPONENTIAL}`, 'plot delay, delayTail(1 s)');

  test('gets a warning with its load', async () => {
    expect(await diagnose(text)).toEqual([expect.stringMatching(/^1:12 warning unstable: .* its load is 1\.25,/)]);
  });

  test.each(['analytic', 'simulation'])('has null rows under %s', async (method) => {
    const [study] = await runText(text);
    expect(rowOf(study, { method, metric: 'load' }).value).toBe(1.25);
    for (const metric of ['queueLength', 'delay', 'delayTail(1 s)']) {
      expect(rowOf(study, { method, metric })).toMatchObject({ value: null, note: expect.stringContaining('1.25') });
    }
  });

  test('is one whose load is 1 but for rounding', async () => {
    const queue = 'arrivals = poisson { rate = 49 /s }, service = exponential { mean = 1 s / 49 }';
    expect(await diagnose(scenario(queue))).toEqual([expect.stringContaining('its load is 1,')]);
  });
});

test.each([
  [`${POISSON}, ${EXPONENTIAL}, buffer = 1e9`, /1,000,000,001 states .* times the size limit/],
  [`${POISSON}, ${EXPONENTIAL}, buffer = 0`, /`buffer` must be a whole number/],
  [
    `arrivals = superposition { sources = g711, count = 300 }, ${EXPONENTIAL}, load = 0.5`,
    /256 phases, and this one has 301/,
  ],
  [
    'arrivals = onOff { rate = 1e6 /s, on = 1 s, off = 1e7 s }, service = deterministic { mean = 1 s }',
    /1000000 frames may arrive/,
  ],
  [`arrivals = cbr { interval = 2 s }, ${EXPONENTIAL}`, /needs Markovian arrivals.*Use `simulation`/],
  [`arrivals = saturated, ${EXPONENTIAL}`, /`saturated` has none/],
  [`${POISSON}, service = hyperexponential { mean = 1 s }`, /either `means` and `probabilities`, or/],
  [`${POISSON}, service = empirical { times = [1 s], probabilities = [0.5, 0.5] }`, /has 2 entries, but `times` has 1/],
  [`${POISSON}, service = phaseType { initial = [1, 0], generator = [[-1, 2], [0, -1]] }`, /Row 1 sums to 1/],
  [`${POISSON}, service = phaseType { initial = [1, 0], generator = [[-2, 1], [0, _]] }`, /may never end/],
])('%s is refused', async (queue, message) => {
  expect(await diagnose(scenario(queue))).toEqual([expect.stringMatching(message)]);
});
