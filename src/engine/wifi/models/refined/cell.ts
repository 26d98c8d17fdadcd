import type { Network } from '../../network.js';
import { cellOf, type Contender } from '../shared/cell.js';
import type { MergedArrivals } from '../shared/feed.js';
import { exchangeOf, type Exchange } from './exchange.js';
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
  exchange: Exchange;
}

export function refinedCellOf(network: Network): RefinedCell {
  const { slot, contenders } = cellOf({ ...network, groups: network.groups.filter(({ count }) => count > 0) });
  const aifs = Math.min(...contenders.map(({ queue }) => queue.aifs));
  const refined = Array.from(contenders, (contender): RefinedContender => {
    const { group, queue, offset } = contender;
    const edca = queue.category !== undefined;
    // A spread would give each copy a hidden class of its own in V8, and slow every function that reads one.
    return {
      group,
      groupIndex: contender.groupIndex,
      queue,
      rule: contender.rule,
      offset,
      frameRate: contender.frameRate,
      flowShares: contender.flowShares,
      largestTake: contender.largestTake,
      accesses: contender.accesses,
      count: group.count,
      feed: lumpedFeedOf(queue),
      edca,
      firstBoundary: offset + (edca ? 0 : 1),
      exchange: exchangeOf(contender, aifs),
    };
  });
  return { slot, aifs, contenders: refined };
}
