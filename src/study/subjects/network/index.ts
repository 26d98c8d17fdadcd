import { memoryTime } from '../../../engine/traffic/memory-time.js';
import { NETWORK_METRICS } from '../../../engine/wifi/metrics.js';
import { fillTime } from '../../../engine/wifi/models/shared/fill-time.js';
import type { Flow, Network } from '../../../engine/wifi/network.js';
import { floorPlanOf } from '../../../engine/wifi/space/floor-plan.js';
import { isPlainCell } from '../../../engine/wifi/topology.js';
import { listMetrics, type SubjectType } from '../../subject.js';
import { NETWORK_CHARTS } from './charts.js';
import { EXPONENT_CURVE, publishedModels } from './published-models.js';
import { refinedModels } from './refined.js';
import { MAP_MEANING, simulations } from './simulation.js';
import { spaceModels } from './space-models.js';

function flowsOf(network: Network): Flow[] {
  return network.groups.flatMap((group) => group.queues.flatMap((queue) => queue.flows));
}

export const networkSubject: SubjectType<Network> = {
  name: 'network',
  methods: [...refinedModels, ...publishedModels, ...spaceModels, ...simulations],
  defaultMethods: [['refined', 'bianchi', 'meanField', 'csmaGraph', 'uora'], ['simulation']],
  metrics: listMetrics({
    ...NETWORK_METRICS,
    effectiveBandwidth: { ...NETWORK_METRICS.effectiveBandwidth, curve: EXPONENT_CURVE },
    effectiveCapacity: { ...NETWORK_METRICS.effectiveCapacity, curve: EXPONENT_CURVE },
  }),
  charts: NETWORK_CHARTS,
  figures: { map: { meaning: MAP_MEANING, draw: floorPlanOf } },
  defaultPlots: ['throughput', 'delay', 'loss'],
  parts: (network) => [...flowsOf(network), ...(network.links ?? [])].map(({ name }) => name),
  defaultDuration: () => 200,
  slowestTime: (network) => Math.max(...flowsOf(network).map((flow) => memoryTime(flow.source))),
  fillTime,
  knowsCapacity: isPlainCell,
};
