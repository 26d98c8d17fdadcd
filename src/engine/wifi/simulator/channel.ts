import type { Network } from '../network.js';
import { cfEndAirtime } from '../phy/edca.js';
import type { Backlog } from './backlog.js';
import type { Contention } from './contention.js';
import { Exchange, ROUNDING, type Medium } from './medium.js';
import type { StationQueue } from './station-queue.js';
import type { ChannelTally } from './tallies.js';
import type { TimelineRecorder } from './timeline.js';

/** Plays what happens from the moment the medium turns busy until it is free again. */
export class Channel {
  /** Whether the last transmission failed. */
  failed = false;
  recorder: TimelineRecorder | undefined = undefined;
  /** Stands for one stretch of airtime that nobody answers. */
  private readonly burst: Exchange;
  private readonly sifs: number;

  constructor(
    { phy }: Network,
    private readonly queues: readonly StationQueue[],
    private readonly contention: Contention,
    private readonly backlog: Backlog,
    private readonly medium: Medium,
    private readonly tally: ChannelTally,
  ) {
    this.burst = new Exchange(phy);
    this.sifs = phy.sifs;
  }

  /** Plays the transmission of the contenders that are due. */
  play(): void {
    const { contention, queues } = this;
    const { due, dueCount } = contention;
    const senders = contention.sharesRadios ? this.resolveInternalCollisions() : dueCount;
    if (senders === 1) this.holdMedium(queues[due[0]]);
    else this.collide(senders);
    if (contention.sharesRadios) return this.releaseStations(senders);
    contention.release(senders > 1);
    for (let i = 0; i < senders; i++) contention.rejoin(queues[due[i]].contender);
  }

  /**
   * Of the due queues of one station the highest sends, and the others fail without a sound (IEEE 802.11-2016, clause
   * 10.22.2.4). Moves the senders to the front of `due`, and counts them.
   */
  private resolveInternalCollisions(): number {
    const { due, dueCount } = this.contention;
    for (let i = 0; i < dueCount; i++) this.queues[due[i]].contender.isDue = true;
    let senders = 0;
    for (let i = 0; i < dueCount; i++) {
      const queue = this.queues[due[i]];
      if (queue.station.highestDue() === queue) {
        due[senders++] = due[i];
      } else {
        queue.takeTurn();
        queue.prepare();
        this.fail(queue);
      }
    }
    return senders;
  }

  /** A station's timeout holds all of its queues, and its own frames set no NAV. */
  private releaseStations(senders: number): void {
    const { contention, queues } = this;
    for (let i = 0; i < senders; i++) {
      const { station, contender } = queues[contention.due[i]];
      for (let k = 0; k < station.queues.length; k++) {
        const sibling = station.queues[k].contender;
        if (!sibling.isDue) contention.withdraw(sibling);
        sibling.isDue = false;
        sibling.timeout = contender.timeout;
      }
    }
    contention.release(senders > 1);
    for (let i = 0; i < senders; i++) {
      const { station } = queues[contention.due[i]];
      for (let k = 0; k < station.queues.length; k++) contention.rejoin(station.queues[k].contender);
    }
  }

  private holdMedium(queue: StationQueue): void {
    queue.takeTurn();
    if (queue.txopLimit > 0) this.holdTxop(queue);
    else this.exchange(queue);
    if (!this.failed) this.finish(queue);
  }

  /** Each frame reserves the medium to the end of the TXOP, and CF-End gives back what is left (clause 10.22.2.9). */
  private holdTxop(queue: StationQueue): void {
    const { medium } = this;
    const end = medium.now + queue.txopLimit;
    this.exchange(queue);
    while (!this.failed && medium.now + this.sifs < end && this.hasMoreToSend(queue)) {
      this.tally.success += this.sifs;
      this.exchange(queue);
    }
    if (this.failed || !this.sendsCfEnd(queue, end)) medium.reservedUntil = Math.max(medium.reservedUntil, end);
  }

  /** Looks at the queue a SIFS after the last ACK. */
  private hasMoreToSend(queue: StationQueue): boolean {
    this.medium.now = this.medium.busyUntil + this.sifs;
    queue.admit();
    return queue.length > 0 && queue.meetsDeadline();
  }

  private sendsCfEnd(queue: StationQueue, txopEnd: number): boolean {
    const { medium, burst } = this;
    burst.data = cfEndAirtime(queue.plan.group.phy);
    medium.now = medium.busyUntil + this.sifs;
    if (medium.now + burst.data + ROUNDING >= txopEnd) return false;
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
    queue.attempt();
    const { exchange } = queue;
    // The others decode even a frame that its receiver loses, and hold the medium for busy until the end of its ACK.
    medium.reservedUntil = medium.now + exchange.duration;
    this.failed = !queue.getsThrough();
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
    queue.settle(true);
    queue.contender.reset();
  }

  private loseToNoise(queue: StationQueue): void {
    const { medium } = this;
    const { exchange, contender } = queue;
    const { rts, cts, data, dataStart, propagation, ackTimeout } = exchange;
    const { radio } = queue.station;
    contender.timeout = medium.now + dataStart + data + ackTimeout;
    medium.busyUntil = medium.now + dataStart + data + propagation;
    this.backlog.passOver(exchange);
    medium.onAir += rts + cts + data;
    this.tally.failure += dataStart + data + propagation;
    radio.failure += dataStart + data + ackTimeout;
    radio.failureSent += rts + data;
    radio.failureReceived += cts;
    medium.now = contender.timeout;
    this.fail(queue);
  }

  private collide(senders: number): void {
    const { medium, queues, burst } = this;
    const { due, nextTurn: start } = this.contention;
    let end = start;
    for (let i = 0; i < senders; i++) {
      const queue = queues[due[i]];
      queue.takeTurn();
      queue.attempt();
      queue.leader.collisions++;
      this.recorder?.collision(queue);
      if (medium.now + queue.exchange.opening > end) end = medium.now + queue.exchange.opening;
    }
    medium.now = start;
    medium.busyUntil = medium.reservedUntil = end + burst.propagation;
    burst.data = end - start;
    this.backlog.passOver(burst);
    medium.onAir += burst.data;
    this.tally.failure += burst.data + burst.propagation;
    this.failed = true;
    for (let i = 0; i < senders; i++) this.timeOut(queues[due[i]]);
  }

  private timeOut(queue: StationQueue): void {
    const { exchange, contender } = queue;
    const { radio } = queue.station;
    const wait = exchange.rts > 0 ? exchange.ctsTimeout : exchange.ackTimeout;
    const frameEnd = contender.start + exchange.opening;
    const overheard = this.medium.busyUntil - exchange.propagation - frameEnd;
    radio.failure += exchange.opening + wait;
    radio.failureSent += exchange.opening;
    radio.failureOverheard += overheard < wait ? overheard : wait;
    this.medium.now = contender.timeout = frameEnd + wait;
    this.fail(queue);
  }

  private fail(queue: StationQueue): void {
    queue.settle(false);
    if (queue.length > 0) this.contention.retry(queue.contender);
    else this.finish(queue);
  }

  private finish(queue: StationQueue): void {
    this.contention.restart(queue.contender);
    if (queue.length === 0) queue.admit();
    if (queue.length === 0) this.backlog.emptied(queue);
  }
}
