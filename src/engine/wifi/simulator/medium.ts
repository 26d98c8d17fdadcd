import { REAL_ZERO } from '../../numerics/real-zero.js';
import { ackTimeout, type Airtimes } from '../phy/airtime.js';
import type { Phy } from '../phy/phy.js';

/** Slots and airtimes often meet a limit exactly, and the rounding of the clock must not decide. */
export const ROUNDING = 1e-9;

/** The frames of one exchange. `rts` and `cts` are 0 without protection. */
export class Exchange implements Airtimes {
  rts = REAL_ZERO;
  cts = REAL_ZERO;
  data = REAL_ZERO;
  ack = REAL_ZERO;
  /** These two count from the start of the exchange. */
  dataStart = REAL_ZERO;
  duration = REAL_ZERO;
  /** From the end of one frame to the start of the next. */
  readonly gap: number;
  readonly propagation: number;
  readonly ackTimeout: number;
  readonly ctsTimeout: number;

  constructor(phy: Phy) {
    this.gap = phy.propagation + phy.sifs;
    this.propagation = phy.propagation;
    this.ackTimeout = ackTimeout(phy);
    this.ctsTimeout = ackTimeout(phy, phy.controlRate);
  }

  /** Call it when the airtimes have changed. */
  layOut(): this {
    this.dataStart = this.rts > 0 ? this.rts + this.cts + 2 * this.gap : 0;
    this.duration = this.dataStart + this.data + this.gap + this.ack + this.propagation;
    return this;
  }

  /** What is sent before any answer, and so what collides. */
  get opening(): number {
    return this.rts > 0 ? this.rts : this.data;
  }
}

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
