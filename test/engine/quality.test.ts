import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simulateQueue, solveQueue } from '../../src/engine/queues/measure.js';
import { deterministicService } from '../../src/engine/queues/queue.js';
import { simulateNetwork } from '../../src/engine/wifi/simulator/simulate.js';
import { A54, bursts, cbr, flow, group, N65, network, poisson, US } from './wifi/simulator/networks.js';

const reader =
  (measurements) =>
  (metric, at = undefined, subject = 'total') =>
    measurements.find((each) => each.metric === metric && each.at === at && each.subject === subject).value;

const run = (cell, curves, duration = 20) => simulateNetwork(cell, { duration, warmup: 1, seed: 1, run: 0 }, curves);
const near = (value, wanted, share) =>
  expect(Math.abs(value / wanted - 1), `${value}, not ${wanted}`).toBeLessThan(share);

describe('M/M/1 at load 1/2, whose delay is exponential with mean 1', () => {
  const service = { kind: 'phaseType', initial: [1], rates: [[0]], exits: [2] };
  const queue = { arrivals: poisson(1), service, buffer: Infinity };
  const curves = {
    delayStd: [],
    delayPercentile: [0.99],
    delayCdf: [1],
    deadlineMiss: [2],
    age: [],
    jitter: [],
    burstDelay: [],
  };
  const simulated = reader(simulateQueue(queue, { duration: 4e5, warmup: 100, seed: 1, run: 0 }, curves).measurements);

  it.each([
    ['solved', reader(solveQueue(queue, curves).measurements), 1e-5],
    ['simulated', simulated, 0.025],
  ])('has its deviation, percentile and shares, %s', (_, value, tolerance) => {
    near(value('delayStd'), 1, tolerance);
    near(value('delayPercentile', 0.99), Math.log(100), tolerance);
    near(value('delayCdf', 1), 1 - Math.exp(-1), tolerance);
    near(value('deadlineMiss', 2), Math.exp(-2), tolerance);
  });

  it('has the age of Kaul, Yates and Gruteser, (1 + 1/ρ + ρ²/(1 − ρ))/μ', () => near(simulated('age'), 3.5 / 2, 0.01));

  // Successive delays differ by S − min(T, A), and both terms are exponential with rate μ.
  it('has the jitter 1/μ', () => near(simulated('jitter'), 0.5, 0.01));

  it('counts a single frame as a burst', () => near(simulated('burstDelay'), simulated('delay'), 1e-4));
});

it('counts the losses of M/M/1/1 as missed deadlines', () => {
  const queue = {
    arrivals: poisson(1),
    service: { kind: 'phaseType', initial: [1], rates: [[0]], exits: [2] },
    buffer: 1,
  };
  near(
    reader(solveQueue(queue, { deadlineMiss: [1] }).measurements)('deadlineMiss', 1),
    1 / 3 + (2 / 3) * Math.exp(-2),
    1e-6,
  );
});

it('finds D/D/1 stable at a load of 1, with batches too', () => {
  const queue = { arrivals: { ...cbr(3), batch: [0, 0, 1] }, service: deterministicService(1), buffer: Infinity };
  const curves = { burstDelay: [], burstMiss: [2.9, 3] };
  const value = reader(simulateQueue(queue, { duration: 3000, warmup: 30, seed: 1, run: 0 }, curves).measurements);
  expect([value('delay'), value('burstDelay'), value('burstMiss', 2.9)]).toEqual([
    expect.closeTo(2, 6),
    expect.closeTo(3, 6),
    1,
  ]);
});

describe('a lone station with no backoff, whose every frame takes DIFS, data, SIFS and ACK', () => {
  const FRAME = (34 + 176 + 16 + 28) * US;
  const alone = (source, changes = {}, lifetime = undefined) =>
    network([group(A54, { ...flow('a', source), lifetime }, { cwMin: 0, cwMax: 0, ...changes })]);
  const curves = {
    jitter: [],
    delayStd: [],
    burstDelay: [],
    burstMiss: [2.9 * FRAME, 3.1 * FRAME],
    age: [],
    expiry: [],
    deadlineMiss: [1.5 * FRAME],
  };

  it('delivers a burst of three after one, two and three such times', () => {
    const value = reader(run(alone(bursts(3, 0.01)), curves));
    near(value('jitter'), (4 / 3) * FRAME, 1e-3);
    near(value('delayStd'), Math.sqrt(2 / 3) * FRAME, 3e-3);
    near(value('burstDelay'), 3 * FRAME, 1e-6);
    near(value('age'), FRAME + 0.005, 1e-3);
    near(value('deadlineMiss', 1.5 * FRAME), 2 / 3, 1e-3);
    expect([value('burstMiss', 2.9 * FRAME), value('burstMiss', 3.1 * FRAME)]).toEqual([1, 0]);
  });

  it('misses every burst that loses a frame, and has no delay of a burst', () => {
    const value = reader(run(alone(bursts(3, 0.01), { buffer: 2 }), curves));
    expect([value('burstMiss', 3.1 * FRAME), value('burstDelay')]).toEqual([1, null]);
    near(value('deadlineMiss', 1.5 * FRAME), 2 / 3, 1e-3);
  });

  it('drops the frames that outlive their lifetime, but not one on the air', () => {
    const value = reader(run(alone(bursts(5, 0.01), {}, 2.5 * FRAME), curves));
    for (const metric of ['loss', 'expiry']) near(value(metric), 2 / 5, 1e-3);
    near(value('queueLength'), ((1 + 2 + 3 + 2 * 2.5) * FRAME) / 0.01, 1e-3);
  });

  it('sends nothing when the lifetime is shorter than DIFS', () => {
    const value = reader(run(alone(cbr(0.01), {}, 20 * US), curves));
    expect([value('throughput'), value('deadlineMiss', 1.5 * FRAME)]).toEqual([0, 1]);
  });

  it('gives the access delay of a saturated flow, with a note', () => {
    const measurements = run(alone({ kind: 'saturated' }), { delayPercentile: [0.5] }, 1);
    expect(measurements.find(({ metric }) => metric === 'delayPercentile')).toMatchObject({
      value: expect.closeTo(FRAME, 8),
      note: expect.stringContaining('access delay'),
    });
  });
});

it("has Jain's index of two stations at one rate and one at four times that, and each station's throughput", () => {
  const cell = network([group(A54, flow('slow', cbr(0.04)), { count: 2 }), group(A54, flow('fast', cbr(0.01)))]);
  const value = reader(run(cell, { fairness: [], stationThroughput: [1, 2, 3] }));
  near(value('fairness'), 6 ** 2 / (3 * 18), 3e-3);
  near(value('fairness', undefined, 'slow'), 1, 1e-4);
  near(value('stationThroughput', 2, 'slow'), 8000 / 0.04, 3e-3);
});

it('conserves frames and time, with any lifetimes, and its time series add up to its means', () => {
  const lifetime = fc.constantFrom(undefined, 1e-4, 1e-3, 5e-3);
  const aggregation = fc.constantFrom(
    undefined,
    { maxMpdus: 8, maxAmpduBits: 5e5, maxAmsduBits: 0 },
    { maxMpdus: 4, maxAmpduBits: 5e5, maxAmsduBits: 3e4 },
  );
  const design = fc.record({
    first: lifetime,
    second: lifetime,
    aggregation,
    accessPoint: fc.boolean(),
    rate: fc.constantFrom(100, 3000),
    txopLimit: fc.constantFrom(0, 2e-3),
    buffer: fc.constantFrom(3, 50),
  });
  const times = Array.from({ length: 200 }, (_, bin) => bin / 100);
  fc.assert(
    fc.property(design, ({ first, second, rate, ...changes }) => {
      const errors = { per: 'frame', probability: 0.2 };
      const sender = group(
        N65,
        { ...flow('a', poisson(rate), 1000, 2), lifetime: first },
        { ...changes, errors, category: 'video' },
      );
      sender.queues[0].flows.push({ ...flow('b', bursts(4, 5 / rate), 300), lifetime: second });
      const cell = network([sender, group(N65, flow('rival', poisson(500)), { count: 2 })]);
      // With no warm-up, no transmission straddles the start, where the means would begin later than the series.
      const curves = { throughputAt: times, queueLengthAt: times, delayPercentile: [1 - 1e-9] };
      const measurements = simulateNetwork(cell, { duration: 2, warmup: 0, seed: 1, run: 0 }, curves);
      const value = reader(measurements);
      for (const [name, life = Infinity] of [
        ['a', first],
        ['b', second],
      ]) {
        const of = (metric, at = undefined) => value(metric, at, name);
        const mean = (metric) => times.reduce((total, at) => total + of(metric, at), 0) / times.length;
        expect(Math.abs(of('throughput') / of('offered') + of('loss') - 1)).toBeLessThan(0.02);
        expect(Math.abs(mean('throughputAt') - of('throughput'))).toBeLessThan(0.01 * of('offered'));
        near(mean('queueLengthAt'), of('queueLength'), 0.02);
        // No exchange here lasts 2.1 ms, and an A-MSDU lives as long as its last frame.
        if (!changes.aggregation?.maxAmsduBits)
          expect(of('delayPercentile', 1 - 1e-9) ?? 0).toBeLessThan(life + 2.1e-3);
      }
      const airtime = measurements.filter(({ metric }) => metric.startsWith('airtime'));
      near(
        airtime.reduce((total, each) => total + each.value, 0),
        1,
        1e-6,
      );
    }),
    { numRuns: 40 },
  );
});

it('changes no other value by being asked for', () => {
  const cell = network([group(A54, flow('a', poisson(400)), { count: 4 })]);
  const plain = run(cell, {}, 2);
  expect(plain.filter(({ metric }) => metric === 'jitter')).toEqual([]);
  expect(run(cell, { jitter: [] }, 2).filter(({ metric }) => metric !== 'jitter')).toEqual(plain);
});
