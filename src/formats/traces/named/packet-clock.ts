import { quoted, TraceError } from '../../../engine/traces/trace.js';
import { Clock } from '../../table/clock.js';
import type { EventLog } from '../event-log.js';
import { areDeltas } from '../time-order.js';

/** A time of day, perhaps behind a date, or seconds. */
export const STAMP = String.raw`(?:\d{4}[-/][\d-]{3,5} )?\d{1,2}:\d\d:\d\d(?:[.,]\d+)?Z?|\d+[.,]\d+`;

/** Reads the times that tcpdump and tshark print, in any of their displays. */
export class PacketClock {
  private readonly clock = new Clock('.');
  private readonly showsDeltas: boolean;
  private elapsed = 0;

  /** `stamps` are those of the first packets. */
  constructor(stamps: string[], { assumptions }: EventLog) {
    // A time since the packet before is seconds, or a time of day that starts at zero.
    const spans = stamps.map(spanIn);
    this.showsDeltas = (spans[0] === 0 || !stamps[0]?.includes(':')) && areDeltas(spans);
    if (this.showsDeltas) assumptions.push('Each time is that since the packet before.');
  }

  read(stamp: string, line: number): number {
    const time = this.showsDeltas ? (this.elapsed += spanIn(stamp)) : this.clock.read(stamp.replace(',', '.'));
    if (Number.isFinite(time)) return time;
    throw new TraceError(`${quoted(stamp)} is not a valid time.`, { line });
  }
}

function spanIn(stamp: string): number {
  return stamp
    .replace(',', '.')
    .split(':')
    .reduce((total, part) => 60 * total + Number(part), 0);
}
