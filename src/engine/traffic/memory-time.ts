import { Matrix, solve } from 'ml-matrix';
import { sum, sumOfRows } from '../numerics/matrices.js';
import { stationaryFromRates } from '../numerics/stationary.js';
import type { Source } from './source.js';

/**
 * How long a source remembers its phase or level. It is Kemeny's constant, the sum of the relaxation times
 * −1/λ over the generator's non-zero eigenvalues, which is the trace of (eπ − Q)⁻¹ less one.
 */
export function memoryTime(source: Source): number {
  const generator =
    source.kind === 'bmap' ? sumOfRows(source.D) : source.kind === 'pictures' && source.levels?.switching;
  if (!generator || generator.length === 1) return 0;
  const pi = stationaryFromRates(generator);
  const shifted = generator.map((row) => row.map((rate, j) => pi[j] - rate));
  return Math.max(0, sum(solve(new Matrix(shifted), Matrix.eye(pi.length)).diag()) - 1);
}
