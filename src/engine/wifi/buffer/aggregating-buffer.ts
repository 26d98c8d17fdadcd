import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Aggregation } from '../network.js';
import {
  ampduWith,
  amsduMpduBits,
  amsduWith,
  blockAckAirtime,
  endsWithin,
  framesPerMpdu,
  MAX_PPDU_TIME,
} from '../phy/aggregation.js';
import { airtimesOf, dataAirtime, lonePsduBits, type Airtimes } from '../phy/airtime.js';
import { mpduErrorProbability } from '../phy/errors.js';
import { Exchange } from '../phy/exchange.js';
import { FrameRing } from './frame-ring.js';
import { TransmitBuffer, type BufferParts } from './transmit-buffer.js';

/** One frame or an A-MSDU, from its first attempt to its last. */
class Mpdu {
  readonly frames = new FrameRing();
  bits = 0;
  sequence = 0;
  failures = 0;
  headSince = REAL_ZERO;
  arrived = false;
}

/** The frames for one receiver. */
class ReceiverQueue {
  readonly waiting = new FrameRing();
  /** The first `pending` have been sent and not acknowledged, the oldest first. The others are spare. */
  readonly mpdus: Mpdu[] = [];
  pending = 0;
  nextSequence = 0;

  forgetEmptyMpdus(): void {
    const { mpdus, pending } = this;
    let kept = 0;
    for (let i = 0; i < pending; i++) {
      const mpdu = mpdus[i];
      if (mpdu.frames.length === 0) continue;
      mpdus[i] = mpdus[kept];
      mpdus[kept++] = mpdu;
    }
    this.pending = kept;
  }

  /** Where its oldest frame is. */
  get front(): FrameRing {
    return this.pending > 0 ? this.mpdus[0].frames : this.waiting;
  }
}

/** Sends A-MPDUs, A-MSDUs or both, each to the receiver of the oldest frame. */
export class AggregatingBuffer extends TransmitBuffer {
  private readonly links: ReceiverQueue[];
  private readonly control: Airtimes;
  private readonly blockAck: number;
  /** The transmission in hand holds the first `chosen` MPDUs of `link`, which make an A-MPDU of `ampduBits`. */
  private link: ReceiverQueue;
  private chosen = 0;
  private ampduBits = 0;
  private lastDeparture = REAL_ZERO;

  constructor(
    parts: BufferParts,
    private readonly limits: Aggregation,
  ) {
    const { plan, feed } = parts;
    const receivers = plan.group.accessPoint ? feed.streams.length : 1;
    const mostPerMpdu = Math.max(...plan.kinds.map(({ bits }) => framesPerMpdu(plan.group, bits)));
    const enough = plan.saturated ? receivers * limits.maxMpdus * mostPerMpdu : Infinity;
    super(parts, Math.min(plan.queue.buffer, enough));
    this.links = Array.from({ length: receivers }, () => new ReceiverQueue());
    this.link = this.links[receivers - 1];
    this.control = airtimesOf(plan.group.phy, 0);
    this.blockAck = blockAckAirtime(plan.group.phy, limits);
    this.exchange = new Exchange(plan.group.phy);
  }

  meetsDeadline(): boolean {
    const link = this.oldestLink();
    this.chosen = 0;
    return this.fits(link.pending > 0 ? link.mpdus[0].bits : this.nextLoneBits(link));
  }

  prepare(): number {
    this.admit();
    const link = (this.link = this.oldestLink());
    this.leader = this.kinds[link.front.kindAt(0)].tally;
    let frames = 0;
    for (this.chosen = this.ampduBits = 0; this.hasNextMpdu(); this.chosen++) {
      const mpdu = link.mpdus[this.chosen];
      this.ampduBits = ampduWith(this.ampduBits, mpdu.bits);
      frames += mpdu.frames.length;
    }
    if (this.chosen === 1) this.layOut(lonePsduBits(this.plan.group.phy, link.mpdus[0].bits), false);
    else this.layOut(this.ampduBits, true);
    return frames;
  }

  getsThrough(): boolean {
    const { errors } = this.plan.group;
    let anyArrived = false;
    for (let i = 0; i < this.chosen; i++) {
      const mpdu = this.link.mpdus[i];
      mpdu.arrived = !errors || this.noise.uniform() > mpduErrorProbability(errors, mpdu.bits);
      anyArrived ||= mpdu.arrived;
    }
    return anyArrived;
  }

  settle(answered: boolean): void {
    this.admit();
    for (let i = 0; i < this.chosen; i++) this.settleMpdu(this.link.mpdus[i], answered);
    this.link.forgetEmptyMpdus();
    this.leaveAir();
    // A saturated queue refills as room is made, which is when its new frames begin to wait.
    this.admit();
  }

  /** An A-MSDU that has been sent cannot be cut up, so it lives as long as any of its frames. */
  protected expireBy(time: number): number {
    let next = Infinity;
    for (const link of this.links) {
      for (let i = this.isOnAir && link === this.link ? this.chosen : 0; i < link.pending; i++) {
        const { frames } = link.mpdus[i];
        let expiry = 0;
        for (let position = 0; position < frames.length; position++)
          expiry = Math.max(expiry, this.expiryAt(frames, position));
        if (expiry <= time) this.expireIn(frames, time, 0, true);
        else next = Math.min(next, expiry);
      }
      link.forgetEmptyMpdus();
      next = Math.min(next, this.expireIn(link.waiting, time));
    }
    return next;
  }

  protected waitingFor(receiver: number): FrameRing {
    return this.links[receiver].waiting;
  }

  protected rings(): FrameRing[] {
    return this.links.flatMap(({ waiting, mpdus }) => [waiting, ...mpdus.map(({ frames }) => frames)]);
  }

  /** Among frames of the same instant, the receiver after the last one served goes first. */
  private oldestLink(): ReceiverQueue {
    const { links } = this;
    const last = links.indexOf(this.link);
    let oldest = this.link;
    let oldestArrival = Infinity;
    for (let i = 1; i <= links.length; i++) {
      const link = links[(last + i) % links.length];
      if (link.front.length === 0 || link.front.arrivalAt(0) >= oldestArrival) continue;
      oldest = link;
      oldestArrival = link.front.arrivalAt(0);
    }
    return oldest;
  }

  /** Whether one more MPDU joins the transmission: a lost one first, else a new one inside the block-ACK window. */
  private hasNextMpdu(): boolean {
    const { link, chosen } = this;
    if (chosen < link.pending) return chosen === 0 || this.fits(link.mpdus[chosen].bits);
    if (link.waiting.length === 0) return false;
    const loneBits = this.nextLoneBits(link);
    if (chosen > 0 && (link.nextSequence - link.mpdus[0].sequence >= this.limits.maxMpdus || !this.fits(loneBits))) {
      return false;
    }
    this.formMpdu(loneBits);
    return true;
  }

  private nextLoneBits({ waiting }: ReceiverQueue): number {
    return this.plan.group.phy.macOverheadBits + this.kinds[waiting.kindAt(0)].bits;
  }

  private formMpdu(loneBits: number): void {
    const { link } = this;
    const { waiting } = link;
    const mpdu = (link.mpdus[link.pending++] ??= new Mpdu());
    mpdu.sequence = link.nextSequence++;
    mpdu.failures = 0;
    mpdu.headSince = this.lastDeparture;
    mpdu.bits = loneBits;
    let amsduBits = amsduWith(0, this.kinds[waiting.kindAt(0)].bits);
    for (;;) {
      waiting.moveFirstTo(mpdu.frames);
      if (waiting.length === 0) return;
      amsduBits = amsduWith(amsduBits, this.kinds[waiting.kindAt(0)].bits);
      const bits = amsduMpduBits(this.plan.group.phy, amsduBits);
      if (amsduBits > this.limits.maxAmsduBits || !this.fits(bits)) return;
      mpdu.bits = bits;
    }
  }

  /** Whether the transmission keeps within its limits with one more MPDU. */
  private fits(mpduBits: number): boolean {
    const several = this.chosen > 0;
    const psduBits = several ? ampduWith(this.ampduBits, mpduBits) : lonePsduBits(this.plan.group.phy, mpduBits);
    if (several && psduBits > this.limits.maxAmpduBits) return false;
    this.layOut(psduBits, several);
    const { data, duration } = this.exchange;
    return endsWithin(data, MAX_PPDU_TIME) && this.clock.now + duration <= this.deadline;
  }

  private layOut(psduBits: number, blockAck: boolean): void {
    const { exchange, control, plan } = this;
    const isProtected = psduBits > plan.network.rtsThresholdBits;
    exchange.rts = isProtected ? control.rts : 0;
    exchange.cts = isProtected ? control.cts : 0;
    exchange.data = dataAirtime(plan.group.phy, psduBits);
    exchange.ack = blockAck ? this.blockAck : control.ack;
    exchange.layOut();
  }

  private settleMpdu(mpdu: Mpdu, answered: boolean): void {
    const delivered = answered && mpdu.arrived;
    if (answered && !delivered) this.leader.spoiledBits += mpdu.bits;
    if (!delivered && ++mpdu.failures < this.plan.network.maxAttempts) return;
    this.lastDeparture = this.clock.now;
    while (mpdu.frames.length > 0) {
      const kind = this.kinds[mpdu.frames.kindAt(0)];
      this.headSince = Math.max(mpdu.headSince, mpdu.frames.arrivalAt(0));
      if (delivered) this.deliverFirst(mpdu.frames, kind);
      else this.dropFirst(mpdu.frames, kind);
    }
  }
}
