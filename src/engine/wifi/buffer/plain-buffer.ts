import type { FrameKind } from './feed.js';
import { FrameRing } from './frame-ring.js';
import { StationQueue, type QueueParts } from '../simulator/station-queue.js';

/** Sends one frame at a time. */
export class PlainQueue extends StationQueue {
  private readonly frames = new FrameRing();
  /** Of the frame in hand. */
  private kind: FrameKind;
  private readonly maxAttempts: number;

  constructor(parts: QueueParts) {
    super(parts, parts.plan.saturated ? 1 : parts.plan.queue.buffer);
    this.kind = parts.plan.kinds[0];
    this.maxAttempts = parts.plan.network.maxAttempts;
  }

  meetsDeadline(): boolean {
    return this.medium.now + this.kinds[this.frames.kindAt(0)].exchange.duration <= this.deadline;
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
    // The contender counts this failure afterwards, when it draws its backoff.
    if (!answered && this.failures + 1 < this.maxAttempts) return;
    this.admit();
    if (answered) this.deliverFirst(this.frames, this.kind);
    else this.dropFirst(this.frames, this.kind);
    this.headSince = this.medium.now;
  }

  protected waitingFor(): FrameRing {
    return this.frames;
  }

  protected rings(): FrameRing[] {
    return [this.frames];
  }
}
