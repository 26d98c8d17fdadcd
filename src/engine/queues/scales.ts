import { linearGrid, logarithmicGrid, roundUp, wholeLogarithmicGrid } from '../numerics/grids.js';
import { BmapStatistics } from '../traffic/bmap-statistics.js';
import { bmapFromPoisson } from '../traffic/bmap.js';
import { memoryTime } from '../traffic/memory-time.js';
import { largestBatch, meanFrameRate } from '../traffic/source.js';
import { tailDecay, type Decay } from './decay.js';
import { isDeterministic, isStable, offeredLoad, serviceMoment, type Queue } from './queue.js';

// Rough sizes of a queue, from which its charts and its runs are laid out.

/** A plotted tail falls by about exp(−PLOTTED_DECAY), or nine decades. */
const PLOTTED_DECAY = 21;
/** Where the plot of a queue without a known decay rate ends. */
const LONGEST_GUESS = 10_000;

function roughDecay({ arrivals, service }: Queue): Decay {
  return tailDecay(arrivals.kind === 'bmap' ? arrivals.D : bmapFromPoisson(meanFrameRate(arrivals)), service, 12);
}

/** A small batch is over before the tail starts to fall; a large one is part of the tail. */
function largeBatch({ arrivals }: Queue): number {
  return arrivals.kind === 'bmap' ? Math.min(arrivals.D.length - 1, 20) : largestBatch(arrivals);
}

export function plottedLengths(queue: Queue): number[] {
  const { arrivals, buffer } = queue;
  if (!isStable(queue)) return [0];
  if (buffer <= 200) return linearGrid(buffer, 1);
  if (isDeterministic(queue) && buffer === Infinity) return linearGrid(largestBatch(arrivals), 1);
  if (arrivals.kind === 'trace' || arrivals.kind === 'pictures')
    return [0, ...wholeLogarithmicGrid(Math.min(buffer, LONGEST_GUESS))];
  const end = Math.min(buffer, Math.ceil(PLOTTED_DECAY / roughDecay(queue).perFrame) + largeBatch(queue));
  const grid = linearGrid(end, Math.max(roundUp(end / 100), 1));
  return end === buffer && grid.at(-1) !== end ? [...grid, end] : grid;
}

/** In round parts of the mean service, so that under deterministic service few of them differ in their remainder. */
export function plottedDelays(queue: Queue): number[] {
  if (!isStable(queue)) return [0];
  const { arrivals, service, buffer } = queue;
  const mean = serviceMoment(service, 1);
  const full =
    buffer * mean + 8 * Math.sqrt(buffer * Math.max(serviceMoment(service, 2) - mean ** 2, 1e-30 * mean ** 2));
  if (isDeterministic(queue) && buffer === Infinity) return linearGrid(largestBatch(arrivals) * mean, mean / 2);
  if (arrivals.kind === 'trace' || arrivals.kind === 'pictures')
    return logarithmicGrid(mean / 2, Math.min(full, LONGEST_GUESS * mean), 10);
  const end = Math.min(full, PLOTTED_DECAY / roughDecay(queue).perSecond + largeBatch(queue) * mean);
  return linearGrid(end, roundUp(end / mean / 80) * mean);
}

/** How long the queue remembers its state: its traffic's memory, or its length's as a reflected Brownian motion. */
export function relaxationTime(queue: Queue): number {
  const { arrivals, service, buffer } = queue;
  if (!isStable(queue)) return 0;
  const [load, mean] = [offeredLoad(queue), serviceMoment(service, 1)];
  const idc = arrivals.kind === 'bmap' ? new BmapStatistics(arrivals.D).idcLimit() : 0;
  const variance = load * idc + serviceMoment(service, 2) / mean ** 2 - 1;
  const drift = Math.abs(1 - load);
  const services = variance > 1e-9 ? Math.min(variance / drift ** 2, buffer ** 2 / variance) : 0;
  const filling = load > 1 + 1e-9 ? Math.min(buffer / drift, buffer ** 2 / Math.max(variance, 1e-9)) : 0;
  return Math.max(memoryTime(arrivals), mean * Math.max(Math.min(services, buffer / drift), filling));
}
