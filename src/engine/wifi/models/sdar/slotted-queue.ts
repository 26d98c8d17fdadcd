import type { Feed, QueuePlan } from '../../buffer/feed.js';
import { FrameRing } from '../../buffer/frame-ring.js';
import type { Access } from '../shared/access.js';

/** One station's buffer in the model-based simulation. A frame stays in it until its own channel slot ends. */
export class SlottedQueue {
  private readonly frames = new FrameRing();
  private lastDeparture = 0;

  /** `accesses` are in the order of the plan's `kinds`. */
  constructor(
    readonly id: number,
    private readonly plan: QueuePlan,
    private readonly feed: Feed,
    private readonly accesses: readonly Access[],
  ) {}

  get isEmpty(): boolean {
    return this.frames.length === 0;
  }

  get nextArrival(): number {
    return this.plan.saturated ? 0 : this.feed.next.arrivals.time;
  }

  /** Takes in all that has arrived by `now`. */
  admit(now: number): void {
    const { feed, frames, plan } = this;
    if (plan.saturated) return this.refill(now);
    for (; feed.next.arrivals.time <= now; feed.advance()) {
      const { time, frames: batch } = feed.next.arrivals;
      for (let i = 0; i < batch; i++) {
        const kind = feed.next.drawKind();
        const { tally, bits } = plan.kinds[kind];
        tally.offered++;
        tally.offeredBits += bits;
        if (frames.length < plan.queue.buffer) frames.push(time, kind);
        else tally.overflowed++;
      }
    }
  }

  /** Counts a transmission of the first frame. */
  attempt(collides: boolean): Access {
    const kind = this.frames.kindAt(0);
    const { tally } = this.plan.kinds[kind];
    tally.attempts++;
    tally.framesSent++;
    if (collides) tally.collisions++;
    return this.accesses[kind];
  }

  deliver(now: number): void {
    const { frames, plan } = this;
    this.admit(now);
    const { tally, bits } = plan.kinds[frames.kindAt(0)];
    const delay = now - frames.arrivalAt(0);
    tally.delivered++;
    tally.deliveredBits += bits;
    tally.delay += delay;
    tally.delays.add(delay);
    tally.accessDelay += Math.min(delay, now - this.lastDeparture);
    this.lastDeparture = now;
    frames.shift();
    if (plan.saturated) this.refill(now);
  }

  private refill(now: number): void {
    if (!this.isEmpty) return;
    this.frames.push(now, this.feed.next.drawKind());
    this.feed.rotate();
  }
}
