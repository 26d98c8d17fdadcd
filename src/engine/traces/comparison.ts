import { logarithmicGrid } from '../numerics/grids.js';
import { sum } from '../numerics/matrices.js';
import type { MeasuredStatistics } from '../traffic/measured-statistics.js';
import type { TraceSource } from '../traffic/source.js';

/** Windows from the mean gap up to the longest of which the trace holds `fewest`. */
export function windowsFor({ batchRate, duration }: MeasuredStatistics, fewest: number): number[] {
  return logarithmicGrid(1 / batchRate, duration / fewest, 4);
}

/**
 * The mean time in a queue with a fixed service time and no limit, when the trace is replayed for ever at a load below
 * 1 (Lindley's recursion). The queue empties once in every loop, so the second loop is like all later ones.
 */
export function replayedDelay({ gaps, batches }: Pick<TraceSource, 'gaps' | 'batches'>, service: number): number {
  let [work, total] = [0, 0];
  for (let loop = 0; loop < 2; loop++) {
    total = 0;
    for (let i = 0; i < gaps.length; i++) {
      work = Math.max(0, work - gaps[i]);
      total += batches[i] * (work + (service * (batches[i] + 1)) / 2);
      work += batches[i] * service;
    }
  }
  return total / sum(batches);
}
