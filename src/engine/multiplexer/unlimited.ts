import { dot, sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { TransientChain } from '../numerics/transient-chain.js';
import { sumBeyond } from '../queues/occupancy.js';
import type { CurvePoint } from '../queues/solution.js';
import { UnlimitedLevels } from '../queues/unlimited-levels.js';
import type { Backlog } from './backlog.js';

/** The multiplications that the distribution may take. */
const RECURSION_WORK = 3e9;

/**
 * An unlimited buffer into which term k of D brings k cells in a slot. This holds in continuous time too: as Crommelin
 * saw, the cell in service at any instant, and no other, has left one slot later.
 */
export function unlimitedBacklog(D: MatrixSeries, utilization: number): Backlog {
  const chain = new UnlimitedLevels({ boundary: D, repeating: D });
  const [busy, waiting] = chain.moments().rowSums().data;
  const idle = 1 / (1 + busy);
  const { decay, factor } = tailAsymptote(D, chain.levelZero.scaled(1 - utilization).data);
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

/**
 * P(length > n) ~ factor·decayⁿ, from the residue of X(z) = (z − 1)·x0·D(z)·(zI − D(z))⁻¹ at its first pole above 1.
 * Below the pole zI − D(z) is an M-matrix, which its elimination tells.
 */
function tailAsymptote(D: MatrixSeries, idle: Float64Array): { decay: number; factor: number } {
  // With at most one cell a slot, no queue ever forms.
  if (D.length <= 2) return { decay: 0, factor: 0 };
  const tilted = (logZ: number): TransientChain => {
    const gains = D.rowSums().total((k) => Math.expm1(k * logZ)).data;
    return new TransientChain(
      D.total((k) => Math.exp(k * logZ)).toRows(),
      gains.map((gain) => Math.expm1(logZ) - gain),
    );
  };
  let [logZ, above] = [1e-18, 100];
  for (let halving = 0; halving < 60; halving++) {
    const middle = Math.sqrt(logZ * above);
    if (tilted(middle).decays) logZ = middle;
    else above = middle;
  }
  // Just below the pole the inverse is, but for a scale, the product of the right and left null vectors.
  const inverse = MatrixSeries.from([tilted(logZ).inverse()]);
  const right = inverse.rowSums();
  const left = MatrixSeries.row(idle.map(() => 1)).times(inverse);
  const slope = dot(left.times(D.total((k) => k * Math.exp((k - 1) * logZ))).data, right.data);
  return {
    decay: Math.exp(-logZ),
    factor: (dot(idle, right.data) * sum(left.data)) / (slope - dot(left.data, right.data)),
  };
}
