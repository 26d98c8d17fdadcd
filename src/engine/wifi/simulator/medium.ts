import { REAL_ZERO } from '../../numerics/real-zero.js';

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
