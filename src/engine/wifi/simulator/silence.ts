import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Medium } from './medium.js';
import type { ChannelTally } from './tallies.js';

/** Divides the time between transmissions into the space after the last one, idle time, and backoff. */
export class Silence {
  /** The tally accounts for the time up to here. */
  since = REAL_ZERO;

  /** In `shortestSpace` after a transmission nobody may send. */
  constructor(
    private readonly medium: Medium,
    private readonly tally: ChannelTally,
    private readonly shortestSpace: number,
  ) {}

  /** Books it up to now. Some queue has had a frame from `backlog.since` on. */
  book(backlog: { since: number }, followsFailure: boolean): void {
    const { tally, since } = this;
    const { now, reservedUntil } = this.medium;
    const spaceEnd = clamp(reservedUntil + this.shortestSpace, since, now);
    const idleEnd = clamp(backlog.since, spaceEnd, now);
    if (followsFailure) tally.failure += spaceEnd - since;
    else tally.success += spaceEnd - since;
    tally.idle += idleEnd - spaceEnd;
    tally.backoff += now - idleEnd;
    this.since = now;
  }
}

function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}
