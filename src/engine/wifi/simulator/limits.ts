import { sum } from '../../numerics/matrices.js';
import { meanFrameRate } from '../../traffic/source.js';
import type { Network, StationGroup, TransmitQueue } from '../network.js';
import { airtimesOf } from '../phy/airtime.js';

const MOST_STREAMS = 100_000;
const LARGEST_WINDOW = 2 ** 20 - 1;

interface Placed {
  group: StationGroup;
  queue: TransmitQueue;
}

function queuesOf({ groups }: Network): Placed[] {
  return groups.flatMap((group) => group.queues.map((queue) => ({ group, queue })));
}

/** Why the simulator cannot play a network, as a clause. */
export function simulatorObjection(network: Network): string | undefined {
  const queues = queuesOf(network);
  const streams = sum(queues.map(({ group, queue }) => group.count * sum(queue.flows.map(({ count }) => count))));
  if (streams > MOST_STREAMS) {
    return `it follows up to ${MOST_STREAMS.toLocaleString('en-US')} sources, and there are ${streams.toLocaleString('en-US')}`;
  }
  for (const { group, queue } of queues) {
    if (Math.max(queue.cwMin, queue.cwMax) > LARGEST_WINDOW) {
      return `it takes contention windows up to ${LARGEST_WINDOW}, and that of \`${group.name}\` is larger`;
    }
    const greedy = queue.flows.find(({ source }) => source.kind === 'saturated');
    const starved = queue.flows.find(({ source }) => source.kind !== 'saturated');
    if (greedy && starved) {
      return `the saturated \`${greedy.name}\` would leave \`${starved.name}\` no room in the buffer that they share; give it a load, or a category of its own`;
    }
  }
  return undefined;
}

/** Roughly the frames that arrive or are sent in a second. */
export function simulatorEventRate(network: Network): number {
  const flows = queuesOf(network).flatMap(({ group, queue }) => queue.flows.map((flow) => ({ group, flow })));
  return sum(
    flows.map(({ group, flow }) => {
      if (flow.source.kind !== 'saturated') return group.count * flow.count * meanFrameRate(flow.source);
      const { bits } = flow.payloads[0];
      const { data, ack } = airtimesOf(group.phy, bits);
      return (group.aggregation ? group.phy.dataRate / bits : 1 / (data + ack)) / flows.length;
    }),
  );
}
