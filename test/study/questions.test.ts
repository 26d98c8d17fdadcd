import { describe, expect, it } from 'vitest';
import { meanWithInterval } from '../../src/engine/numerics/student.js';
import type { Network } from '../../src/engine/wifi/network.js';
import { formatResults } from '../../src/study/output/result-stream.js';
import { parseResults } from '../../src/study/output/saved-results.js';
import { tableFormat } from '../../src/study/output/table.js';
import type { StudyResult } from '../../src/study/results.js';
import { diagnose, prepareText, rowOf, rowsOf, runText } from '../support/scenario.js';

// M/M/1: the delay is 1 / (μ − λ).
const QUEUE = `param lambda = 50 /s
param mu = 100 /s
traffic calls = poisson { rate = lambda }
system q = queue { arrivals = calls, service = exponential { mean = 1 / mu }, buffer = infinite }
system small extends q { buffer = 2 }`;
const study = async (body: string, of = 'q', methods = 'analytic', overrides?: Record<string, string>) =>
  (await runText(`${QUEUE}\nstudy s of ${of} { methods = [${methods}]\n${body} }`, { overrides }))[0];
const valuesOf = (result: StudyResult, metric: string) => rowsOf(result, { metric }).map(({ value }) => value);
const close = (...values: number[]) => values.map((value) => expect.closeTo(value, 9));
const tableOf = (result: StudyResult) => formatResults({ schema: 1, version: '', studies: [result] }, tableFormat);

const CELL = `traffic data = poisson { rate = 100 /s }
network office {
  phy = dot11ac { mcs = 4 }
  stations phones { count = 2, traffic = data, payload = 200 B }
  accessPoint ap { flow down { traffic = data, payload = 1000 B } }
}`;
async function networksOf(text: string, overrides?: Record<string, string>) {
  const { studies, findings } = await prepareText(text, { overrides });
  expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  return [...studies.values()].flatMap((each) =>
    Array.from({ length: each.size }, (_, i) => each.point(i).subject.data as Network),
  );
}

describe('a variant or a swept path', () => {
  const WRITTEN = `traffic data = poisson { rate = 100 /s }
    network office {
      phy = dot11ac { mcs = 6 }
      maxAttempts = 4
      stations phones { count = 5, traffic = poisson { rate = 7 /s }, payload = 200 B, cwMin = 63 }
      accessPoint ap { flow down { traffic = data, payload = 300 B } }
    }
    study s of office { }`;
  const PATHS = {
    'phy.mcs': '6',
    maxAttempts: '4',
    'phones.count': '5',
    'phones.cwMin': '63',
    'phones.traffic.rate': '7 /s',
    'office.ap.down.payload': '300 B',
  };

  it('gives the network that is written out in full', async () => {
    const expected = await networksOf(WRITTEN);
    const sweeps = Object.entries(PATHS).map(([path, value]) => `sweep ${path} in [${value}]`);
    expect(await networksOf(`${CELL}\nstudy s of office { ${sweeps.join('\n')} }`)).toEqual(expected);
    expect(await networksOf(`${CELL}\nstudy s of office { }`, PATHS)).toEqual(expected);
    expect(
      await networksOf(`${CELL}
        traffic slow extends data { rate = 7 /s }
        network half extends office { phy = dot11ac { mcs = 6 }, stations phones { count = 4, cwMin = 63 } }
        network whole extends half {
          maxAttempts = 4
          stations phones { count = 5, traffic = slow }
          accessPoint ap { flow down { payload = 300 B } }
        }
        study s of whole { }`),
    ).toEqual(expected);
  });

  it('adds a new member, and leaves its base alone', async () => {
    const networks = await networksOf(`${CELL}
      network more extends office { stations extra { traffic = data, payload = 1 kB } }
      study s of office, more { sweep extra.count in [3] }`);
    expect(networks.map(({ groups }) => groups.map(({ name, count }) => `${count} ${name}`))).toEqual([
      ['2 phones', '1 ap'],
      ['2 phones', '1 ap', '3 extra'],
    ]);
  });

  it('puts the subject in `variant`', async () => {
    const result = await study('sweep arrivals.rate in [50 /s]', 'q, small');
    // M/M/1/2 at ρ = ½ is full with probability ρ² / (1 + ρ + ρ²).
    expect(rowsOf(result, { metric: 'loss' }).map(({ params, value }) => [params, value])).toEqual([
      [{ 'arrivals.rate': 50, variant: 'q' }, 0],
      [{ 'arrivals.rate': 50, variant: 'small' }, expect.closeTo(1 / 7, 9)],
    ]);
  });

  it('is pinned from outside, and an unused value is warned of', async () => {
    expect(
      valuesOf(await study('sweep calls.rate in [1 /s, 2 /s]', 'q', 'analytic', { 'calls.rate': '20 /s' }), 'delay'),
    ).toEqual(close(1 / 80));
    const text = `param spare = 1\n${QUEUE}\nstudy s of q { }`;
    expect(await diagnose(text, { overrides: { spare: '2' } })).toEqual([
      expect.stringMatching(/warning unused.*`spare`/),
    ]);
    expect(await diagnose(text, { overrides: { mu: '200 /s' } })).toEqual([]);
  });

  it('rebuilds a listed declaration for the other sweeps', async () => {
    const [result] = await runText(`${QUEUE}\nparam which = q
      study s of which { methods = [analytic], sweep lambda in [10 /s, 20 /s], sweep which in [q] }`);
    expect(valuesOf(result, 'delay')).toEqual(close(1 / 90, 1 / 80));
  });
});

describe('a sweep', () => {
  it.each([
    ['lambda in 1 /s..3 /s', [1, 2, 3]],
    ['lambda from 0 to 30 /s points 4', [0, 10, 20, 30]],
    ['lambda from 1 /s to 64 /s points 4 log', [1, 4, 16, 64]],
    ['buffer from 1 to 10 points 7 log', [1, 2, 3, 5, 7, 10]],
  ])('takes %s', async (range, values) => {
    const { rows } = await study(`sweep ${range}`);
    expect([...new Set(rows.map(({ params }) => Object.values(params)[0]))]).toEqual(values);
  });

  it('changes paired values together', async () => {
    const result = await study('sweep (lambda, mu) in [[10 /s, 20 /s], [10 /s, 60 /s]]');
    expect(valuesOf(result, 'delay')).toEqual(close(1 / 10, 1 / 50));
    expect(result.sweeps).toMatchObject([{ name: 'lambda', paired: [{ name: 'mu', unit: '1/s' }] }]);
  });

  it('gives null rows and the reason at an invalid point, and runs the others', async () => {
    const [result] = await runText(`${CELL}
      study s of office { methods = [simulation], simulate { duration = 1 s, runs = 2 }, sweep phy.mcs in [9, 8], plot delay, expect loss < 1% }`);
    const delayAt = (mcs: number) => rowOf(result, { subject: 'phones', metric: 'delay', params: { 'phy.mcs': mcs } });
    // 802.11ac has no MCS 9 for one stream in 20 MHz.
    expect(delayAt(9)).toMatchObject({ value: null, note: expect.stringMatching(/MCS 9|mcs/) });
    expect(delayAt(8).value).toBeGreaterThan(0);
    expect(result.expectations).toMatchObject([{ passed: true }]);
  });
});

describe('a measure', () => {
  it('is made of metrics, measures, parameters and properties', async () => {
    const result = await study(`sweep lambda in [20 /s, 50 /s]
      measure twice = 2 * little
      measure little = delay * lambda
      measure stretch = delay / service.mean
      measure late = delayTail(10 ms) > 0.5 ? 1 : 0
      expect little ~ queueLength within 1e-9`);
    expect(valuesOf(result, 'twice')).toEqual(close(0.5, 2));
    expect(valuesOf(result, 'stretch')).toEqual(close(1.25, 2));
    expect(valuesOf(result, 'late')).toEqual([0, 1]);
    expect(result.expectations).toMatchObject([{ passed: true }]);
  });

  it('has the interval of its values run by run', async () => {
    const body = (runs: number) => `simulate { duration = 5 s, runs = ${runs} }\nmeasure ratio = wait / delay`;
    // Run k is the same whatever follows it, so the means of 1, 2 and 3 runs give each run's own values.
    const results = await Promise.all([1, 2, 3].map((runs) => study(body(runs), 'q', 'simulation')));
    const own = (metric: string) =>
      results.map(
        (result, k) => (k + 1) * valuesOf(result, metric)[0]! - (k && k * valuesOf(results[k - 1], metric)[0]!),
      );
    const { mean, ci95 } = meanWithInterval(own('wait').map((wait, k) => wait / own('delay')[k]));
    expect(rowOf(results[2], { metric: 'ratio' })).toMatchObject({
      value: expect.closeTo(mean, 9),
      ci95: expect.closeTo(ci95!, 9),
    });
  });

  it('carries the bound of a loss that no run saw', async () => {
    const result = await study(
      'sweep buffer in [60]\nsimulate { duration = 5 s }\nmeasure delivery = 1 - loss',
      'q',
      'simulation',
    );
    const { ci95 } = rowOf(result, { metric: 'loss', value: 0 } as object);
    expect(ci95).toBeGreaterThan(0);
    expect(rowOf(result, { metric: 'delivery' })).toMatchObject({ value: 1, ci95: expect.closeTo(ci95!, 12) });
  });

  it('has no value where it divides by zero', async () => {
    expect(rowOf(await study('measure odds = 1 / loss'), { metric: 'odds' })).toMatchObject({
      value: null,
      note: expect.any(String),
    });
  });
});

describe('a condition', () => {
  it.each([
    ['delay < 25 ms && utilization < 0.6', true],
    ['delay < 15 ms && utilization < 0.6', false],
    ['delay < 15 ms || utilization < 0.6', true],
    ['!(delay < 15 ms || utilization > 0.6)', true],
    ['wait > 0.4 * delay', true],
    ['15 ms > delay', false],
  ])('%s', async (condition, passed) => {
    expect((await study(`expect ${condition}`)).expectations).toMatchObject([{ passed }]);
  });
});

describe('a search', () => {
  // The cost 1 / (μ − λ) + μ / 10⁴ is least at μ = λ + 100.
  const COST = 'measure cost = delay + mu * 0.1 ms * 1 s';
  const bestOf = async (body: string) => (await study(body)).answers!.map(({ best }) => best);

  it('finds the best of a list, at each point of a sweep', async () => {
    expect(
      await bestOf(
        `${COST}\nsweep lambda in [10 /s, 90 /s]\nminimize cost over mu in [100 /s, 110 /s, 190 /s, 400 /s]`,
      ),
    ).toEqual([{ mu: 110 }, { mu: 190 }]);
  });

  it('narrows an interval down, to a bound where one holds it back', async () => {
    expect(await bestOf(`${COST}\nminimize cost over mu in 60 /s..500 /s`)).toEqual([{ mu: expect.closeTo(150, 1) }]);
    expect(await bestOf(`${COST}\nminimize cost over mu in 60 /s..500 /s while delay < 5 ms`)).toEqual([
      { mu: expect.closeTo(250, 1) },
    ]);
  });

  it('agrees with brute force over two parameters and two conditions', async () => {
    const candidates = [20, 50, 80, 95].flatMap((lambda) =>
      Array.from({ length: 12 }, (_, i) => {
        const weights = Array.from({ length: i + 2 }, (_, n) => (lambda / 100) ** n);
        const total = weights.reduce((a, b) => a + b);
        const carried = lambda * (1 - weights[i + 1] / total);
        const delay = weights.reduce((sum, weight, n) => sum + n * weight, 0) / total / carried;
        return { lambda, buffer: i + 1, carried, isAllowed: delay < 0.03 && carried > 0.9 * lambda };
      }),
    );
    const [{ lambda, buffer }] = candidates.filter(({ isAllowed }) => isAllowed).sort((a, b) => b.carried - a.carried);
    expect(
      await bestOf(
        'maximize lambda * (1 - loss) over lambda in [20 /s, 50 /s, 80 /s, 95 /s], buffer in 1..12 while delay < 30 ms && loss < 10%',
      ),
    ).toEqual([{ lambda, buffer }]);
  });

  it('finds the smallest value that keeps a condition', async () => {
    // At ρ = ½ the loss is 1 / (2^(K+1) − 1).
    expect(await bestOf('minimize buffer in 1..100 while loss < 1%')).toEqual([{ buffer: 6 }]);
  });

  it('says when nothing keeps the condition', async () => {
    const [answer] = (await study('minimize delay over buffer in [1, 2] while loss < 1%')).answers!;
    expect(answer).toMatchObject({ best: null, note: expect.stringContaining('None of the 2') });
  });

  it('tells candidates apart by common random numbers, or says that it cannot', async () => {
    const search = (over: string) =>
      study(`simulate { duration = 20 s }\nminimize delay over ${over}`, 'q', 'simulation');
    const [near] = (await search('mu in [100 /s, 100.5 /s]')).answers!;
    // Their own intervals are far wider than the 1% between them.
    expect(near.ci95! / near.value!).toBeGreaterThan(0.02);
    expect(near).toMatchObject({ best: { mu: 100.5 }, tiedWith: undefined });
    const tied = await search('buffer in [100, 200]');
    expect(tied.answers).toMatchObject([{ best: { buffer: 100 }, tiedWith: { buffer: 200 } }]);
    expect(tied.notices).toMatchObject([{ message: expect.stringContaining('cannot be told apart') }]);
  });

  it('warns of a rule on delay alone that admits heavy loss', async () => {
    const notices = async (rule: string) =>
      (await study(`maximize lambda in 1 /s..900 /s while ${rule}`, 'small')).notices
        .map(({ message }) => message)
        .join();
    expect(await notices('delay < 19 ms')).toMatch(/89% of the frames are lost/);
    expect(await notices('delay < 19 ms && loss < 95%')).not.toMatch(/lost/);
    expect(await notices('delay < 11 ms')).not.toMatch(/lost/);
  });
});

it('plots one subject, one metric against another, and with settings', async () => {
  const { studies } = await prepareText(`${CELL}
    study s of office {
      sweep phones.count in 1..2
      plot phones.delay, ap.down.delay { title = "Both", yRange = [1 ms, 1 s], series = [[refined, "Model"]] }
      plot phones.delayPercentile(99%) vs total.throughput, loss vs phones.count
    }`);
  const [{ header }] = studies.values();
  expect(header.sweeps).toMatchObject([{ property: 'count', owner: 'phones', discrete: true }]);
  expect(header.charts).toMatchObject([
    {
      metrics: ['delay'],
      subjects: ['phones', 'ap.down'],
      settings: { title: 'Both', yRange: [0.001, 1], series: { refined: 'Model' } },
    },
    { metrics: ['delayPercentile(99%)'], subject: 'phones', versus: { subject: 'total', metric: 'throughput' } },
    { title: 'loss' },
  ]);
});

describe('the table', () => {
  it('leads with the answer and with what is plotted, and the results reopen', async () => {
    const result = await study('minimize buffer in 1..100 while loss < 1%\nplot wait');
    expect(await tableOf(result)).toMatch(/^Study.*\n\nminimize.*\n.*\n.*\nbuffer +6\n\n.*\n.*\nwait .*\nloss .*\n\n/);
    expect(
      parseResults('a.json', JSON.stringify({ schema: 1, version: '', studies: [result] })).studies[0].answers,
    ).toHaveLength(1);
  });

  it("shows a model's notes and disagreements, and no interval that is only rounding", async () => {
    const result = await study('simulate { duration = 1 s }\nplot delay', 'q', 'analytic, simulation');
    const [model, simulated] = rowsOf(result, { metric: 'delay' });
    const rows = [
      { ...model, note: 'Poor here.' },
      { ...simulated, value: 0.01, ci95: 1e-17 },
    ];
    expect(await tableOf({ ...result, rows })).toMatch(/^delay +20 ms \[1\] ! +10 ms$.*^\[1\] Poor here\.$/ms);
  });
});

it.each([
  'extends',
  'vs',
  'points',
  'log',
  'minimize',
  'over',
  'measure',
  'methods',
  'm',
  'dB',
  'dBm',
  'mod',
  'variant',
  'jitter',
  'age',
  'map',
])('leaves `%s` free as a name', async (word) => {
  const results = await runText(`
      param ${word} = 2
      param half = 1 / ${word}
      system q = queue { arrivals = poisson { rate = ${word} * 10 /s }, service = exponential { mean = 10 ms }, buffer = infinite }
      study ${word} of q { methods = [analytic], sweep ${word} from 1 to ${word} expect delay < ${word} * 1 s }
      study most of q { maximize ${word} in 1..20 while delay < 45 ms, plot delay, expect ${word} > 6 methods = [analytic] }
      dtmc c { state ${word} in 3..3 measure ${word} = ${word} measure other = ${word} + 1 }
      study own of c { plot other, ${word} expect ${word} ~ 3 within 1% }`);
  expect(results.flatMap(({ expectations }) => expectations.map(({ passed }) => passed))).toEqual([true, true, true]);
  expect(rowOf(results[1], { metric: word }).value).toBe(7);
  const named = `network ${word} { phy = dot11a stations ${word} { traffic = saturated, payload = 1 kB } }`;
  expect(await diagnose(`${named} study s of ${word} { expect ${word}.throughput > 0 }`)).toEqual([]);
});
