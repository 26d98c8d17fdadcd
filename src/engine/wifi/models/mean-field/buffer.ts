import { solveBmapBatchM1K, solveBmapM1K, type BufferSolution } from '../../../queues/bmap-m1k.js';
import type { Cell } from '../shared/cell.js';
import { saturatedOccupancy, type QueueState } from '../shared/channel.js';
import type { Occupancy } from '../shared/contention.js';
import { feedSizeOf, type MergedArrivals } from '../shared/feed.js';
import { meanDepartures, meanOver, meanTime, servicesOf, type MeanService } from '../shared/service.js';
import type { Variant } from '../shared/solution.js';
import { firstBuffer } from '../unlimited/unlimited.js';

/** One queue under a given channel. */
export interface SolvedBuffer extends Occupancy {
  /** Frames a second that leave it, delivered or dropped. */
  servedRate: number;
  serviceTime: number;
  /** The frames in the access that the mean frame leaves in. Large accesses hold more frames, so it exceeds `take`. */
  takeOfFrames?: number;
  /** Absent for a saturated queue. */
  solution?: BufferSolution;
}

/** The most multiplications in one solution of a queue's chain, and the most numbers that it stores. */
const MAX_WORK = 1e9;
const MAX_ENTRIES = 3e7;

/** The first queue whose chain is too large, as a clause. */
export function bufferSizeLimit({ contenders }: Cell): string | undefined {
  for (const { group, queue, largestTake, frameRate } of contenders) {
    if (frameRate === Infinity) continue;
    const { phases, largestBatch } = feedSizeOf(queue);
    const states = (firstBuffer(queue) + 1) * phases;
    const [down, up] = [largestTake * phases, (largestBatch + 1) * phases];
    if (states * (down + up) <= MAX_ENTRIES && states * down * up <= MAX_WORK) continue;
    return (
      `the chain of \`${group.name}\` is too large, with ${phases.toLocaleString('en-US')} phases, ` +
      `batches of up to ${largestBatch} and a buffer of ${firstBuffer(queue)}`
    );
  }
  return undefined;
}

export function serviceTimeOf(services: readonly MeanService[], variant: Variant): number {
  return variant === 'original' ? meanOver(services, ({ timeIfDelivered }) => timeIfDelivered) : meanTime(services);
}

/** BMAP/M/1/K. A queue with no feed is saturated. */
export function solveBuffer(state: QueueState, feed: MergedArrivals | undefined, variant: Variant): SolvedBuffer {
  const { contender, services } = state;
  const serviceTime = serviceTimeOf(services, variant);
  if (!feed)
    return { ...saturatedOccupancy(contender), serviceTime, servedRate: meanDepartures(services) / serviceTime };
  if (contender.largestTake > 1) return { ...solveBatchBuffer(state, feed, variant), serviceTime };
  const solution = solveBmapM1K(feed.D, 1 / serviceTime, contender.queue.buffer);
  return { busy: solution.busy, take: 1, servedRate: solution.acceptedRate, serviceTime, solution };
}

/** A service takes all the frames that fit into one access, and is exponential with the mean for that many. */
function solveBatchBuffer(
  { contender, view }: QueueState,
  feed: MergedArrivals,
  variant: Variant,
): Omit<SolvedBuffer, 'serviceTime'> {
  const { largestTake, queue } = contender;
  const byTake = Array.from({ length: largestTake }, (_, index) => {
    const services = servicesOf(contender, index + 1, view);
    const rate = 1 / serviceTimeOf(services, variant);
    return { rate, rates: departureRates(rate, meanDepartures(services), index + 1) };
  });
  const takeAt = (level: number): number => Math.min(level, largestTake);
  const service = { largest: largestTake, rates: (level: number) => byTake[takeAt(level) - 1].rates };
  const solution = solveBmapBatchM1K(feed.D, service, queue.buffer);
  let [services, frames, squares] = [0, 0, 0];
  for (let level = 1; level <= queue.buffer; level++) {
    const rate = solution.levels[level] * byTake[takeAt(level) - 1].rate;
    services += rate;
    frames += rate * takeAt(level);
    squares += rate * takeAt(level) ** 2;
  }
  return {
    busy: solution.busy,
    take: services > 0 ? frames / services : 1,
    takeOfFrames: services > 0 ? Math.min(squares / frames, largestTake) : 1,
    servedRate: solution.acceptedRate,
    solution,
  };
}

/** Frames lost from an A-MPDU stay behind, so the mean that leaves is met by the two whole numbers around it. */
function departureRates(rate: number, mean: number, take: number): number[] {
  const rates = new Array<number>(take).fill(0);
  const fewer = Math.min(Math.floor(mean), take - 1);
  if (fewer > 0) rates[fewer - 1] = rate * Math.max(0, fewer + 1 - mean);
  rates[fewer] = rate * (mean - fewer);
  return rates;
}
