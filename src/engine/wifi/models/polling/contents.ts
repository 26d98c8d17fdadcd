// The closure of the chain: how a backlog is spread over the busy queues, and what the next to be served holds.
import { sum } from '../../../numerics/matrices.js';
import type { QueueClass, Queues } from './classes.js';
import { Histogram, meanOf, type Point } from './shapes.js';
import type { State } from './situation.js';
import { spreadOf } from './spreads.js';

/** The queues of one kind in a state. */
export interface Occupancy {
  /** Its place in the class. */
  kind: number;
  queues: Queues;
  busy: number;
  /** The mean frames in a busy one. */
  content: number;
  /** Its share of the accesses. */
  share: number;
}

/** The odds that a queue is busy go with its batch rate and its kind's propensity. It holds a batch and what came since. */
export function occupanciesOf(
  queueClass: QueueClass,
  batchRates: number[],
  propensities: number[],
  busy: number,
  backlog: number,
): Occupancy[] {
  const kinds = queueClass.multiUser ? sharingAmong(queueClass.kinds, busy) : queueClass.kinds;
  if (kinds.length === 1)
    return [{ kind: 0, queues: kinds[0], busy, content: busy > 0 ? backlog / busy : 0, share: 1 }];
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
    kind: k,
    queues,
    busy: counts[k],
    content: contents[k],
    share: needs[k] / (sum(needs) || 1),
  }));
}

/** All kinds get the finest cut of the channel that has room for a frame of each. */
function sharingAmong(kinds: readonly Queues[], busy: number): Queues[] {
  const users = Math.min(...kinds.map(({ exchanges }) => exchanges.among(busy).users));
  return kinds.map((queues) => ({ ...queues, exchanges: queues.exchanges.among(users) }));
}

export interface Contents {
  /** Of the queue that is served next, and of any busy queue. */
  served: Point[];
  waiting: Point[];
  /** Of a queue that attempts, in rising order and in finer steps. */
  attempting: Point[];
  /** Under OFDMA: those that are served together, by their age. */
  cohorts?: { users: number; points: Point[] }[];
}

export const NO_CONTENTS: Contents = { served: [], waiting: [], attempting: [] };

/** Bin edges, as multiples of the mean content, and as shares of the buffer. */
const SERVED_EDGES = [0.55, 1.1, 1.8, 3];
const WAITING_EDGES = [0.5, 0.8, 0.97];
/** In standard deviations from the mean. */
const COHORT_EDGES = [-1, -0.5, 0, 0.5, 1, 1.5, 2.5];

/** `failure` is the probability that an attempt fails. */
export function contentsOf(
  queueClass: QueueClass,
  occupancy: Occupancy,
  { busy, backlog }: Pick<State, 'busy' | 'backlog'>,
  failure: number,
): Contents {
  const { buffer, shared, saturated } = queueClass;
  const { content } = occupancy;
  const most = Math.min(buffer, backlog - busy + 1);
  if (!shared && occupancy.busy < 1e-6) return NO_CONTENTS;
  if (busy === 1 || content <= 1 || (!shared && (saturated || content >= buffer))) {
    const only = [{ probability: 1, value: busy === 1 ? backlog : Math.min(most, content) }];
    return { served: only, waiting: only, attempting: only };
  }
  return shared
    ? contentsOfReceivers(buffer, occupancy, busy, most)
    : contentsOfStations(queueClass, occupancy, busy, most, failure);
}

function servedBins(content: number, limit: number): Histogram {
  const edges = SERVED_EDGES.map((edge) => Math.max(1.5, edge * Math.min(content, limit / 1.5)));
  return new Histogram([...edges.filter((edge) => edge < limit), limit + 0.5]);
}

/** A busy queue holds the batch that woke it, and what has come in the turns since. An access point serves its oldest. */
function contentsOfReceivers(
  buffer: number,
  { queues: { stream, exchanges }, content }: Occupancy,
  busy: number,
  most: number,
): Contents {
  const batch = stream.batches.within(buffer);
  const first = Math.min(content, batch.mean);
  // Batches that several accesses have to clear are found at every stage of their service.
  const firstVariance = batch.variance * (first / batch.mean) ** 2 + ((batch.mean - first) * (first - 1)) / 3;
  const dispersion = batch.variance / batch.mean + (stream.periodic ? 0 : batch.mean);
  // Under OFDMA the receivers that are left over from whole turns have waited for one more.
  const { users } = exchanges;
  const [turns, over] = [Math.floor(busy / users), busy % users];
  const growth = ((content - first) * busy) / ((turns + 1) * ((users * turns) / 2 + over));
  // A periodic source's second batch comes late in the wait. With s batches a turn, a busy queue holds s² / (2s − 1).
  const batches = content / first;
  const late = stream.periodic ? first * (Math.sqrt(batches * (batches - 1)) - batches + 1) * (1 - users / busy) : 0;
  const bins = servedBins(content, exchanges.most);
  const cohorts = [
    { users: users - over, age: turns },
    { users: over, age: turns + 1 },
  ].map((cohort) => {
    const gained = growth * cohort.age + late;
    const frames = { mean: first + gained, variance: (1 - 1 / busy) * (firstVariance + dispersion * gained) };
    bins.addCount(cohort.users / users, frames, most);
    if (users === 1) return { users: cohort.users, points: [] };
    const fine = new Histogram(COHORT_EDGES.map((edge) => frames.mean + edge * Math.sqrt(frames.variance)));
    fine.addCount(1, frames, most);
    return { users: cohort.users, points: fine.points() };
  });
  const served = bins.points();
  return { served, waiting: [{ probability: 1, value: content }], attempting: served, cohorts };
}

/**
 * Stations hold what a tagged queue with this mean content does. Their sum is known, which narrows the spread of one of
 * them, but not the difference between two that collide.
 */
function contentsOfStations(
  queueClass: QueueClass,
  { queues: { exchanges }, content }: Occupancy,
  busy: number,
  most: number,
  failure: number,
): Contents {
  const spread = spreadOf(queueClass, failure, content);
  const { buffer } = queueClass;
  const deviation = meanOf(spread.waiting, ({ value }) => (value - content) ** 2);
  const narrowed = (points: readonly Point[], bins: Histogram): Point[] => {
    for (const { probability, value } of givenSum(points, content, (busy - 1) * deviation, most))
      bins.addPoint(probability, value);
    return bins.points();
  };
  const waitingEdges = [exchanges.most, ...WAITING_EDGES.map((edge) => edge * buffer)].sort((a, b) => a - b);
  return {
    served: narrowed(spread.served, servedBins(content, exchanges.mostInAccess)),
    waiting: narrowed(spread.waiting, new Histogram(waitingEdges)),
    attempting: spread.served.toSorted((a, b) => a.value - b.value),
  };
}

/**
 * By Bayes' rule, for others whose sum is normal with this variance. An exponential tilt then restores the mean, which
 * cutting the points off at `most` has lowered.
 */
function givenSum(points: readonly Point[], usual: number, variance: number, most: number): Point[] {
  const mean = Math.min(
    meanOf(points, ({ value }) => value),
    (most + usual) / 2,
  );
  const result = points.map((point) => {
    const value = Math.min(most, point.value);
    return { probability: point.probability * Math.exp(-((value - usual) ** 2) / (2 * variance + 1e-9)), value };
  });
  for (let step = 0; ; step++) {
    const total = meanOf(result, () => 1);
    for (const point of result) point.probability /= total;
    const found = meanOf(result, ({ value }) => value);
    const spread = meanOf(result, ({ value }) => (value - found) ** 2);
    if (step === 6 || !(spread > 1e-9) || Math.abs(found - mean) < 2e-3 * mean) return result;
    const largest = 2 / Math.max(...result.map(({ value }) => Math.abs(value - found)));
    const tilt = Math.max(-largest, Math.min(largest, (mean - found) / spread));
    for (const point of result) point.probability *= Math.exp(tilt * (point.value - found));
  }
}
