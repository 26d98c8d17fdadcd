import { ModelError } from '../model-error.js';
import { binomialProbabilities } from '../numerics/binomial.js';
import { dot, sum } from '../numerics/matrices.js';
import { bmapFromMmpp, bmapFromOnOff, bmapFromPoisson, type Bmap } from './bmap.js';
import { superposition } from './superposition.js';

// Small MMPPs that are built to have given statistics.

/**
 * Najjari's (2.23)–(2.26): a two-state MMPP for `count` voice sources that send a frame every 1/`rate` seconds while
 * on. Its states are the loads below and above the mean, and it has the sources' mean rate and limiting IDC.
 */
export function bmapFromVoiceSources(count: number, rate: number, on: number, off: number): Bmap {
  const [ending, starting] = [1 / (on * rate), 1 / (off * rate)];
  const idc = (1 - (1 - ending) ** 2) / (ending + starting) ** 2;
  if (ending > 1 || idc <= 1) {
    throw new ModelError('These sources are no burstier than Poisson arrivals, so no MMPP matches them.');
  }
  const activity = on / (on + off);
  const talkers = binomialProbabilities(count, activity);
  const split = Math.min(Math.floor(activity * count * (1 + 1e-14)), count - 1) + 1;
  const rateOf = (first: number, end: number): number => {
    const shares = talkers.subarray(first, end);
    return (rate * shares.reduce((total, share, i) => total + share * (first + i), 0)) / sum(shares);
  };
  const [low, mean, high] = [rateOf(0, split), count * rate * activity, rateOf(split, count + 1)];
  const speed = (2 * (high - mean) * (mean - low)) / ((high - low) * mean * (idc - 1));
  const switching = [
    [0, speed * (mean - low)],
    [speed * (high - mean), 0],
  ];
  return bmapFromMmpp(switching, [low, high]);
}

/** Over windows of t seconds, from `shortest` to `longest`, the count has the variance `variance`·(t/shortest)^2H. */
export interface SelfSimilarity {
  rate: number;
  variance: number;
  hurst: number;
  shortest: number;
  longest: number;
}

const FITTED_WINDOWS = 41;

/**
 * Poisson arrivals and `sources` on/off sources whose time scales are evenly spaced in the logarithm, as Andersen and
 * Nielsen superpose them. Their strengths are a least-squares fit. `error` is the largest relative miss of the variance.
 */
export function bmapFromSelfSimilarity(target: SelfSimilarity, sources: number): { D: Bmap; error: number } {
  const { rate, shortest, longest } = target;
  // A low H needs a faster first source, and a high H a slower last one.
  const fits = [1 / 16, 1 / 4, 1].flatMap((first) =>
    [1, 3, 10].map((last) => fitVariances(target, spread(first * shortest, last * longest, sources))),
  );
  const { scales, deviations, error } = fits.reduce((best, fit) => (fit.error < best.error ? fit : best));
  // A source that is on for a share p of the time has the mean deviation·√(p/(1 − p)); the means must fit in the rate.
  const meanPerDeviation = Math.min(1, rate / sum(deviations));
  const activity = meanPerDeviation ** 2 / (1 + meanPerDeviation ** 2);
  const parts = deviations.flatMap((deviation, i) =>
    deviation > 0
      ? [bmapFromOnOff((deviation * meanPerDeviation) / activity, scales[i] / (1 - activity), scales[i] / activity)]
      : [],
  );
  parts.push(bmapFromPoisson(Math.max(rate - sum(deviations), 0)));
  return { D: superposition(parts.map((D) => ({ D, count: 1 }))), error };
}

function spread(low: number, high: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => low * (high / low) ** (count > 1 ? i / (count - 1) : 0.5));
}

/** The standard deviation that the rate needs at each time scale. */
function fitVariances(
  { rate, variance, hurst, shortest, longest }: SelfSimilarity,
  scales: number[],
): { scales: number[]; deviations: number[]; error: number } {
  const windows = spread(shortest, longest, FITTED_WINDOWS);
  const wanted = windows.map((window) => variance * (window / shortest) ** (2 * hurst));
  // As shares of the wanted variance: what a rate of variance 1 and of each time scale adds, and what Poisson leaves.
  const shapes = scales.map((scale) =>
    windows.map((window, i) => (2 * scale ** 2 * (window / scale + Math.expm1(-window / scale))) / wanted[i]),
  );
  const misses = windows.map((window, i) => 1 - (rate * window) / wanted[i]);
  const deviations = fitNonNegative(shapes, misses).map(Math.sqrt);
  return { scales, deviations, error: Math.max(...misses.map(Math.abs)) };
}

/** Non-negative least squares by coordinate descent. It leaves the residuals in `misses`. */
function fitNonNegative(shapes: number[][], misses: number[]): number[] {
  const weights = shapes.map(() => 0);
  for (let sweep = 0; sweep < 200; sweep++) {
    shapes.forEach((shape, i) => {
      const step = Math.max(dot(shape, misses) / dot(shape, shape), -weights[i]);
      weights[i] += step;
      for (let j = 0; j < misses.length; j++) misses[j] -= step * shape[j];
    });
  }
  return weights;
}
