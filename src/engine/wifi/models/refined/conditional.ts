import type { Cohort } from './ensemble.js';
import { ratio } from './ratio.js';

/** Expectations for one station, given the cell's backlog. */
export interface Conditional {
  busy: number;
  /** The probability that it is busy and holds the whole backlog. */
  alone: number;
  /** Of its queue length: the mean, the mean square, and the mean of what one exchange could take. */
  frames: number;
  squares: number;
  sendable: number;
  accepted: number;
  acceptedSquares: number;
  lost: number;
}

/** The moments and the largest value of the backlog of all stations but one. */
export interface Rest {
  mean: number;
  variance: number;
  most: number;
}

const RESCALE_ABOVE = 1e100;
/** This floor lets the backlog decide among lengths that the station by itself never reaches. */
const LEAST_SHARE = 1e-100;

/** The shares of the lengths, reused from call to call. */
let scratch = new Float64Array(0);

export function unitsOf(frames: number, weight: number): number {
  return frames === 0 ? 0 : Math.max(1, Math.round(frames * weight));
}

/** P(k | backlog) ∝ P(k) · P(rest = backlog − k), where the rest is beta-binomial with its two moments. */
export function conditionalOf(cohort: Cohort, rung: number, rest: Rest, backlog: number): Conditional {
  const { weight, contender } = cohort.holder;
  const longest = weighLengths(cohort, rung, rest, backlog);
  const given = { busy: 0, alone: 0, frames: 0, squares: 0, sendable: 0, accepted: 0, acceptedSquares: 0, lost: 0 };
  let total = 0;
  for (let k = 0; k <= longest; k++) total += scratch[k];
  // A lone station with heavy frames cannot hold every number of units.
  if (total === 0) return conditionalOf(cohort, rung, rest, backlog + 1);
  for (let k = 0; k <= longest; k++) {
    const share = scratch[k] / total;
    if (k > 0) given.busy += share;
    given.frames += share * k;
    given.squares += share * k * k;
    given.sendable += share * Math.min(k, contender.largestTake);
    given.accepted += share * cohort.accepted[k];
    given.acceptedSquares += share * cohort.acceptedSquares[k];
    given.lost += share * cohort.lost[k];
  }
  if (longest > 0 && unitsOf(longest, weight) === backlog) given.alone = scratch[longest] / total;
  return given;
}

/** Fills `scratch` with the weights of the lengths, and gives the longest that the backlog allows. */
function weighLengths({ holder, phase }: Cohort, rung: number, rest: Rest, backlog: number): number {
  const low = holder.ladder[Math.floor(rung)].phases[phase].lengths;
  const high = holder.ladder[Math.ceil(rung)].phases[phase].lengths;
  const upper = rung - Math.floor(rung);
  const { alpha, beta } = betaBinomialOf(rest);
  const { most } = rest;
  if (scratch.length < low.length) scratch = new Float64Array(low.length);

  let left = Math.min(backlog, most);
  let likelihood = 1;
  for (let k = 0; k < low.length; k++) {
    const needed = backlog - unitsOf(k, holder.weight);
    if (needed < 0) return k - 1;
    for (; left > needed; left--) {
      likelihood *= (left * (most - left + beta)) / ((most - left + 1) * (left - 1 + alpha));
      if (likelihood < RESCALE_ABOVE) continue;
      for (let shorter = 0; shorter < k; shorter++) scratch[shorter] /= likelihood;
      likelihood = 1;
    }
    scratch[k] = needed > most ? 0 : likelihood * (low[k] + upper * (high[k] - low[k]) + LEAST_SHARE);
  }
  return low.length - 1;
}

/** The variance is held between the binomial's and that of all or nothing, which are the family's limits. */
function betaBinomialOf({ mean, variance, most }: Rest): { alpha: number; beta: number } {
  const filled = Math.min(Math.max(ratio(mean, most), 1e-9), 1 - 1e-9);
  const dispersion = Math.min(Math.max(ratio(variance, most * filled * (1 - filled)), 1.001), 0.999 * most);
  const size = most > 1 ? (most - dispersion) / (dispersion - 1) : 1;
  return { alpha: size * filled, beta: size * (1 - filled) };
}
