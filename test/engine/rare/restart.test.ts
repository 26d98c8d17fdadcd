import { describe, expect, it } from 'vitest';
import { solveExact } from '../../../src/engine/multiplexer/solve.js';
import { meanWithInterval } from '../../../src/engine/numerics/student.js';
import { solveQueue } from '../../../src/engine/queues/measure.js';
import { deterministicService } from '../../../src/engine/queues/queue.js';
import { rareInCell } from '../../../src/engine/rare/cell.js';
import { rareInMultiplexer } from '../../../src/engine/rare/multiplexer.js';
import { rareInQueue } from '../../../src/engine/rare/queue.js';
import { chooseThresholds, splitRun } from '../../../src/engine/rare/restart.js';
import { bmapFromMmpp, bmapFromOnOff, geometricBatches, withBatches } from '../../../src/engine/traffic/bmap.js';
import { simulateNetwork } from '../../../src/engine/wifi/simulator/simulate.js';
import { A54, flow, group, N65, network, poisson } from '../wifi/simulator/networks.js';

const LOSS = { metric: 'loss' };
const markov = (D) => ({ kind: 'bmap', D, loadScales: 'arrivals' });
const video = markov(
  withBatches(
    bmapFromMmpp(
      [
        [-2, 2],
        [6, -6],
      ],
      [40, 10],
    ),
    () => geometricBatches(0.8, 3),
  ),
);
const exponential = { kind: 'phaseType', initial: [1], rates: [[0]], exits: [100] };
const uneven = {
  kind: 'phaseType',
  initial: [0.9, 0.1],
  rates: [
    [0, 0],
    [0, 0],
  ],
  exits: [180, 20],
};
const valueOf = (measurements, { metric }) => measurements.find((each) => each.metric === metric).value;
const curvesOf = ({ metric, at }) => (at ? { [metric]: [at] } : {});

function estimate(problem, duration, runs = 10, seed = 1) {
  const settings = { duration, warmup: duration / 10, seed, run: 0 };
  const thresholds = chooseThresholds(problem, settings);
  return meanWithInterval(
    Array.from({ length: runs }, (_, run) => splitRun(problem, thresholds, { ...settings, run })[0] / problem.rates[0]),
  );
}

/** Within 1.5 half-widths, or 3.4 standard errors, of an interval that is itself narrow enough to tell. */
function expectAgreement({ mean, ci95 }, exact, exactCi95 = 0) {
  expect(Math.abs(mean - exact), `${mean} ± ${ci95} and ${exact} ± ${exactCi95}`).toBeLessThan(
    1.5 * Math.hypot(ci95, exactCi95),
  );
  expect(Math.hypot(ci95, exactCi95) / exact).toBeLessThan(0.35);
}

describe('splitting in a queue', () => {
  it.each([
    ['M/M/1/K', 1e-4, { arrivals: poisson(70), service: exponential, buffer: 22 }, LOSS],
    ['BMAP/D/1/K', 1e-8, { arrivals: video, service: deterministicService(0.01), buffer: 54 }, LOSS],
    ['M/H2/1/K', 1e-6, { arrivals: poisson(50), service: uneven, buffer: 50 }, LOSS],
    ['M/D/1/K', 1e-12, { arrivals: poisson(70), service: deterministicService(0.01), buffer: 40 }, LOSS],
    [
      'a deadline in M/M/1',
      1e-8,
      { arrivals: poisson(60), service: exponential, buffer: Infinity },
      { metric: 'deadlineMiss', at: 0.45 },
    ],
    [
      'a deadline in BMAP/D/1/K',
      1e-6,
      { arrivals: video, service: deterministicService(0.01), buffer: 42 },
      { metric: 'deadlineMiss', at: 0.4 },
    ],
  ])('meets the exact value for %s, near %d', (_, order, queue, event) => {
    const exact = valueOf(solveQueue(queue, curvesOf(event)).measurements, event);
    expect(Math.abs(Math.log10(exact / order))).toBeLessThan(1);
    expectAgreement(estimate(rareInQueue(queue, event), 100), exact);
  });

  it('gives intervals that cover a loss near 1e-7', () => {
    const problem = rareInQueue({ arrivals: poisson(40), service: exponential, buffer: 17 }, LOSS);
    const exact = (0.6 * 0.4 ** 17) / (1 - 0.4 ** 18);
    const intervals = Array.from({ length: 200 }, (_, seed) => estimate(problem, 5, 10, seed));
    const covered = intervals.filter(({ mean, ci95 }) => Math.abs(mean - exact) <= ci95).length;
    // Three standard errors either side of 95%.
    expect(covered).toBeGreaterThanOrEqual(181);
    expect(covered).toBeLessThanOrEqual(199);
  });
});

it.each(['discrete', 'continuous'])("meets a multiplexer's exact loss in %s time", (time) => {
  const voice = { count: 8, rate: 100, turnOn: 4, turnOff: 8 };
  const video = { count: 0, rate: 0, turnOn: 0, turnOff: 0 };
  const link = {
    time,
    link: { utilization: 0.45 },
    cellSize: 424,
    buffer: 30,
    voice,
    video,
    data: { rate: 20, sizes: [0.5, 0.3, 0.2] },
  };
  expectAgreement(estimate(rareInMultiplexer(link), 15), valueOf(solveExact(link, {}).measurements, LOSS));
});

describe('splitting in a cell', () => {
  const spurts = markov(bmapFromOnOff(900, 0.01, 0.03));
  const aggregation = { maxMpdus: 4, maxAmpduBits: 5e5, maxAmsduBits: 0 };
  const pictures = {
    kind: 'pictures',
    interval: 0.004,
    meanBits: 2e4,
    spread: 0.3,
    jitter: 0,
    pattern: [1],
    frameBits: 8000,
  };

  it.each([
    ['loss', network([group(A54, flow('a', spurts), { count: 4, buffer: 6 })]), LOSS, 15],
    [
      'missed deadlines, with aggregates and pictures',
      network([
        group(N65, flow('a', spurts), { count: 3, aggregation }),
        group(N65, flow('b', pictures), { aggregation }),
      ]),
      { metric: 'deadlineMiss', at: 0.003 },
      4,
    ],
  ])('agrees with plain runs on %s', (_, cell, event, duration) => {
    const plain = Array.from({ length: 10 }, (_, run) =>
      valueOf(simulateNetwork(cell, { duration: 100, warmup: 1, seed: 2, run }, curvesOf(event)), event),
    );
    const { mean, ci95 } = meanWithInterval(plain);
    expect(mean).toBeLessThan(5e-3);
    expectAgreement(estimate(rareInCell(cell, event), duration), mean, ci95);
  });

  it.each([undefined, aggregation])('meets the chance that seven attempts in a row are spoiled, case %#', (limits) => {
    const errors = { per: 'frame', probability: 0.1 };
    const cell = network([
      group(N65, flow('a', { kind: 'cbr', interval: 0.05, batch: [0, 0, 1] }), { errors, aggregation: limits }),
    ]);
    expectAgreement(estimate(rareInCell(cell, LOSS), 10, 20), 1e-7);
  });
});
