import { bisect } from '../../../numerics/bisection.js';
import { gammaTail } from '../../../numerics/gamma-tail.js';
import { sum } from '../../../numerics/matrices.js';
import { nearestExchange } from './cell.js';
import { branch, fixed, inSequence, merged, repeated, residual, type Branch } from './duration.js';
import type { Holder } from './ensemble.js';
import type { Rung } from './ladder.js';
import type { RungWeights } from './mixture.js';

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
const POSITION_BIN = 1.2;
const DISTINCT_ATTEMPTS = 7;

export function delayShapeOf(holder: Holder, weights: RungWeights): DelayShape {
  const { duration } = holder.contender.exchanges[0];
  const floor = Math.max(0, duration.mean - Math.sqrt(duration.variance));
  const prompt: Branch[] = [];
  const bins = new Map<number, Branch[]>();
  const all = sum(weights.flat());
  holder.ladder.forEach((rung, r) => {
    if (sum(weights[r]) < NEGLIGIBLE * all) return;
    const [first, ...others] = delaysOn(holder, rung, weights[r]);
    prompt.push(first);
    for (const each of others) {
      if (!(each.probability > 0)) continue;
      const excess = each.mean - floor;
      const spread = Math.round(Math.log(each.variance / excess ** 2 + 1e-3) / SPREAD_BIN);
      const key = 100 * Math.round(Math.log(excess) / MEAN_BIN) + spread;
      const bin = bins.get(key);
      if (bin) bin.push(each);
      else bins.set(key, [each]);
    }
  });
  return { prompt: merged(prompt), delayed: [...bins.values()].map(merged), floor };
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

export function tailOf(distribution: DelayDistribution, delay: number): number {
  let tail = 0;
  for (const { probability, mean, variance, floor } of distribution) {
    const excess = mean - floor;
    if (variance <= 1e-5 * excess ** 2) tail += delay < mean ? probability : 0;
    else tail += probability * gammaTail(excess ** 2 / variance, ((delay - floor) * excess) / variance);
  }
  return Math.min(1, tail);
}

export function quantileOf(distribution: DelayDistribution, share: number): number {
  // Markov's inequality bounds it.
  const high = merged(distribution).mean / (1 - share);
  return bisect((delay) => tailOf(distribution, delay) > 1 - share, { low: 0, high }, { relativeWidth: 1e-4 }).high;
}

/** The delays on one rung, weighted by frames a second. The first branch is that of the frames that go out at once. */
function delaysOn(holder: Holder, rung: Rung, phaseWeights: readonly number[]): Branch[] {
  const { service, phases } = rung;
  const burst = sum(phases.map((phase, j) => phaseWeights[j] * phase.burst)) / sum(phaseWeights);
  const backoff = service.firstBackoff();
  const { delivered } = service.attempts(nearestExchange(holder.contender, burst));
  const sendings = normalized([...delivered.slice(0, DISTINCT_ATTEMPTS), merged(delivered.slice(DISTINCT_ATTEMPTS))]);
  const services = sendings.map((each) => branch(each.probability, inSequence(backoff, each)));
  // An arrival is more likely to fall in a long service.
  const underWay = normalized(services.map((each) => branch(each.probability * each.mean, residual(each))));
  const [atOnce, ...deferred] = service.settledAccess();
  const { settled, early, busy } = placesOf(holder, rung, phaseWeights);

  const alone = (weight: number, access: Branch): Branch[] =>
    sendings.map((each) => branch(weight * access.probability * each.probability, inSequence(access, each)));
  const behind = (places: Branch[], first: Branch[]): Branch[] =>
    places.flatMap((place) =>
      severalServices(services, place).flatMap((rest) =>
        first.map((each) => branch(place.probability * rest.probability * each.probability, inSequence(each, rest))),
      ),
    );
  const lateAccess = branch(1, residual(backoff));
  const firstService = (access: Branch): Branch[] => [branch(1, inSequence(access, merged(sendings)))];
  return [
    ...[atOnce, ...deferred].flatMap((access) => alone(settled[0], access)),
    ...alone(early[0], lateAccess),
    ...behind(pooled(settled), firstService(merged([atOnce, ...deferred]))),
    ...behind(pooled(early), firstService(lateAccess)),
    ...behind(pooled(busy), [merged(underWay.slice(0, 2)), merged(underWay.slice(2, 4)), merged(underWay.slice(4))]),
  ];
}

/**
 * The frames accepted in a second, by the whole services that they wait for after the first: for those that find the
 * queue empty with its counter at 0, empty with a running counter, and busy.
 */
function placesOf(
  { D, contender }: Holder,
  { phases }: Rung,
  phaseWeights: readonly number[],
): Record<'settled' | 'early' | 'busy', Float64Array> {
  const { largestTake, queue } = contender;
  const [settled, early, busy] = [0, 0, 0].map(() => new Float64Array(queue.buffer + 1));
  phases.forEach((phase, j) => {
    let atLeast = 0;
    for (let place = D.length - 1; place > 0; place--) {
      atLeast += phaseWeights[j] * sum(D[place][j]);
      if (place > queue.buffer) continue;
      const later = Math.ceil(place / largestTake) - 1;
      settled[later] += atLeast * phase.lengths[0] * phase.settled;
      early[later] += atLeast * phase.lengths[0] * (1 - phase.settled);
      for (let k = 1; k + place <= queue.buffer; k++) {
        busy[Math.ceil((k + place - Math.min(k, Math.max(1, phase.burst))) / largestTake)] +=
          atLeast * phase.lengths[k];
      }
    }
  });
  return { settled, early, busy };
}

/** The counts from 1 up, in bins. */
function pooled(weights: Float64Array): Branch[] {
  const bins: Branch[] = [];
  for (let from = 1; from < weights.length; from = Math.ceil(from * POSITION_BIN)) {
    const members = weights.subarray(from, Math.ceil(from * POSITION_BIN));
    bins.push(merged(Array.from(members, (weight, i) => branch(weight, fixed(from + i)))));
  }
  const total = sum(weights);
  return bins.filter(({ probability }) => probability > NEGLIGIBLE * total);
}

/** The sum of `count` services, by the most attempts that any of them takes, which is what shapes the tail. */
function severalServices(services: readonly Branch[], count: Branch): Branch[] {
  const n = count.mean;
  let shorter = branch(0, fixed(0));
  return services.map((longest) => {
    const upTo = merged([shorter, longest]);
    const share = longest.probability / upTo.probability;
    const some = -Math.expm1(n * Math.log1p(-share));
    // How many are that long: a binomial count that is at least 1.
    const mean = (n * share) / some;
    const variance = Math.max(0, mean * (1 + (n - 1) * share - mean));
    const time = inSequence(repeated(fixed(mean), longest), repeated(fixed(Math.max(0, n - mean)), shorter), {
      mean: 0,
      variance: variance * (longest.mean - shorter.mean) ** 2 + count.variance * upTo.mean ** 2,
    });
    shorter = upTo;
    return branch(upTo.probability ** n * some, time);
  });
}

function normalized(branches: Branch[]): Branch[] {
  const total = sum(branches.map(({ probability }) => probability));
  return branches.filter(({ probability }) => probability > 0).map((each) => branch(each.probability / total, each));
}
