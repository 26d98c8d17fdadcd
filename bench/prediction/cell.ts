import { TOTAL } from '../../src/engine/measurement.js';
import { sum } from '../../src/engine/numerics/matrices.js';
import { meanFrameRate, type Source } from '../../src/engine/traffic/source.js';
import { dot11b } from '../../src/engine/wifi/phy/standards.js';
import { simulateNetwork } from '../../src/engine/wifi/simulator/simulate.js';
import { atLoad, flow, network, stations } from '../accuracy/networks.js';

export interface Cell {
  stations: number;
  buffer: number;
  /** As a share of the capacity. */
  load: number;
  /** Of the trace. It sets the length of a run. */
  meanBatch: number;
}

/** Means over the runs, with their standard errors. */
export type Estimates = Record<'delay' | 'loss', { mean: number; error: number }>;

const PHY = dot11b({ dataRate: 11e6 });
/** Periodic stations keep their phases for a whole run, so there are many short runs. */
const RUNS = { fewest: 40, batches: 600, buffers: 12 };
const PRECISION = { delay: 0.03, loss: 0.1, leastLoss: 0.001 };
const MOST_FRAMES = Number(process.env.FRAMES ?? 2e7);

export function simulated(source: Source, cell: Cell): Estimates {
  const group = stations(PHY, cell.stations, cell.buffer, flow('stations', source, 1500));
  const loaded = atLoad(network([group]), cell.load);
  const frames = Math.max(RUNS.batches * cell.meanBatch, RUNS.buffers * cell.buffer);
  const duration = frames / meanFrameRate(loaded.groups[0].queues[0].flows[0].source);
  const runs: Record<string, number>[] = [];
  for (;;) {
    const measured = simulateNetwork(loaded, { duration, warmup: duration / 4, seed: 1, run: runs.length });
    runs.push(
      Object.fromEntries(
        measured.filter(({ subject }) => subject === TOTAL).map((each) => [each.metric, each.value ?? 0]),
      ),
    );
    if (runs.length < RUNS.fewest || runs.length % 10 !== 0) continue;
    const [delay, loss] = [weighted(runs, 'delay', 'throughput'), weighted(runs, 'loss', 'offered')];
    const isPrecise =
      delay.error < PRECISION.delay * delay.mean &&
      loss.error < PRECISION.loss * Math.max(loss.mean, PRECISION.leastLoss);
    if (isPrecise || runs.length * frames * cell.stations > MOST_FRAMES) return { delay, loss };
  }
}

/** The mean over all frames, in which a busy run counts for more. */
function weighted(runs: Record<string, number>[], metric: string, weight: string): Estimates['delay'] {
  const total = sum(runs.map((run) => run[weight]));
  const mean = sum(runs.map((run) => run[metric] * run[weight])) / total;
  return { mean, error: Math.sqrt(sum(runs.map((run) => ((run[metric] - mean) * run[weight]) ** 2))) / total };
}
