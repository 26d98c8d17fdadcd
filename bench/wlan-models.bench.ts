import { loadFactor } from '../src/engine/wifi/models/shared/capacity.js';
import { solveEffectiveCapacity } from '../src/engine/wifi/models/effective-capacity/effective-capacity.js';
import { solveMeanField } from '../src/engine/wifi/models/mean-field/mean-field.js';
import { solveSdar } from '../src/engine/wifi/models/sdar/sdar.js';
import { simulateSdar } from '../src/engine/wifi/models/sdar/simulation.js';
import type { Network } from '../src/engine/wifi/network.js';
import { networkOfCase, ns3Case } from '../test/support/ns3-cases.js';
import { medianMilliseconds, report } from './measure.js';

const cell = (id: string): Network => networkOfCase(ns3Case(id));
const time = (work: () => unknown): number => medianMilliseconds(work, 21, 50);

function withBuffers(network: Network, buffer: number): Network {
  const groups = network.groups.map((group) => ({ ...group, queues: [{ ...group.queues[0], buffer }] }));
  return { ...network, groups };
}

const video = cell('video_kmax3_K50_0.35Mbps');
const mixed = cell('hetero_0.25Mbps');
const poisson = cell('poisson_1000B_K50_62fps');

const MEAN_FIELD_POINTS: [string, Network, number?][] = [
  ['ten video stations just below capacity', video, 5],
  ['ten video stations at capacity, batches of 10', cell('video_kmax10_K50_0.4Mbps'), 5],
  ['three groups', mixed, 5],
  ['ten video stations, buffers of 500', withBuffers(video, 500)],
  ['ten video stations, buffers of 5,000', withBuffers(video, 5000)],
];

for (const [what, network, atMost] of MEAN_FIELD_POINTS) {
  report(
    `meanField, both starts: ${what}`,
    time(() => solveMeanField(network)),
    'ms',
    atMost ? { atMost } : undefined,
  );
}
report(
  'Load over capacity, three groups',
  time(() => loadFactor(mixed)),
  'ms',
  { atMost: 1 },
);
report(
  'effectiveCapacity, three groups',
  time(() => solveEffectiveCapacity(mixed)),
  'ms',
);
report(
  'sdar, ten stations just below capacity, buffers of 50',
  medianMilliseconds(() => solveSdar(poisson)),
  'ms',
);
const run = { duration: 1000, warmup: 0, seed: 1, run: 0 };
report(
  'sdarSimulation, 1,000 s of those ten stations',
  medianMilliseconds(() => simulateSdar(poisson, run), 3, 1),
  'ms',
);
