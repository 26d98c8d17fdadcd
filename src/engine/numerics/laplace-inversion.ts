import { Complex } from './complex.js';

/** The trapezoidal rule aliases by exp(−DAMPING), and magnifies rounding by exp(DAMPING / 2). */
const DAMPING = 22;
/** The partial sums that Euler's binomial average spans. */
const AVERAGED = 16;
const FEWEST_TERMS = 16;
const MOST_TERMS = 1024;
const TOLERANCE = 1e-9;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface Estimate {
  value: number;
  /** An estimate of the absolute error. */
  error: number;
}

/**
 * P(X > time) from E[exp(−sX)], which converges for Re s > −decay; X has the total probability `mass`. This is Abate
 * and Whitt's Euler algorithm, on a contour through the saddle point so that a small tail keeps its digits.
 */
export function tailFromTransform(
  transform: (s: Complex) => Complex,
  mass: number,
  decay: number,
  time: number,
): Estimate {
  const tailTransform = (s: Complex): Complex => new Complex(mass).minus(transform(s)).over(s);
  let abscissa = saddlePoint((s) => s * time + Math.log(tailTransform(new Complex(s)).re), decay) + DAMPING / 2 / time;
  // The tail's transform is 0/0 at the origin.
  if (Math.abs(abscissa * time) < 0.5) abscissa += 1 / time;
  const scale = Math.exp(abscissa * time) / time;
  const sums = [tailTransform(new Complex(abscissa)).re / 2];
  const eulerSum = (terms: number): number => {
    for (let k = sums.length; k <= terms + AVERAGED; k++) {
      sums.push(sums[k - 1] + (-1) ** k * tailTransform(new Complex(abscissa, (k * Math.PI) / time)).re);
    }
    let total = 0;
    for (let k = 0, weight = 2 ** -AVERAGED; k <= AVERAGED; k++, weight *= (AVERAGED - k + 1) / k) {
      total += weight * sums[terms + k];
    }
    return scale * total;
  };
  const rounding = Number.EPSILON * scale * (time + Math.abs(sums[0]));
  let previous = eulerSum(FEWEST_TERMS);
  for (let terms = 2 * FEWEST_TERMS; ; terms *= 2) {
    const value = eulerSum(terms);
    const error = Math.abs(value - previous) + rounding;
    if (error <= TOLERANCE * value + 10 * rounding) return { value, error };
    // Only a kink converges so slowly. Its error halves as the terms double, which Richardson's step removes.
    if (terms === MOST_TERMS) return { value: 2 * value - previous, error };
    previous = value;
  }
}

/** The minimum of a convex function between −decay and 0, by golden section. It may overflow to the left. */
function saddlePoint(height: (s: number) => number, decay: number): number {
  let [left, right] = [-decay, 0];
  const probe = (share: number): [s: number, height: number] => {
    const s = left + share * (right - left);
    return [s, height(s)];
  };
  let [lower, upper] = [probe(1 - GOLDEN), probe(GOLDEN)];
  for (let i = 0; i < 24; i++) {
    if (lower[1] < upper[1]) {
      right = upper[0];
      [lower, upper] = [probe(1 - GOLDEN), lower];
    } else {
      left = lower[0];
      [lower, upper] = [upper, probe(GOLDEN)];
    }
  }
  return upper[0];
}
