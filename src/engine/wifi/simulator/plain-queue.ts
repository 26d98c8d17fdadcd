import { FrameRing } from './frame-ring.js';
import { StationQueue, type QueueParts } from './station-queue.js';

/** Sends one frame at a time. */
export class PlainQueue extends StationQueue {
  private readonly frames = new FrameRing();
  private failures = 0;
  private readonly maxAttempts: number;

  constructor(parts: QueueParts) {
    super(parts, parts.plan.saturated ? 1 : parts.plan.queue.buffer);
    this.maxAttempts = parts.plan.network.maxAttempts;
  }

  meetsDeadline(): boolean {
    return this.medium.now + this.kinds[this.frames.kindAt(0)].exchange.duration <= this.deadline;
  }

  prepare(): number {
    const { exchange, tally } = this.kinds[this.frames.kindAt(0)];
    this.exchange = exchange;
    this.leader = tally;
    return 1;
  }

  getsThrough(): boolean {
    const { errorProbability } = this.kinds[this.frames.kindAt(0)];
    return errorProbability === 0 || this.noise.uniform() > errorProbability;
  }

  settle(answered: boolean): void {
    if (!answered && ++this.failures < this.maxAttempts) return;
    this.admit();
    if (answered) this.deliverFirst(this.frames);
    else this.dropFirst(this.frames);
    this.failures = 0;
    this.headSince = this.medium.now;
  }

  protected waitingFor(): FrameRing {
    return this.frames;
  }

  protected rings(): FrameRing[] {
    return [this.frames];
  }
}
