import { jobIndices } from '../../src/study/run/run-jobs.js';
import type { Study } from '../../src/study/study.js';

/** How many halvings of `size` values reach this one; 0 for the two ends. */
function depthOf(position: number, size: number): number {
  let [low, high, depth] = [0, size - 1, 0];
  for (; position !== low && position !== high; depth++) {
    const middle = Math.floor((low + high) / 2);
    if (position <= middle) high = middle;
    else low = middle;
  }
  return depth;
}

/**
 * The jobs that `keep` picks, with the ends of the first sweep first, then its middle, its quarters and so on. Every
 * curve of a run that is under way thus spans its whole axis.
 */
export function coarseFirst(study: Study, keep: (index: number) => boolean): number[] {
  const [size] = study.shape;
  const depth = (index: number): number => depthOf(Math.floor(index / study.methods.length) % size, size);
  return [...jobIndices(study, keep)].sort((a, b) => depth(a) - depth(b));
}
