// A cell as classes of like queues.
import { sum } from '../../../numerics/matrices.js';
import type { Network, StationGroup, TransmitQueue } from '../../network.js';
import { ackTimeout, eifs } from '../../phy/airtime.js';
import type { BackoffRule } from '../shared/backoff.js';
import { Exchanges } from './exchanges.js';
import { streamOf, type Stream } from './streams.js';

/** Some like queues that are polled: stations, or the receivers of one flow of an access point. */
export interface Queues {
  count: number;
  stream: Stream;
  exchanges: Exchanges;
}

/** The queues of identical stations, or those that one buffer of an access point keeps for its receivers. */
export interface QueueClass {
  /** Identical groups share a class. */
  members: { group: StationGroup; queue: TransmitQueue }[];
  /** One kind for stations, and one a flow for an access point. */
  kinds: Queues[];
  /** The polled queues, and the backoffs that serve them. */
  count: number;
  radios: number;
  /** Whether the queues share one buffer and one backoff, and are served the oldest frame first. */
  shared: boolean;
  /** Whether several of them share an exchange, by OFDMA. */
  multiUser: boolean;
  /** Whether gaining the medium is a step of its own, as what is then sent depends on all the queues. */
  holds: boolean;
  saturated: boolean;
  /** The most frames in one queue, and in all. */
  buffer: number;
  capacity: number;
  /** Whether `buffer` stands for the frames that can be sent within their lifetime. */
  expires: boolean;
  rule: BackoffRule;
  txopLimit: number;
  /** The slots by which its AIFS exceeds the cell's shortest. */
  offset: number;
  /** Its rank among the queues of its station, 0 for the highest. */
  priority: number;
  edca: boolean;
  timing: Timing;
}

export interface Timing {
  slot: number;
  /** The cell's shortest. */
  aifs: number;
  /** What EIFS adds to a collision. */
  collisionWait: number;
  /** The slots for which a sender waits for an answer. */
  timeout: number;
}

/** Stands for a buffer of no limit. */
const LARGEST_BUFFER = 1e6;

export function classesOf(network: Network): QueueClass[] {
  const { phy, collisionWait } = network;
  const groups = network.groups.filter(({ count }) => count > 0);
  const timing = {
    slot: phy.slot,
    aifs: Math.min(...groups.flatMap(({ queues }) => queues.map(({ aifs }) => aifs))),
    collisionWait: collisionWait === 'eifs' ? eifs(phy) - phy.difs : 0,
    timeout: ackTimeout(phy) / phy.slot,
  };
  const alike = new Map<string, QueueClass['members']>();
  for (const group of groups) {
    for (const queue of group.queues) {
      const alone = group.accessPoint === true || group.queues.length > 1;
      const key = alone
        ? String(alike.size)
        : JSON.stringify({ ...group, count: 0 }, (field, value: unknown) => (field === 'name' ? undefined : value));
      alike.set(key, [...(alike.get(key) ?? []), { group, queue }]);
    }
  }
  return [...alike.values()].map((members) => classOf(network, members, timing));
}

function classOf(network: Network, members: QueueClass['members'], timing: Timing): QueueClass {
  const [{ group, queue }] = members;
  const shared = group.accessPoint === true && group.count === 1;
  const radios = sum(members.map((member) => member.group.count));
  const queuesOf = (count: number, stream: Stream): Queues => ({
    count,
    stream,
    exchanges: new Exchanges(network, group, queue, stream),
  });
  const kinds = shared
    ? queue.flows
        .filter(({ count }) => count > 0)
        .map((flow) =>
          queuesOf(
            flow.count,
            streamOf([flow], () => 1),
          ),
        )
    : [
        queuesOf(
          radios,
          streamOf(queue.flows, ({ count }) => count),
        ),
      ];
  const count = sum(kinds.map((kind) => kind.count));
  const multiUser = shared && kinds.every(({ exchanges }) => exchanges.among(count).users > 1);
  const saturated = queue.flows.some(({ source }) => source.kind === 'saturated');
  const enough = saturated
    ? (shared ? count : 1) * Math.max(...kinds.map(({ exchanges }) => exchanges.most))
    : Infinity;
  const room = Math.min(queue.buffer, LARGEST_BUFFER, enough);
  const buffer = saturated ? room : Math.min(room, framesWithinLifetime(kinds, queue, timing));
  return {
    members,
    kinds,
    count,
    radios,
    shared,
    multiUser,
    holds: multiUser || (shared && queue.txopLimit > 0),
    saturated,
    buffer,
    capacity: shared ? buffer : buffer * count,
    expires: buffer < room,
    rule: { cwMin: queue.cwMin, cwMax: queue.cwMax, maxAttempts: network.maxAttempts },
    txopLimit: queue.txopLimit,
    offset: Math.round((queue.aifs - timing.aifs) / timing.slot),
    priority: group.queues.indexOf(queue),
    edca: queue.category !== undefined,
    timing,
  };
}

/** What the queue sends in the longest lifetime of its frames when it has the medium to itself. */
function framesWithinLifetime(
  kinds: Queues[],
  { flows, aifs, cwMin, txopLimit }: TransmitQueue,
  { slot }: Timing,
): number {
  const lifetime = Math.max(...flows.map((flow) => flow.lifetime ?? Infinity));
  const frames = kinds.map(({ exchanges }) => {
    const access = Math.max(txopLimit, exchanges.of(exchanges.most).duration) + aifs + (cwMin * slot) / 2;
    return exchanges.most + Math.ceil((lifetime * exchanges.mostInAccess) / access);
  });
  return Math.max(...frames);
}

/** The share of the time that its frames would take in full exchanges. */
export function leastAirtimeOf({ kinds }: QueueClass): number {
  return sum(
    kinds.map(
      ({ count, stream, exchanges }) =>
        (count * stream.frameRate * exchanges.of(exchanges.most).duration) / exchanges.most,
    ),
  );
}

export function isModulated({ kinds }: QueueClass): boolean {
  return kinds.some(({ stream }) => stream.modulations.length > 0);
}
