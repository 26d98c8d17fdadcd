import { logGamma } from '../../../numerics/gamma-tail.js';
import type { Subclass } from './product-form.js';
import { ratio } from './ratio.js';

/** Expectations for one station, given the cell's backlog. */
export interface Conditional {
  busy: number;
  /** The probability that it is busy and holds the whole backlog. */
  alone: number;
  /** Of its queue length: the mean and the mean square. */
  frames: number;
  squares: number;
  accepted: number;
  acceptedSquares: number;
  lost: number;
}

/** The backlog of all stations but one: its moments, its largest value, and the chance that it is 0. */
export interface Rest {
  mean: number;
  variance: number;
  most: number;
  empty: number;
}

const RESCALE_ABOVE = 1e100;
/** This floor lets the backlog decide among lengths that the station by itself never reaches. */
const LEAST_SHARE = 1e-100;

/** Reused from call to call. Entry i is in proportion to the probability that the rest holds i fewer than it may. */
let likelihoods = new Float64Array(0);

export function unitsOf(frames: number, weight: number): number {
  return frames === 0 ? 0 : Math.max(1, Math.round(frames * weight));
}

/** P(k | backlog) ∝ P(k) · P(rest = backlog − k). */
export function conditionalOf(subclass: Subclass, place: number, rest: Rest, backlog: number): Conditional {
  const { weight, contender, grid } = subclass.queueClass;
  const { buffer } = contender.queue;
  const low = grid[Math.floor(place)].phases[subclass.phase].lengths;
  const high = grid[Math.ceil(place)].phases[subclass.phase].lengths;
  const upper = place - Math.floor(place);
  const highest = Math.min(backlog, rest.most);
  const lowest = Math.min(highest, Math.max(0, Math.floor(backlog - buffer * weight)));
  weighRest(rest, highest, lowest);

  const { accepted, acceptedSquares, lost } = subclass;
  const largest = lost.length - 1;
  const given = { busy: 0, alone: 0, frames: 0, squares: 0, accepted: 0, acceptedSquares: 0, lost: 0 };
  let total = 0;
  // A frame's weight need not be whole, and the chain then lands on the two backlogs around it.
  for (let k = 0; k <= buffer && k * weight < backlog + 1; k++) {
    const at = highest - backlog + k * weight;
    if (at <= -1) continue;
    const below = Math.floor(at);
    const ofBelow = below < 0 || below > highest - lowest ? 0 : (below + 1 - at) * likelihoods[below];
    const ofAbove = below >= highest - lowest ? 0 : (at - below) * likelihoods[below + 1];
    const own = low[k] + upper * (high[k] - low[k]) + LEAST_SHARE;
    const share = own * (ofBelow + ofAbove);
    const room = Math.min(buffer - k, largest);
    total += share;
    if (k > 0) given.busy += share;
    if (k > 0 && below >= highest - 1) given.alone += own * (below === highest ? ofBelow : ofAbove);
    given.frames += share * k;
    given.squares += share * k * k;
    given.accepted += share * accepted[room];
    given.acceptedSquares += share * acceptedSquares[room];
    given.lost += share * lost[room];
  }
  // A lone station with heavy frames cannot hold every number of units.
  if (total === 0) return conditionalOf(subclass, place, rest, backlog + (backlog < buffer * weight ? 1 : -1));
  given.busy /= total;
  given.alone /= total;
  given.frames /= total;
  given.squares /= total;
  given.accepted /= total;
  given.acceptedSquares /= total;
  given.lost /= total;
  return given;
}

/** A hurdle distribution: 0 with its own probability, and otherwise 1 more than a beta-binomial count. */
function weighRest({ mean, variance, most, empty }: Rest, highest: number, lowest: number): void {
  if (likelihoods.length <= highest - lowest) likelihoods = new Float64Array(2 * (highest - lowest + 1));
  likelihoods[0] = 1;
  const some = Math.max(1 - empty, mean / most, 1e-12);
  const trials = most - 1;
  const meanIfSome = mean / some;
  const filled = Math.min(Math.max(ratio(meanIfSome - 1, trials), 1e-9), 1 - 1e-9);
  // The variance is held between the binomial's and that of all or nothing, which are the family's limits.
  const spread = ratio((variance + mean ** 2) / some - meanIfSome ** 2, trials * filled * (1 - filled));
  const dispersion = Math.min(Math.max(spread, 1.001), 0.999 * trials);
  const size = trials > 1 ? (trials - dispersion) / (dispersion - 1) : 1;
  const alpha = size * filled;
  const beta = size * (1 - filled);

  let likelihood = 1;
  for (let value = highest; value > lowest; value--) {
    if (value > 1) likelihood *= ((value - 1) * (most - value + beta)) / ((most - value + 1) * (value - 2 + alpha));
    else {
      const logOne = logGamma(beta + trials) - logGamma(beta) + logGamma(size) - logGamma(size + trials);
      likelihood *= Math.exp(
        Math.min(400, Math.log(Math.max(Math.min(empty, 1 - mean / most), 1e-300) / some) - logOne),
      );
    }
    if (likelihood > RESCALE_ABOVE) {
      for (let i = 0; i <= highest - value; i++) likelihoods[i] /= likelihood;
      likelihood = 1;
    }
    likelihoods[highest - value + 1] = likelihood;
  }
}
