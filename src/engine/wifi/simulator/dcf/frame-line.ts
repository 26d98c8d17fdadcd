import { REAL_ZERO } from '../../../numerics/real-zero.js';
import type { Feed, FrameKind, QueuePlan } from '../../buffer/feed.js';
import { capacityOf, outgrown } from '../../buffer/transmit-buffer.js';

/** V8 takes ten instructions to find that a field is `true`, and two to find that it is 1. */
export type Flag = 0 | 1;

/** How far a line draws ahead: up to this many frames at a time, and not past this time. */
export interface Foresight {
  frames: number;
  until: number;
}

/** A batch up to this size is written without a loop, whose end the processor could not predict. */
const SHORT_BATCH = 4;

/**
 * A station's buffer, and behind it the frames that are still to come. Arrivals are drawn in blocks, and need no
 * work of their own: a frame is in the buffer once its time has passed. Only one that finds no room is taken out.
 */
export class FrameLine {
  /** Of the first frame, whether or not it has arrived. A saturated line's frames all arrive at time 0. */
  firstArrival = REAL_ZERO;
  /** The same frame's, once the line has caught up with its arrival. */
  kind: FrameKind;
  /** When it came to the head of the buffer. */
  headSince = REAL_ZERO;
  readonly saturated: Flag;
  /** Until then no frame overflows, and all arrivals have been drawn. */
  private quietUntil = REAL_ZERO;
  /** The frames are those from `head` to before `tail`, and `arrivals[tail]` is the first batch that is not drawn. */
  private head = 0;
  private tail = 0;
  private arrivals = new Float64Array(2 * SHORT_BATCH);
  /** Places in the plan's `kinds`, where there can be several. */
  private places: Int32Array | undefined;
  private readonly capacity: number;

  constructor(
    private readonly plan: QueuePlan,
    private readonly feed: Feed,
    private readonly foresight: Foresight,
  ) {
    const isUniform = plan.kinds.length === 1 && feed.next.arrivals.bitsOf === undefined;
    this.places = isUniform ? undefined : new Int32Array(this.arrivals.length);
    this.kind = plan.kinds[0];
    this.saturated = plan.saturated ? 1 : 0;
    this.capacity = capacityOf(plan, plan.queue.buffer);
    if (!plan.saturated) this.arrivals[0] = this.firstArrival = this.nextBatchTime();
  }

  /** The first frame arrives now, at an empty buffer. */
  fill(): void {
    this.headSince = this.firstArrival;
    if (this.saturated === 1) return this.takeSaturated();
    if (this.quietUntil <= this.headSince) this.catchUp();
    this.readHead();
  }

  /** The first frame leaves at `headSince`, which the caller has set. */
  shift(): void {
    if (this.saturated === 1) return this.takeSaturated();
    if (this.quietUntil <= this.headSince) this.catchUp();
    this.head++;
    this.readHead();
  }

  /**
   * With a sign of 1 it closes the tallies at `now`: it adds the ages of the frames in the buffer, and takes back the
   * offer of those that are still to come. With −1 it opens them again.
   */
  book(sign: number, now: number): void {
    if (this.saturated === 1) return;
    const { headSince } = this;
    // A frame is dropped ahead of its timeout, so the line may stand in the future.
    const until = (this.headSince = Math.max(now, headSince));
    if (this.quietUntil <= until) this.catchUp();
    this.headSince = headSince;
    for (let i = this.head; i < this.tail; i++) {
      const { tally, bits } = this.kindAt(i);
      if (this.arrivals[i] <= until) {
        tally.otherStay += sign * (now - this.arrivals[i]);
      } else {
        tally.offered -= sign;
        tally.offeredBits -= sign * bits;
      }
    }
  }

  private readHead(): void {
    this.firstArrival = this.arrivals[this.head];
    if (this.places !== undefined) this.kind = this.kindAt(this.head);
  }

  private kindAt(index: number): FrameKind {
    return this.plan.kinds[this.places === undefined ? 0 : this.places[index]];
  }

  /** Deals with all that has arrived by `headSince`. No frame has left since the first of them that found no room. */
  private catchUp(): void {
    for (this.turnAway(); this.arrivals[this.tail] <= this.headSince; this.turnAway()) this.drawBlock();
    this.quietUntil = this.arrivals[Math.min(this.head + this.capacity, this.tail)];
  }

  private turnAway(): void {
    const { arrivals, places, tail } = this;
    const first = this.head + this.capacity;
    if (first >= tail || arrivals[first] > this.headSince) return;
    if (this.plan.queue.buffer === Infinity) throw outgrown(this.plan);
    let next = first;
    while (next < tail && arrivals[next] <= this.headSince) this.kindAt(next++).tally.overflowed++;
    for (let i = next; i <= tail; i++) arrivals[first + i - next] = arrivals[i];
    if (places !== undefined) for (let i = next; i < tail; i++) places[first + i - next] = places[i];
    this.tail -= next - first;
  }

  private drawBlock(): void {
    const { feed, foresight } = this;
    let drawn = 0;
    do {
      const { time, frames } = feed.next.arrivals;
      if (this.tail + frames + SHORT_BATCH > this.arrivals.length) this.makeRoom(frames);
      const { arrivals, tail } = this;
      arrivals[tail] = arrivals[tail + 1] = arrivals[tail + 2] = arrivals[tail + 3] = time;
      for (let i = SHORT_BATCH; i < frames; i++) arrivals[tail + i] = time;
      if (this.places !== undefined) this.drawKinds(this.places, frames);
      this.tail = tail + frames;
      drawn += frames;
      feed.advance();
    } while (drawn < foresight.frames && feed.next.arrivals.time <= foresight.until);
    this.arrivals[this.tail] = this.nextBatchTime();
    if (this.places !== undefined) return;
    this.kind.tally.offered += drawn;
    this.kind.tally.offeredBits += drawn * this.kind.bits;
  }

  /** Passes over batches without a frame. */
  private nextBatchTime(): number {
    while (this.feed.next.arrivals.frames === 0) this.feed.advance();
    return this.feed.next.arrivals.time;
  }

  private drawKinds(places: Int32Array, frames: number): void {
    for (let i = 0; i < frames; i++) {
      const { tally, bits } = this.plan.kinds[(places[this.tail + i] = this.feed.next.drawKind(i))];
      tally.offered++;
      tally.offeredBits += bits;
    }
  }

  private takeSaturated(): void {
    if (this.places === undefined) return;
    this.kind = this.plan.kinds[this.feed.next.drawKind()];
    this.feed.rotate();
  }

  /** Moves the frames to the front, of larger arrays if they would leave little room in these. */
  private makeRoom(frames: number): void {
    const { arrivals, places, head, tail } = this;
    const needed = tail - head + frames + this.foresight.frames + SHORT_BATCH;
    if (3 * needed > 2 * arrivals.length) {
      (this.arrivals = new Float64Array(2 * needed)).set(arrivals);
      if (places !== undefined) (this.places = new Int32Array(2 * needed)).set(places);
    }
    this.arrivals.copyWithin(0, head, tail);
    this.places?.copyWithin(0, head, tail);
    this.head = 0;
    this.tail = tail - head;
  }
}
