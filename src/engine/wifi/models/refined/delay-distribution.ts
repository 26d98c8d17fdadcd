import { bisect } from '../../../numerics/bisection.js';
import { gammaTail } from '../../../numerics/gamma-tail.js';
import { sum } from '../../../numerics/matrices.js';
import type { DelayLaw } from '../../../quality/delay-law.js';
import { branch, fixed, inSequence, merged, residual, type Branch } from './duration.js';
import type { QueueClass } from './product-form.js';
import type { GridPoint } from './intensity-grid.js';
import type { GridWeights } from './mixture.js';

/** A mixture of gamma distributions, each shifted to start at its `floor`. */
export type DelayDistribution = (Branch & { floor: number })[];

/** The delays of a queue's frames, before they are scaled to a flow's mean. */
export interface DelayShape {
  /** The frames that go out at once, whose delay no scaling may move, and all the others. */
  prompt: Branch;
  delayed: Branch[];
  /** The shortest exchange. */
  floor: number;
}

const NEGLIGIBLE = 1e-10;
/** Branches are pooled when their means, and their relative spreads, lie within these factors of each other. */
const MEAN_BIN = Math.log(1.2);
const SPREAD_BIN = Math.log(3);
/** Queue positions are pooled within this factor. */
const POSITION_BIN = 1.3;
const DISTINCT_ATTEMPTS = 7;
/** A gamma distribution has no mass this many deviations below its mean. */
const FAR_BELOW = 8;

export function delayShapeOf(queueClass: QueueClass, weights: GridWeights): DelayShape {
  const { duration } = queueClass.contender.exchange;
  const floor = Math.max(0, duration.mean - Math.sqrt(duration.variance));
  const prompt: Branch[] = [];
  // Each bin sums the probabilities, and the first two moments of the time beyond the floor.
  const bins = new Map<number, { probability: number; first: number; second: number }>();
  const add: Collector = (probability, mean, variance) => {
    if (!(probability > 0)) return;
    const excess = mean - floor;
    const spread = Math.round(Math.log(variance / excess ** 2 + 1e-3) / SPREAD_BIN) | 0;
    const key = 100 * (Math.round(Math.log(excess) / MEAN_BIN) | 0) + spread;
    let bin = bins.get(key);
    if (!bin) bins.set(key, (bin = { probability: 0, first: 0, second: 0 }));
    bin.probability += probability;
    bin.first += probability * excess;
    bin.second += probability * (variance + excess ** 2);
  };
  const all = sum(weights.map(sum));
  queueClass.grid.forEach((point, r) => {
    if (sum(weights[r]) >= NEGLIGIBLE * all) prompt.push(collectDelays(queueClass, point, weights[r], add));
  });
  const delayed = [...bins.values()].map(({ probability, first, second }) => {
    const excess = first / probability;
    return { probability, mean: floor + excess, variance: Math.max(0, second / probability - excess ** 2) };
  });
  return { prompt: merged(prompt), delayed, floor };
}

/** The shape with the time beyond its floor stretched to give this mean. */
export function withMean({ prompt, delayed, floor }: DelayShape, mean: number): DelayDistribution {
  const rest = merged(delayed);
  const total = prompt.probability + rest.probability;
  const wanted = (mean - floor) * total - prompt.probability * (prompt.mean - floor);
  const stretch = rest.probability > 0 ? Math.max(0.1, wanted / (rest.probability * (rest.mean - floor))) : 1;
  const scaled = (each: Branch, factor: number): DelayDistribution[number] => ({
    probability: each.probability / total,
    mean: floor + factor * (each.mean - floor),
    variance: factor ** 2 * each.variance,
    floor,
  });
  return [scaled(prompt, 1), ...delayed.map((each) => scaled(each, stretch))].filter(
    (each) => each.probability > NEGLIGIBLE,
  );
}

export function shifted(distribution: DelayDistribution, by: number): DelayDistribution {
  if (by === 0) return distribution;
  return distribution.map(({ probability, mean, variance, floor }) => ({
    probability,
    mean: mean + by,
    variance,
    floor: Math.max(0, floor + by),
  }));
}

export function delayLawOf(distribution: DelayDistribution): DelayLaw {
  const { mean, variance } = merged(distribution);
  const low = Math.min(...distribution.map(({ floor }) => floor));
  return {
    tail: (delay) => tailOf(distribution, delay),
    quantile: (share) => {
      // Cantelli's inequality bounds it.
      const high = mean + Math.sqrt((variance * share) / (1 - share));
      const isBelow = (delay: number): boolean => tailOf(distribution, delay) > 1 - share;
      return bisect(isBelow, { low, high }, { relativeWidth: 2e-4, scale: low > 0 ? 'logarithmic' : 'linear' }).high;
    },
    deviation: () => Math.sqrt(variance),
  };
}

function tailOf(distribution: DelayDistribution, delay: number): number {
  let tail = 0;
  for (const { probability, mean, variance, floor } of distribution) {
    const excess = mean - floor;
    if (variance <= 1e-5 * excess ** 2) tail += delay < mean ? probability : 0;
    else if (delay < mean - FAR_BELOW * Math.sqrt(variance)) tail += probability;
    else tail += probability * gammaTail(excess ** 2 / variance, ((delay - floor) * excess) / variance);
  }
  return Math.min(1, tail);
}

type Collector = (probability: number, mean: number, variance: number) => void;

/** Collects the delays at one grid point, weighted by frames a second. Those of frames that go out at once are returned. */
function collectDelays(queueClass: QueueClass, point: GridPoint, phaseWeights: Float64Array, add: Collector): Branch {
  const service = point.service.steady();
  const backoff = service.postBackoff;
  const { delivered } = service.attempts;
  const sendings = normalized([...delivered.slice(0, DISTINCT_ATTEMPTS), merged(delivered.slice(DISTINCT_ATTEMPTS))]);
  const services = sendings.map((each) => branch(each.probability, inSequence(backoff, each)));
  // An arrival is more likely to fall in a long service.
  const underWay = normalized(services.map((each) => branch(each.probability * each.mean, residual(each))));
  const [atOnce, ...deferred] = service.idleAccess();
  const { idle, early, busy } = placesOf(queueClass, point, phaseWeights);

  const collect = (weight: number, firsts: readonly Branch[], rests: readonly Branch[]): void => {
    for (const first of firsts) {
      for (const rest of rests)
        add(weight * first.probability * rest.probability, first.mean + rest.mean, first.variance + rest.variance);
    }
  };
  const longest = longestOf(services);
  const behind = (places: Float64Array, firsts: Branch[]): void => {
    for (const place of pooled(places)) collect(place.probability, firsts, severalServices(longest, place));
  };
  const lateAccess = branch(1, residual(backoff));
  const firstService = (access: Branch): Branch[] => [branch(1, inSequence(access, merged(sendings)))];
  collect(idle[0], [atOnce], sendings.slice(1));
  collect(idle[0], deferred, sendings);
  collect(early[0], [lateAccess], sendings);
  behind(idle, firstService(merged([atOnce, ...deferred])));
  behind(early, firstService(lateAccess));
  behind(busy, [merged(underWay.slice(0, 2)), merged(underWay.slice(2, 4)), merged(underWay.slice(4))]);
  return branch(idle[0] * atOnce.probability * sendings[0].probability, inSequence(atOnce, sendings[0]));
}

/**
 * The frames accepted in a second, by the whole services that they wait for after the first: for those that find the
 * queue empty with its counter at 0, empty with a running counter, and busy.
 */
function placesOf(
  { D, contender }: QueueClass,
  { phases }: GridPoint,
  phaseWeights: Float64Array,
): Record<'idle' | 'early' | 'busy', Float64Array> {
  const { queue } = contender;
  const [idle, early, busy] = [0, 0, 0].map(() => new Float64Array(queue.buffer + 1));
  phases.forEach((phase, j) => {
    let atLeast = 0;
    for (let place = D.length - 1; place > 0; place--) {
      atLeast += phaseWeights[j] * sum(D[place][j]);
      if (place > queue.buffer) continue;
      const later = place - 1;
      idle[later] += atLeast * phase.lengths[0] * phase.idleShare;
      early[later] += atLeast * phase.lengths[0] * (1 - phase.idleShare);
      for (let k = 1; k + place <= queue.buffer; k++) {
        busy[k + place - 1] += atLeast * phase.lengths[k];
      }
    }
  });
  return { idle, early, busy };
}

/** The counts from 1 up, in bins. */
function pooled(weights: Float64Array): Branch[] {
  const bins: Branch[] = [];
  let least = 0;
  for (let count = 0; count < weights.length; count++) least += NEGLIGIBLE * weights[count];
  for (let from = 1; from < weights.length; from = Math.ceil(from * POSITION_BIN)) {
    let probability = 0;
    let first = 0;
    let second = 0;
    for (let count = from; count < Math.min(weights.length, from * POSITION_BIN); count++) {
      probability += weights[count];
      first += weights[count] * count;
      second += weights[count] * count ** 2;
    }
    const mean = first / probability;
    if (probability > least) bins.push({ probability, mean, variance: Math.max(0, second / probability - mean ** 2) });
  }
  return bins;
}

/** A kind of service, with all shorter kinds together, and with both together. */
interface Longest {
  longest: Branch;
  shorter: Branch;
  upTo: Branch;
}

function longestOf(services: readonly Branch[]): Longest[] {
  const kinds: Longest[] = [];
  for (const longest of services) {
    const shorter = kinds.at(-1)?.upTo ?? branch(0, fixed(0));
    kinds.push({ longest, shorter, upTo: merged([shorter, longest]) });
  }
  return kinds;
}

/** The sum of `count` services, by the most attempts that any of them takes, which is what shapes the tail. */
function severalServices(kinds: readonly Longest[], count: Branch): Branch[] {
  const n = count.mean;
  const sums: Branch[] = [];
  for (const { longest, shorter, upTo } of kinds) {
    const share = longest.probability / upTo.probability;
    const some = -Math.expm1(n * Math.log1p(-share));
    // How many are that long: a binomial count that is at least 1.
    const long = (n * share) / some;
    const short = Math.max(0, n - long);
    const spread = Math.max(0, long * (1 + (n - 1) * share - long)) * (longest.mean - shorter.mean) ** 2;
    sums.push({
      probability: upTo.probability ** n * some,
      mean: long * longest.mean + short * shorter.mean,
      variance: long * longest.variance + short * shorter.variance + spread + count.variance * upTo.mean ** 2,
    });
  }
  return sums;
}

function normalized(branches: Branch[]): Branch[] {
  const total = sum(branches.map(({ probability }) => probability));
  return branches.filter(({ probability }) => probability > 0).map((each) => branch(each.probability / total, each));
}
