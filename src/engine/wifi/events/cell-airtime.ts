import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Psdu } from '../buffer/psdu.js';
import type { Phy } from '../phy/phy.js';
import { ChannelTally } from '../simulator/tallies.js';

/**
 * Divides the time of a cell. What it spends deferring to other cells is backoff or idle time, as it has something to
 * send or not.
 */
export class CellAirtime {
  tally = new ChannelTally();
  /** The time that delivered payload took at its data rate, and MPDUs that were lost from answered aggregates. */
  payload = REAL_ZERO;
  spoiled = REAL_ZERO;
  /** The space after a frame in which none of its radios may send. */
  shortestSpace = Infinity;
  private framesOnAir = 0;
  private backlog = 0;
  private bookedUntil = REAL_ZERO;
  private spaceUntil = REAL_ZERO;
  /** Time in use whose outcome is not known yet. */
  private undecided = REAL_ZERO;
  private hasFailed = false;
  private followsSuccess = false;

  constructor(
    readonly link: number,
    private readonly clock: { now: number },
  ) {}

  countAccess(): void {
    if (this.framesOnAir === 0) this.tally.accesses++;
  }

  beginFrame(): void {
    this.book();
    this.framesOnAir++;
    this.followsSuccess = false;
  }

  endFrame(): void {
    this.book();
    this.framesOnAir--;
    this.spaceUntil = Math.max(this.spaceUntil, this.clock.now + this.shortestSpace);
  }

  /** The medium is held until then, though nothing may be on the air. */
  reserve(until: number): void {
    this.spaceUntil = Math.max(this.spaceUntil, until + this.shortestSpace);
  }

  changeBacklog(change: number): void {
    if (this.backlog === 0 || this.backlog + change === 0) this.book();
    this.backlog += change;
  }

  /** The exchange in hand has been answered. */
  succeed({ exchangeStart }: { exchangeStart: number }): void {
    this.book();
    const own = this.hasFailed ? Math.min(this.undecided, this.clock.now - exchangeStart) : this.undecided;
    this.tally.success += own;
    this.tally.failure += this.undecided - own;
    this.undecided = 0;
    this.hasFailed = false;
    this.followsSuccess = this.framesOnAir === 0;
    this.spaceUntil = this.clock.now + this.shortestSpace;
  }

  fail(): void {
    this.hasFailed = true;
  }

  carry({ deliveredBits, spoiledBits }: Psdu, { dataRate }: Phy): void {
    this.payload += deliveredBits / dataRate;
    this.spoiled += spoiledBits / dataRate;
  }

  /** Brings the tally up to now. */
  close(): void {
    this.book();
    if (this.hasFailed) this.tally.failure += this.undecided;
    else this.tally.success += this.undecided;
    this.undecided = 0;
  }

  clear(): void {
    this.tally = new ChannelTally();
    this.payload = this.spoiled = 0;
  }

  private book(): void {
    const { tally, bookedUntil } = this;
    const now = (this.bookedUntil = this.clock.now);
    const usedUntil = this.framesOnAir > 0 ? now : Math.min(now, Math.max(bookedUntil, this.spaceUntil));
    if (this.followsSuccess) tally.success += usedUntil - bookedUntil;
    else this.undecided += usedUntil - bookedUntil;
    if (this.backlog > 0) tally.backoff += now - usedUntil;
    else tally.idle += now - usedUntil;
  }
}
