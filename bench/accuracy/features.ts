// Cells that go beyond plain DCF.
import type { Flow, Network, StationGroup, TransmitQueue } from '../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS } from '../../src/engine/wifi/phy/aggregation.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { dot11a, dot11b, mcsPhy, withQosHeader } from '../../src/engine/wifi/phy/standards.js';
import {
  atLoad,
  dcfQueue,
  edcaQueue,
  flow,
  network,
  onOff,
  poisson,
  SATURATED,
  stations,
  video,
  type Case,
} from './networks.js';

const LOADS = [0.2, 0.5, 0.75, 0.9, 1.05, 1.4];
const B = dot11b({ dataRate: 11e6 });
const A = dot11a({ dataRate: 54e6 });
const QOS = withQosHeader(dot11a({ dataRate: 24e6 }));
const N = mcsPhy({ standard: 'n', mcs: 7, width: 20e6, streams: 1, guardInterval: 0.8e-6, preamble: 'ns3' }, {});
const AC = mcsPhy({ standard: 'ac', mcs: 7, width: 80e6, streams: 1, guardInterval: 0.8e-6, preamble: 'ns3' }, {});

const talk = (rate = 1): Flow['source'] => onOff(0.352, 0.65, rate);

function edca(phy: Phy, count: number, ...queues: TransmitQueue[]): StationGroup {
  return { name: queues[0].flows[0].name, count, phy, queues };
}

function categories(txop: boolean): Network {
  return network([
    edca(QOS, 4, edcaQueue(QOS, 'voice', 30, flow('voice', talk(0.5), 200), txop)),
    edca(QOS, 3, edcaQueue(QOS, 'video', 50, flow('video', video(5), 1200), txop)),
    edca(QOS, 4, edcaQueue(QOS, 'bestEffort', 50, flow('data', poisson(), 1500))),
  ]);
}

function noisy(group: StationGroup, probability: number): StationGroup {
  return { ...group, errors: { per: 'frame', probability } };
}

function aggregating(phy: Phy, count: number, buffer: number, only: Flow, maxMpdus: number): StationGroup {
  const aggregation = { ...AGGREGATION_LIMITS.n, maxMpdus, maxAmsduBits: 0 };
  return { ...edca(phy, count, edcaQueue(phy, 'bestEffort', buffer, only)), aggregation };
}

function accessPoint(phy: Phy, buffer: number, ...flows: Flow[]): StationGroup {
  return { name: 'ap', count: 1, phy, accessPoint: true, queues: [dcfQueue(phy, buffer, flows)] };
}

function internetMix(only: Flow): Flow {
  const payloads = [
    { bits: 8 * 64, probability: 7 / 12 },
    { bits: 8 * 576, probability: 4 / 12 },
    { bits: 8 * 1500, probability: 1 / 12 },
  ];
  return { ...only, payloads };
}

const FAMILIES: Record<string, Network[]> = {
  EDCA: [
    categories(false),
    network([
      edca(QOS, 5, edcaQueue(QOS, 'bestEffort', 40, flow('data', poisson(), 1000))),
      edca(QOS, 5, edcaQueue(QOS, 'background', 40, flow('backup', onOff(0.1, 0.3), 1500))),
    ]),
  ],
  'EDCA with TXOP': [
    categories(true),
    network([
      edca(
        QOS,
        5,
        edcaQueue(QOS, 'video', 50, flow('video', video(3), 1200)),
        edcaQueue(QOS, 'bestEffort', 50, flow('data', poisson(), 1500)),
      ),
    ]),
  ],
  'Channel errors': [
    network([noisy(stations(B, 10, 50, flow('video', video(3), 500)), 0.1)]),
    network([
      noisy(stations(A, 3, 30, flow('far', poisson(), 1500)), 0.4),
      stations(A, 5, 30, flow('near', onOff(0.05, 0.1), 1500)),
    ]),
  ],
  'Access point': [
    network([accessPoint(B, 50, flow('down', talk(), 200, 15)), stations(B, 15, 50, flow('up', talk(), 200))]),
    network([
      accessPoint(A, 100, flow('video', video(5, 4), 1400, 4), flow('web', poisson(2), 800, 6)),
      stations(A, 6, 20, flow('up', poisson(), 200)),
    ]),
  ],
  Aggregation: [
    network([aggregating(N, 5, 100, flow('video', video(10), 1400), 16)]),
    network([noisy(aggregating(AC, 8, 128, flow('data', onOff(0.05, 0.1), 1500), 32), 0.05)]),
  ],
  'Mixed sizes and rates': [
    network([stations(B, 10, 30, internetMix(flow('data', poisson(), 0)))], { rtsThresholdBits: 8000 }),
    network([
      stations(B, 6, 50, flow('fast', video(3), 1000)),
      stations(dot11b({ dataRate: 1e6 }), 2, 50, flow('slow', poisson(0.5), 1000)),
    ]),
  ],
};

export function featureCases(): Case[] {
  return Object.entries(FAMILIES).flatMap(([family, cells]) =>
    cells.flatMap((cell, i) =>
      LOADS.map((load) => ({ name: `${family} ${i + 1}, load ${load}`, family, load, network: atLoad(cell, load) })),
    ),
  );
}

/** The same cells with every flow saturated, and plain DCF ones: the cases for Bianchi's model. */
export function saturatedCases(): Case[] {
  const saturated = (cell: Network): Network => ({
    ...cell,
    groups: cell.groups.map((group) => ({
      ...group,
      queues: group.queues.map((queue) => ({
        ...queue,
        flows: queue.flows.map((each) => ({ ...each, source: SATURATED })),
      })),
    })),
  });
  const plain = [B, A].flatMap((phy) =>
    [1, 2, 5, 20, 50].flatMap((count) =>
      [Infinity, 0].map((rtsThresholdBits) =>
        network([stations(phy, count, 50, flow('data', SATURATED, 1000))], { rtsThresholdBits }),
      ),
    ),
  );
  return Object.entries({ DCF: plain, ...FAMILIES }).flatMap(([family, cells]) =>
    cells.map((cell, i) => ({ name: `${family} ${i + 1}, saturated`, family, network: saturated(cell) })),
  );
}
