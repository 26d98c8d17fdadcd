import type { Activity, Timeline } from '../drawings.js';
import type { StationGroup } from '../network.js';
import type { Exchange } from '../phy/exchange.js';
import type { Medium } from './medium.js';

interface Station {
  readonly name: string;
}

/** Since when a station has been counting down for a frame. */
export interface Countdown {
  station: Station;
  start: number;
}

const ENOUGH_TRANSMISSIONS = 10;
const LONGEST_MS = 20;
const MOST_LANES = 16;

export function stationName({ name, count }: StationGroup, member: number): string {
  return count > 1 ? `${name} ${member + 1}` : name;
}

/** Draws a lane a station. An answer goes in the lane of the station that it answers. Frames begin at the medium's `now`. */
export class TimelineRecorder {
  private readonly spans: { station: Station; start: number; end: number; activity: Activity }[] = [];
  private transmissions = 0;

  constructor(
    private readonly stations: readonly Station[],
    private readonly medium: Medium,
  ) {}

  /** Runs a cell on from its next event, at `start`, until there is enough to see. */
  record(start: number, runUntil: (end: number) => void): Timeline {
    for (let ms = 1; ms <= LONGEST_MS && start < Infinity && this.transmissions < ENOUGH_TRANSMISSIONS; ms++) {
      runUntil(start + ms / 1000);
    }
    return this.timeline();
  }

  /** The medium turns busy now. */
  backoff(countdowns: Countdown[]): void {
    this.transmissions++;
    const starts = new Map<Station, number>();
    for (const { station, start } of countdowns) starts.set(station, Math.min(start, starts.get(station) ?? Infinity));
    for (const [station, start] of starts) {
      if (start < this.medium.now) this.spans.push({ station, start, end: this.medium.now, activity: 'backoff' });
    }
  }

  exchange(station: Station, { rts, cts, data, ack, gap, dataStart }: Exchange, lost: boolean): void {
    this.add(station, 'rts', 0, rts);
    this.add(station, 'cts', rts + gap, cts);
    this.add(station, lost ? 'error' : 'data', dataStart, data);
    if (!lost) this.add(station, 'ack', dataStart + data + gap, ack);
  }

  collision(station: Station, { opening }: Exchange): void {
    this.add(station, 'collision', 0, opening);
  }

  /** A CF-End is drawn like an ACK. */
  control(station: Station, { data }: Exchange): void {
    this.add(station, 'ack', 0, data);
  }

  /** In a large cell, the stations that sent come before those that only waited. */
  private timeline(): Timeline {
    const senders = this.spans.filter(({ activity }) => activity !== 'backoff');
    const shown = new Set([...new Set([...senders, ...this.spans].map(({ station }) => station))].slice(0, MOST_LANES));
    const lanes = this.stations.filter((station) => shown.has(station));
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

  private add(station: Station, activity: Activity, offset: number, airtime: number): void {
    const start = this.medium.now + offset;
    if (airtime > 0) this.spans.push({ station, start, end: start + airtime, activity });
  }
}
