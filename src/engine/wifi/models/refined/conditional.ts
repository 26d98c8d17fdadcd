import { logGamma } from '../../../numerics/gamma-tail.js';
import type { Subclass } from './product-form.js';
import { ratio } from './ratio.js';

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

/** Reused from call to call. Entry i + 1 is in proportion to the probability that the rest holds i fewer than it may. */
let likelihoods = new Float64Array(0);

export function unitsOf(frames: number, weight: number): number {
  return frames === 0 ? 0 : Math.max(1, Math.round(frames * weight));
}

/** Expectations for one station of a subclass, given the cell's backlog. Each `update` overwrites them. */
export class Conditional {
  busy = NaN;
  /** The probability that it is busy and holds the whole backlog. */
  alone = NaN;
  /** The probability that it has one frame. */
  single = NaN;
  /** Of its queue length: the mean and the mean square. */
  frames = NaN;
  squares = NaN;
  accepted = NaN;
  acceptedSquares = NaN;
  lost = NaN;

  constructor(private readonly subclass: Subclass) {}

  /** P(k | backlog) ∝ P(k) · P(rest = backlog − k). */
  update(place: number, rest: Rest, backlog: number): void {
    const { subclass } = this;
    const { weight, buffer } = subclass;
    const low = subclass.lengths[Math.floor(place)];
    const high = subclass.lengths[Math.ceil(place)];
    const upper = place - Math.floor(place);
    const highest = Math.min(backlog, rest.most);
    const lowest = Math.min(highest, Math.max(0, Math.floor(backlog - buffer * weight)));
    const weights = weighRest(rest, highest, lowest);

    const largest = subclass.lost.length - 1;
    let empty = 0;
    let busy = 0;
    let alone = 0;
    let single = 0;
    let frames = 0;
    let squares = 0;
    let roomy = 0;
    let accepted = 0;
    let acceptedSquares = 0;
    let lost = 0;
    // A frame's weight need not be whole, and the chain then lands on the two backlogs around it.
    for (let k = 0; k <= buffer; k++) {
      const at = highest - backlog + k * weight + 1;
      if (at <= 0) continue;
      const below = at | 0;
      if (below > highest - lowest + 1) break;
      const ofBelow = (below + 1 - at) * weights[below];
      const ofAbove = (at - below) * weights[below + 1];
      const own = low[k] + upper * (high[k] - low[k]) + LEAST_SHARE;
      const share = own * (ofBelow + ofAbove);
      if (k === 0) empty = share;
      else {
        busy += share;
        if (k === 1) single = share;
        frames += share * k;
        squares += share * k * k;
        if (below >= highest) alone += own * (below > highest ? ofBelow : ofAbove);
      }
      const room = buffer - k;
      if (room >= largest) roomy += share;
      else {
        accepted += share * subclass.accepted[room];
        acceptedSquares += share * subclass.acceptedSquares[room];
        lost += share * subclass.lost[room];
      }
    }
    const total = empty + busy;
    // A lone station with heavy frames cannot hold every number of units.
    if (total === 0) return this.update(place, rest, backlog + (backlog < buffer * weight ? 1 : -1));
    this.busy = busy / total;
    this.alone = alone / total;
    this.single = single / total;
    this.frames = frames / total;
    this.squares = squares / total;
    this.accepted = (accepted + roomy * subclass.accepted[largest]) / total;
    this.acceptedSquares = (acceptedSquares + roomy * subclass.acceptedSquares[largest]) / total;
    this.lost = lost / total;
  }
}

/** A hurdle distribution: 0 with its own probability, and otherwise 1 more than a beta-binomial count. */
function weighRest({ mean, variance, most, empty }: Rest, highest: number, lowest: number): Float64Array {
  if (likelihoods.length < highest - lowest + 3) likelihoods = new Float64Array(2 * (highest - lowest + 3));
  const weights = likelihoods;
  weights[1] = 1;
  weights[highest - lowest + 2] = 0;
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
      for (let i = 1; i <= highest - value + 1; i++) weights[i] /= likelihood;
      likelihood = 1;
    }
    weights[highest - value + 2] = likelihood;
  }
  return weights;
}
