import { REAL_ZERO } from '../../numerics/real-zero.js';
import { RadioTally } from '../simulator/tallies.js';
import type { Air } from './air.js';
import type { Frame } from './frame.js';
import { View } from './views.js';

/** Radios that each have their own view of the medium. */
export class MeteredTally extends RadioTally {
  /** How long they were on, and sent or heard anything. */
  time = REAL_ZERO;
  onAir = REAL_ZERO;
}

/** Books the time of one radio, for its energy. */
export class RadioMeter {
  /** In the exchange in hand. */
  sent = REAL_ZERO;
  received = REAL_ZERO;
  exchangeStart = REAL_ZERO;
  private exchangeEnd = REAL_ZERO;
  private heardAtStart = REAL_ZERO;
  /** For how long it had sent or heard anything, by the last `listen`. */
  private heard = REAL_ZERO;
  private heldUntil = REAL_ZERO;
  private backlog = 0;
  /** The tally stands at this time, and at this much heard. */
  private bookedAt = REAL_ZERO;
  private heardWhenBooked = REAL_ZERO;

  constructor(
    private readonly tally: MeteredTally,
    private readonly clock: { now: number },
    private readonly air: Air,
    private readonly place: number,
  ) {}

  /** Within a TXOP, the pause after a success belongs to that. */
  beginExchange(followsSuccess = false): void {
    if (followsSuccess) this.tally.success += this.clock.now - this.exchangeEnd;
    this.exchangeStart = this.clock.now;
    this.listen();
    this.heardAtStart = this.heard;
    this.sent = this.received = 0;
  }

  endExchange(isSuccess: boolean): void {
    const { tally, sent, received } = this;
    this.exchangeEnd = this.clock.now;
    if (isSuccess) {
      tally.success += this.exchangeEnd - this.exchangeStart;
      tally.successSent += sent;
      tally.successReceived += received;
    } else {
      tally.failure += this.exchangeEnd - this.exchangeStart;
      tally.failureSent += sent;
      tally.failureReceived += received;
      this.listen();
      tally.failureOverheard += Math.max(0, this.heard - this.heardAtStart - sent - received);
    }
  }

  /** The rest of a TXOP that it cannot give back. */
  waitUntil(end: number, followsSuccess: boolean): void {
    if (followsSuccess) this.tally.success += Math.max(0, end - Math.max(this.exchangeEnd, this.exchangeStart));
    this.heldUntil = end;
  }

  /** It has answered in another's exchange. */
  answer(request: Frame, answer: Frame): void {
    const { tally } = this;
    const time = request.airtime + answer.airtime;
    tally.success += time;
    tally.successSent += answer.airtime;
    tally.successReceived += request.airtime;
    if (this.backlog > 0) return;
    tally.empty -= time;
    tally.emptyOverheard -= time;
  }

  /** The data that it sent in answer to a trigger was not acknowledged. */
  regret({ airtime }: Frame): void {
    const { tally } = this;
    tally.success -= airtime;
    tally.successSent -= airtime;
    tally.failure += airtime;
    tally.failureSent += airtime;
  }

  changeBacklog(change: number): void {
    this.book();
    this.backlog += change;
  }

  /** Brings the tally up to now. */
  book(): void {
    this.listen();
    const { tally, heard } = this;
    const time = this.clock.now - this.bookedAt;
    tally.time += time;
    tally.onAir += heard - this.heardWhenBooked;
    if (this.backlog === 0) {
      tally.empty += Math.max(0, Math.min(time, this.clock.now - this.heldUntil));
      tally.emptyOverheard += heard - this.heardWhenBooked;
    }
    this.bookedAt = this.clock.now;
    this.heardWhenBooked = heard;
  }

  private listen(): void {
    const { views, propagation } = this.air;
    const lately = this.clock.now - views[this.place + View.BusySince] - propagation;
    this.heard = views[this.place + View.Heard];
    if (lately > 0) this.heard += lately;
  }
}
