import type { Random } from '../../numerics/random.js';
import type { Contender } from './contention.js';
import type { Feed, FrameKind, QueuePlan } from './feed.js';
import type { FrameRing } from './frame-ring.js';
import { ROUNDING, type Exchange, type Medium } from './medium.js';
import type { Station } from './station.js';
import type { FlowTally } from './tallies.js';

export interface QueueParts {
  plan: QueuePlan;
  feed: Feed;
  station: Station;
  contender: Contender;
  medium: Medium;
  /** Decides which MPDUs the channel spoils. */
  noise: Random;
}

/**
 * A buffer, and what it sends when it wins the medium. Nothing but its own departures depends on its length while it
 * has a frame, so it looks at its arrivals only then, and they need no place among the cell's events.
 */
export abstract class StationQueue {
  readonly feed: Feed;
  readonly station: Station;
  readonly contender: Contender;
  readonly txopLimit: number;
  readonly plan: QueuePlan;
  /** The frames in the buffer. */
  length = 0;
  backloggedSince = 0;
  /** What `prepare` chose, and the flow of its first frame. */
  exchange: Exchange;
  leader: FlowTally;
  /** When the exchange in hand must have ended, within a TXOP. */
  protected deadline = Infinity;
  /** When the frames in hand came to the head of the queue. */
  protected headSince = 0;
  protected readonly kinds: readonly FrameKind[];
  protected readonly medium: Medium;
  protected readonly noise: Random;
  private readonly saturated: boolean;

  /** A saturated queue always holds `capacity` frames. */
  constructor(
    { plan, feed, station, contender, medium, noise }: QueueParts,
    private readonly capacity: number,
  ) {
    this.plan = plan;
    this.feed = feed;
    this.station = station;
    this.contender = contender;
    this.medium = medium;
    this.noise = noise;
    this.txopLimit = plan.queue.txopLimit;
    this.kinds = plan.kinds;
    this.saturated = plan.saturated;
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

  /** Sets the clock to its turn, at which any TXOP begins. */
  takeTurn(): void {
    this.medium.now = this.contender.start;
    if (this.txopLimit > 0) this.deadline = this.medium.now + this.txopLimit + ROUNDING;
  }

  /** Prepares a transmission that goes on the air. */
  attempt(): void {
    const frames = this.prepare();
    this.leader.attempts++;
    this.leader.framesSent += frames;
  }

  /** Takes in all that has arrived by now. */
  admit(): void {
    if (this.saturated) return this.refill();
    const { feed, medium } = this;
    while (feed.next.arrivals.time <= medium.now) {
      this.admitBatch();
      feed.advance();
    }
  }

  /** Adds the age of every frame in the buffer to its flow's `otherStay`, or with a sign of −1 takes it off. */
  bookAges(sign: number): void {
    for (const ring of this.rings()) {
      for (let i = 0; i < ring.length; i++) {
        this.kinds[ring.kindAt(i)].tally.otherStay += sign * (this.medium.now - ring.arrivalAt(i));
      }
    }
  }

  protected deliverFirst(ring: FrameRing): void {
    const { tally, bits } = this.kinds[ring.kindAt(0)];
    const delay = this.medium.now - ring.arrivalAt(0);
    const sinceHead = this.medium.now - this.headSince;
    tally.delivered++;
    tally.deliveredBits += bits;
    tally.accessDelay += sinceHead < delay ? sinceHead : delay;
    if (!this.saturated) {
      tally.delay += delay;
      tally.delays.add(delay);
    }
    ring.shift();
    this.length--;
  }

  protected dropFirst(ring: FrameRing): void {
    const { tally } = this.kinds[ring.kindAt(0)];
    tally.dropped++;
    tally.otherStay += this.medium.now - ring.arrivalAt(0);
    ring.shift();
    this.length--;
  }

  private admitBatch(): void {
    const stream = this.feed.next;
    const { time, frames } = stream.arrivals;
    const ring = this.waitingFor(stream.receiver);
    for (let i = 0; i < frames; i++) {
      const kind = stream.drawKind();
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
  }

  private refill(): void {
    const { feed } = this;
    for (; this.length < this.capacity; this.length++) {
      this.waitingFor(feed.next.receiver).push(this.medium.now, feed.next.drawKind());
      feed.rotate();
    }
  }
}
