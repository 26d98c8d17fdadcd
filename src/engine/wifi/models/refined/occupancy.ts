import type { RefinedCell } from './cell.js';

/** How a contender's stations stand in one state of the cell. */
export interface Occupancy {
  /** The mean number that hold a frame. */
  busy: number;
  /**
   * Given the backlog, the covariance of two contenders' numbers is −`loading` × `loading`, and the variance of one has
   * `variance` added: what a regression on the backlog leaves.
   */
  variance: number;
  loading: number;
  /** The probability that one of them does not hold the whole backlog. */
  notAlone: number;
  /** Batches a second that reach an empty queue: with its counter at 0, and during its post-backoff. */
  idleArrivals: number;
  postBackoffArrivals: number;
}

export function allBusy(count: number): Occupancy {
  return { busy: count, variance: 0, loading: 0, notAlone: 0, idleArrivals: 0, postBackoffArrivals: 0 };
}

export function everyoneBusy({ contenders }: RefinedCell): Occupancy[] {
  return Array.from(contenders, ({ count }) => allBusy(count));
}

export function blended(low: Occupancy, high: Occupancy, share: number): Occupancy {
  const blend = (a: number, b: number): number => a + share * (b - a);
  return {
    busy: blend(low.busy, high.busy),
    variance: blend(low.variance, high.variance),
    loading: blend(low.loading, high.loading),
    notAlone: blend(low.notAlone, high.notAlone),
    idleArrivals: blend(low.idleArrivals, high.idleArrivals),
    postBackoffArrivals: blend(low.postBackoffArrivals, high.postBackoffArrivals),
  };
}
