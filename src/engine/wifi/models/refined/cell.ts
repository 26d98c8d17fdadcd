import type { Network } from '../../network.js';
import { cellOf, type Contender } from '../shared/cell.js';
import type { MergedArrivals } from '../shared/feed.js';
import { exchangeOf, type ChannelHold } from './exchange.js';
import { valueAt } from './lattice.js';
import { lumpedFeedOf } from './lumped-feed.js';

/** A network as this model sees it. */
export interface RefinedCell {
  slot: number;
  /** The shortest AIFS. Slot boundaries are numbered from its end, which is boundary 0. */
  aifs: number;
  contenders: RefinedContender[];
}

export interface RefinedContender extends Contender {
  count: number;
  /** Undefined when it is saturated. */
  feed: MergedArrivals | undefined;
  /** Under EDCA a counter also falls at the boundary that ends AIFS. */
  edca: boolean;
  /** The first boundary at which an interrupted backoff can end. */
  firstBoundary: number;
  /** What it sends with 1, 2, … frames queued. The last serves all longer queues. */
  exchanges: ChannelHold[];
}

export function refinedCellOf(network: Network): RefinedCell {
  const { slot, contenders } = cellOf({ ...network, groups: network.groups.filter(({ count }) => count > 0) });
  const aifs = Math.min(...contenders.map(({ queue }) => queue.aifs));
  const refined = contenders.map((contender): RefinedContender => {
    const { group, queue, offset, largestTake } = contender;
    const edca = queue.category !== undefined;
    return {
      ...contender,
      count: group.count,
      feed: lumpedFeedOf(queue),
      edca,
      firstBoundary: offset + (edca ? 0 : 1),
      exchanges: Array.from({ length: largestTake }, (_, i) => exchangeOf(contender, i + 1, aifs)),
    };
  });
  return { slot, aifs, contenders: refined };
}

/** A property of the exchange of `burst` frames, which need not be a whole number. */
export function atBurst(
  { exchanges }: RefinedContender,
  burst: number,
  read: (exchange: ChannelHold) => number,
): number {
  return valueAt(exchanges, Math.min(Math.max(burst, 1), exchanges.length) - 1, read);
}

export function nearestExchange({ exchanges }: RefinedContender, burst: number): ChannelHold {
  return exchanges[Math.min(Math.max(Math.round(burst), 1), exchanges.length) - 1];
}
