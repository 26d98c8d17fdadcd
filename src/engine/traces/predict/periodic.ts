// Finds the pictures of a periodic trace, and the group in which their sizes repeat.
import { dot, sum } from '../../numerics/matrices.js';
import { DEFAULT_FRAME_BITS } from '../../traffic/pictures.js';
import type { Arrivals } from '../arrivals.js';
import { extremes } from '../fit/observations.js';
import { movingMeans } from './levels.js';

export interface Film {
  interval: number;
  /** The standard deviation of the time between two pictures. */
  gapDeviation: number;
  bits: Float64Array;
  /** Cutting the pictures to this size gives the trace's frames. */
  frameBits: number;
  /** Frames a second. */
  frameRate: number;
}

/** Gaps with a larger SCV are not periodic. */
const MOST_GAP_SCV = 0.2;
const FEWEST_PICTURES = 5;
const MOST_PICTURES = 500_000;
const LONGEST_GROUP = 300;
const SEARCHED_PICTURES = 20_000;
const LEAST_PACING = 0.6;
const LEAST_CORRELATION = 0.15;

/** The trace as pictures, if its batches, or the trains of packets that they form, come at a steady pace. */
export function filmOf(arrivals: Arrivals): Film | undefined {
  const { gaps } = arrivals;
  // Most of the time passes between pictures, so the gap that a random instant falls in is about their interval.
  const usualGap = dot(gaps, gaps) / sum(gaps);
  for (const shortestGap of [0, usualGap / 4]) {
    const starts: number[] = [];
    for (let i = 0; i < gaps.length && starts.length < MOST_PICTURES; i++) {
      if (i === 0 || gaps[i] > shortestGap) starts.push(i);
    }
    const end = starts.length === MOST_PICTURES ? (starts.pop() ?? 0) : gaps.length;
    const totalsOf = (values: Float64Array | Uint32Array): Float64Array =>
      Float64Array.from(starts, (start, k) => sum(values.subarray(start, starts[k + 1] ?? end)));
    // From the start of each picture to that of the next.
    const spacings = totalsOf(gaps.map((_, i) => gaps[(i + 1) % gaps.length]));
    const interval = sum(spacings) / starts.length;
    const gapDeviation = Math.sqrt(sum(spacings.map((gap) => (gap - interval) ** 2)) / starts.length);
    if (starts.length < FEWEST_PICTURES || (gapDeviation / interval) ** 2 > MOST_GAP_SCV) continue;
    const frameRate = sum(arrivals.batches) / sum(gaps);
    // Less is the rounding of the recorded times.
    const isExact = gapDeviation < 1e-4 * interval;
    return {
      interval,
      gapDeviation: isExact ? 0 : gapDeviation,
      frameRate,
      ...sizesOf(totalsOf(arrivals.batches), arrivals),
    };
  }
  return undefined;
}

/**
 * Where a gap grows with the batch beside it, as when a sender or a clock holds frames back, the trace flows more
 * evenly than its batches. This gives the same flow in bursts at a steady pace, and nothing for other traces.
 */
export function paced(arrivals: Arrivals): Arrivals | undefined {
  const { gaps, batches } = arrivals;
  if (gaps.length > MOST_PICTURES) return undefined;
  const following = gaps.map((_, i) => gaps[(i + 1) % gaps.length]);
  const spans = [following, gaps].find((each) => correlation(each, batches) > LEAST_PACING);
  if (!spans) return undefined;
  const duration = sum(gaps);
  const count = Math.round(duration ** 2 / dot(gaps, gaps));
  const bursts = new Uint32Array(count);
  for (let k = 0, i = 0, start = 0, before = 0, sent = 0; k < count; k++) {
    const end = (duration * (k + 1)) / count;
    for (; i < spans.length - 1 && start + spans[i] < end; i++)
      [start, before] = [start + spans[i], before + batches[i]];
    bursts[k] = Math.round(before + batches[i] * Math.min(1, (end - start) / spans[i])) - sent;
    sent += bursts[k];
  }
  if (count < FEWEST_PICTURES || bursts.includes(0)) return undefined;
  return { ...arrivals, gaps: new Float64Array(count).fill(duration / count), batches: bursts };
}

function correlation(a: Float64Array, b: Uint32Array): number {
  const covariance = (x: typeof a | typeof b, y: typeof a | typeof b): number =>
    dot(x, y) - (sum(x) * sum(y)) / x.length;
  return covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b));
}

/** The recorded sizes where cutting them gives the recorded frames, and otherwise sizes that do. */
function sizesOf(frames: Float64Array, { sizes }: Arrivals): Pick<Film, 'bits' | 'frameBits'> {
  let next = 0;
  const recorded = sizes && frames.map((count) => sum(sizes.subarray(next, (next += count))));
  const largest = sizes ? extremes(sizes)[1] : DEFAULT_FRAME_BITS;
  if (recorded && sum(recorded.map((bits) => Math.ceil(bits / largest))) > 0.99 * sum(frames)) {
    return { bits: recorded, frameBits: largest };
  }
  const [fewest, most] = extremes(frames);
  const filled = frames.map((count) => (fewest === most ? count : count - 0.5));
  const frameBits = recorded ? 8 * Math.ceil(sum(recorded) / sum(filled) / 8) : largest;
  return { bits: filled.map((count) => count * frameBits), frameBits };
}

/** The shortest lag at which the steps in size correlate nearly as well as at any; 1 if they do at none. */
export function groupLength(bits: Float64Array): number {
  const searched = bits.subarray(0, SEARCHED_PICTURES);
  const means = movingMeans(searched, 60);
  const steps = searched.subarray(1).map((each, i) => each / means[i + 1] - searched[i] / means[i]);
  const correlations = Array.from({ length: Math.min(LONGEST_GROUP, Math.floor(steps.length / 4)) }, (_, k) =>
    dot(steps.subarray(k + 1), steps),
  );
  const best = Math.max(...correlations);
  const chance = 4 / Math.sqrt(steps.length);
  if (!(best > Math.max(LEAST_CORRELATION, chance) * dot(steps, steps))) return 1;
  return correlations.findIndex((each) => each >= 0.95 * best) + 1;
}

/**
 * The mean sizes in a group, relative to their mean, and what they lead one to expect of each picture. An encoder
 * starts a new group at a cut, so each stretch of one group's length is turned to where it fits the pattern best.
 */
export function patternOf(bits: Float64Array, length: number): { pattern: number[]; expected: Float64Array } {
  const stretches = Array.from({ length: Math.ceil(bits.length / length) }, (_, k) =>
    bits.subarray(k * length, (k + 1) * length),
  );
  let turns = stretches.map((stretch) => length - stretch.indexOf(Math.max(...stretch)));
  let pattern: number[] = [];
  for (let round = 0; round < 3; round++) {
    const totals = new Array<number>(length).fill(0);
    stretches.forEach((stretch, k) => {
      if (stretch.length === length) stretch.forEach((each, i) => (totals[(i + turns[k]) % length] += each));
    });
    const mean = sum(totals) / length;
    pattern = totals.map((total) => total / mean);
    const twice = Float64Array.from([...pattern, ...pattern]);
    turns = stretches.map((stretch) => {
      const fits = pattern.map((_, turn) => dot(stretch, twice.subarray(turn)));
      return fits.indexOf(Math.max(...fits));
    });
  }
  return { pattern, expected: bits.map((_, i) => pattern[(i + turns[Math.floor(i / length)]) % length]) };
}
