import { Tournament } from '../../numerics/tournament.js';
import type { Exchange } from '../phy/exchange.js';
import type { ChannelAccess } from './channel-access.js';
import { airtimeWithin, type Medium } from './medium.js';
import type { StationQueue } from './station-queue.js';

/** Which queues have frames. The next arrival at an empty queue is the only arrival that is an event. */
export class Backlog {
  /** Since when some queue has had a frame; Infinity while none has. */
  since = Infinity;
  readonly wakeups: Tournament;
  private count = 0;

  constructor(
    private readonly queues: readonly StationQueue[],
    private readonly access: ChannelAccess<StationQueue>,
    private readonly medium: Medium,
  ) {
    this.wakeups = new Tournament(queues.length);
    for (const { id, buffer } of queues) this.wakeups.set(id, buffer.nextArrival);
  }

  /** Plays the earliest arrival at an empty queue. */
  wakeNext(): void {
    const { wakeups, medium } = this;
    const queue = this.queues[wakeups.earliest];
    medium.now = queue.buffer.headSince = wakeups.earliestTime;
    queue.buffer.admit();
    // A source that looks ahead only so far may bring no frame.
    if (queue.buffer.length === 0) return wakeups.set(queue.id, queue.buffer.nextArrival);
    wakeups.set(queue.id, Infinity);
    if (this.count++ === 0) this.since = medium.now;
    queue.station.queueFilled();
    this.access.wake(queue);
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
    this.wakeups.set(queue.id, queue.buffer.nextArrival);
  }

  private wakeDuring(exchange: Exchange): void {
    const { medium, wakeups } = this;
    const { now: start, onAir } = medium;
    do {
      medium.onAir = onAir + airtimeWithin(exchange, wakeups.earliestTime - start);
      this.wakeNext();
    } while (wakeups.earliestTime < medium.busyUntil);
    medium.onAir = onAir;
  }
}
