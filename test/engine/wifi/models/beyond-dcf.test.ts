import { describe, expect, test } from 'vitest';
import { bmapFromOnOff, bmapFromPoisson, geometricBatches, withBatches } from '../../../../src/engine/traffic/bmap.js';
import { solveBianchi } from '../../../../src/engine/wifi/models/bianchi/bianchi.js';
import { solveMeanField } from '../../../../src/engine/wifi/models/mean-field/mean-field.js';
import type { Network, StationGroup } from '../../../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS } from '../../../../src/engine/wifi/phy/aggregation.js';
import { aifsOf, edcaDefaults, type AccessCategory } from '../../../../src/engine/wifi/phy/edca.js';
import {
  A54,
  B11,
  expectWithin,
  flow,
  markov,
  N7,
  network,
  poisson,
  queue,
  SATURATED,
  simulated,
  stations,
  valueOf,
} from './support.js';

function edca(category: AccessCategory, phy = A54) {
  const { aifsn, ...rest } = edcaDefaults(phy, category);
  return { ...rest, category, aifs: aifsOf(phy, aifsn) };
}

const inCategory = (count, category, source = SATURATED, bytes = 1000) =>
  stations(count, flow(category, source, bytes), edca(category), A54);

const aggregating = (count, source, bytes, maxAmsduBits = 0): StationGroup => ({
  ...stations(count, flow('all', source, bytes), { ...edca('bestEffort', N7), buffer: 200 }, N7),
  aggregation: { ...AGGREGATION_LIMITS.n, maxAmsduBits },
});

const noisy = (group, probability, per = 'frame'): StationGroup => ({ ...group, errors: { per, probability } });
const twoSizes = { ...flow('all', SATURATED), payloads: [800, 12000].map((bits) => ({ bits, probability: 0.5 })) };
const batches = (rate, max) => markov(withBatches(bmapFromPoisson(rate), () => geometricBatches(1, max)));

const SATURATED_CELLS: Record<string, Network> = {
  'two AIFS': network([inCategory(4, 'bestEffort'), inCategory(4, 'background')]),
  TXOPs: network([inCategory(3, 'video')]),
  'internal collisions': network([
    {
      ...inCategory(3, 'video'),
      queues: [
        queue([flow('video', SATURATED)], { ...edca('video'), txopLimit: 0 }),
        queue([flow('data', SATURATED)], edca('bestEffort')),
      ],
    },
  ]),
  'frame errors': network([noisy(stations(3, flow('noisy', SATURATED)), 0.3), stations(3, flow('clean', SATURATED))]),
  'two sizes': network([stations(8, twoSizes)]),
  'bit errors and an RTS threshold': network([noisy(stations(5, twoSizes), 5e-5, 'bit')], { rtsThresholdBits: 4000 }),
  'A-MPDU': network([aggregating(5, SATURATED, 1500)]),
  'A-MSDU in A-MPDU': network([aggregating(3, SATURATED, 300, 3839 * 8)]),
  'A-MPDU held back by the block ACK window': network([noisy(aggregating(3, SATURATED, 300), 0.1)]),
};

test.each(Object.entries(SATURATED_CELLS))('bianchi follows the simulator with %s', (_, cell) => {
  const [model, run] = [solveBianchi(cell), simulated(cell, 100)];
  const total = valueOf(run, 'total', 'throughput');
  expectWithin(valueOf(model, 'total', 'throughput'), total, 0.05);
  for (const { count, queues } of cell.groups) {
    for (const { name } of queues.flatMap(({ flows }) => flows)) {
      const gap = (metric) => Math.abs(valueOf(model, name, metric) - valueOf(run, name, metric));
      expect((count * gap('throughput')) / total).toBeLessThan(0.05);
      expect(gap('collision')).toBeLessThan(0.04);
    }
  }
});

// Colliders sit out their ACK timeout. Bianchi's model leaves that out, and at these windows it costs video a tenth.
test('bianchi follows the simulator with voice and video in TXOPs, but doubts the share of video', () => {
  const cell = network([inCategory(2, 'voice', SATURATED, 200), inCategory(2, 'video')]);
  const [model, run] = [solveBianchi(cell), simulated(cell, 100)];
  const total = valueOf(run, 'total', 'throughput');
  const gap = (name, metric) => Math.abs(valueOf(model, name, metric) - valueOf(run, name, metric));
  expectWithin(valueOf(model, 'total', 'throughput'), total, 0.05);
  expect((2 * gap('voice', 'throughput')) / total).toBeLessThan(0.05);
  for (const name of ['voice', 'video']) expect(gap(name, 'collision')).toBeLessThan(0.04);
  expect(model.warnings.join()).toMatch(/`video` gives way|too small/);
});

test("EDCA with DCF's parameters gives DCF's results", () => {
  const solve = (more) => solveMeanField(network([stations(5, flow('all', poisson(100)), more)]));
  expect(solve({ category: 'bestEffort', aifs: aifsOf(B11, 2) })).toEqual(solve({}));
});

test('a lone noisy station with a fixed window matches the closed form', () => {
  const solution = solveBianchi(
    network([noisy(stations(1, flow('one', SATURATED), { cwMax: 31 }), 0.25)], { maxAttempts: 3 }),
  );
  expectWithin(valueOf(solution, 'one', 'throughput'), (0.75 * 8000) / 1519e-6, 1e-12);
  expectWithin(valueOf(solution, 'one', 'retryDrop'), 0.25 ** 3, 1e-12);
});

test.each<[string, Network, string]>([
  ['bursts in aggregates', network([aggregating(5, batches(100, 20), 1000)]), 'all'],
  ['bursts in TXOPs', network([inCategory(4, 'video', batches(120, 10))]), 'video'],
  [
    'voice above saturated data',
    network([inCategory(6, 'voice', poisson(50), 160), inCategory(4, 'bestEffort')]),
    'voice',
  ],
  ['errors', network([noisy(stations(5, flow('all', poisson(70))), 0.2)]), 'all'],
])('meanField follows the simulator with %s', (_, cell, subject) => {
  const [model, run] = [solveMeanField(cell, { variant: 'corrected' }), simulated(cell, 100)];
  expectWithin(valueOf(model, 'total', 'throughput'), valueOf(run, 'total', 'throughput'), 0.05);
  expectWithin(valueOf(model, subject, 'delay'), valueOf(run, subject, 'delay'), 0.35);
  expectWithin(valueOf(model, subject, 'energy'), valueOf(run, subject, 'energy'), 0.1);
});

describe('a shared queue', () => {
  const accessPoint = (flows): StationGroup => ({
    name: 'ap',
    count: 1,
    phy: B11,
    accessPoint: true,
    queues: [queue(flows)],
  });
  const call = markov(bmapFromOnOff(50, 0.352, 0.65));

  test('of Poisson flows is one Poisson queue', () => {
    const shared = solveMeanField(network([accessPoint([flow('a', poisson(100), 1000, 4), flow('b', poisson(250))])]));
    const single = solveMeanField(network([accessPoint([flow('all', poisson(650))])]));
    for (const metric of ['delay', 'overflow'])
      expectWithin(valueOf(shared, 'b', metric), valueOf(single, 'all', metric), 1e-9);
    expectWithin(valueOf(shared, 'a', 'throughput'), (valueOf(single, 'all', 'throughput') * 400) / 650, 1e-9);
  });

  test('gives each flow its own arrivals, delay and overflow', () => {
    const bursts = markov(withBatches(bmapFromOnOff(100, 0.05, 0.2), () => geometricBatches(1, 15)));
    const flows = [
      flow('calls', call, 160, 3),
      flow('bursts', bursts),
      flow('more', call, 160, 2),
      flow('smooth', poisson(100)),
    ];
    const cell = network([accessPoint(flows)]);
    const [model, run] = [solveMeanField(cell), simulated(cell, 2000)];
    for (const { name } of flows) {
      const value = (metric) => valueOf(model, name, metric);
      expectWithin(value('throughput'), value('offered') * (1 - value('loss')), 1e-9);
      expectWithin(value('delay'), valueOf(run, name, 'delay'), 0.15);
    }
    expectWithin(valueOf(model, 'bursts', 'overflow'), valueOf(run, 'bursts', 'overflow'), 0.25);
  });

  // The model overstates collisions with lightly loaded stations, and an overloaded access point bears all of that.
  test.each([
    [30, 0.03],
    [45, 0.22],
  ])('is the bottleneck of %d two-way calls, with a throughput within %d of the simulator', (calls, error) => {
    const cell = network([stations(calls, flow('up', call, 160)), accessPoint([flow('down', call, 160, calls)])]);
    const [model, run] = [solveMeanField(cell), simulated(cell, 200)];
    expectWithin(valueOf(model, 'down', 'throughput'), valueOf(run, 'down', 'throughput'), error);
    expect(valueOf(model, 'down', 'delay')).toBeGreaterThan(5 * valueOf(model, 'up', 'delay'));
  });
});
