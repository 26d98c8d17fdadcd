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
    private readonly contention: Contention,
    private readonly medium: Medium,
  ) {
    this.wakeups = new Tournament(queues.length);
    queues.forEach(({ plan, feed }, id) => this.wakeups.set(id, plan.saturated ? 0 : feed.next.arrivals.time));
  }

  /** Plays the earliest arrival at an empty queue. */
  wakeNext(): void {
    const { wakeups, medium } = this;
    const queue = this.queues[wakeups.earliest];
    medium.now = queue.backloggedSince = wakeups.earliestTime;
    wakeups.set(queue.contender.id, Infinity);
    if (this.count++ === 0) this.since = medium.now;
    queue.station.queueFilled();
    queue.admit();
    this.contention.wake(queue.contender);
  }

  /** Plays the arrivals during an exchange that begins now and stops at `medium.busyUntil`, and moves on to then. */
  passOver(exchange: Exchange): void {
    const { medium, wakeups } = this;
    const { now: start, onAir, busyUntil } = medium;
    const { rts, cts, data, ack, gap, dataStart } = exchange;
    while (wakeups.earliestTime < busyUntil) {
      const offset = wakeups.earliestTime - start;
      medium.onAir =
        onAir +
        within(offset, rts) +
        within(offset - rts - gap, cts) +
        within(offset - dataStart, data) +
        within(offset - dataStart - data - gap, ack);
      this.wakeNext();
    }
    medium.now = busyUntil;
    medium.onAir = onAir;
  }

  /** Call it when the last frame has left a queue. */
  emptied(queue: StationQueue): void {
    queue.contender.backlogged = false;
    queue.station.queueEmptied();
    if (--this.count === 0) this.since = Infinity;
    this.wakeups.set(queue.contender.id, queue.feed.next.arrivals.time);
  }
}

/** How much of a frame has passed, `offset` after its start. */
function within(offset: number, airtime: number): number {
  return offset < airtime ? (offset > 0 ? offset : 0) : airtime;
}
