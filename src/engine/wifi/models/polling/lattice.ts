// The values that the chain's counts can take. Their gaps grow with them, and moves are shared between neighbours.
import type { QueueClass } from './classes.js';

export interface Resolution {
  /** The ratios of neighbouring backlogs, and of neighbouring numbers of busy queues. */
  backlog: number;
  busy: number;
  levels: number;
}

export const STEADY: Resolution = { backlog: 1.25, busy: 1.3, levels: 1 };
/** A modulated class has more states, and so a coarser lattice. If it is large, it settles on a rough one first. */
export const MODULATED: Resolution = { backlog: 1.35, busy: 1.45, levels: 6 };
export const ROUGH: Resolution = { backlog: 1.7, busy: 1.8, levels: 4 };

export class Lattice {
  readonly backlogs: number[];
  readonly busyCounts: number[];
  /** For each backlog, the first and the last of `busyCounts` that can hold it. */
  readonly fewest: number[];
  readonly most: number[];

  /** Above `thinnedFrom` every other backlog is left out. */
  constructor(
    { kinds, count, buffer, capacity, saturated, shared }: QueueClass,
    resolution: Resolution,
    thinnedFrom = Infinity,
  ) {
    const busiest = Math.min(count, capacity);
    const fullExchange = Math.max(...kinds.map(({ exchanges }) => exchanges.most));
    const fullAccess = Math.max(...kinds.map(({ exchanges }) => exchanges.mostInAccess));
    const anchors = [fullExchange, fullAccess, buffer, 2 * buffer].filter((each) => each < capacity);
    // A shared buffer is full at one point, so the gaps close towards it.
    const lastGap = shared ? fullExchange / 2 : ((resolution.backlog - 1) * capacity) / 4;
    const gapAt = (backlog: number): number =>
      Math.min(
        (resolution.backlog - 1) * backlog,
        Math.max(lastGap, 2 * (resolution.backlog - 1) * (capacity - backlog)),
      );
    const backlogs = saturated ? [capacity] : rising([...anchors, capacity], gapAt);
    this.backlogs = backlogs.filter((backlog, i) => backlog <= thinnedFrom || (backlogs.length - i) % 2 === 1);
    this.busyCounts = saturated ? [busiest] : rising([busiest], (busy) => (resolution.busy - 1) * busy);
    this.most = this.backlogs.map((backlog) => this.busyCounts.findLastIndex((busy) => busy <= backlog));
    this.fewest = this.backlogs.map((backlog, q) =>
      Math.min(
        this.most[q],
        this.busyCounts.findIndex((busy) => busy * buffer >= backlog),
      ),
    );
  }

  /** The states of one load level, some of them impossible. */
  get size(): number {
    return 2 * this.backlogs.length * this.busyCounts.length;
  }

  /** Places rise with the backlog. */
  placeOf(backlogIndex: number, busyIndex: number, holding: boolean): number {
    return 2 * (backlogIndex * this.busyCounts.length + busyIndex) + (holding ? 1 : 0);
  }

  backlogIndexOf(place: number): number {
    return Math.floor(place / (2 * this.busyCounts.length));
  }

  busyIndexOf(place: number): number {
    return (place >> 1) % this.busyCounts.length;
  }

  nearest(busy: number, backlog: number): number {
    const backlogIndex = nearestIndex(this.backlogs, backlog);
    return this.moved(this.placeOf(backlogIndex, nearestIndex(this.busyCounts, busy), false), backlogIndex);
  }

  /** The nearest place with another backlog. */
  moved(place: number, backlogIndex: number): number {
    const busyIndex = Math.min(this.most[backlogIndex], Math.max(this.fewest[backlogIndex], this.busyIndexOf(place)));
    return this.placeOf(backlogIndex, busyIndex, place % 2 === 1);
  }
}

/** The last of the rising values that is at most `value`, or the first. */
export function indexBelow(values: readonly number[], value: number): number {
  let [low, high] = [0, values.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

function nearestIndex(values: readonly number[], value: number): number {
  const index = indexBelow(values, value);
  return index + 1 < values.length && values[index + 1] - value < value - values[index] ? index + 1 : index;
}

/** Whole numbers from 0 through every anchor. */
function rising(anchors: number[], gapAt: (value: number) => number): number[] {
  const values = [0];
  for (const anchor of anchors.sort((a, b) => a - b)) {
    for (let value = values[values.length - 1]; value < anchor; values.push(value)) {
      const gap = Math.max(1, Math.round(gapAt(value)));
      value = anchor - value < 1.4 * gap ? anchor : value + Math.min(gap, Math.ceil((anchor - value) / 2));
    }
  }
  return values;
}
