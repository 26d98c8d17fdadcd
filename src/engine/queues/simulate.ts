import type { RunSettings } from '../measurement.js';
import { ModelError } from '../model-error.js';
import { AliasTable } from '../numerics/alias-table.js';
import type { LogHistogram } from '../numerics/log-histogram.js';
import { sum } from '../numerics/matrices.js';
import { Random } from '../numerics/random.js';
import type { SourceWatch } from '../quality/flow-watch.js';
import { bmapFromRenewal } from '../traffic/phase-type.js';
import { samplerFactory } from '../traffic/sampler.js';
import { SAME_TIME } from './delay-tail.js';
import { sumBeyond } from './occupancy.js';
import type { Queue, Service } from './queue.js';
import { lengthMoments, type QueueCurves, type QueueMeans } from './solution.js';

/** The frames that a simulated queue may hold, at 24 bytes each. */
const MOST_FRAMES = 2 ** 23;

export interface QueueSample {
  /** Those that need a frame are NaN if none came. */
  means: QueueMeans;
  curves: QueueCurves;
  offeredFrames: number;
  acceptedFrames: number;
}

/** What follows single frames, where a metric needs that. */
export interface Observers {
  delays?: LogHistogram;
  watch?: SourceWatch;
}

/** One run. `delayTail` is known only at `tailTimes`, which must rise. */
export function sampleQueue(
  queue: Queue,
  settings: RunSettings,
  tailTimes: readonly number[],
  { delays, watch }: Observers = {},
): QueueSample {
  const { warmup, duration, seed, run } = settings;
  const arrivals = samplerFactory(queue.arrivals)(new Random(seed, run, 0));
  const server = new Server(queue.buffer, serviceSampler(queue.service, new Random(seed, run, 1)), tailTimes);
  for (const end of [warmup, warmup + duration]) {
    server.forget();
    server.observers = { watch, delays: end > warmup ? delays : undefined };
    for (; arrivals.time < end; arrivals.advance()) {
      server.runUntil(arrivals.time);
      server.admit(arrivals.frames);
    }
    server.runUntil(end);
  }
  return server.sample(duration);
}

export function serviceSampler(service: Service, random: Random): () => number {
  if (service.kind === 'discrete') {
    const table = new AliasTable(service.probabilities);
    return () => service.times[table.draw(random)];
  }
  if (service.exits.length === 1) return () => random.exponential() / service.exits[0];
  const renewals = samplerFactory({ kind: 'bmap', D: bmapFromRenewal(service), loadScales: 'time' })(random);
  return () => {
    const start = renewals.time;
    renewals.advance();
    return renewals.time - start;
  };
}

/** Lindley's recursion. A frame's service is drawn when it arrives, so its delay is known at once. */
class Server {
  observers: Observers = {};
  private now = 0;
  /** The time that the frames present still need. */
  private work = 0;
  private length = 0;
  /** A ring of the departure times, oldest first from `head`. */
  private departures = new Float64Array(64);
  private head = 0;

  private timeAtLength = new Float64Array(64);
  private arrivalsAtLength = new Float64Array(64);
  /** Entry i counts the delays that exceed exactly i of the tail's times. */
  private readonly delayCounts: Float64Array;
  private totals = Server.noTotals();

  constructor(
    private readonly buffer: number,
    private readonly drawService: () => number,
    private readonly tailTimes: readonly number[],
  ) {
    this.delayCounts = new Float64Array(tailTimes.length + 1);
  }

  private static noTotals(): Record<'lost' | 'wait' | 'wait2' | 'delay' | 'delay2' | 'work' | 'work2', number> {
    return { lost: 0, wait: 0, wait2: 0, delay: 0, delay2: 0, work: 0, work2: 0 };
  }

  forget(): void {
    this.totals = Server.noTotals();
    for (const counts of [this.timeAtLength, this.arrivalsAtLength, this.delayCounts]) counts.fill(0);
  }

  /** A departure at the instant of an arrival comes first, whatever the rounding of the clock. */
  runUntil(time: number): void {
    const { departures, timeAtLength, totals, work } = this;
    const served = Math.min(time - this.now, work);
    const left = work - served;
    totals.work += (served * (work + left)) / 2;
    totals.work2 += (served * (work * work + work * left + left * left)) / 3;
    for (const due = time * (1 + 1e-14); this.length > 0 && departures[this.head] <= due; this.length--) {
      const departure = Math.min(departures[this.head], time);
      timeAtLength[this.length] += departure - this.now;
      this.now = departure;
      this.head = (this.head + 1) & (departures.length - 1);
    }
    timeAtLength[this.length] += time - this.now;
    this.now = time;
    this.work = this.length > 0 ? left : 0;
  }

  admit(frames: number): void {
    const { totals } = this;
    const accepted = Math.min(frames, this.buffer - this.length);
    const { delays, watch } = this.observers;
    totals.lost += frames - accepted;
    watch?.arrive(this.now, frames);
    for (let i = accepted; watch && i < frames; i++) watch.lose(this.now, this.now);
    for (let i = 0; i < accepted; i++) {
      if (this.length + 1 === this.departures.length) this.grow();
      const wait = this.work;
      const delay = (this.work += this.drawService());
      totals.wait += wait;
      totals.wait2 += wait * wait;
      totals.delay += delay;
      totals.delay2 += delay * delay;
      // A delay that meets a deadline but for rounding is in time.
      delays?.add(delay * (1 - SAME_TIME));
      watch?.deliver(this.now, this.now + delay, 1);
      this.delayCounts[this.timesBelow(delay)]++;
      this.arrivalsAtLength[this.length]++;
      this.departures[(this.head + this.length++) & (this.departures.length - 1)] = this.now + delay;
    }
  }

  sample(duration: number): QueueSample {
    const { totals, delayCounts, tailTimes } = this;
    const accepted = sum(delayCounts);
    const levels = this.timeAtLength.map((time) => time / duration);
    // Each level is crossed as often up as down, so arrivals find what departures leave.
    const departures = this.arrivalsAtLength.map((count) => count / accepted);
    return {
      means: {
        ...lengthMoments(levels, departures),
        delay: totals.delay / accepted,
        delayMoment2: totals.delay2 / accepted,
        wait: totals.wait / accepted,
        waitMoment2: totals.wait2 / accepted,
        virtualWait: totals.work / duration,
        virtualWaitMoment2: totals.work2 / duration,
        loss: totals.lost / (accepted + totals.lost),
        utilization: Math.min(sumBeyond(levels, 0), 1),
      },
      curves: {
        lengthDistribution: (length) => levels[length] ?? 0,
        departureDistribution: (length) => departures[length] ?? 0,
        lengthTail: (length) => Math.min(sumBeyond(levels, length), 1),
        delayTail: (time) => sumBeyond(delayCounts, tailTimes.indexOf(time)) / accepted,
      },
      offeredFrames: accepted + totals.lost,
      acceptedFrames: accepted,
    };
  }

  private timesBelow(delay: number): number {
    let [low, high] = [0, this.tailTimes.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (delay > this.tailTimes[middle] * (1 + SAME_TIME)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private grow(): void {
    const size = this.departures.length;
    if (size >= MOST_FRAMES) {
      throw new ModelError(`The simulated queue grew past ${MOST_FRAMES.toLocaleString('en-US')} frames.`);
    }
    const twice = (values: Float64Array): Float64Array<ArrayBuffer> => {
      const larger = new Float64Array(2 * size);
      larger.set(values);
      return larger;
    };
    this.timeAtLength = twice(this.timeAtLength);
    this.arrivalsAtLength = twice(this.arrivalsAtLength);
    // With the ring laid out twice, it reads on from `head` without wrapping.
    this.departures = twice(this.departures).copyWithin(size, 0, size);
  }
}
