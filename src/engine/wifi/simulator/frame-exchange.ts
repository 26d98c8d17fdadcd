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
        this.finish(queue);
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
    this.exchange(queue);
    if (queue.txopLimit > 0) this.holdTxop(queue);
    this.finish(queue);
  }

  /**
   * Plays what follows the first exchange of a TXOP. Each frame reserves the medium to the TXOP's end. Once one has
   * been answered that binds the holder too, as its TXNAV (clause 10.22.2.2), until a CF-End gives back what is left.
   */
  private holdTxop(queue: StationQueue): void {
    const { medium } = this;
    const { buffer } = queue;
    const end = Math.max(queue.start + queue.txopLimit, queue.start + buffer.exchange.duration);
    if (end > medium.reservedUntil) medium.reservedUntil = end;
    if (this.failed && buffer.exchange.rts === 0) return;
    while (!this.failed || buffer.length > 0) {
      // After a failure it backs off inside its TXOP, which that does not extend (clause 10.22.2.7).
      const turn = this.failed ? this.access.turnAfterTimeout(queue) : medium.busyUntil + this.sifs;
      if (turn + ROUNDING >= end) break;
      medium.now = turn;
      buffer.admit();
      if (buffer.length > 0 && buffer.meetsDeadline()) {
        this.bookPause(queue);
        this.exchange(queue);
      } else if (turn + buffer.plan.cfEnd + ROUNDING < end) return this.sendCfEnd(queue);
      else break;
    }
    if (end > medium.busyUntil) this.waitOutTxnav(queue, end);
  }

  /** Books the silence in a TXOP, from its last frame to now, with the exchange that it follows. */
  private bookPause({ station }: StationQueue): void {
    const pause = this.medium.now - this.medium.busyUntil;
    if (this.failed) {
      this.tally.failure += pause;
    } else {
      this.tally.success += pause;
      station.radio.success += pause;
    }
  }

  private waitOutTxnav(queue: StationQueue, end: number): void {
    const { medium, burst } = this;
    medium.now = end;
    this.bookPause(queue);
    medium.busyUntil = end;
    burst.data = 0;
    this.backlog.passOver(burst);
    if (queue.timeout > end) medium.now = queue.timeout;
  }

  /** Clause 10.22.2.9. */
  private sendCfEnd(queue: StationQueue): void {
    const { medium, burst } = this;
    const { radio } = queue.station;
    this.bookPause(queue);
    burst.data = queue.buffer.plan.cfEnd;
    this.recorder?.control(queue.station, burst);
    medium.busyUntil = medium.reservedUntil = medium.now + burst.data + burst.propagation;
    this.backlog.passOver(burst);
    medium.onAir += burst.data;
    this.tally.success += burst.data + burst.propagation;
    radio.success += burst.data + burst.propagation;
    radio.successSent += burst.data;
    this.failed = false;
  }

  /** One exchange that begins now, with nobody else on the air. */
  private exchange(queue: StationQueue): void {
    const { medium } = this;
    queue.buffer.attempt();
    const { exchange } = queue.buffer;
    // The others decode even a frame that its receiver loses, and hold the medium for busy until the end of its ACK.
    const end = medium.now + exchange.duration;
    if (end > medium.reservedUntil) medium.reservedUntil = end;
    this.failed = !queue.buffer.getsThrough();
    this.recorder?.exchange(queue.station, exchange, this.failed);
    if (this.failed) return this.loseToNoise(queue);
    const { rts, cts, data, ack, duration } = exchange;
    const { radio } = queue.station;
    medium.busyUntil = end;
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
      this.recorder?.collision(queue.station, queue.buffer.exchange);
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
    this.finish(queue);
  }

  private fail(queue: StationQueue): void {
    queue.buffer.settle(false);
    if (queue.buffer.length > 0) this.access.widenWindow(queue);
    else queue.resetWindow();
  }

  /** A backoff follows every access, even with an empty queue. */
  private finish(queue: StationQueue): void {
    this.access.draw(queue);
    if (queue.buffer.length === 0) queue.buffer.admit();
    if (queue.buffer.length === 0) this.backlog.emptied(queue);
  }
}
