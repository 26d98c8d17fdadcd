import { Matrix, solve } from 'ml-matrix';
import { sum, sumOfRows } from '../numerics/matrices.js';
import { phaseProbabilities } from './bmap.js';
import type { Source } from './source.js';

/**
 * How long a source remembers its phase. For a BMAP it is Kemeny's constant, the sum of the relaxation times
 * −1/λ over the generator's non-zero eigenvalues, which is the trace of (eπ − Q)⁻¹ less one.
 */
export function memoryTime(source: Source): number {
  if (source.kind !== 'bmap' || source.D[0].length === 1) return 0;
  const pi = phaseProbabilities(source.D);
  const shifted = sumOfRows(source.D).map((row) => row.map((rate, j) => pi[j] - rate));
  return Math.max(0, sum(solve(new Matrix(shifted), Matrix.eye(pi.length)).diag()) - 1);
}
