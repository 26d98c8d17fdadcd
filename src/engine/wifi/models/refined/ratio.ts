import { dot, sum } from '../../../numerics/matrices.js';

/** A mean over nothing counts as 0. */
export function ratio(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}

export function weightedMean(weights: readonly number[], values: readonly number[]): number {
  return ratio(dot(weights, values), sum(weights));
}
