import { sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import type { QueueChain } from './queue-chain.js';

/** Term j is the rate, in each phase, of frames that arrive behind j others of their own batch. */
export function ranksInBatch(D: MatrixSeries): MatrixSeries {
  return D.slice(1).rowSums().tails();
}

/** How full a queue is, up to `top` frames. In an unlimited buffer, `top` stands for that many or more. */
export class Occupancy {
  /** The share of time in each arrival phase with no frame. */
  readonly idle: MatrixSeries;
  /** Term j is the chain's weight with j frames waiting, per second. */
  readonly weights: MatrixSeries;
  /** The share of time with n frames, for n = 0 … top. */
  readonly levels: Float64Array;
  /**
   * The frames a second that arrive behind n others; the last entry is those behind `top` or more. Each level is
   * crossed as often up as down, so these are also the departures that leave n frames behind.
   */
  readonly arrivals: Float64Array;

  constructor(
    D: MatrixSeries,
    readonly chain: QueueChain,
    levelZero: MatrixSeries,
    weights: MatrixSeries,
  ) {
    const top = weights.length;
    const joint = MatrixSeries.concat([levelZero.times(chain.idle), weights.times(chain.serving[0], top - 1)]);
    const scale = 1 / sum(joint.data);
    const shares = joint.scaled(scale);
    this.idle = shares.term(0);
    this.weights = weights.scaled(scale);
    this.levels = shares.rowSums().data;
    this.arrivals = shares.times(ranksInBatch(D), top).data;
  }

  get top(): number {
    return this.weights.length;
  }
}

/** The sum of the entries after entry n. */
export function sumBeyond(values: Float64Array, n: number): number {
  return sum(values.subarray(n + 1));
}
