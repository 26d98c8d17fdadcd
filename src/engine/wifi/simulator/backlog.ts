import { Tournament } from '../../numerics/tournament.js';
import type { Contention } from './contention.js';
import type { Exchange, Medium } from './medium.js';
import type { StationQueue } from './station-queue.js';

/** Which queues have frames. The next arrival at an empty queue is the only arrival that is an event. */
export class Backlog {
  /** Since when some queue has had a frame; Infinity while none has. */
  since = Infinity;
  readonly wakeups: Tournament;
  private count = 0;

  constructor(
    private readonly queues: readonly StationQueue[],
    private readonly contention: Contention<StationQueue>,
    private readonly medium: Medium,
  ) {
    this.wakeups = new Tournament(queues.length);
    for (const { id, nextArrival } of queues) this.wakeups.set(id, nextArrival);
  }

  /** Plays the earliest arrival at an empty queue. */
  wakeNext(): void {
    const { wakeups, medium } = this;
    const queue = this.queues[wakeups.earliest];
    medium.now = queue.headSince = wakeups.earliestTime;
    wakeups.set(queue.id, Infinity);
    if (this.count++ === 0) this.since = medium.now;
    queue.station.queueFilled();
    queue.admit();
    this.contention.wake(queue);
  }

  /** Plays the arrivals during an exchange that begins now and stops at `medium.busyUntil`, and moves on to then. */
  passOver(exchange: Exchange): void {
    const { medium } = this;
    if (this.wakeups.earliestTime < medium.busyUntil) this.wakeDuring(exchange);
    medium.now = medium.busyUntil;
  }

  /** Call it when the last frame has left a queue. */
  emptied(queue: StationQueue): void {
    queue.backlogged = false;
    queue.station.queueEmptied();
    if (--this.count === 0) this.since = Infinity;
    this.wakeups.set(queue.id, queue.nextArrival);
  }

  private wakeDuring(exchange: Exchange): void {
    const { medium, wakeups } = this;
    const { now: start, onAir } = medium;
    do {
      const offset = wakeups.earliestTime - start;
      const sinceData = offset - exchange.dataStart;
      medium.onAir =
        onAir + within(sinceData, exchange.data) + within(sinceData - exchange.data - exchange.gap, exchange.ack);
      if (exchange.rts > 0) {
        medium.onAir += within(offset, exchange.rts) + within(offset - exchange.rts - exchange.gap, exchange.cts);
      }
      this.wakeNext();
    } while (wakeups.earliestTime < medium.busyUntil);
    medium.onAir = onAir;
  }
}

/** How much of a frame has passed, `offset` after its start. It clamps without a branch. */
function within(offset: number, airtime: number): number {
  return (Math.abs(offset) - Math.abs(offset - airtime) + airtime) / 2;
}
