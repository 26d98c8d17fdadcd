import { describe, expect, it } from 'vitest';
import { studentFactor95 } from '../../src/engine/numerics/student.js';
import { estimatesFromRuns } from '../../src/study/run/estimates.js';
import { rowOf, rowsOf, runText } from '../support/scenario.js';

/** M/M/1/5 at load 0.8, whose distribution is proportional to 0.8^n. */
const weights = [0, 1, 2, 3, 4, 5].map((n) => 0.8 ** n);
const p = weights.map((weight) => weight / weights.reduce((a, b) => a + b));
const EXACT = { queueLength: p.reduce((total, pn, n) => total + n * pn, 0), loss: p[5], utilization: 1 - p[0] };
const QUEUE = `param seed = 1
system q = queue { arrivals = poisson { rate = 0.8 /s }, service = exponential { mean = 1 s }, buffer = 5 }`;

async function coverage(system: string, settings: string, metric: string, exact: number, seeds: number) {
  const [study] = await runText(`${system}
    study s of q { sweep seed from 1 to ${seeds}, methods = [simulation], simulate { seed = seed, ${settings} }, plot ${metric} }`);
  const rows = rowsOf(study, { metric, subject: 'total' });
  expect(rows).toHaveLength(seeds);
  return rows.filter(({ value, ci95 }) => Math.abs(value! - exact) <= ci95!).length / seeds;
}

it("gives Student's factors as tabulated", () => {
  // Abramowitz and Stegun, table 26.10.
  const table = { 1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 9: 2.262, 30: 2.042, 120: 1.98 };
  for (const [degrees, factor] of Object.entries(table))
    expect(studentFactor95(Number(degrees))).toBeCloseTo(factor, 3);
});

// Over 600 seeds, a true coverage of 95% lies within 2.7 points of that with probability 99.7%.
describe('95% intervals cover the exact value about 95% of the time', () => {
  it.each(Object.entries(EXACT))('for %s of M/M/1/5', async (metric, exact) => {
    expect(Math.abs((await coverage(QUEUE, 'duration = 1000 s', metric, exact, 600)) - 0.95)).toBeLessThan(0.027);
  });

  it('for the throughput of one saturated station', async () => {
    // A frame takes DIFS + 15.5 slots + data + SIFS + ACK = 50 + 310 + 946 + 10 + 203 µs.
    const network =
      'param seed = 1\nnetwork q { phy = dot11b, stations one { traffic = saturated, payload = 1000 B } }';
    expect(
      Math.abs((await coverage(network, 'duration = 1 s', 'throughput', 8000 / 1519e-6, 600)) - 0.95),
    ).toBeLessThan(0.027);
  });

  it('when `precision` decides the number of runs', async () => {
    const covered = await coverage(QUEUE, 'duration = 500 s, precision = 5%', 'queueLength', EXACT.queueLength, 600);
    expect(Math.abs(covered - 0.95)).toBeLessThan(0.027);
  });
});

describe('precision', () => {
  const study = async (settings: string) =>
    (
      await runText(
        `${QUEUE}\nstudy s of q { methods = [simulation], simulate { duration = 500 s, ${settings} }, plot delay, loss }`,
      )
    )[0];

  it('adds runs until every plotted interval is tight, and says so', async () => {
    const result = await study('precision = 5%');
    for (const metric of ['delay', 'loss']) {
      const { value, ci95, runs } = rowOf(result, { metric });
      expect(ci95! / value!).toBeLessThanOrEqual(0.05);
      expect(runs).toBeGreaterThan(10);
    }
    expect(result.notices).toMatchObject([{ severity: 'info', message: 'The precision of 5% was reached.' }]);
  });

  it('says when the budget ends first', async () => {
    const result = await study('precision = 0.01%, maxRuns = 25');
    expect(rowOf(result, { metric: 'loss' })).toMatchObject({
      runs: 25,
      note: expect.stringContaining('budget of 25 runs'),
    });
    expect(result.notices).toMatchObject([{ severity: 'warning', message: expect.stringContaining('`loss`') }]);
  });
});

describe('the warm-up of an overloaded network', () => {
  // One station sends 8000 bit / 1519 µs, or 658 frames a second, so of 1000 a second it loses 34.2%.
  const run = async (settings: string) => {
    const [study] =
      await runText(`network n { phy = dot11b, stations a { traffic = poisson { rate = 1000 /s }, payload = 1000 B, buffer = 5000 } }
      study s of n { methods = [simulation], simulate { duration = 10 s, ${settings} } }`);
    return { loss: rowOf(study, { subject: 'a', metric: 'loss' }).value, notices: study.notices };
  };

  it('lasts until its buffers are full', async () => {
    expect(await run('')).toEqual({ loss: expect.closeTo(1 - 1 / 1.519, 1.7), notices: [] });
  });

  it('is not cut short by a small buffer that never fills', async () => {
    const [study] = await runText(`network n {
      phy = dot11b
      stations a { traffic = poisson { rate = 1000 /s }, payload = 1000 B, buffer = 5000 }
      stations call { traffic = poisson { rate = 50 /s }, payload = 160 B, buffer = 5 }
    }
    study s of n { methods = [simulation], simulate { duration = 10 s } }`);
    const [loss, throughput] = ['loss', 'throughput'].map((metric) => rowOf(study, { subject: 'a', metric }).value!);
    // Once the buffer is full, all that is not delivered is lost.
    expect(loss).toBeCloseTo(1 - throughput / 8e6, 1.7);
  });

  it('gets a warning when it is set too short', async () => {
    expect(await run('warmup = 1 s')).toMatchObject({
      loss: 0,
      notices: [{ message: expect.stringContaining('15 s to fill') }],
    });
  });

  const unlimited = (network: string) =>
    runText(`network n {
      phy = dot11b, ${network}
      stations a { traffic = poisson { rate = 450 /s }, payload = 1000 B, buffer = infinite, to = b }
      stations c { traffic = poisson { rate = 450 /s }, payload = 1000 B, buffer = infinite, to = d }
      stations b { }
      stations d { }
    }
    study s of n { methods = [simulation], simulate { duration = 3 s } }`);

  it('cannot settle an unlimited buffer, and one warning says so', async () => {
    // Only a plain cell's overload is known before the run.
    for (const network of ['', 'hidden = [[b, d]]']) {
      const [{ notices }] = await unlimited(network);
      expect(notices).toMatchObject([{ points: 1, message: expect.stringContaining('grows for ever') }]);
    }
  });

  it('is not asked of two cells that would be overloaded only if they took turns', async () => {
    const [{ notices }] = await unlimited('hidden = [[a, c], [a, d], [b, c], [b, d]]');
    expect(notices).toEqual([]);
  });
});

it('gives an upper bound where no loss was seen', () => {
  const run = [{ subject: 'total', metric: 'loss', value: 0, trials: 1000 }];
  const [{ value, ci95, note }] = estimatesFromRuns([run, run, run], new Set());
  expect([value, note]).toEqual([0, expect.stringContaining('upper bound')]);
  expect((1 - ci95!) ** 3000).toBeCloseTo(0.05, 10);
});

it('lets no NaN through, and says when only some runs gave a value', () => {
  const runs = [1, NaN, 3].map((value) => [
    { subject: 'total', metric: 'delay', value },
    { subject: 'total', metric: 'energy', value: Infinity },
  ]);
  expect(estimatesFromRuns(runs, new Set())).toMatchObject([
    { value: 2, note: 'Only 2 of 3 runs gave a value.' },
    { value: null, note: expect.stringContaining('no finite value') },
  ]);
});

it('offers every point of a sweep the same arrivals', async () => {
  const [study] = await runText(`param cw = 15
    network n { phy = dot11b, stations a { count = 3, traffic = onOff { rate = 90 /s, on = 50 ms, off = 50 ms }, payload = 500 B, cwMin = cw } }
    study s of n { sweep cw in [15, 63], methods = [simulation], simulate { duration = 10 s } }`);
  const [small, large] = rowsOf(study, { subject: 'a', metric: 'offered' });
  // Independent arrivals would differ by about the interval. Only the edges of the measured time differ, by an exchange.
  expect(Math.abs(small.value! - large.value!)).toBeLessThan(small.ci95! / 100);
  expect(new Set(rowsOf(study, { subject: 'a', metric: 'delay' }).map(({ value }) => value)).size).toBe(2);
});
