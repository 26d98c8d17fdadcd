import { MatrixSeries } from '../../../numerics/matrix-series.js';
import { invertTransient } from './mean-times.js';

/** Once the ratio of two levels changes by less than this share, it holds for all later ones. */
const SETTLED = 1e-7;
/** Keeps the chain irreducible when some phase all but never occurs. */
const LEAST_EXIT = 1e-60;
const RESCALE_ABOVE = 1e100;

/**
 * Weights in proportion to the stationary vector of a chain of M/G/1 type on the levels 0 … `top`. Term k of `boundary`
 * leads from level 0 to k, and of `repeating` from n to n + k − 1.
 *
 * Only the level above leads into the lowest, so censoring from the bottom changes one row of blocks at a time, and
 * gives πₙ = πₙ₊₁·Rₙ. The Rₙ do not depend on `top`, and converge.
 */
export function solveEmbeddedChain(boundary: MatrixSeries, repeating: MatrixSeries, top: number): Float64Array {
  const { rows: m, area } = repeating;
  const terms = Math.max(boundary.length, repeating.length, 2) + 1;
  const row = boundary.resized(terms).data;
  const blocks = repeating.resized(terms + 1).data;
  const beyond = new MatrixSeries(terms + 1, m, m, blocks).tails().data;
  const ratios = new Float64Array(top * area);
  const [times, exits] = [new Float64Array(area), new Float64Array(m)];

  let length = terms - 1;
  let settled = false;
  for (let level = 0; level < top; level++) {
    const at = level * area;
    if (settled) {
      ratios.copyWithin(at, at - area, at);
      continue;
    }
    for (let i = 0; i < m; i++) {
      let exit = LEAST_EXIT;
      for (let start = area + i * m; start < length * area; start += area)
        for (let j = 0; j < m; j++) exit += row[start + j];
      exits[i] = exit;
    }
    for (let k = 0; k < area; k++) times[k] = row[k];
    invertTransient(times, exits);
    addProduct(ratios, at, blocks, 0, times, 0, m);
    settled = level > 0;
    for (let k = at; k < at + area && settled; k++)
      settled = Math.abs(ratios[k] - ratios[k - area]) <= SETTLED * ratios[k];

    // What would pass the top is one term.
    const next = Math.min(length, top - level + 1);
    for (let k = 0; k < next; k++) {
      const own = k === top - level ? beyond : blocks;
      for (let cell = 0; cell < area; cell++) row[k * area + cell] = own[(k + 1) * area + cell];
      for (let from = k + 1; from < (k === next - 1 ? length : k + 2); from++)
        addProduct(row, k * area, ratios, at, row, from * area, m);
    }
    length = next;
  }
  return downFrom(topWeights(row, length, m), ratios);
}

/** Adds the product of two m × m blocks to a third. */
function addProduct(
  sum: Float64Array,
  at: number,
  a: Float64Array,
  aAt: number,
  b: Float64Array,
  bAt: number,
  m: number,
): void {
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < m; j++) {
      let total = 0;
      for (let k = 0; k < m; k++) total += a[aAt + i * m + k] * b[bAt + k * m + j];
      sum[at + i * m + j] += total;
    }
  }
}

/** At the top all terms of the row stay on the level. With next to no exit, the times from any phase are stationary. */
function topWeights(row: Float64Array, length: number, m: number): Float64Array {
  const times = new MatrixSeries(length, m, m, row.subarray(0, length * m * m)).total().data;
  invertTransient(times, new Float64Array(m).fill(LEAST_EXIT));
  return times.subarray(0, m).map((time) => time * LEAST_EXIT);
}

function downFrom(atTop: Float64Array, ratios: Float64Array): Float64Array {
  const m = atTop.length;
  const weights = new Float64Array(ratios.length / m + m);
  weights.set(atTop, weights.length - m);
  let end = weights.length;
  for (let at = weights.length - 2 * m; at >= 0; at -= m) {
    let total = 0;
    for (let j = 0; j < m; j++) {
      for (let i = 0; i < m; i++) weights[at + j] += weights[at + m + i] * ratios[(at + i) * m + j];
      total += weights[at + j];
    }
    if (total < RESCALE_ABOVE) continue;
    // A weight underflows after four rescalings, so they take linear time in all.
    for (let k = at; k < end; k++) weights[k] /= total;
    while (weights[end - 1] === 0) end--;
  }
  return weights;
}
