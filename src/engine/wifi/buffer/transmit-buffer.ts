import { ModelError } from '../../model-error.js';
import type { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Exchange } from '../phy/exchange.js';
import type { Feed, FrameKind, QueuePlan } from './feed.js';
import type { FlowTally } from './flow-tally.js';
import type { FrameRing } from './frame-ring.js';

/** What the unlimited buffers of a group may hold together. */
const MOST_UNLIMITED_FRAMES = 2 ** 23;

/** How many frames a buffer of this size takes. */
export function capacityOf({ group }: QueuePlan, size: number): number {
  return size < Infinity ? size : Math.floor(MOST_UNLIMITED_FRAMES / group.count);
}

export function outgrown(plan: QueuePlan): ModelError {
  const frames = capacityOf(plan, Infinity).toLocaleString('en-US');
  return new ModelError(
    `An unlimited buffer of \`${plan.group.name}\` grew past ${frames} frames: the queue is unstable.`,
  );
}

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
  /** No frame expires before this. From then on `admit` may leave the buffer empty. */
  nextExpiry = Infinity;
  /** Whether any of its frames has a lifetime. */
  readonly isMortal: boolean;
  protected isOnAir = false;
  /** When the last transmission was settled. Its frames could not expire before. */
  private settledAt = REAL_ZERO;
  protected readonly kinds: readonly FrameKind[];
  protected readonly clock: Clock;
  protected readonly noise: Random;
  private readonly feed: Feed;
  private readonly saturated: boolean;
  private readonly isWatched: boolean;
  private readonly capacity: number;

  /** A saturated queue always holds `capacity` frames. */
  constructor({ plan, feed, clock, noise }: BufferParts, capacity: number) {
    this.capacity = capacityOf(plan, capacity);
    this.isMortal = plan.lifetime < Infinity;
    this.isWatched = plan.flows[0].watch !== undefined;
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
  /** The most failed attempts of any frame that it holds. */
  abstract mostFailures(): number;
  /** Where frames for `receiver` wait. */
  protected abstract waitingFor(receiver: number): FrameRing;
  /** A saturated queue passes over such a receiver, so that a slow one cannot take the others' room. */
  protected abstract hasEnoughFor(receiver: number): boolean;
  /** Every frame in the buffer. */
  protected abstract rings(): FrameRing[];

  /** Drops the frames whose lifetime has ended by `time`, but for those on the air. Returns when the next one's ends. */
  protected abstract expireBy(time: number): number;

  /** Prepares a transmission that goes on the air, until it is settled. */
  attempt(): void {
    if (this.isMortal) this.admit();
    const frames = this.prepare();
    this.isOnAir = true;
    this.leader.attempts++;
    this.leader.framesSent += frames;
  }

  /** Takes in all that has arrived by now, and drops what has expired. */
  admit(): void {
    while (this.nextArrival <= this.clock.now) {
      if (this.saturated) return this.refill();
      if (this.nextExpiry <= this.nextArrival) this.nextExpiry = this.expireBy(this.nextArrival);
      this.admitBatch();
    }
    if (this.nextExpiry <= this.clock.now) this.nextExpiry = this.expireBy(this.clock.now);
  }

  /** Infinity when it is empty. */
  oldestArrival(): number {
    return this.rings().reduce(
      (oldest, ring) => (ring.length > 0 ? Math.min(oldest, ring.arrivalAt(0)) : oldest),
      Infinity,
    );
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
    const delay = this.clock.now - ring.firstArrival;
    tally.delivered++;
    tally.deliveredBits += bits;
    tally.accessDelay += this.clock.now - this.headSince;
    if (!this.saturated) {
      tally.delay += delay;
      tally.delays.add(delay);
    }
    if (this.isWatched) this.reportDelivery(ring);
    ring.shift();
    this.length--;
  }

  protected dropFirst(ring: FrameRing, { tally }: FrameKind): void {
    tally.dropped++;
    this.loseFirst(ring, this.clock.now);
  }

  /** Call it at the end of `settle`. */
  protected leaveAir(): void {
    this.isOnAir = false;
    if (!this.isMortal) return;
    this.settledAt = this.clock.now;
    this.nextExpiry = this.expireBy(this.clock.now);
  }

  protected expiryAt(ring: FrameRing, position: number): number {
    return ring.arrivalAt(position) + this.kinds[ring.kindAt(position)].lifetime;
  }

  /** `expireBy` for one ring, from the frame at `position` on. Frames that were sent leave no sooner than they were settled. */
  protected expireIn(ring: FrameRing, time: number, position = 0, wasSent = false): number {
    let next = Infinity;
    while (position < ring.length && ring.arrivalAt(position) + this.plan.lifetime < next) {
      const expiry = this.expiryAt(ring, position);
      if (expiry > time) {
        next = Math.min(next, expiry);
        position++;
        continue;
      }
      ring.bringForward(position);
      this.kinds[ring.kindAt(0)].tally.expired++;
      this.loseFirst(ring, wasSent ? Math.max(expiry, this.settledAt) : expiry);
    }
    return next;
  }

  private loseFirst(ring: FrameRing, time: number): void {
    this.kinds[ring.kindAt(0)].tally.otherStay += time - ring.arrivalAt(0);
    this.feed.streams[ring.streamAt(0)].watch?.lose(ring.arrivalAt(0), time);
    ring.shift();
    this.length--;
  }

  /** A saturated flow's frames count from the head of the queue. */
  private reportDelivery(ring: FrameRing): void {
    const { now } = this.clock;
    const { tally, bits } = this.kinds[ring.kindAt(0)];
    if (this.saturated) tally.delays.add(now - this.headSince);
    this.feed.streams[ring.streamAt(0)].watch?.deliver(this.saturated ? this.headSince : ring.arrivalAt(0), now, bits);
  }

  private admitBatch(): void {
    const stream = this.feed.next;
    const { time, frames } = stream.arrivals;
    const ring = this.waitingFor(stream.receiver);
    stream.watch?.arrive(time, frames);
    for (let i = 0; i < frames; i++) {
      const kind = stream.drawKind(i);
      const { tally, bits } = this.kinds[kind];
      tally.offered++;
      tally.offeredBits += bits;
      if (this.length < this.capacity) {
        ring.push(time, kind, stream.index);
        this.length++;
      } else {
        if (this.plan.queue.buffer === Infinity) throw outgrown(this.plan);
        tally.overflowed++;
        stream.watch?.lose(time, time);
      }
    }
    if (this.isMortal) this.nextExpiry = Math.min(this.nextExpiry, time + this.plan.lifetime);
    this.feed.advance();
    this.nextArrival = this.feed.next.arrivals.time;
  }

  private refill(): void {
    const { feed } = this;
    for (let passed = 0; this.length < this.capacity && passed < feed.streams.length; feed.rotate()) {
      if (this.hasEnoughFor(feed.next.receiver)) {
        passed++;
        continue;
      }
      this.waitingFor(feed.next.receiver).push(this.clock.now, feed.next.drawKind(), feed.next.index);
      this.length++;
      passed = 0;
    }
  }
}
