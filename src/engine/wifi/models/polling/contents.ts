// The closure of the chain: how a backlog is spread over the busy queues, and what the next to be served holds.
import { bisect } from '../../../numerics/bisection.js';
import { sum } from '../../../numerics/matrices.js';
import type { QueueClass, Queues } from './classes.js';
import type { Round } from './retries.js';
import { Histogram, limitedMoments, meanOf, type Point } from './shapes.js';

/** The queues of one kind in a state. */
export interface Occupancy {
  queues: Queues;
  busy: number;
  /** The mean frames in a busy one. */
  content: number;
  /** Its share of the accesses. */
  share: number;
}

/** The odds that a queue is busy go with its batch rate and its kind's propensity. It holds a batch and what came since. */
export function occupanciesOf(
  { kinds }: QueueClass,
  batchRates: number[],
  propensities: number[],
  busy: number,
  backlog: number,
): Occupancy[] {
  if (kinds.length === 1) return [{ queues: kinds[0], busy, content: busy > 0 ? backlog / busy : 0, share: 1 }];
  const floor = 1e-9 * sum(batchRates) + 1e-12;
  const rates = kinds.map(({ count }, k) => (batchRates[k] + floor) / count);
  const odds = rates.map((rate, k) => rate * propensities[k]);
  let time = 0;
  const busyAt = (): number[] => kinds.map(({ count }, k) => (count * odds[k] * time) / (1 + odds[k] * time));
  // Newton's method, from below on a concave function.
  for (let step = 0; step < 60 && busy - sum(busyAt()) > 1e-4; step++) {
    time += (busy - sum(busyAt())) / sum(kinds.map(({ count }, k) => (count * odds[k]) / (1 + odds[k] * time) ** 2));
  }
  const counts = busyAt();
  const batches = kinds.map(({ stream }) => stream.batches.mean);
  const inBatches = sum(counts.map((count, k) => count * (batches[k] - 1)));
  const kept = Math.min(1, (backlog - busy) / (inBatches || 1));
  const age = (backlog - busy - kept * inBatches) / (sum(counts.map((count, k) => count * rates[k] * batches[k])) || 1);
  const contents = batches.map((batch, k) => 1 + kept * (batch - 1) + age * rates[k] * batch);
  const needs = counts.map((count, k) => count * Math.max(1, contents[k] / kinds[k].exchanges.most));
  return kinds.map((queues, k) => ({
    queues,
    busy: counts[k],
    content: contents[k],
    share: needs[k] / (sum(needs) || 1),
  }));
}

export interface Contents {
  /** Of the queue that is served next, and of any busy queue. */
  served: Point[];
  waiting: Point[];
}

/** Bin edges, as multiples of the mean content, and as shares of the buffer. */
const SERVED_EDGES = [0.55, 1.1, 1.8, 3];
const WAITING_EDGES = [0.5, 0.8, 0.95];

/**
 * A busy queue holds the batch that woke it, and what has come in its age, which is counted in accesses. With n busy
 * queues a backoff spans n accesses on average, so the queue that wins is older than the mean when backoffs are
 * regular, and younger when a few long ones hold most of the backlog. An access point serves its oldest.
 */
export function contentsOf(
  { buffer, shared, saturated }: QueueClass,
  { queues: { stream, exchanges }, content }: Occupancy,
  busy: number,
  backlog: number,
  rounds: readonly Round[],
): Contents {
  const most = Math.min(buffer, backlog - busy + 1);
  if (busy === 1 || content <= 1 || (!shared && (saturated || content >= buffer))) {
    const only = [{ probability: 1, value: busy === 1 ? backlog : Math.min(most, content) }];
    return { served: only, waiting: only };
  }
  const batch = stream.batches.within(buffer);
  const first = Math.min(content, batch.mean);
  // Batches that several accesses have to clear are found at every stage of their service.
  const firstVariance = batch.variance * (first / batch.mean) ** 2 + ((batch.mean - first) * (first - 1)) / 3;
  const dispersion = batch.variance / batch.mean + (stream.periodic ? 0 : batch.mean);
  const ages = shared ? [{ probability: 1, mean: busy, variance: 0 }] : agesOf(rounds, busy);
  const others = (busy - 1) / busy;
  const limit = shared ? exchanges.most : exchanges.mostInAccess;
  const { growth, behind, leftover } = shared
    ? { growth: (2 * (content - first)) / (busy + 1), behind: 0, leftover: 0 }
    : growthOf(ages, content - first, buffer - first, limit, dispersion);
  const parts = [
    { share: 1 - behind, base: first, baseVariance: firstVariance },
    { share: behind, base: first + leftover, baseVariance: firstVariance + leftover * leftover },
  ].filter(({ share }) => share > 1e-6);

  const edges = SERVED_EDGES.map((edge) => Math.max(1.5, edge * Math.min(content, limit / 1.5))).filter(
    (edge) => edge < limit,
  );
  const served = new Histogram([...edges, limit + 0.5]);
  const waiting = new Histogram([exchanges.most, ...WAITING_EDGES.map((edge) => edge * buffer)].sort((a, b) => a - b));
  for (const { share, base, baseVariance } of parts) {
    const fills = growth > 0 ? Math.max(0, most - base) / growth : Infinity;
    for (const { probability, mean, variance } of ages) {
      const spread = others * (baseVariance + dispersion * growth * mean + growth * growth * variance);
      served.addCount(share * probability, { mean: base + growth * mean, variance: spread }, most);
      if (shared) continue;
      const growing = Math.min(mean, fills);
      const grown = (growth * Math.min(growing + 1, 2 * growing)) / 2;
      const waitingSpread = others * (baseVariance + dispersion * grown + (grown * grown) / 3);
      waiting.addCount((share * probability * growing) / busy, { mean: base + grown, variance: waitingSpread }, most);
      waiting.addPoint((share * probability * (mean - growing)) / busy, most);
    }
  }
  return { served: served.points(), waiting: shared ? [{ probability: 1, value: content }] : waiting.points() };
}

/** The accesses that each kind of backoff spans. A rival's attempts vary a third as much as a Poisson count. */
function agesOf(rounds: readonly Round[], busy: number): Round[] {
  const perSlot = (busy - 1) / meanOf(rounds, ({ mean }) => mean);
  return rounds.map(({ probability, mean, variance }) => ({
    probability,
    mean: 1 + perSlot * mean,
    variance: perSlot * perSlot * variance + (perSlot * mean) / 3,
  }));
}

interface Growth {
  /** The frames that a queue gains in one access. */
  growth: number;
  /** The share of the backoffs that begin with frames which the last access had to leave, and their mean number. */
  behind: number;
  leftover: number;
}

/**
 * The growth at which a queue has gained `gained` frames on average, and at most `room`. What a long backoff brings beyond the
 * `limit` of an access stays behind, as in Lindley's recursion, whose mean is taken at Kingman's lower bound.
 */
function growthOf(ages: readonly Round[], gained: number, room: number, limit: number, dispersion: number): Growth {
  if (!(gained > 1e-9)) return { growth: 0, behind: 0, leftover: 0 };
  const span = meanOf(ages, ({ mean }) => mean);
  const at = (growth: number): Growth & { gained: number } => {
    let [taken, excess, excessSquare] = [0, 0, 0];
    for (const { probability, mean, variance } of room > limit ? ages : []) {
      const frames = { mean: growth * mean, variance: growth * (growth * variance + dispersion * mean) };
      const [fitting, sent] = [limitedMoments(frames, 0, room), limitedMoments(frames, 0, limit)];
      const beyond = fitting.mean - sent.mean;
      taken += probability * fitting.mean;
      excess += probability * beyond;
      excessSquare +=
        probability * (fitting.variance + fitting.mean ** 2 - sent.variance - sent.mean ** 2 - 2 * limit * beyond);
    }
    const slack = Math.max(0, limit - taken);
    const behind = excess > 1e-9 ? excess / (excess + slack) : 0;
    const leftover = behind > 0 ? Math.min(room - limit, Math.max(0, excessSquare) / (2 * behind * slack + 1e-12)) : 0;
    let total = behind * leftover;
    for (const { probability, mean, variance } of ages) {
      const end = growth * (mean + 1 + variance / mean);
      total +=
        ((probability * mean) / span) *
        ((1 - behind) * meanWithin(end, room) + behind * meanWithin(end, room - leftover));
    }
    return { growth, behind, leftover, gained: total };
  };
  const least = (2 * gained * span) / meanOf(ages, ({ mean, variance }) => mean * (mean + 1) + variance);
  const first = at(least);
  if (Math.abs(first.gained - gained) < 0.005 * gained) return first;
  const bracket =
    first.gained > gained ? { low: Math.min(least, limit / span) / 8, high: least } : { low: least, high: 64 * least };
  const { low, high } = bisect((growth) => at(growth).gained < gained, bracket, { halvings: 7, scale: 'logarithmic' });
  const [below, above] = [at(low), at(high)];
  const share = Math.min(1, Math.max(0, (gained - below.gained) / (above.gained - below.gained || 1)));
  const between = (key: keyof Growth): number => below[key] + share * (above[key] - below[key]);
  return { growth: between('growth'), behind: between('behind'), leftover: between('leftover') };
}

/** The mean of a ramp from 0 to `end` that is cut off at `room`. */
function meanWithin(end: number, room: number): number {
  return end <= room ? end / 2 : room * (1 - room / (2 * end));
}
