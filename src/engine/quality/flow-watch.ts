import type { CurveRequests, RunSettings } from '../measurement.js';
import { LogHistogram } from '../numerics/log-histogram.js';
import { SERIES_BINS, seriesStep } from './metrics.js';

/** What needs each frame to be traced back to its source. */
const WATCHED = ['jitter', 'burstDelay', 'burstMiss', 'age', 'throughputAt', 'queueLengthAt', 'delayAt'];

export function needsWatch(curves: CurveRequests): boolean {
  return WATCHED.some((metric) => curves[metric] !== undefined);
}

/** Follows the sources of one flow through the measured time of a run. Frames may be reported out of the order of time. */
export class FlowWatch {
  readonly sources: SourceWatch[] = [];
  readonly start: number;
  readonly end: number;
  readonly step: number;
  /** Of the batches that were delivered whole, and how many were not. */
  readonly burstDelays = new LogHistogram();
  burstDelay = 0;
  brokenBursts = 0;
  /** By bin. The last entry takes what comes after the end. */
  readonly bits = new Float64Array(SERIES_BINS + 1);
  readonly frames = new Float64Array(SERIES_BINS + 1);
  readonly delays = new Float64Array(SERIES_BINS + 1);
  /** The change in the queue's length in each bin, and what the changes add to that bin's integral of it. */
  private readonly changes = new Float64Array(SERIES_BINS + 1);
  private readonly partialStays = new Float64Array(SERIES_BINS + 1);

  constructor({ warmup, duration }: RunSettings) {
    this.start = warmup;
    this.end = warmup + duration;
    this.step = seriesStep(duration);
  }

  addSource(isSilent = false): SourceWatch {
    return (this.sources[this.sources.length] = new SourceWatch(this, isSilent));
  }

  covers(time: number): boolean {
    return time >= this.start && time < this.end;
  }

  binOf(time: number): number {
    return Math.min(Math.max(Math.floor((time - this.start) / this.step + 1e-9), 0), SERIES_BINS);
  }

  changeLength(time: number, change: number): void {
    const bin = this.binOf(time);
    this.changes[bin] += change;
    this.partialStays[bin] += change * (this.start + (bin + 1) * this.step - Math.max(time, this.start));
  }

  meanLengthIn(bin: number): number {
    const before = this.changes.subarray(0, bin).reduce((total, change) => total + change, 0);
    return Math.max(0, before + this.partialStays[bin] / this.step);
  }
}

/** One copy of a flow. A batch is known by its time of arrival. */
export class SourceWatch {
  deliveredBits = 0;
  delivered = 0;
  lost = 0;
  delay = 0;
  jitter = 0;
  jitterSamples = 0;
  /** The integral of the age, and the time over which it is known. */
  ageIntegral = 0;
  agedTime = 0;
  private lastDelay = NaN;
  private newest = NaN;
  private agedUntil = 0;
  private readonly bursts = new Map<number, { left: number; isWhole: boolean; end: number }>();

  constructor(
    private readonly flow: FlowWatch,
    /** It offers nothing. */
    readonly isSilent: boolean,
  ) {}

  /** Each of the frames must later be delivered or lost. */
  arrive(time: number, frames: number): void {
    const burst = this.bursts.get(time);
    if (burst) burst.left += frames;
    else this.bursts.set(time, { left: frames, isWhole: true, end: time });
    this.flow.changeLength(time, frames);
  }

  lose(arrival: number, now: number): void {
    if (this.flow.covers(now)) this.lost++;
    this.leave(arrival, now, false);
  }

  deliver(arrival: number, now: number, bits: number): void {
    const { flow } = this;
    const delay = now - arrival;
    if (flow.covers(now)) {
      const bin = flow.binOf(now);
      flow.bits[bin] += bits;
      flow.frames[bin]++;
      flow.delays[bin] += delay;
      this.deliveredBits += bits;
      this.delivered++;
      this.delay += delay;
      if (this.lastDelay >= 0) {
        this.jitter += Math.abs(delay - this.lastDelay);
        this.jitterSamples++;
      }
    }
    this.lastDelay = delay;
    this.ageUntil(now);
    if (!(this.newest > arrival)) this.newest = arrival;
    this.leave(arrival, now, true);
  }

  ageUntil(time: number): void {
    const from = Math.max(this.agedUntil, this.flow.start);
    const to = Math.min(time, this.flow.end);
    this.agedUntil = Math.max(this.agedUntil, time);
    if (to <= from || Number.isNaN(this.newest)) return;
    this.ageIntegral += (to - from) * ((from + to) / 2 - this.newest);
    this.agedTime += to - from;
  }

  private leave(arrival: number, now: number, isDelivered: boolean): void {
    const { flow } = this;
    const burst = this.bursts.get(arrival);
    // The frames of a saturated source never arrive.
    if (!burst) return;
    flow.changeLength(now, -1);
    burst.isWhole &&= isDelivered;
    burst.end = Math.max(burst.end, now);
    if (--burst.left > 0) return;
    this.bursts.delete(arrival);
    if (!flow.covers(burst.end)) return;
    if (!burst.isWhole) flow.brokenBursts++;
    else {
      flow.burstDelays.add(burst.end - arrival);
      flow.burstDelay += burst.end - arrival;
    }
  }
}
