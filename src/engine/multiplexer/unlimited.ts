import type { MatrixSeries } from '../numerics/matrix-series.js';
import { sumBeyond } from '../queues/occupancy.js';
import type { CurvePoint } from '../queues/solution.js';
import { UnlimitedLevels } from '../queues/unlimited-levels.js';
import { tailAsymptote } from './asymptote.js';
import type { Backlog } from './backlog.js';
import { offeredRate, type SlottedLoad } from './multiplexer.js';

/** The multiplications that the distribution may take. */
const RECURSION_WORK = 3e9;

/**
 * An unlimited buffer into which term k of D brings k cells in a slot, and of `streams` those of voice and video.
 * This holds in continuous time too: as Crommelin
 * saw, the cell in service at any instant, and no other, has left one slot later.
 */
export function unlimitedBacklog(D: MatrixSeries, streams: MatrixSeries, load: SlottedLoad): Backlog {
  const chain = new UnlimitedLevels({ boundary: D, repeating: D });
  const [busy, waiting] = chain.moments().rowSums().data;
  const idle = 1 / (1 + busy);
  // With at most one cell a slot, no queue ever forms.
  const empty = chain.levelZero.scaled(1 - offeredRate(load)).data;
  const { decay, factor } = waiting > 0 ? tailAsymptote(streams, load, empty) : { decay: 0, factor: 0 };
  const highest = Math.min(Math.floor(RECURSION_WORK / D.data.length), 1e6);
  let levels = new Float64Array(0);
  const atLength = (length: number, valueAt: () => number): CurvePoint => {
    if (length >= highest) return { note: `The distribution is computed up to ${highest} cells.` };
    if (length + 1 >= levels.length) {
      const above = chain.upTo(Math.min(4 * length + 256, highest)).rowSums().data;
      levels = Float64Array.from([1, ...above], (weight) => weight * idle);
    }
    return valueAt();
  };
  return {
    means: { queueLength: (busy + waiting) * idle, loss: 0, utilization: busy * idle, tailDecay: decay },
    curves: {
      lengthDistribution: (length) => atLength(length, () => levels[length]),
      lengthTail: (length) => atLength(length, () => sumBeyond(levels, length)),
      lengthAsymptote: (length) => factor * decay ** length,
    },
  };
}
