import { REAL_ZERO } from '../../numerics/real-zero.js';
import { ackTimeout, type Airtimes } from './airtime.js';
import type { Phy } from './phy.js';

/** Slots and airtimes often meet a limit exactly, and the rounding of the clock must not decide. */
export const ROUNDING = 1e-9;

/** How long a station takes to sense that another has begun: 4 µs, or half a slot if that is less. */
export function sensingTime({ slot }: Phy): number {
  return Math.min(4e-6 + ROUNDING, slot / 2);
}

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
