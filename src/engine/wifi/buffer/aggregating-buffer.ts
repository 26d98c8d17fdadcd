import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Aggregation } from '../network.js';
import { ampduWith, amsduMpduBits, amsduWith, framesPerMpdu } from '../phy/aggregation.js';
import { DELIMITER_BITS, lonePsduBits } from '../phy/airtime.js';
import { mpduErrorProbability } from '../phy/errors.js';
import type { Phy } from '../phy/phy.js';
import type { FrameKind } from './feed.js';
import type { FrameRing } from './frame-ring.js';
import { BitLimit, Psdu, SingleUserCarrier, type Carrier } from './psdu.js';
import { ReceiverQueue, SpareMpdus, type Mpdu } from './receiver-queue.js';
import { TransmitBuffer, type BufferParts } from './transmit-buffer.js';

/**
 * Keeps each receiver's frames apart, and makes A-MPDUs, A-MSDUs or both of them. Several PSDUs may be out at once, on
 * links or resource units, through `fill` and `settlePsdu`. The methods of its base class serve one at a time.
 */
export class AggregatingBuffer extends TransmitBuffer {
  readonly receivers: ReceiverQueue[];
  private readonly phy: Phy;
  private readonly carrier: SingleUserCarrier;
  private readonly psdu = new Psdu();
  /** With no errors of its own, lifetimes or A-MSDUs, a PSDU that meets no interference is delivered whole. */
  private readonly deliversWhole: boolean;
  private readonly countedSize = new BitLimit();
  private readonly mostPerMpdu: number;
  private lastServed: number;
  private lastDeparture = REAL_ZERO;

  constructor(
    parts: BufferParts,
    readonly limits: Aggregation,
    spare = new SpareMpdus(),
  ) {
    const { plan } = parts;
    const mostPerMpdu = Math.max(...plan.kinds.map(({ bits }) => framesPerMpdu(plan.group, bits)));
    const enough = plan.saturated ? plan.addressees.length * limits.maxMpdus * mostPerMpdu : Infinity;
    super(parts, Math.min(plan.queue.buffer, enough));
    this.mostPerMpdu = mostPerMpdu;
    this.deliversWhole = !plan.group.errors && !this.isMortal && limits.maxAmsduBits === 0;
    // `map` gives another layout once V8 has compiled this constructor.
    this.receivers = Array.from(plan.addressees, () => new ReceiverQueue(limits.maxMpdus, spare));
    this.lastServed = this.receivers.length - 1;
    this.phy = plan.group.phy;
    this.carrier = new SingleUserCarrier(this.phy, limits, plan.network.rtsThresholdBits);
    this.exchange = this.carrier.exchange;
  }

  meetsDeadline(): boolean {
    this.carrier.timeLeft = this.deadline - this.clock.now;
    return this.carrier.holds(this.firstPsduBits(this.oldestReceiver()), false);
  }

  prepare(): number {
    const { psdu, carrier } = this;
    this.admit();
    carrier.timeLeft = this.deadline - this.clock.now;
    this.fillAlone(psdu, this.oldestReceiver(), carrier);
    carrier.layOut(this.bitsOf(psdu), psdu.count > 1);
    this.leader = psdu.leader;
    return psdu.frames;
  }

  getsThrough(): boolean {
    if (this.psdu.isCounted) return true;
    const { mpdus, count } = this.psdu;
    let anyArrived = false;
    for (let i = 0; i < count; i++) {
      mpdus[i].arrived = this.escapesErrors(mpdus[i]);
      anyArrived ||= mpdus[i].arrived;
    }
    return anyArrived;
  }

  settle(answered: boolean): void {
    this.settlePsdu(this.psdu, answered);
  }

  mostFailures(): number {
    const unsettled = this.receivers.flatMap(({ mpdus, pending }) => mpdus.slice(0, pending));
    return unsettled.reduce((most, { failures }) => Math.max(most, failures), 0);
  }

  /** Draws the group's own error rate for an MPDU. */
  escapesErrors({ bits }: Mpdu): boolean {
    const { errors } = this.plan.group;
    return !errors || this.noise.uniform() > mpduErrorProbability(errors, bits);
  }

  /**
   * The receiver of the oldest frame that may be sent, among those that `reach` accepts; −1 if there is none. Among
   * frames of the same instant, the receiver after the last one served goes first.
   */
  oldestReceiver(reach?: { reaches(receiver: number): boolean }): number {
    const { receivers } = this;
    let oldest = -1;
    let oldestArrival = Infinity;
    for (let left = receivers.length, place = this.lastServed; left > 0; left--) {
      if (++place === receivers.length) place = 0;
      const arrival = receivers[place].frontArrival;
      if (arrival >= oldestArrival || (reach !== undefined && !reach.reaches(place))) continue;
      oldest = place;
      oldestArrival = arrival;
    }
    return oldest;
  }

  /** The smallest PSDU that `fill` could make. The receiver must have a `front`. */
  firstPsduBits(receiver: number): number {
    const queue = this.receivers[receiver];
    return lonePsduBits(this.phy, queue.firstLost?.bits ?? this.mpduBitsAt(queue.waiting, 0));
  }

  /** About the largest that it could make once those on the air have arrived, for a buffer status report. */
  reportedBits(receiver: number): number {
    const { mpdus, pending, taken, waiting } = this.receivers[receiver];
    const { maxMpdus, maxAmsduBits, maxAmpduBits } = this.limits;
    // A saturated queue replaces what is on the air with the like.
    const counted = this.plan.saturated ? pending : pending - taken;
    const frames = Math.min(waiting.length, maxAmsduBits > 0 ? Infinity : maxMpdus - counted);
    const most = Math.min(maxAmpduBits, maxAmsduBits > 0 ? maxMpdus * amsduMpduBits(this.phy, maxAmsduBits) : Infinity);
    let bits = 0;
    for (let i = 0; i < pending; i++)
      if (this.plan.saturated || !mpdus[i].isTaken) bits = ampduWith(bits, mpdus[i].bits);
    for (let i = 0; i < frames && bits < most; i++) bits = ampduWith(bits, this.mpduBitsAt(waiting, i));
    return bits;
  }

  /**
   * Takes lost MPDUs first, and then new ones inside the block-ACK window. The receiver must have a `front`, and one
   * MPDU is taken even if the carrier does not hold it.
   */
  fill(psdu: Psdu, receiver: number, carrier: Carrier): void {
    const queue = (psdu.queue = this.receivers[receiver]);
    this.lastServed = receiver;
    psdu.isCounted = false;
    psdu.count = psdu.ampduBits = psdu.frames = 0;
    for (let i = 0; queue.taken < queue.pending; i++) {
      const mpdu = queue.mpdus[i];
      if (mpdu.isTaken) continue;
      if (psdu.count > 0 && !this.fits(psdu, mpdu.bits, carrier)) return;
      this.take(psdu, mpdu);
    }
    while (queue.admitsNewMpdu && (psdu.count === 0 || this.fits(psdu, this.mpduBitsAt(queue.waiting, 0), carrier))) {
      this.take(psdu, this.formMpdu(psdu, carrier));
    }
  }

  /** The same where no other PSDU is filled before this one is settled. Its frames may then be only counted. */
  fillAlone(psdu: Psdu, receiver: number, carrier: Carrier): void {
    if (this.deliversWhole && this.receivers[receiver].pending === 0) this.countFrames(psdu, receiver, carrier);
    else this.fill(psdu, receiver, carrier);
  }

  /** Makes the MPDUs of a PSDU that was only counted. */
  spellOut(psdu: Psdu): void {
    this.countedSize.bits = psdu.ampduBits;
    this.fill(psdu, this.lastServed, this.countedSize);
    for (let i = 0; i < psdu.count; i++) psdu.mpdus[i].arrived = psdu.hasArrived;
  }

  /** Of a PSDU that is alone in its PPDU. */
  bitsOf({ count, ampduBits }: Psdu): number {
    return count === 1 ? lonePsduBits(this.phy, ampduBits - DELIMITER_BITS) : ampduBits;
  }

  /** Its exchange ends now: delivers what has arrived, if it was answered, and drops what has no attempt left. */
  settlePsdu(psdu: Psdu, answered: boolean): void {
    this.admit();
    psdu.deliveredBits = psdu.spoiledBits = 0;
    if (psdu.isCounted && answered) return this.deliverCounted(psdu);
    if (psdu.isCounted) this.spellOut(psdu);
    for (let i = 0; i < psdu.count; i++) this.settleMpdu(psdu, psdu.mpdus[i], answered);
    psdu.leader.spoiledBits += psdu.spoiledBits;
    psdu.queue.taken -= psdu.count;
    psdu.queue.forgetEmptyMpdus();
    this.leaveAir();
    // A saturated queue refills as room is made, which is when its new frames begin to wait.
    this.admit();
  }

  /** A block ACK has told what the receiver has, of PSDUs whose own answer was lost. Says whether it had any. */
  confirm(psdu: Psdu, receiver: number): boolean {
    this.admit();
    const { mpdus, pending } = (psdu.queue = this.receivers[receiver]);
    psdu.count = psdu.ampduBits = psdu.frames = 0;
    for (let i = 0; i < pending; i++) if (mpdus[i].arrived && !mpdus[i].isTaken) this.take(psdu, mpdus[i]);
    if (psdu.count > 0) this.settlePsdu(psdu, true);
    return psdu.count > 0;
  }

  /** An A-MSDU that has been sent cannot be cut up, so it lives as long as any of its frames. */
  protected expireBy(time: number): number {
    let next = Infinity;
    for (const queue of this.receivers) {
      this.noteExpiryAtHead(queue, time);
      for (let i = 0; i < queue.pending; i++) {
        const { frames, isTaken } = queue.mpdus[i];
        if (isTaken) continue;
        let expiry = 0;
        for (let position = 0; position < frames.length; position++)
          expiry = Math.max(expiry, this.expiryAt(frames, position));
        if (expiry <= time) this.expireIn(frames, time, 0, true);
        else next = Math.min(next, expiry);
      }
      queue.forgetEmptyMpdus();
      next = Math.min(next, this.expireIn(queue.waiting, time));
    }
    return next;
  }

  protected waitingFor(receiver: number): FrameRing {
    return this.receivers[receiver].waiting;
  }

  protected hasEnoughFor(receiver: number): boolean {
    const { waiting, pending } = this.receivers[receiver];
    return this.receivers.length > 1 && waiting.length >= (this.limits.maxMpdus - pending) * this.mostPerMpdu;
  }

  protected rings(): FrameRing[] {
    return this.receivers.flatMap(({ waiting, mpdus, pending }) => [
      waiting,
      ...mpdus.slice(0, pending).map(({ frames }) => frames),
    ]);
  }

  /** The frames behind one that expires come to the head then. */
  private noteExpiryAtHead({ front, taken }: ReceiverQueue, time: number): void {
    const expiry = front && taken === 0 ? this.expiryAt(front, 0) : Infinity;
    if (expiry <= time && expiry > this.lastDeparture) this.lastDeparture = expiry;
  }

  private mpduBitsAt(waiting: FrameRing, position: number): number {
    return this.phy.macOverheadBits + this.kinds[waiting.kindAt(position)].bits;
  }

  /** Counts what `fill` would take. */
  private countFrames(psdu: Psdu, receiver: number, carrier: Carrier): void {
    const { limits } = this;
    const { waiting } = (psdu.queue = this.receivers[receiver]);
    const most = Math.min(waiting.length, limits.maxMpdus);
    const firstBits = this.phy.macOverheadBits + this.kindOfFirst(waiting).bits;
    let bits = ampduWith(0, firstBits);
    let count = 1;
    // Frames of one size mostly all fit, which takes no loop to find.
    const ofAll = bits + (most - 1) * (ampduWith(bits, firstBits) - bits);
    if (this.kinds.length === 1 && ofAll <= limits.maxAmpduBits && carrier.holds(ofAll, true)) {
      bits = ofAll;
      count = most;
    }
    for (; count < most; count++) {
      const more = ampduWith(bits, this.kinds.length === 1 ? firstBits : this.mpduBitsAt(waiting, count));
      if (more > limits.maxAmpduBits || !carrier.holds(more, true)) break;
      bits = more;
    }
    this.lastServed = receiver;
    psdu.isCounted = true;
    psdu.hasArrived = false;
    psdu.leader = this.kindOfFirst(waiting).tally;
    psdu.ampduBits = bits;
    psdu.count = psdu.frames = count;
  }

  private kindOfFirst(ring: FrameRing): FrameKind {
    return this.kinds[this.kinds.length === 1 ? 0 : ring.kindAt(0)];
  }

  private deliverCounted(psdu: Psdu): void {
    const { waiting } = psdu.queue;
    const { lastDeparture } = this;
    for (let left = psdu.frames; left > 0; left--) {
      const arrival = waiting.firstArrival;
      const kind = this.kindOfFirst(waiting);
      this.headSince = arrival > lastDeparture ? arrival : lastDeparture;
      psdu.deliveredBits += kind.bits;
      this.deliverFirst(waiting, kind);
    }
    this.lastDeparture = this.clock.now;
    this.leaveAir();
    if (this.plan.saturated) this.admit();
  }

  private take(psdu: Psdu, mpdu: Mpdu): void {
    if (psdu.count === 0) psdu.leader = this.kinds[mpdu.frames.kindAt(0)].tally;
    mpdu.isTaken = true;
    psdu.queue.taken++;
    psdu.mpdus[psdu.count++] = mpdu;
    psdu.ampduBits = ampduWith(psdu.ampduBits, mpdu.bits);
    psdu.frames += mpdu.frames.length;
  }

  private formMpdu(psdu: Psdu, carrier: Carrier): Mpdu {
    const { queue } = psdu;
    const { waiting } = queue;
    const mpdu = queue.addMpdu();
    mpdu.sequence = queue.nextSequence++;
    mpdu.failures = 0;
    mpdu.arrived = false;
    mpdu.headSince = this.lastDeparture;
    mpdu.bits = this.mpduBitsAt(waiting, 0);
    waiting.moveFirstTo(mpdu.frames);
    if (this.limits.maxAmsduBits === 0) return mpdu;
    for (let amsduBits = amsduWith(0, this.kinds[mpdu.frames.kindAt(0)].bits); waiting.length > 0;) {
      amsduBits = amsduWith(amsduBits, this.kinds[waiting.kindAt(0)].bits);
      const bits = amsduMpduBits(this.phy, amsduBits);
      if (amsduBits > this.limits.maxAmsduBits || !this.fits(psdu, bits, carrier)) break;
      mpdu.bits = bits;
      waiting.moveFirstTo(mpdu.frames);
    }
    return mpdu;
  }

  /** Whether the PSDU keeps within its limits with one more MPDU. */
  private fits({ count, ampduBits }: Psdu, mpduBits: number, carrier: Carrier): boolean {
    if (count === 0) return carrier.holds(lonePsduBits(this.phy, mpduBits), false);
    const psduBits = ampduWith(ampduBits, mpduBits);
    return psduBits <= this.limits.maxAmpduBits && carrier.holds(psduBits, true);
  }

  private settleMpdu(psdu: Psdu, mpdu: Mpdu, answered: boolean): void {
    const delivered = answered && mpdu.arrived;
    mpdu.isTaken = false;
    if (answered && !delivered) psdu.spoiledBits += mpdu.bits;
    if (!delivered && ++mpdu.failures < this.plan.network.maxAttempts) return;
    this.lastDeparture = this.clock.now;
    while (mpdu.frames.length > 0) {
      const kind = this.kinds[mpdu.frames.kindAt(0)];
      this.headSince = Math.max(mpdu.headSince, mpdu.frames.arrivalAt(0));
      if (delivered) psdu.deliveredBits += kind.bits;
      if (delivered) this.deliverFirst(mpdu.frames, kind);
      else this.dropFirst(mpdu.frames, kind);
    }
  }
}
