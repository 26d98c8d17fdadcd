import { bisect } from '../numerics/bisection.js';
import { dot, sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { TransientChain } from '../numerics/transient-chain.js';
import type { DataSource, SlottedLoad } from './multiplexer.js';

/** A generating function at z: its value less 1, which is infinite where it diverges, and its derivative. */
interface Growth {
  excess: number;
  slope: number;
}

/** Under light load the pole lies close to that of geometric batches, so their whole law is taken. */
function batchGrowth({ sizes, ratio }: DataSource, logZ: number): Growth {
  if (ratio === undefined) {
    return {
      excess: sum(sizes.map((probability, n) => probability * Math.expm1((n + 1) * logZ))),
      slope: sum(sizes.map((probability, n) => probability * (n + 1) * Math.exp(n * logZ))),
    };
  }
  const room = Math.max(1 - ratio * Math.exp(logZ), 0);
  return { excess: Math.expm1(logZ) / room, slope: (1 - ratio) / room ** 2 };
}

/** Of the cells of data in a slot. */
function dataGrowth({ time, data }: SlottedLoad, logZ: number): Growth {
  if (data.rate === 0) return { excess: 0, slope: 0 };
  const batch = batchGrowth(data, logZ);
  const [excess, slope] = [data.rate * batch.excess, data.rate * batch.slope];
  return time === 'discrete' ? { excess, slope } : { excess: Math.expm1(excess), slope: slope * Math.exp(excess) };
}

/**
 * P(length > n) ~ factor·decayⁿ, from the residue of X(z) = (z − 1)·x0·A(z)·(zI − A(z))⁻¹ at its first pole above 1.
 * A(z) is the streams' series times the data's. Below the pole zI − A(z) is an M-matrix, which its elimination tells.
 */
export function tailAsymptote(
  streams: MatrixSeries,
  load: SlottedLoad,
  x0: Float64Array,
): { decay: number; factor: number } {
  const tilted = (logZ: number): TransientChain => {
    const { excess } = dataGrowth(load, logZ);
    const gains = streams.rowSums().total((k) => Math.expm1(k * logZ) * (1 + excess)).data;
    const exits = gains.map((gain) => Math.expm1(logZ) - gain - excess);
    return new TransientChain(streams.total((k) => Math.exp(k * logZ) * (1 + excess)).toRows(), exits);
  };
  const { low: logZ } = bisect((x) => tilted(x).decays, { low: 1e-18, high: 100 }, { scale: 'logarithmic' });
  // Just below the pole the inverse is, but for a scale, the product of the right and left null vectors.
  const inverse = MatrixSeries.from([tilted(logZ).inverse()]);
  const right = inverse.rowSums().data;
  const left = MatrixSeries.row(x0.map(() => 1)).times(inverse);
  const { excess, slope } = dataGrowth(load, logZ);
  const derivative = streams.total((k) => Math.exp((k - 1) * logZ) * (k * (1 + excess) + Math.exp(logZ) * slope));
  const steepness = dot(left.times(derivative).data, right) - dot(left.data, right);
  return { decay: Math.exp(-logZ), factor: (dot(x0, right) * sum(left.data)) / steepness };
}
