// How long slots last. A slot is empty, carries one transmission, or carries a collision as long as its longest frame.
import { dot, sum } from '../../../numerics/matrices.js';
import { loneTime } from './access.js';
import type { Cell } from './cell.js';
import { zoneShares, type Contention } from './contention.js';

/** The channel as a queue with a frame sees it. Times are in seconds. */
export interface ChannelView {
  collision: number;
  /** The mean time for its counter to fall by one: Najjari's σ′, (4.10). */
  slotTime: number;
  /** The probability that such a slot is empty. */
  empty: number;
  /** The mean length of a collision that it takes part in. */
  collisionTime: number;
  /** The mean wait after a busy slot for the empty slots that its longer AIFS needs. */
  deferral: number;
}

/** The mean slot of the whole cell. */
export interface CellSlot {
  empty: number;
  /** The probability that each queue attempts. */
  attempts: number[];
  /** The mean time a slot spent in collisions. */
  collisionTime: number;
}

/** Identical stations in one zone. Odds are probabilities divided by that of the station's silence. */
interface Stations {
  count: number;
  logSilent: number;
  /** The odds of sending a frame whose collision lasts at most each of the cell's `lengths`. */
  oddsUpTo: number[];
  /** The odds of sending, times the mean length of a slot that it has to itself. */
  loneTime: number;
}

interface Slot extends Omit<CellSlot, 'attempts'> {
  logEmpty: number;
  time: number;
  /** The probability that someone sends, and no collision of theirs lasts more than each of the `lengths`. */
  busyUpTo: number[];
}

/** Below this chance to see its AIFS out, a queue is starved whatever the exact figure. */
const LEAST_REACH = 1e-30;

export class Slots {
  /** The lengths that a collision can have, ascending. */
  private readonly lengths: number[];
  /** For each queue, the distribution function of its attempts over the `lengths`. */
  private readonly upTo: number[][];
  private readonly loneTimes: number[];
  /** By zone and group. */
  private readonly stations: Stations[][];

  constructor(
    private readonly cell: Cell,
    private readonly queues: readonly Contention[],
  ) {
    const lengths = queues.flatMap(({ attempts }) => attempts.map(({ access }) => access.collisionTime));
    this.lengths = [...new Set(lengths)].sort((a, b) => a - b);
    this.upTo = queues.map(({ attempts }) =>
      this.lengths.map((length) =>
        sum(attempts.map((each) => (each.access.collisionTime <= length ? each.weight : 0))),
      ),
    );
    this.loneTimes = queues.map(({ attempts }) => sum(attempts.map(({ weight, access }) => weight * loneTime(access))));
    this.stations = Array.from({ length: cell.zones }, (_, zone) =>
      cell.groups.map(({ count, members }) => this.stationsOf(count, members, zone)),
    );
  }

  ofCell(): CellSlot {
    const slots = this.stations.map((stations) => this.slotOf(stations));
    const logEmpty = slots.map((slot) => slot.logEmpty);
    const shares = zoneShares(logEmpty, 0);
    const mean = (value: (slot: Slot) => number): number => dot(shares, slots.map(value));
    const attempts = this.cell.contenders.map(({ offset }, i) => this.queues[i].attempt * sum(shares.slice(offset)));
    return {
      empty: mean(({ empty }) => empty),
      attempts,
      collisionTime: mean(({ collisionTime }) => collisionTime),
    };
  }

  seenBy(queue: number): ChannelView {
    const { collision, zoneShares } = this.queues[queue];
    const slots = zoneShares.map((_, zone) => this.slotAround(queue, zone, (sibling) => sibling !== queue));
    const mean = (value: (slot: Slot, zone: number) => number): number =>
      sum(slots.map((slot, zone) => (zoneShares[zone] > 0 ? zoneShares[zone] * value(slot, zone) : 0)));
    const deferral = deferralOver(slots.slice(0, this.cell.contenders[queue].offset));
    const timeInCollisions = mean((slot, zone) => this.timeInCollisions(queue, zone, slot));
    return {
      collision,
      slotTime: mean(({ time, logEmpty }) => time - Math.expm1(logEmpty) * deferral),
      empty: mean(({ empty }) => empty),
      collisionTime: collision > 0 ? timeInCollisions / collision : 0,
      deferral,
    };
  }

  /** The length of a slot in which `queue` attempts, counted as 0 unless it collides. `waiting` is the slot without it. */
  private timeInCollisions(queue: number, zone: number, waiting: Slot): number {
    const { members } = this.cell.groups[this.cell.contenders[queue].groupIndex];
    const others = members.length === 1 ? waiting : this.slotAround(queue, zone, () => false);
    const external = this.meanLength(others.busyUpTo.map((busy, level) => busy * this.upTo[queue][level]));
    if (members[0] === queue) return external;
    // When a higher queue of its station sends, the slot is what it would have been without the attempt.
    const higher = members.filter((sibling) => sibling < queue);
    const unopposed = Math.exp(this.stationsOf(1, higher, zone).logSilent);
    const withoutHigher = this.slotAround(queue, zone, (sibling) => sibling > queue);
    return unopposed * external + Math.max(0, waiting.time - unopposed * withoutHigher.time);
  }

  /** A slot of all the other stations, and of those queues of the station of `queue` that `takesPart` picks. */
  private slotAround(queue: number, zone: number, takesPart: (sibling: number) => boolean): Slot {
    const own = this.cell.contenders[queue].groupIndex;
    const others = this.stations[zone].map((each, group) =>
      group === own ? { ...each, count: each.count - 1 } : each,
    );
    return this.slotOf([...others, this.stationsOf(1, this.cell.groups[own].members.filter(takesPart), zone)]);
  }

  /** Of a station's queues that attempt together, the first in `members` goes on the air. */
  private stationsOf(count: number, members: readonly number[], zone: number): Stations {
    const stations = { count, logSilent: 0, oddsUpTo: this.lengths.map(() => 0), loneTime: 0 };
    for (const queue of members.toReversed()) {
      if (this.cell.contenders[queue].offset > zone) continue;
      const { attempt } = this.queues[queue];
      stations.logSilent += Math.log1p(-attempt);
      const odds = attempt * Math.exp(-stations.logSilent);
      stations.loneTime += odds * this.loneTimes[queue];
      this.upTo[queue].forEach((share, level) => (stations.oddsUpTo[level] += odds * share));
    }
    return stations;
  }

  private slotOf(stations: readonly Stations[]): Slot {
    const total = (value: (each: Stations) => number): number =>
      stations.reduce((partial, each) => partial + each.count * value(each), 0);
    const logEmpty = total(({ logSilent }) => logSilent);
    const empty = Math.exp(logEmpty);
    const loneUpTo = this.lengths.map((_, level) => empty * total(({ oddsUpTo }) => oddsUpTo[level]));
    const busyUpTo = this.lengths.map((_, level) => {
      const logOdds = total(({ oddsUpTo }) => Math.log1p(oddsUpTo[level]));
      return Math.exp(logEmpty + logOdds) * -Math.expm1(-logOdds);
    });
    const collisionTime = Math.max(0, this.meanLength(busyUpTo.map((busy, level) => busy - loneUpTo[level])));
    const time = empty * (this.cell.slot + total((each) => each.loneTime)) + collisionTime;
    return { logEmpty, empty, collisionTime, time, busyUpTo };
  }

  /** Σ length × probability, from a distribution function over the `lengths` that need not reach 1. */
  private meanLength(upTo: readonly number[]): number {
    return sum(this.lengths.map((length, level) => length * (upTo[level] - (level > 0 ? upTo[level - 1] : 0))));
  }
}

/** The mean time until these slots are all empty in a row, when every busy one starts the row anew. */
function deferralOver(slots: readonly Slot[]): number {
  let [time, reach] = [0, 1];
  for (const slot of slots) {
    time += reach * slot.time;
    reach *= slot.empty;
  }
  return time / Math.max(reach, LEAST_REACH);
}
