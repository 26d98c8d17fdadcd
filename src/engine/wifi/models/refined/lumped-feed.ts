import { dot, sum } from '../../../numerics/matrices.js';
import { balanced, bmapFromPoisson, frameRate } from '../../../traffic/bmap.js';
import type { TransmitQueue } from '../../network.js';
import type { MergedArrivals } from '../shared/feed.js';
import { loadLevels } from './load-levels.js';

/** A queue's traffic is lumped to this many levels of its frame rate when it has more phases, or several sources. */
export const MOST_PHASES = 10;

/** Nothing for a saturated queue. */
export function lumpedFeedOf({ flows }: TransmitQueue): MergedArrivals | undefined {
  const sources = flows.flatMap(({ source, count }) =>
    source.kind === 'bmap' ? [{ D: source.D, copies: count, weight: 1 }] : [],
  );
  if (sources.length === 0) return undefined;
  if (sources.every(({ D }) => frameRate(D) === 0)) return probe(sources.length);
  const [first] = sources;
  if (sources.length === 1 && first.copies === 1 && first.D[0].length <= MOST_PHASES) {
    return { D: first.D, batchRates: [first.D.map((Dk) => Dk.map(sum))] };
  }
  const { switching, phaseShares } = loadLevels(sources, MOST_PHASES);
  const batchRates = sources.map(({ D, copies }, flow) =>
    D.map((Dk) => phaseShares.map((shares) => copies * dot(shares[flow], Dk.map(sum)))),
  );
  const D = Array.from({ length: Math.max(...batchRates.map((rates) => rates.length)) }, (_, size) => {
    const rateIn = (level: number): number => sum(batchRates.map((rates) => rates.at(size)?.[level] ?? 0));
    return size === 0 ? switching : switching.map((row, i) => row.map((_, j) => (i === j ? rateIn(i) : 0)));
  });
  return { D: balanced(D), batchRates };
}

/** A queue that is offered nothing is solved for the odd frame, too rare to change anything. */
function probe(flows: number): MergedArrivals {
  const rate = 1e-9;
  return { D: bmapFromPoisson(rate), batchRates: Array.from({ length: flows }, () => [[0], [rate / flows]]) };
}
