// Distributions that are rebuilt from two moments, and pooled into a few points.

export interface Moments {
  mean: number;
  variance: number;
}

export interface Point {
  probability: number;
  value: number;
}

/** How far a distribution that is uniform on either side of its mean reaches below and above it. */
function widthsOf({ mean, variance }: Moments, low: number, high: number): { below: number; above: number } {
  const product = 3 * variance;
  const above = Math.min(product / Math.min(Math.sqrt(product), mean - low), high - mean);
  return above > 1e-9 && mean - low > 1e-9 ? { below: Math.min(product / above, mean - low), above } : NO_WIDTH;
}

const NO_WIDTH = { below: 0, above: 0 };

/** The moments of min(X, limit), for an X of at least `low` that is uniform on either side of its mean. */
export function limitedMoments(moments: Moments, low: number, limit: number): Moments {
  const { mean } = moments;
  const { below, above } = widthsOf(moments, low, Infinity);
  if (mean + above <= limit) return moments;
  if (mean - below >= limit) return { mean: limit, variance: 0 };
  // The first two moments of what is missing to the limit.
  const share = above / (below + above);
  const [far, near] = [limit - mean + below, Math.max(0, limit - mean)];
  const first = (share * (far ** 2 - near ** 2)) / (2 * below) + ((1 - share) * near ** 2) / (2 * above);
  const second = (share * (far ** 3 - near ** 3)) / (3 * below) + ((1 - share) * near ** 3) / (3 * above);
  return { mean: limit - first, variance: Math.max(0, second - first * first) };
}

/** Collects distributions into the bins between some edges, each of which keeps its probability and its mean. */
export class Histogram {
  private readonly masses: number[];
  private readonly totals: number[];
  private ceiling = Infinity;

  /** The edges rise. */
  constructor(private readonly edges: readonly number[]) {
    this.masses = new Array<number>(edges.length + 1).fill(0);
    this.totals = new Array<number>(edges.length + 1).fill(0);
  }

  addPoint(probability: number, uncut: number): void {
    const value = Math.min(this.ceiling, uncut);
    let bin = 0;
    while (bin < this.edges.length && value > this.edges[bin]) bin++;
    this.masses[bin] += probability;
    this.totals[bin] += probability * value;
  }

  /** A count from 1 to `most`. It is 1 as often as a binomial or negative binomial count is, and else spread out. */
  addCount(probability: number, { mean, variance }: Moments, most: number): void {
    const excess = Math.min(mean, most) - 1;
    const spread = Math.min(variance, excess * (most - 1 - excess));
    if (!(excess > 1e-9 && spread > 1e-9)) return this.addPoint(probability, 1 + Math.max(0, excess));
    const ratio = spread / excess;
    const exponent = Math.abs(ratio - 1) < 1e-6 ? -excess : (excess * Math.log(ratio)) / (1 - ratio);
    const ones = Math.min(Math.max(Math.exp(exponent), 1 - excess), 1 - excess / (most - 1));
    const rest = excess / (1 - ones);
    const restVariance = Math.max(0, (spread + excess * excess) / (1 - ones) - rest * rest);
    const weight = probability * (1 - ones);
    this.addPoint(probability * ones, 1);
    const middle = 1 + rest;
    const { below, above } = widthsOf({ mean: middle, variance: restVariance }, 1.5, most);
    if (above === 0) return this.addPoint(weight, middle);
    this.addUniform((weight * above) / (below + above), middle - below, middle);
    this.addUniform((weight * below) / (below + above), middle, middle + above);
  }

  /** A count from 1 on, of which what exceeds `most` is cut off. */
  addLimitedCount(probability: number, moments: Moments, most: number): void {
    this.ceiling = most;
    this.addCount(probability, moments, Infinity);
    this.ceiling = Infinity;
  }

  points(): Point[] {
    const points: Point[] = [];
    this.masses.forEach((probability, bin) => {
      if (probability > 1e-9) points.push({ probability, value: this.totals[bin] / probability });
    });
    return points;
  }

  private addUniform(probability: number, low: number, high: number): void {
    const { edges, ceiling } = this;
    const top = Math.min(high, ceiling);
    if (high > top) this.addPoint((probability * (high - Math.max(low, top))) / (high - low), top);
    for (let bin = 0, from = low; from < top; bin++) {
      const to = bin < edges.length ? Math.min(top, edges[bin]) : top;
      if (to <= from) continue;
      const mass = (probability * (to - from)) / (high - low);
      this.masses[bin] += mass;
      this.totals[bin] += (mass * (from + to)) / 2;
      from = to;
    }
  }
}

/** The squared coefficient of variation up to which two points around the mean will do. */
const NARROW = 0.25;

/** The probabilities and the values of the last points of `spreadOut`, in turn. It runs too often to make objects. */
export const SPREAD = new Float64Array(6);

/** Counts the points, up to three, that have these moments and lie at 0 or above. A wide distribution has a mass at 0. */
export function spreadOut(mean: number, variance: number): number {
  if (!(mean > 1e-9 && variance > 1e-6)) {
    SPREAD[0] = 1;
    SPREAD[1] = Math.max(0, mean);
    return 1;
  }
  const variation = variance / (mean * mean);
  const share = Math.min(1, (1 + NARROW) / (1 + variation));
  const deviation = Math.sqrt(Math.min(variation, NARROW));
  SPREAD[0] = SPREAD[2] = share / 2;
  SPREAD[1] = (mean / share) * (1 - deviation);
  SPREAD[3] = (mean / share) * (1 + deviation);
  SPREAD[4] = 1 - share;
  SPREAD[5] = 0;
  return share < 1 ? 3 : 2;
}

/** The two points that share three moments with these: their Gauss quadrature. */
export function twoPoints(points: Point[]): Point[] {
  if (points.length <= 2) return points;
  const mean = meanOf(points, ({ value }) => value);
  const variance = meanOf(points, ({ value }) => (value - mean) ** 2);
  if (!(variance > 1e-4 * mean * mean)) return [{ probability: 1, value: mean }];
  const shift = meanOf(points, ({ value }) => (value - mean) ** 3) / (2 * variance);
  const reach = Math.sqrt(shift * shift + variance);
  const lower = (reach + shift) / (2 * reach);
  return [
    { probability: lower, value: mean + shift - reach },
    { probability: 1 - lower, value: mean + shift + reach },
  ];
}

/** The largest of `count` independent draws from rising points. */
export function longestOf(sorted: readonly Point[], count: number): Point[] {
  let below = 0;
  return sorted.map(({ probability, value }) => {
    const before = below ** count;
    below += probability;
    return { probability: below ** count - before, value };
  });
}

/** The successes of `trials`, which need not be whole: each count by itself, or three points where they spread widely. */
export function binomialPoints(trials: number, chance: number): Point[] {
  const mean = trials * chance;
  if (!(mean > 1e-9)) return [{ probability: 1, value: 0 }];
  const whole = Math.max(1, Math.ceil(trials - 1e-9));
  const p = Math.min(1, mean / whole);
  const deviation = Math.sqrt(3 * mean * (1 - p));
  if (deviation < Math.min(mean, whole - mean) || p > 1 - 1e-9) {
    return [-1, 0, 1].map((side) => ({ probability: side === 0 ? 2 / 3 : 1 / 6, value: mean + side * deviation }));
  }
  // Counted from the end that the mean is near. The last point stands for all the rest.
  const rare = Math.min(p, 1 - p);
  const points: Point[] = [];
  let [left, leftMean, probability] = [1, whole * rare, (1 - rare) ** whole];
  for (let count = 0; left > 1e-9; count++) {
    const isLast = left - probability < 0.02 * Math.min(1, whole * rare);
    const value = isLast ? leftMean / left : count;
    points.push({ probability: isLast ? left : probability, value: rare === p ? value : whole - value });
    if (isLast) break;
    left -= probability;
    leftMean -= probability * count;
    probability *= ((whole - count) * rare) / ((count + 1) * (1 - rare));
  }
  return points;
}

/** A stretch of busy medium. `opening` is the part of it that can collide. */
export interface BusyPeriod {
  probability: number;
  duration: number;
  opening: number;
}

/** Busy periods, pooled by their length. */
export class BusyPeriods {
  private readonly bins: (BusyPeriod & { key: number })[] = [];
  private readonly binWidth: number;

  /** Durations are pooled within this factor. */
  constructor(ratio = 1.5) {
    this.binWidth = Math.log(ratio);
  }

  add(probability: number, duration: number, opening: number): void {
    if (!(probability > 0)) return;
    const key = Math.floor(Math.log(duration) / this.binWidth);
    let bin: (typeof this.bins)[number] | undefined;
    for (const each of this.bins) if (each.key === key) bin = each;
    if (!bin) this.bins.push((bin = { key, probability: 0, duration: 0, opening: 0 }));
    bin.probability += probability;
    bin.duration += probability * duration;
    bin.opening += probability * opening;
  }

  /** The shortest first, with probabilities that sum to 1. */
  list(): BusyPeriod[] {
    const total = this.bins.reduce((all, { probability }) => all + probability, 0);
    return this.bins
      .map(({ probability, duration, opening }) => ({
        probability: probability / total,
        duration: duration / probability,
        opening: opening / probability,
      }))
      .sort((a, b) => a.duration - b.duration);
  }
}

export function meanOf<T extends { probability: number }>(items: readonly T[], value: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += item.probability * value(item);
  return total;
}
