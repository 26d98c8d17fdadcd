import { sum } from '../numerics/matrices.js';
import type { TraceSource } from './source.js';
import type { TrafficStatistics } from './statistics.js';

/** The fewest windows, laid end to end, from which a variance is reported. */
const FEWEST_WINDOWS = 8;

/** Gaps that vary less than this are constant but for rounding. */
const ROUNDING_SCV = 1e-12;

/** The statistics of a recorded or sampled sequence of at least one batch and of positive length. */
export class MeasuredStatistics implements TrafficStatistics {
  readonly rate: number;
  readonly batchRate: number;
  readonly batchSizes: number[];
  readonly scv: number;
  readonly duration: number;

  private readonly gaps: Float64Array;
  private readonly batches: Uint32Array;

  constructor({ gaps, batches, timeScale }: Omit<TraceSource, 'kind'>) {
    this.gaps = timeScale === 1 ? gaps : gaps.map((gap) => gap * timeScale);
    this.batches = batches;
    this.duration = sum(this.gaps);
    this.rate = sum(batches) / this.duration;
    this.batchRate = gaps.length / this.duration;
    const counts = new Array<number>(batches.reduce((largest, size) => Math.max(largest, size), 0) + 1).fill(0);
    for (const size of batches) counts[size]++;
    this.batchSizes = counts.map((count) => count / batches.length);
    const scv = this.covariance(0);
    this.scv = scv > ROUNDING_SCV ? scv : 0;
  }

  gapMoment(order: number): number {
    return this.gaps.reduce((total, gap) => total + gap ** order, 0) / this.gaps.length;
  }

  gapTail(time: number): number {
    return this.gaps.reduce((count, gap) => count + +(gap > time), 0) / this.gaps.length;
  }

  autocorrelation(lag: number): number | null {
    return this.scv > 0 && lag < this.gaps.length - 1 ? this.covariance(lag) / this.scv : null;
  }

  /** From windows laid end to end. Empty windows are counted without being visited. */
  idc(window: number): number | null {
    const { gaps, batches } = this;
    const windows = Math.floor(this.duration / window);
    if (windows < FEWEST_WINDOWS) return null;
    const expected = this.rate * window;
    let [time, current, count, frames, squares, visited] = [0, 0, 0, 0, 0, 0];
    for (let i = 0; current < windows; i++) {
      const index = i < gaps.length ? Math.floor((time += gaps[i]) / window) : windows;
      if (index !== current) {
        frames += count;
        squares += (count - expected) ** 2;
        visited++;
        current = index;
        count = 0;
      }
      count += batches[i];
    }
    const mean = frames / windows;
    const spread = squares + (windows - visited) * expected ** 2 - windows * (mean - expected) ** 2;
    return frames > 0 ? Math.max(spread, 0) / (windows - 1) / mean : null;
  }

  /** The frames that have arrived by each of these rising times. */
  framesBy(times: readonly number[]): number[] {
    const { gaps, batches } = this;
    let [next, clock, frames] = [0, gaps[0], 0];
    return times.map((time) => {
      for (; next < gaps.length && clock <= time; clock += gaps[++next]) frames += batches[next];
      return frames;
    });
  }

  /** Of gaps in units of their mean. */
  private covariance(lag: number): number {
    const { gaps, batchRate } = this;
    let total = 0;
    for (let i = lag; i < gaps.length; i++) total += (gaps[i] * batchRate - 1) * (gaps[i - lag] * batchRate - 1);
    return total / (gaps.length - lag);
  }
}
