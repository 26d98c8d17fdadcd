import type { Random } from './random.js';

/** The number of trials up to and including the first success; Infinity if `p` is 0. */
export function drawGeometric(random: Random, p: number): number {
  if (p >= 1) return 1;
  return p > 0 ? 1 + Math.floor(random.exponential() / -Math.log1p(-p)) : Infinity;
}

/** The successes in `trials`, counted no further than `enough`. It takes time in proportion to the result. */
export function drawBinomial(random: Random, trials: number, p: number, enough = trials): number {
  let successes = 0;
  for (let used = 0; successes < enough && (used += drawGeometric(random, p)) <= trials;) successes++;
  return successes;
}

/** An index with probability proportional to its weight, for weights that change from draw to draw. */
export function drawIndex(random: Random, weights: ArrayLike<number>, total: number): number {
  let rest = random.uniform() * total;
  let index = 0;
  while (index < weights.length - 1 && (rest -= weights[index]) > 0) index++;
  return index;
}
