import { sum } from '../../../numerics/matrices.js';
import { allGroups, flowsOfGroup, isPlainCell } from '../../topology.js';
import { MARKOVIAN_TRAFFIC, objectionOf, type Limit } from '../shared/scope.js';

const MOST_SENDERS = 64;
const MOST_COPIES = 500;
const LEAST_WINDOW = 7;

const sizeLimit: Limit = (_, { groups }) => {
  const senders = sum(groups.map(({ count }) => count));
  const copies = sum(groups.flatMap((group) => flowsOfGroup(group).map(({ count }) => count * group.count)));
  if (senders > MOST_SENDERS) return `it takes up to ${MOST_SENDERS} nodes that send, and there are ${senders}`;
  return copies > MOST_COPIES ? `it takes up to ${MOST_COPIES} copies of flows, and there are ${copies}` : undefined;
};

const accessLimit: Limit = ({ contenders }) => {
  for (const { group, queue, offset } of contenders) {
    const name = `\`${group.name}\``;
    if (queue.txopLimit > 0) return `it assumes one exchange for each channel access, and ${name} has a TXOP limit`;
    if (offset > 0) return `it assumes one AIFS for all, and ${name} has a longer one`;
    if (queue.cwMin < LEAST_WINDOW) return `it needs cwMin ≥ ${LEAST_WINDOW}, and ${name} has ${queue.cwMin}`;
  }
  return undefined;
};

const captureLimit: Limit = (_, network) => {
  const group = allGroups(network).find(({ transceiver }) => transceiver?.captureMargin !== undefined);
  return group && `it assumes that a receiver stays with the frame that began first, and \`${group.name}\` has capture`;
};

/** As the last default, it would otherwise stand in wherever the models of one cell refuse. */
const spaceLimit: Limit = (_, network) =>
  isPlainCell(network) ? 'it is for networks with `hidden`, `pathLoss` or channels, and this is one cell' : undefined;

export const csmaGraphObjection = objectionOf({
  arrivals: 'saturated, Markovian or periodic traffic',
  carries: [
    ...MARKOVIAN_TRAFFIC,
    ...(['cbr', 'periodicBatches', 'pictures'] as const),
    ...(['hidden', 'pathLoss', 'channels', 'autoMcs', 'windowAfterDrop'] as const),
    ...(['severalFlows', 'severalSizes', 'unequalBackoff', 'unequalStations', 'errors'] as const),
    ...(['severalFramesAnAccess', 'aggregatesForSeveralReceivers'] as const),
  ],
  limits: [spaceLimit, sizeLimit, accessLimit, captureLimit],
});
