import { meanBatch } from './pictures.js';

/**
 * What describes a stream of batches, whether it is computed from a model or measured on a sequence. Gaps lie between
 * batches, and counts are of frames. A value is null where it does not exist, or the sequence is too short to tell.
 */
export interface TrafficStatistics {
  /** Frames a second. */
  rate: number;
  batchRate: number;
  /** `batchSizes[k]` is the share of the batches that hold k frames. */
  batchSizes: readonly number[];
  /** The squared coefficient of variation of a gap. */
  scv: number;
  /** E[gap^order]. */
  gapMoment(order: number): number;
  /** P(gap > time). */
  gapTail(time: number): number;
  /** The correlation of two gaps, `lag` batches apart. */
  autocorrelation(lag: number): number | null;
  /** The index of dispersion for counts: the variance over the mean of the frames in a window of this many seconds. */
  idc(window: number): number | null;
}

/** The variance of the rate that is measured over a window, in 1/s². */
export function rateVariance(statistics: TrafficStatistics, window: number): number | null {
  const idc = statistics.idc(window);
  return idc === null ? null : (idc * statistics.rate) / window;
}

/** The variance–time estimate: the least-squares slope of log variance against log window is 2H − 2. */
export function hurstEstimate(statistics: TrafficStatistics, windows: readonly number[]): number | null {
  const centre = windows.reduce((total, window) => total + Math.log(window), 0) / windows.length;
  let [covariance, spread] = [0, 0];
  for (const window of windows) {
    const variance = rateVariance(statistics, window);
    if (!variance) return null;
    covariance += (Math.log(window) - centre) * Math.log(variance);
    spread += (Math.log(window) - centre) ** 2;
  }
  return 1 + covariance / spread / 2;
}

/** The variance of the frames in a batch over their mean, from the probabilities of 1, 2, … frames. */
export function batchDispersion(shares: readonly number[]): number {
  const mean = meanBatch(shares);
  return shares.reduce((total, share, k) => total + share * (k + 1 - mean) ** 2, 0) / mean;
}

/** An independent batch every `interval` seconds. */
export function periodicStatistics(interval: number, batch: readonly number[] = [1]): TrafficStatistics {
  const mean = meanBatch(batch);
  return {
    rate: mean / interval,
    batchRate: 1 / interval,
    batchSizes: [0, ...batch],
    scv: 0,
    gapMoment: (order) => interval ** order,
    gapTail: (time) => +(interval > time),
    autocorrelation: () => null,
    idc: (window) => {
      const fraction = (window / interval) % 1;
      return (mean * fraction * (1 - fraction) * interval) / window + batchDispersion(batch);
    },
  };
}
