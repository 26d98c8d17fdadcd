import { ModelError } from '../model-error.js';
import { MatrixSeries } from './matrix-series.js';

/** Terms of a series that weigh less than this are added to the last that weighs more. */
const NEGLIGIBLE = 1e-30;

// The mean number of uniformized jumps in a step that is summed directly; longer times are reached by doubling, which
// is cheap for a matrix and dear for a series.
const JUMPS_FOR_A_MATRIX = 0.5;
const JUMPS_FOR_A_SERIES = 32;

/** The multiplications that the doublings may take: about a minute. */
const MOST_WORK = 1e11;

/** Where a series may end. */
export interface Truncation {
  /** This term takes in all later ones. */
  last: number;
  /** Term k weighs `exp(k · tilt)` times its norm. A queue's decay rate here keeps the digits of its rare events. */
  tilt: number;
}

export function isNegligible(norm: number, k: number, tilt: number): boolean {
  return norm < 1e-290 || Math.log(norm) + k * tilt < Math.log(NEGLIGIBLE);
}

function trimmed(series: MatrixSeries, tilt: number): MatrixSeries {
  return series.resized(series.norms().findLastIndex((norm, k) => k === 0 || !isNegligible(norm, k, tilt)) + 1);
}

/** What a Markov process with generator D(z) does in a stretch of time t. With P(u) = exp(D(z)·u): */
export interface Passage {
  time: number;
  /** P(t). */
  end: MatrixSeries;
  /** ∫ P(u) · (t − u)^q / q! du over the stretch, for q = 0, 1, … */
  integrals: MatrixSeries[];
}

/** The largest rate of leaving a state. */
function uniformRate(D: MatrixSeries): number {
  return Math.max(...D.toRows().map((row, i) => Math.abs(row[i])));
}

/**
 * Jensen's uniformization, for a time of few jumps: a sum of non-negative terms. With `reward`, a column,
 * every series of the result is multiplied by it, at the cost of vectors instead of matrices.
 */
function shortPassage(
  D: MatrixSeries,
  time: number,
  orders: number,
  { last, tilt }: Truncation,
  reward = MatrixSeries.identity(D.rows),
): Passage {
  const rate = uniformRate(D) || 1 / time;
  const jump = D.scaled(1 / rate).add(MatrixSeries.identity(D.rows));
  for (let i = 0; i < jump.area; i += jump.rows + 1) jump.data[i] = Math.max(jump.data[i], 0);
  const poisson = poissonWeights(rate * time, jump, tilt);
  const weights = [poisson];
  for (let q = 0; q < orders; q++) weights.push(laterSums(weights[q]).map((weight) => weight / rate));
  let sums = weights.map(() => new MatrixSeries(1, D.rows, reward.columns));
  for (let n = 0, power = reward; n < poisson.length; n++, power = trimmed(jump.times(power, last), tilt)) {
    sums = sums.map((sum, q) => sum.plus(power, weights[q][n]));
  }
  const [end, ...integrals] = sums;
  return { time, end, integrals };
}

/** The probabilities of 0, 1, … jumps, as far as they matter under the tilt. */
function poissonWeights(mean: number, jump: MatrixSeries, tilt: number): number[] {
  const tiltedRows = jump.total((k) => Math.exp(Math.min(k * tilt, 600)));
  const growth = Math.log(tiltedRows.norms()[0]);
  const weights = [Math.exp(-mean)];
  // The integrals start at later terms, so a few are always kept.
  for (let n = 1; n < 8 || !isNegligible(weights[n - 1], n, growth); n++) weights.push((weights[n - 1] * mean) / n);
  return weights;
}

function laterSums(weights: readonly number[]): number[] {
  const sums = weights.map(() => 0);
  for (let n = weights.length - 2; n >= 0; n--) sums[n] = sums[n + 1] + weights[n + 1];
  return sums;
}

/** The integrals over the stretch `first` followed by the stretch `second`. */
function joinedIntegrals(first: Passage, second: Passage, last: number): MatrixSeries[] {
  return second.integrals.map((integral, q) => {
    const joined = first.end.times(integral, last);
    for (let r = 0, weight = 1; r <= q; weight *= second.time / ++r) joined.add(first.integrals[q - r], weight);
    return joined;
  });
}

function doubled(half: Passage, { last, tilt }: Truncation): Passage {
  const end = trimmed(half.end.times(half.end, last), tilt).normalize();
  return { time: 2 * half.time, end, integrals: joinedIntegrals(half, half, end.length - 1) };
}

/** A passage of any length, by scaling and squaring: the work grows with the logarithm of the fastest rate. */
export function passage(D: MatrixSeries, time: number, orders: number, truncation: Truncation): Passage {
  const doublings = Math.max(0, Math.ceil(Math.log2((time * uniformRate(D)) / JUMPS_FOR_A_SERIES)));
  const first = shortPassage(D, time / 2 ** doublings, orders, truncation);
  const end = trimmed(first.end, truncation.tilt);
  let whole = { ...first, end, integrals: first.integrals.map((integral) => integral.resized(end.length)) };
  for (let left = doublings; left > 0; left--) {
    const { length, rows } = whole.end;
    if (left * (orders + 1) * length ** 2 * rows ** 3 > MOST_WORK) {
      throw new ModelError(
        `The arrivals during one service are too many to count: ${length} or more, in ${rows} phases.`,
      );
    }
    whole = doubled(whole, truncation);
  }
  return whole;
}

/** Follows one reward under one generator to many times. The doublings are shared, so a further time costs little. */
export class RewardFlow {
  private static readonly SINGLE_TERM: Truncation = { last: 0, tilt: 0 };
  private readonly ladder: Passage[] = [];

  constructor(
    private readonly generator: MatrixSeries,
    private readonly reward: MatrixSeries,
    private readonly orders: number,
  ) {}

  /** The passage over a positive time, multiplied by the reward. */
  at(time: number): Passage {
    const { generator, reward, orders } = this;
    const step = Math.min(JUMPS_FOR_A_MATRIX / uniformRate(generator), Number.MAX_VALUE);
    let steps = Math.floor(time / step);
    let whole = shortPassage(generator, time % step, orders, RewardFlow.SINGLE_TERM, reward);
    for (let k = 0; steps > 0; k++, steps = Math.floor(steps / 2)) {
      const rung = (this.ladder[k] ??=
        k === 0 ? this.firstRung(step) : doubled(this.ladder[k - 1], RewardFlow.SINGLE_TERM));
      if (steps % 2 === 0) continue;
      whole = {
        time: whole.time + rung.time,
        end: rung.end.times(whole.end),
        integrals: joinedIntegrals(rung, whole, 0),
      };
    }
    return whole;
  }

  private firstRung(step: number): Passage {
    const { end } = shortPassage(this.generator, step, 0, RewardFlow.SINGLE_TERM);
    return { ...shortPassage(this.generator, step, this.orders, RewardFlow.SINGLE_TERM, this.reward), end };
  }
}
