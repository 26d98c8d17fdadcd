import type { Exchange } from '../phy/exchange.js';
import type { Medium } from './medium.js';
import type { StationQueue } from './station-queue.js';
import type { Station } from './station.js';

type Activity = 'backoff' | 'rts' | 'cts' | 'data' | 'ack' | 'collision' | 'error';

/** A few milliseconds of a run, a lane a station. An answer is drawn in the lane of the station that it answers. */
export interface Timeline {
  kind: 'timeline';
  lanes: string[];
  /** Times count from the first span. */
  spans: { lane: number; start: number; end: number; activity: Activity }[];
}

const ENOUGH_TRANSMISSIONS = 10;
const MOST_LANES = 16;

export class TimelineRecorder {
  private readonly spans: { station: Station; start: number; end: number; activity: Activity }[] = [];
  private transmissions = 0;

  constructor(
    private readonly queues: readonly StationQueue[],
    private readonly medium: Medium,
  ) {}

  get isFull(): boolean {
    return this.transmissions >= ENOUGH_TRANSMISSIONS;
  }

  /** The medium turns busy now. Draws how long each station with a frame has been counting down. */
  backoff(): void {
    this.transmissions++;
    const starts = new Map<Station, number>();
    for (const { station, backlogged, buffer, offGrid, resume, grid } of this.queues) {
      if (!backlogged) continue;
      const start = Math.max(buffer.headSince, offGrid ? resume : grid.resume);
      starts.set(station, Math.min(start, starts.get(station) ?? Infinity));
    }
    for (const [station, start] of starts) {
      if (start < this.medium.now) this.spans.push({ station, start, end: this.medium.now, activity: 'backoff' });
    }
  }

  exchange(queue: StationQueue, lost: boolean): void {
    const { rts, cts, data, ack, gap, dataStart } = queue.buffer.exchange;
    this.add(queue, 'rts', 0, rts);
    this.add(queue, 'cts', rts + gap, cts);
    this.add(queue, lost ? 'error' : 'data', dataStart, data);
    if (!lost) this.add(queue, 'ack', dataStart + data + gap, ack);
  }

  collision(queue: StationQueue): void {
    this.add(queue, 'collision', 0, queue.buffer.exchange.opening);
  }

  /** A CF-End is drawn like an ACK. */
  control(queue: StationQueue, { data }: Exchange): void {
    this.add(queue, 'ack', 0, data);
  }

  /** In a large cell, the stations that sent come before those that only waited. */
  timeline(): Timeline {
    const senders = this.spans.filter(({ activity }) => activity !== 'backoff');
    const shown = new Set([...new Set([...senders, ...this.spans].map(({ station }) => station))].slice(0, MOST_LANES));
    const lanes = [...new Set(this.queues.map(({ station }) => station))].filter((station) => shown.has(station));
    const spans = this.spans.filter(({ station }) => shown.has(station));
    const origin = Math.min(...spans.map(({ start }) => start));
    return {
      kind: 'timeline',
      lanes: lanes.map(({ name }) => name),
      spans: spans.map(({ station, start, end, activity }) => ({
        lane: lanes.indexOf(station),
        start: start - origin,
        end: end - origin,
        activity,
      })),
    };
  }

  private add({ station }: StationQueue, activity: Activity, offset: number, airtime: number): void {
    const start = this.medium.now + offset;
    if (airtime > 0) this.spans.push({ station, start, end: start + airtime, activity });
  }
}
