import { sum } from '../../../numerics/matrices.js';
import type { Network } from '../../network.js';
import { addresseesOf } from '../../topology.js';
import { cellOf, flowsOf, type Contender } from '../shared/cell.js';
import { MARKOVIAN_TRAFFIC, MIXED_STATIONS, objectionOf, type Limit } from '../shared/scope.js';
import { LEAST_WINDOW } from '../shared/tiny-windows.js';
import { windowFault } from './link-doubts.js';

const MOST_QUEUE_KINDS = 32;
const MOST_QUEUES = 1000;
const MOST_SOURCE_PHASES = 200;
const MOST_ERRORS = 0.9;

const withinSize: Limit = ({ contenders }, network) => {
  const kinds = sum(contenders.map(({ group, queue }) => (group.accessPoint ? queue.flows.length : 1)));
  if (kinds > MOST_QUEUE_KINDS) {
    return `it takes up to ${MOST_QUEUE_KINDS} groups, categories and downlink flows, and this network has ${kinds}`;
  }
  const receivers = ({ group, queue }: Contender): number =>
    group.accessPoint ? sum(queue.flows.map(({ count }) => count)) : 1;
  const queues = sum(contenders.map((each) => each.group.count * receivers(each)));
  if (queues === 0) return 'it needs a station';
  if (queues > MOST_QUEUES) return `it takes up to ${MOST_QUEUES} queues and receivers, and this network has ${queues}`;
  const complex = flowsOf(network).find(
    ({ source }) => source.kind === 'bmap' && source.D[0].length > MOST_SOURCE_PHASES,
  );
  if (complex) return `it takes sources of up to ${MOST_SOURCE_PHASES} phases, and \`${complex.name}\` has more`;
  return contenders.map(faultOf).find((fault) => fault !== undefined);
};

function faultOf({ group, queue, accesses }: Contender): string | undefined {
  const name = `\`${group.name}\``;
  if (queue.cwMin < LEAST_WINDOW) {
    return `it assumes independent attempts, which needs a cwMin of ${LEAST_WINDOW} or more, and ${name} has ${queue.cwMin}`;
  }
  if (accesses(1).some(({ access }) => access.frameError > MOST_ERRORS)) {
    return `it takes frame error rates of up to ${MOST_ERRORS}, and ${name} has more`;
  }
  if (group.accessPoint && group.count > 1)
    return `it takes one access point in a group, and ${name} has ${group.count}`;
  const receivers = group.accessPoint ? sum(queue.flows.map(({ count }) => count)) : 1;
  if ((group.aggregation || group.ofdmaUsers) && addresseesOf(group, queue).addressees.length !== receivers) {
    return `it assumes that a station aggregates for one receiver and an access point for one with each flow, and the \`to\` of ${name} says otherwise`;
  }
  return undefined;
}

/** Why the polling model cannot take this network, as a clause. */
export const pollingObjection = objectionOf({
  arrivals: 'Markovian or periodic arrivals',
  carries: [
    ...MARKOVIAN_TRAFFIC,
    ...MIXED_STATIONS,
    'cbr',
    'periodicBatches',
    'pictures',
    'lifetime',
    'severalFramesAnAccess',
    'errorsInTxop',
    'aggregatesForSeveralReceivers',
    'ofdma',
    'links',
  ],
  limits: [withinSize, (_, network) => windowFault(network)],
});

/** The networks that it was made for: an access can carry several frames, there are links, or traffic is periodic or expires. */
export function suitsPolling(network: Network): boolean {
  return (
    network.links !== undefined ||
    network.groups.some(({ ofdmaUsers }) => ofdmaUsers) ||
    flowsOf(network).some(
      ({ source, lifetime }) => source.kind === 'cbr' || source.kind === 'pictures' || lifetime !== undefined,
    ) ||
    cellOf(network).contenders.some(
      ({ largestTake, queue, group }) => largestTake > 1 || (queue.txopLimit > 0 && group.errors),
    )
  );
}
