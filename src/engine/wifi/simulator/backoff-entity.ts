import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { TransmitQueue } from '../network.js';
import type { SlotCalendar } from './slot-calendar.js';

/** The slots of all entities that wait the same space after a busy medium. */
export class Grid<C extends BackoffEntity<C>> {
  /** When the counters start to fall again. */
  resume: number;
  /** The decrements before `resume`, since time 0. */
  slots = REAL_ZERO;
  /** How many are in the calendar, and the smallest of their counters. */
  waiting = 0;
  soonest = 0;

  constructor(
    readonly aifs: number,
    /** 1 under EDCA, whose counters also fall at the end of AIFS (IEEE 802.11-2016, clause 10.22.2.4). */
    readonly headStart: number,
    readonly calendar: SlotCalendar<C>,
  ) {
    this.resume = aifs;
  }

  /** The medium turns busy after this many whole idle slots. */
  pass(idleSlots: number): void {
    this.slots += idleSlots + this.headStart;
    this.calendar.pass(idleSlots + this.headStart);
  }
}

/** The backoff of one queue. `C` is the class that extends it. */
export abstract class BackoffEntity<C extends BackoffEntity<C>> {
  window = 0;
  /** Failures since the window was last reset. */
  failures = 0;
  /** Whether it has a frame. Without one its counter still falls, but it takes no turn. */
  backlogged = false;
  /** On the grid, the counter is `expiry − grid.slots`. Off it, `counter` falls from `resume`. */
  offGrid = false;
  expiry = REAL_ZERO;
  counter = 0;
  resume = REAL_ZERO;
  /** When its station gives up waiting for an answer. */
  timeout = REAL_ZERO;
  /** When it begins to send, once it is due. */
  start = REAL_ZERO;
  /** Set from its turn until it rejoins, where a station has several queues. */
  isDue = false;
  /** The next in the list that it is in: a slot of the calendar, the strays, or those who are due. */
  follower: C | undefined = undefined;
  readonly cwMin: number;
  readonly cwMax: number;

  constructor(
    { cwMin, cwMax }: TransmitQueue,
    readonly grid: Grid<C>,
  ) {
    this.cwMin = cwMin | 0;
    this.cwMax = cwMax | 0;
    this.resetWindow();
  }

  resetWindow(): void {
    this.window = this.cwMin;
    this.failures = 0;
  }

  /** The counter as it stood when the medium last turned busy. */
  frozenCounter(): number {
    if (this.offGrid) return this.counter;
    const counter = this.expiry - this.grid.slots;
    return counter > 0 ? counter | 0 : 0;
  }
}
