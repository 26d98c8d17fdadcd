import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Exchange } from '../phy/exchange.js';

/**
 * The clock, and what every station hears. Times pass between the simulator's parts in these fields, because V8
 * allocates a number that is passed to a function it has not inlined.
 */
export class Medium {
  /** The instant of the event in hand. */
  now = REAL_ZERO;
  /** The end of the last transmission, or of the one in hand. */
  busyUntil = REAL_ZERO;
  /** Until when those who took no part hold it for busy: the NAV. */
  reservedUntil = REAL_ZERO;
  /** For how long, by `now`, anything has been on the air. */
  onAir = REAL_ZERO;
}

/** For how long the frames of an exchange have been on the air, `elapsed` after its start. */
export function airtimeWithin({ rts, cts, data, ack, gap, dataStart }: Exchange, elapsed: number): number {
  // Of a frame of length a, (|t| − |t − a| + a) / 2 has passed t after its start. This form needs no branch.
  const sinceCts = elapsed - rts - gap;
  const sinceData = elapsed - dataStart;
  const sinceAck = sinceData - data - gap;
  const fromStarts = Math.abs(elapsed) + Math.abs(sinceCts) + Math.abs(sinceData) + Math.abs(sinceAck);
  const fromEnds =
    Math.abs(elapsed - rts) + Math.abs(sinceCts - cts) + Math.abs(sinceData - data) + Math.abs(sinceAck - ack);
  return (fromStarts - fromEnds + rts + cts + data + ack) / 2;
}
