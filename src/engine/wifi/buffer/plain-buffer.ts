import type { FrameKind } from './feed.js';
import { FrameRing } from './frame-ring.js';
import { TransmitBuffer, type BufferParts } from './transmit-buffer.js';

/** Sends one frame at a time. */
export class PlainBuffer extends TransmitBuffer {
  private readonly frames = new FrameRing();
  /** Of the frame in hand. */
  private kind: FrameKind;
  private failures = 0;
  private readonly maxAttempts: number;

  constructor(parts: BufferParts) {
    super(parts, parts.plan.saturated ? 1 : parts.plan.queue.buffer);
    this.kind = parts.plan.kinds[0];
    this.maxAttempts = parts.plan.network.maxAttempts;
  }

  /** The place of the first frame in the plan's `kinds`. */
  get firstKind(): number {
    return this.frames.kindAt(0);
  }

  meetsDeadline(): boolean {
    return this.clock.now + this.kinds[this.frames.kindAt(0)].exchange.duration <= this.deadline;
  }

  prepare(): number {
    if (this.kinds.length > 1) {
      this.kind = this.kinds[this.frames.kindAt(0)];
      this.exchange = this.kind.exchange;
      this.leader = this.kind.tally;
    }
    return 1;
  }

  getsThrough(): boolean {
    const { errorProbability } = this.kind;
    return errorProbability === 0 || this.noise.uniform() > errorProbability;
  }

  settle(answered: boolean): void {
    const leaves = answered || ++this.failures >= this.maxAttempts;
    if (leaves || this.isMortal) this.admit();
    if (leaves) {
      if (answered) this.deliverFirst(this.frames, this.kind);
      else this.dropFirst(this.frames, this.kind);
      this.failures = 0;
      this.headSince = this.clock.now;
    }
    this.leaveAir();
    // A drop must not make a saturated queue look empty.
    if (leaves && !answered) this.admit();
  }

  mostFailures(): number {
    return this.failures;
  }

  protected expireBy(time: number): number {
    const { frames } = this;
    if (this.isOnAir || frames.length === 0) return this.expireIn(frames, time, 1);
    const headExpiry = this.expiryAt(frames, 0);
    const next = this.expireIn(frames, time, 0, this.failures > 0);
    if (headExpiry <= time) {
      this.failures = 0;
      this.headSince = Math.max(this.headSince, headExpiry);
    }
    // The next frame may come to a buffer that expiry has emptied.
    if (frames.length === 0) this.headSince = this.nextArrival;
    return next;
  }

  protected waitingFor(): FrameRing {
    return this.frames;
  }

  protected hasEnoughFor(): boolean {
    return false;
  }

  protected rings(): FrameRing[] {
    return [this.frames];
  }
}
