import { REAL_ZERO } from '../../numerics/real-zero.js';
import { Tournament } from '../../numerics/tournament.js';

/** Whatever has a timer. When it fires it must set it again, if only to Infinity. */
export interface Timed {
  fire(): void;
}

/** The clock, and one timer for each part that can act on its own. No object is made for an event. */
export class Agenda {
  now = REAL_ZERO;
  timers = new Tournament(0);
  private readonly owners: Timed[] = [];

  /** Returns the number of the owner's timer. All are added before `open`. */
  add(owner: Timed): number {
    return this.owners.push(owner) - 1;
  }

  open(): void {
    this.timers = new Tournament(this.owners.length);
  }

  runUntil(end: number): void {
    const { timers, owners } = this;
    while (timers.earliestTime <= end) {
      this.now = timers.earliestTime;
      owners[timers.earliest].fire();
    }
    this.now = end;
  }
}
