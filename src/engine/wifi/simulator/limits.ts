import { sum } from '../../numerics/matrices.js';
import { meanFrameRate } from '../../traffic/source.js';
import { drawRate, meanGap } from '../../traffic/time-scales.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../network.js';
import { airtimesOf } from '../phy/airtime.js';

const MOST_SOURCES = 100_000;
/** A frame in a buffer takes 16 B, and a buffer may be twice the size that it needs. An infinite one guards itself. */
const MOST_BUFFERED_FRAMES = 50_000_000;
/** A source is drawn up to its next batch, however far past the end of the run that lies. */
const MOST_PHASE_CHANGES_AHEAD = 1e9;

interface PlacedFlow {
  group: StationGroup;
  queue: TransmitQueue;
  flow: Flow;
  /** Over all the stations. */
  copies: number;
}

function flowsOf({ groups }: Network): PlacedFlow[] {
  return groups.flatMap((group) =>
    group.queues.flatMap((queue) =>
      queue.flows.map((flow) => ({ group, queue, flow, copies: group.count * flow.count })),
    ),
  );
}

const isSaturated = ({ source }: Flow): boolean => source.kind === 'saturated';
const written = (count: number): string => count.toLocaleString('en-US');

/** Why the simulator cannot play a network, as a clause. */
export function simulatorObjection(network: Network): string | undefined {
  const flows = flowsOf(network);
  const sources = sum(flows.map(({ copies }) => copies));
  if (sources > MOST_SOURCES)
    return `it follows up to ${written(MOST_SOURCES)} sources, and there are ${written(sources)}`;
  const room = sum(
    network.groups.flatMap(({ count, queues }) => queues.map(({ buffer }) => (buffer < Infinity ? count * buffer : 0))),
  );
  if (room > MOST_BUFFERED_FRAMES) {
    return `it holds up to ${written(MOST_BUFFERED_FRAMES)} frames, and the buffers add up to ${written(room)}`;
  }
  return flows.map(flowObjection).find((objection) => objection !== undefined);
}

function flowObjection({ queue, flow, copies }: PlacedFlow): string | undefined {
  if (isSaturated(flow)) return undefined;
  const { name, source } = flow;
  const greedy = queue.flows.find(isSaturated);
  if (greedy) {
    return `the saturated \`${greedy.name}\` would leave \`${name}\` no room in the buffer that they share; give it a load, or a category of its own`;
  }
  if (source.kind !== 'bmap') return undefined;
  const changesAhead = copies * drawRate(source) * meanGap(source);
  return changesAhead > MOST_PHASE_CHANGES_AHEAD && changesAhead < Infinity
    ? `the sources of \`${name}\` change phase over ${written(MOST_PHASE_CHANGES_AHEAD)} times before their first frames`
    : undefined;
}

/** Roughly the arrivals, changes of phase and attempts in a second. */
export function simulatorEventRate(network: Network): number {
  const flows = flowsOf(network);
  return sum(
    flows.map(({ group, queue, flow, copies }) => {
      if (!isSaturated(flow)) return copies * Math.max(meanFrameRate(flow.source), drawRate(flow.source));
      const { bits } = flow.payloads[0];
      const { data, ack } = airtimesOf(group.phy, bits);
      const sendersAtOnce = 1 / flows.length + (2 * group.count) / (queue.cwMax + 2);
      return sendersAtOnce * (group.aggregation ? group.phy.dataRate / bits : 1 / (data + ack));
    }),
  );
}
