import { expect, it } from 'vitest';
import { controlledMean } from '../../src/engine/numerics/control-variate.js';
import { Random } from '../../src/engine/numerics/random.js';
import { diagnose, rowOf, runText } from '../support/scenario.js';

const queue = (buffer, rate = 50) =>
  `system q = queue { arrivals = poisson { rate = ${rate} /s }, service = exponential { mean = 10 ms }, buffer = ${buffer} }\n`;

it.each([
  ['loss', 25, 0.5 ** 26],
  ['deadlineMiss(300 ms)', 'infinite', Math.exp(-15)],
])('estimates a rare %s of M/M/1 to the precision asked for', async (metric, buffer, exact) => {
  const [study] = await runText(
    `${queue(buffer)}study s of q { methods = [simulation], simulate { rare = ${metric}, duration = 30 s, precision = 15% }, plot ${metric} }`,
  );
  const { value, ci95 } = rowOf(study, { metric });
  expect(ci95 / value).toBeLessThanOrEqual(0.15);
  expect(Math.abs(value - exact)).toBeLessThan(1.5 * ci95);
});

it('says that it failed where the event cannot happen', async () => {
  const [study] =
    await runText(`system q = queue { arrivals = cbr { interval = 1 s }, service = deterministic { mean = 0.5 s }, buffer = 3 }
    study s of q { methods = [simulation], simulate { rare = loss, duration = 100 s, runs = 2 } }`);
  expect(rowOf(study, { metric: 'loss' })).toMatchObject({
    value: null,
    note: expect.stringContaining('Splitting failed'),
  });
});

it.each([
  [`${queue(5)}study s of q { simulate { rare = delay } }`, '`rare` takes `loss`'],
  [`${queue(5)}study s of q { simulate { rare = deadlineMiss(3) } }`, 'a time'],
  [`${queue('infinite')}study s of q { simulate { rare = loss } }`, 'loses nothing'],
  ['traffic t = poisson { rate = 1 /s }\nstudy s of t { simulate { rare = loss } }', 'it takes queues'],
])('refuses case %#, with its cause', async (text, cause) => {
  expect((await diagnose(text)).join()).toContain(cause);
});

it('bounds a bursty loss that no run saw, where three in so many frames would not', async () => {
  const [study] = await runText(`param seed = 1
    system q = queue { arrivals = onOff { rate = 200 /s, on = 200 ms, off = 1 s }, service = deterministic { mean = 10 ms }, buffer = 150 }
    study s of q { sweep seed from 1 to 30, methods = [analytic, simulation], simulate { duration = 100 s, runs = 2, seed = seed }, plot loss }`);
  const exact = study.rows.find(({ method, metric }) => method === 'analytic' && metric === 'loss').value;
  const unseen = study.rows.filter(({ metric, value }) => metric === 'loss' && value === 0);
  expect(unseen.length).toBeGreaterThan(10);
  expect(exact).toBeGreaterThan(3 / (200 * 34));
  expect(Math.min(...unseen.map(({ ci95 }) => ci95))).toBeGreaterThan(exact);
});

it('covers the true mean with a control variate, in narrower intervals', () => {
  const intervals = Array.from({ length: 2000 }, (_, seed) => {
    const random = new Random(seed);
    const controls = Array.from({ length: 20 }, () => random.uniform());
    // The mean of exp(U) is e − 1, and the added noise has none.
    return controlledMean(
      controls.map((u) => Math.exp(u) + random.uniform() - 0.5),
      [{ values: controls, trueMean: 0.5 }],
    );
  }).filter(Boolean);
  expect(
    intervals.filter(({ mean, ci95 }) => Math.abs(mean - Math.E + 1) <= ci95).length / intervals.length,
  ).toBeCloseTo(0.95, 1.5);
  // Without the control, the half-width is 0.27.
  expect(intervals.reduce((total, { ci95 }) => total + ci95, 0) / intervals.length).toBeLessThan(0.15);
});

it('takes in a second control that explains what the first leaves, and still covers', () => {
  const both = Array.from({ length: 2000 }, (_, seed) => {
    const random = new Random(seed);
    const [us, vs] = [0, 1].map(() => Array.from({ length: 20 }, () => random.uniform()));
    // The controls are correlated, and the noise grows with them.
    const values = us.map((u, i) => 3 * u + 2 * vs[i] + u * (random.uniform() - 0.5));
    const controls = [
      { values: us, trueMean: 0.5 },
      { values: us.map((u, i) => u + vs[i]), trueMean: 1 },
    ];
    return [controlledMean(values, controls.slice(0, 1)), controlledMean(values, controls)];
  }).filter(([one, two]) => one && two);
  const width = (which) => both.reduce((total, pair) => total + pair[which].ci95, 0);
  const covered = both.filter(([, { mean, ci95 }]) => Math.abs(mean - 2.5) <= ci95);
  expect(both.length).toBeGreaterThan(1900);
  expect(covered.length / both.length).toBeCloseTo(0.95, 1.5);
  // The noise has a variance of 1/36, and the first control leaves 1/3 more.
  expect(width(1) / width(0)).toBeCloseTo(Math.sqrt(1 / 13), 1);
});
