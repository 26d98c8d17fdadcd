import type { Network } from '../network.js';
import { Exchange, ROUNDING } from '../phy/exchange.js';
import type { Backlog } from './backlog.js';
import type { ChannelAccess } from './channel-access.js';
import type { Medium } from './medium.js';
import type { StationQueue } from './station-queue.js';
import type { ChannelTally } from './tallies.js';
import type { TimelineRecorder } from './timeline.js';

/** A list, linked by `follower`. */
type Senders = StationQueue | undefined;

/** Plays what happens from the moment the medium turns busy until it is free again. */
export class FrameExchange {
  /** Whether the last transmission failed. */
  failed = false;
  recorder: TimelineRecorder | undefined = undefined;
  /** Stands for one stretch of airtime that nobody answers. */
  private readonly burst: Exchange;
  private readonly sifs: number;
  /** Whether any station has several queues. */
  private readonly sharesRadios: boolean;

  constructor(
    { phy, groups }: Network,
    private readonly access: ChannelAccess<StationQueue>,
    private readonly backlog: Backlog,
    private readonly medium: Medium,
    private readonly tally: ChannelTally,
  ) {
    this.burst = new Exchange(phy);
    this.sifs = phy.sifs;
    this.sharesRadios = groups.some(({ queues }) => queues.length > 1);
  }

  /** Plays the transmission that begins at the next turn. */
  play(): void {
    const { access } = this;
    const due = access.grant();
    const senders = this.sharesRadios ? this.resolveInternalCollisions(due) : due;
    if (senders === undefined) throw new Error('Nobody was due at the next turn.');
    const collided = senders.follower !== undefined;
    if (collided) this.collide(senders);
    else this.holdMedium(senders);
    if (this.sharesRadios) this.withdrawSiblings(senders);
    access.release(collided);
    for (let next: Senders = senders; next !== undefined;) {
      const sender: StationQueue = next;
      next = sender.follower;
      access.rejoin(sender);
    }
  }

  /**
   * Of the due queues of one station the highest sends, and the others fail without a sound (IEEE 802.11-2016, clause
   * 10.22.2.4).
   */
  private resolveInternalCollisions(due: Senders): Senders {
    for (let queue = due; queue !== undefined; queue = queue.follower) queue.isDue = true;
    let senders: Senders = undefined;
    for (let next = due; next !== undefined;) {
      const queue = next;
      next = queue.follower;
      if (queue.station.highestDue() === queue) {
        queue.follower = senders;
        senders = queue;
      } else {
        this.takeTurn(queue);
        queue.buffer.prepare();
        this.fail(queue);
      }
    }
    return senders;
  }

  /** A station's timeout holds all of its queues, and its own frames set no NAV, so they join the list of senders. */
  private withdrawSiblings(senders: StationQueue): void {
    for (let next: Senders = senders; next !== undefined;) {
      const sender: StationQueue = next;
      const { queues } = sender.station;
      next = sender.follower;
      for (let i = 0; i < queues.length; i++) {
        const sibling = queues[i];
        if (!sibling.isDue) this.access.withdraw(sibling);
        sibling.isDue = false;
        if (sibling === sender) continue;
        sibling.timeout = sender.timeout;
        sibling.follower = sender.follower;
        sender.follower = sibling;
      }
    }
  }

  /** Sets the clock to the queue's turn, at which any TXOP begins. */
  private takeTurn(queue: StationQueue): void {
    this.medium.now = queue.start;
    if (queue.txopLimit > 0) queue.buffer.deadline = queue.start + queue.txopLimit + ROUNDING;
  }

  private holdMedium(queue: StationQueue): void {
    this.takeTurn(queue);
    if (queue.txopLimit > 0) this.holdTxop(queue);
    else this.exchange(queue);
    if (!this.failed) this.finish(queue);
  }

  /** Each frame reserves the medium to the end of the TXOP, and CF-End gives back what is left (clause 10.22.2.9). */
  private holdTxop(queue: StationQueue): void {
    const { medium } = this;
    this.exchange(queue);
    while (!this.failed && this.hasMoreToSend(queue)) {
      this.tally.success += this.sifs;
      this.exchange(queue);
    }
    if (!this.failed && this.sendsCfEnd(queue)) return;
    medium.reservedUntil = Math.max(medium.reservedUntil, queue.start + queue.txopLimit);
  }

  /** Looks at the queue a SIFS after the last ACK. */
  private hasMoreToSend(queue: StationQueue): boolean {
    this.medium.now = this.medium.busyUntil + this.sifs;
    queue.buffer.admit();
    return queue.buffer.length > 0 && queue.buffer.meetsDeadline();
  }

  private sendsCfEnd(queue: StationQueue): boolean {
    const { medium, burst } = this;
    burst.data = queue.buffer.plan.cfEnd;
    medium.now = medium.busyUntil + this.sifs;
    if (medium.now + burst.data + ROUNDING >= queue.start + queue.txopLimit) return false;
    this.recorder?.control(queue, burst);
    medium.busyUntil = medium.reservedUntil = medium.now + burst.data + burst.propagation;
    this.backlog.passOver(burst);
    medium.onAir += burst.data;
    const { radio } = queue.station;
    this.tally.success += burst.gap + burst.data;
    radio.success += burst.gap + burst.data;
    radio.successSent += burst.data;
    return true;
  }

  /** One exchange that begins now, with nobody else on the air. */
  private exchange(queue: StationQueue): void {
    const { medium } = this;
    queue.buffer.attempt();
    const { exchange } = queue.buffer;
    // The others decode even a frame that its receiver loses, and hold the medium for busy until the end of its ACK.
    medium.reservedUntil = medium.now + exchange.duration;
    this.failed = !queue.buffer.getsThrough();
    this.recorder?.exchange(queue, this.failed);
    if (this.failed) return this.loseToNoise(queue);
    const { rts, cts, data, ack, duration } = exchange;
    const { radio } = queue.station;
    medium.busyUntil = medium.reservedUntil;
    this.backlog.passOver(exchange);
    medium.onAir += rts + cts + data + ack;
    this.tally.success += duration;
    radio.success += duration;
    radio.successSent += rts + data;
    radio.successReceived += cts + ack;
    queue.buffer.settle(true);
    queue.resetWindow();
  }

  private loseToNoise(queue: StationQueue): void {
    const { medium } = this;
    const { exchange } = queue.buffer;
    const { rts, cts, data, dataStart, propagation, ackTimeout } = exchange;
    const { radio } = queue.station;
    queue.timeout = medium.now + dataStart + data + ackTimeout;
    medium.busyUntil = medium.now + dataStart + data + propagation;
    this.backlog.passOver(exchange);
    medium.onAir += rts + cts + data;
    this.tally.failure += dataStart + data + propagation;
    radio.failure += dataStart + data + ackTimeout;
    radio.failureSent += rts + data;
    radio.failureReceived += cts;
    medium.now = queue.timeout;
    this.fail(queue);
  }

  private collide(senders: Senders): void {
    const { medium, burst } = this;
    const start = this.access.nextTurn;
    let end = start;
    for (let queue = senders; queue !== undefined; queue = queue.follower) {
      this.takeTurn(queue);
      queue.buffer.attempt();
      queue.buffer.leader.collisions++;
      this.recorder?.collision(queue);
      if (medium.now + queue.buffer.exchange.opening > end) end = medium.now + queue.buffer.exchange.opening;
    }
    medium.now = start;
    medium.busyUntil = medium.reservedUntil = end + burst.propagation;
    burst.data = end - start;
    this.backlog.passOver(burst);
    medium.onAir += burst.data;
    this.tally.failure += burst.data + burst.propagation;
    this.failed = true;
    for (let queue = senders; queue !== undefined; queue = queue.follower) this.timeOut(queue);
  }

  private timeOut(queue: StationQueue): void {
    const { exchange } = queue.buffer;
    const { radio } = queue.station;
    const wait = exchange.rts > 0 ? exchange.ctsTimeout : exchange.ackTimeout;
    const frameEnd = queue.start + exchange.opening;
    const overheard = this.medium.busyUntil - exchange.propagation - frameEnd;
    radio.failure += exchange.opening + wait;
    radio.failureSent += exchange.opening;
    radio.failureOverheard += overheard < wait ? overheard : wait;
    this.medium.now = queue.timeout = frameEnd + wait;
    this.fail(queue);
  }

  private fail(queue: StationQueue): void {
    queue.buffer.settle(false);
    if (queue.buffer.length > 0) this.access.retry(queue);
    else this.finish(queue);
  }

  private finish(queue: StationQueue): void {
    this.access.restart(queue);
    if (queue.buffer.length === 0) queue.buffer.admit();
    if (queue.buffer.length === 0) this.backlog.emptied(queue);
  }
}
