import type { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Exchange } from '../phy/exchange.js';
import type { Feed, FrameKind, QueuePlan } from './feed.js';
import type { FlowTally } from './flow-tally.js';
import type { FrameRing } from './frame-ring.js';

/** A simulator sets it before each call to a buffer. */
export interface Clock {
  readonly now: number;
}

export interface BufferParts {
  plan: QueuePlan;
  feed: Feed;
  clock: Clock;
  /** Decides which MPDUs the channel spoils. */
  noise: Random;
}

/**
 * Admits frames, chooses what a transmission holds, and tallies what becomes of them. It knows nothing of backoff.
 * Only its own departures depend on its length while it has a frame, so it looks at its arrivals only then, and they
 * need no place among a simulator's events.
 */
export abstract class TransmitBuffer {
  readonly plan: QueuePlan;
  /** The frames in the buffer. */
  length = 0;
  /** When the frame in hand came to the head of the queue. */
  headSince = REAL_ZERO;
  /** Of the first batch that has not been taken in; always 0 for a saturated queue. */
  nextArrival = REAL_ZERO;
  /** What `prepare` chose, and the flow of its first frame. */
  exchange: Exchange;
  leader: FlowTally;
  /** When the exchange in hand must have ended, within a TXOP. */
  deadline = Infinity;
  protected readonly kinds: readonly FrameKind[];
  protected readonly clock: Clock;
  protected readonly noise: Random;
  private readonly feed: Feed;
  private readonly saturated: boolean;

  /** A saturated queue always holds `capacity` frames. */
  constructor(
    { plan, feed, clock, noise }: BufferParts,
    private readonly capacity: number,
  ) {
    this.plan = plan;
    this.feed = feed;
    this.clock = clock;
    this.noise = noise;
    this.kinds = plan.kinds;
    this.saturated = plan.saturated;
    this.nextArrival = plan.saturated ? 0 : feed.next.arrivals.time;
    this.exchange = plan.kinds[0].exchange;
    this.leader = plan.kinds[0].tally;
  }

  /** Whether an exchange that begins now can end by the deadline. The queue must not be empty. */
  abstract meetsDeadline(): boolean;
  /** Chooses what to send now, and says how many frames that is. One frame is chosen even if it misses the deadline. */
  abstract prepare(): number;
  /** Plays the channel's errors on what was prepared, and says whether anything got through. */
  abstract getsThrough(): boolean;
  /** The exchange ends now: delivers what got through, if it was answered, and drops what has no attempt left. */
  abstract settle(answered: boolean): void;
  /** Where frames for `receiver` wait. */
  protected abstract waitingFor(receiver: number): FrameRing;
  /** Every frame in the buffer. */
  protected abstract rings(): FrameRing[];

  /** Prepares a transmission that goes on the air. */
  attempt(): void {
    const frames = this.prepare();
    this.leader.attempts++;
    this.leader.framesSent += frames;
  }

  /** Takes in all that has arrived by now. */
  admit(): void {
    while (this.nextArrival <= this.clock.now) {
      if (this.saturated) return this.refill();
      this.admitBatch();
    }
  }

  /** Adds the age of every frame in the buffer to its flow's `otherStay`, or with a sign of −1 takes it off. */
  bookAges(sign: number): void {
    for (const ring of this.rings()) {
      for (let i = 0; i < ring.length; i++) {
        this.kinds[ring.kindAt(i)].tally.otherStay += sign * (this.clock.now - ring.arrivalAt(i));
      }
    }
  }

  protected deliverFirst(ring: FrameRing, { tally, bits }: FrameKind): void {
    const delay = this.clock.now - ring.arrivalAt(0);
    tally.delivered++;
    tally.deliveredBits += bits;
    tally.accessDelay += this.clock.now - this.headSince;
    if (!this.saturated) {
      tally.delay += delay;
      tally.delays.add(delay);
    }
    ring.shift();
    this.length--;
  }

  protected dropFirst(ring: FrameRing, { tally }: FrameKind): void {
    tally.dropped++;
    tally.otherStay += this.clock.now - ring.arrivalAt(0);
    ring.shift();
    this.length--;
  }

  private admitBatch(): void {
    const stream = this.feed.next;
    const { time, frames } = stream.arrivals;
    const ring = this.waitingFor(stream.receiver);
    for (let i = 0; i < frames; i++) {
      const kind = stream.drawKind(i);
      const { tally, bits } = this.kinds[kind];
      tally.offered++;
      tally.offeredBits += bits;
      if (this.length < this.capacity) {
        ring.push(time, kind);
        this.length++;
      } else {
        tally.overflowed++;
      }
    }
    this.feed.advance();
    this.nextArrival = this.feed.next.arrivals.time;
  }

  private refill(): void {
    const { feed } = this;
    for (; this.length < this.capacity; this.length++) {
      this.waitingFor(feed.next.receiver).push(this.clock.now, feed.next.drawKind());
      feed.rotate();
    }
  }
}
