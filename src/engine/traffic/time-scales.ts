import { logarithmicGrid, roundUp } from '../numerics/grids.js';
import { dot, sum } from '../numerics/matrices.js';
import { batchRate, phaseProbabilities } from './bmap.js';
import { memoryTime } from './memory-time.js';
import { levelShares } from './pictures.js';
import type { Source } from './source.js';

/** The mean time between batches. */
export function meanGap(source: Source): number {
  if (source.kind === 'trace') return (sum(source.gaps) * source.timeScale) / source.gaps.length;
  if (source.kind === 'saturated') return 0;
  return source.kind === 'bmap' ? 1 / batchRate(source.D) : source.interval;
}

/** The draws that a sampler makes in a second: one for each batch and each change of phase. */
export function drawRate(source: Source): number {
  if (source.kind === 'pictures' && source.levels) {
    return (
      1 / source.interval -
      dot(
        levelShares(source),
        source.levels.switching.map((row, level) => row[level]),
      )
    );
  }
  if (source.kind !== 'bmap') return 1 / meanGap(source);
  const leaving = source.D[0].map((row, phase) => -row[phase]);
  return dot(phaseProbabilities(source.D), leaving);
}

/** The longest window over which a source is described: its memory, or a thirtieth of a recording. */
export function longestWindow(source: Source): number {
  const gap = meanGap(source);
  return Math.max(source.kind === 'trace' ? (gap * source.gaps.length) / 30 : memoryTime(source), 100 * gap);
}

/** Two decades that end at a tenth of the longest window, where memory has not yet faded; none is below the mean gap. */
export function hurstWindows(source: Source): number[] {
  const longest = longestWindow(source) / 10;
  return logarithmicGrid(Math.max(longest / 100, meanGap(source)), longest, 3);
}

/** The width of a bin of a sample path. */
export function pathStep(source: Source): number {
  return roundUp(longestWindow(source) / 20);
}
