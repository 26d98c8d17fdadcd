import { sum } from './matrices.js';

/** P(|T| < √ν·tan θ) for Student's t with ν degrees of freedom: Abramowitz and Stegun 26.7.3 and 26.7.4. */
function centralProbability(theta: number, degrees: number): number {
  const odd = degrees % 2 === 1;
  const cosine = Math.cos(theta);
  let series = 0;
  for (let power = odd ? 1 : 0, term = odd ? cosine : 1; power <= degrees - 2; power += 2) {
    series += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (theta + Math.sin(theta) * series) : Math.sin(theta) * series;
}

const factors = new Map<number, number>();

/** The 97.5% quantile of Student's t. */
export function studentFactor95(degrees: number): number {
  let factor = factors.get(degrees);
  if (factor === undefined) {
    let theta = 0;
    for (let step = Math.PI / 4; step > 1e-16; step /= 2) {
      if (centralProbability(theta + step, degrees) < 0.95) theta += step;
    }
    factors.set(degrees, (factor = Math.sqrt(degrees) * Math.tan(theta)));
  }
  return factor;
}

/** The mean of independent samples and, given two or more, the half-width of its 95% interval. */
export function meanWithInterval(samples: readonly number[]): { mean: number; ci95?: number } {
  const n = samples.length;
  // Summed from the first sample, so that equal samples give exactly that value and no spread.
  const mean = samples[0] + sum(samples.map((sample) => sample - samples[0])) / n;
  if (n < 2) return { mean };
  const variance = sum(samples.map((sample) => (sample - mean) ** 2)) / (n - 1);
  return { mean, ci95: studentFactor95(n - 1) * Math.sqrt(variance / n) };
}
