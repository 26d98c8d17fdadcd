import { sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { sumBeyond } from '../queues/occupancy.js';
import { moment, type QueueCurves, type QueueMeans } from '../queues/solution.js';

/** What a multiplexer reports of its buffer. */
export interface Backlog {
  means: Pick<QueueMeans, 'queueLength' | 'loss' | 'utilization' | 'tailDecay'>;
  curves: Pick<QueueCurves, 'lengthDistribution' | 'lengthTail' | 'lengthAsymptote'>;
}

/** `levels[n]` is the share of time with n cells. */
export function backlogFromLevels(levels: Float64Array, loss: number): Backlog {
  const lengthTail = (length: number): number => Math.min(sumBeyond(levels, length), 1);
  return {
    means: { queueLength: moment(levels, 1), loss, utilization: lengthTail(0) },
    curves: { lengthDistribution: (length) => levels[length] ?? 0, lengthTail },
  };
}

/** A distribution on 0, 1, … as a series, whose product is the convolution. */
export function scalarSeries(probabilities: ArrayLike<number>): MatrixSeries {
  return new MatrixSeries(probabilities.length, 1, 1, Float64Array.from(probabilities));
}

/**
 * From a weight for each level and phase. `arrivals[phase]` holds the probability or rate of each number of cells that
 * come together, and `room` says how many fit at a level.
 */
export function backlogFromWeights(
  weights: MatrixSeries,
  arrivals: MatrixSeries[],
  room: (level: number) => number,
): Backlog {
  // Entry n + 1 is the mean of (cells − n)⁺.
  const excesses = arrivals.map((cells) => cells.tails().tails().data);
  let [offered, lost] = [0, 0];
  for (let level = 0; level < weights.length; level++) {
    excesses.forEach((excess, phase) => {
      const weight = weights.data[level * arrivals.length + phase];
      offered += weight * (excess[1] ?? 0);
      lost += weight * (excess[room(level) + 1] ?? 0);
    });
  }
  return backlogFromLevels(weights.scaled(1 / sum(weights.data)).rowSums().data, lost / offered);
}
