import { sum } from '../../../numerics/matrices.js';
import type { Contender } from '../shared/cell.js';
import { MARKOVIAN_TRAFFIC, MIXED_STATIONS, objectionOf, type Limit } from '../shared/scope.js';
import { firstBuffer } from '../unlimited/unlimited.js';
import { MOST_PHASES } from './lumped-feed.js';

const MOST_QUEUE_KINDS = 16;
const MOST_STATIONS = 1000;
const MOST_SOURCE_PHASES = 200;
/** Of buffer² × phases³, summed over the queues: the work of solving each station once. */
const MOST_WORK = 2.5e8;
const MOST_BUFFER = 10_000;
const LEAST_WINDOW = 3;
const MOST_ERRORS = 0.9;

const withinSize: Limit = ({ contenders }, network) => {
  if (contenders.length > MOST_QUEUE_KINDS) {
    return `it takes up to ${MOST_QUEUE_KINDS} groups and categories, and this network has ${contenders.length}`;
  }
  const stations = sum(network.groups.map(({ count }) => count));
  if (stations === 0) return 'it needs a station';
  if (stations > MOST_STATIONS) return `it takes up to ${MOST_STATIONS} stations, and this network has ${stations}`;
  const work = sum(contenders.map((each) => firstBuffer(each.queue) ** 2 * Math.min(MOST_PHASES, phasesOf(each)) ** 3));
  const fault = contenders.map(faultOf).find((each) => each !== undefined);
  if (fault !== undefined || !(work > MOST_WORK)) return fault;
  return `it takes buffer² × phases³ up to ${MOST_WORK.toExponential()} over all queues, and here that is ${work.toExponential(1)}`;
};

/** Why the refined model cannot take this network, as a clause. */
export const refinedObjection = objectionOf({
  arrivals: 'Markovian arrivals',
  carries: [...MARKOVIAN_TRAFFIC, ...MIXED_STATIONS],
  limits: [withinSize],
});

/** 0 for a saturated queue, whose buffer is not solved. */
function phasesOf({ queue }: Contender): number {
  return queue.flows.reduce(
    (all, { source, count }) => (source.kind === 'bmap' ? all * (1 + count * (source.D[0].length - 1)) : 0),
    1,
  );
}

function faultOf({ group, queue, frameRate, accesses }: Contender): string | undefined {
  const name = `\`${group.name}\``;
  if (frameRate < Infinity && firstBuffer(queue) > MOST_BUFFER) {
    return `it takes buffers of up to ${MOST_BUFFER} frames, and ${name} has ${queue.buffer}`;
  }
  if (queue.flows.some(({ source }) => source.kind === 'bmap' && source.D[0].length > MOST_SOURCE_PHASES)) {
    return `it takes sources of up to ${MOST_SOURCE_PHASES} phases, and ${name} has more`;
  }
  if (queue.cwMin < LEAST_WINDOW) {
    return `it assumes independent attempts, which needs a cwMin of ${LEAST_WINDOW} or more, and ${name} has ${queue.cwMin}`;
  }
  if (accesses(1).some(({ access }) => access.frameError > MOST_ERRORS)) {
    return `it takes frame error rates of up to ${MOST_ERRORS}, and ${name} has more`;
  }
  return undefined;
}
