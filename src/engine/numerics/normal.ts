import { gammaTail } from './gamma-tail.js';
import type { Random } from './random.js';

/** Φ(x). */
export function normalCdf(x: number): number {
  const tail = gammaTail(0.5, (x * x) / 2) / 2;
  return x < 0 ? tail : 1 - tail;
}

/** Of a standard normal that is cut off at ±`limit`. */
export function truncatedNormalCdf(x: number, limit: number): number {
  if (Math.abs(x) >= limit) return x < 0 ? 0 : 1;
  const cut = normalCdf(-limit);
  return (normalCdf(x) - cut) / (1 - 2 * cut);
}

/** Box and Muller's method. */
export function drawNormal(random: Random): number {
  return Math.sqrt(2 * random.exponential()) * Math.cos(2 * Math.PI * random.uniform());
}

/** A standard normal within ±`limit`. A narrow range is quicker to hit from a uniform draw. */
export function drawTruncatedNormal(random: Random, limit: number): number {
  for (;;) {
    const x = limit < 1 ? limit * (2 * random.uniform() - 1) : drawNormal(random);
    if (limit < 1 ? 2 * random.exponential() > x * x : Math.abs(x) <= limit) return x;
  }
}
