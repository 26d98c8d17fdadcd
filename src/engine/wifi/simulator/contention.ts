import { sum } from '../../numerics/matrices.js';
import type { Random } from '../../numerics/random.js';
import type { Network, TransmitQueue } from '../network.js';
import { eifs } from '../phy/airtime.js';
import { ROUNDING, type Medium } from './medium.js';
import { NOBODY, SlotCalendar } from './slot-calendar.js';

/** IEEE 802.11-2016, clause 17.3.10.6: how long a station takes to sense that another has begun. */
const SENSING_TIME = 4e-6;

/** The slots of all queues that wait the same space after a busy medium. */
class Grid {
  /** When the counters start to fall again. */
  resume = 0;
  /** The decrements before `resume`, since time 0. */
  slots = 0;
  /** The smallest counter in the calendar. */
  soonest = 0;
  readonly calendar: SlotCalendar;

  constructor(
    readonly aifs: number,
    /** 1 under EDCA, whose counters also fall at the end of AIFS (clause 10.22.2.4). */
    readonly headStart: number,
    members: number,
    largestWindow: number,
  ) {
    this.resume = aifs;
    this.calendar = new SlotCalendar(members, largestWindow);
  }
}

/** The backoff of one queue. */
export class Contender {
  window = 0;
  /** Failures since the window was last reset. */
  failures = 0;
  /** Whether it has a frame. Without one its counter still falls, but it takes no turn. */
  backlogged = false;
  /** On the grid, the counter is `expiry − grid.slots`. Off it, `counter` falls from `resume`. */
  offGrid = false;
  expiry = 0;
  counter = 0;
  resume = 0;
  /** When its station gives up waiting for an answer. */
  timeout = 0;
  /** When it begins to send, once it is due. */
  start = 0;
  /** Set from its turn until it rejoins, where a station has several queues. */
  isDue = false;

  constructor(
    readonly id: number,
    readonly grid: Grid,
    readonly cwMin: number,
    readonly cwMax: number,
  ) {
    this.reset();
  }

  reset(): void {
    this.window = this.cwMin;
    this.failures = 0;
  }
}

/**
 * Decides who sends next. Most counters share a grid and are never touched while they fall. The few with a timing of
 * their own, after a timeout or on a fresh arrival, are followed one by one until the next busy medium aligns them.
 */
export class Contention {
  /** When the next transmission begins, unless an arrival comes first. */
  nextTurn = Infinity;
  /** The contenders of the last `grant`, by id. */
  readonly due: Int32Array;
  dueCount = 0;
  readonly sensing: number;
  /** Whether any station has several queues. */
  readonly sharesRadios: boolean;
  private readonly contenders: Contender[] = [];
  private readonly largestWindow: number;
  private readonly grids: Grid[] = [];
  private readonly strays: Int32Array;
  private strayCount = 0;
  private readonly slot: number;
  private readonly slotRate: number;
  private readonly maxAttempts: number;
  private readonly collisionPenalty: number;

  constructor(
    { phy, maxAttempts, collisionWait, groups }: Network,
    private readonly medium: Medium,
    private readonly random: Random,
  ) {
    this.slot = phy.slot;
    this.slotRate = 1 / phy.slot;
    this.sensing = Math.min(SENSING_TIME + ROUNDING, phy.slot / 2);
    this.maxAttempts = maxAttempts;
    this.collisionPenalty = collisionWait === 'eifs' ? eifs(phy) - phy.difs : 0;
    this.sharesRadios = groups.some(({ queues }) => queues.length > 1);
    this.due = new Int32Array(sum(groups.map(({ count, queues }) => count * queues.length)));
    this.strays = new Int32Array(this.due.length);
    this.largestWindow = Math.max(...groups.flatMap(({ queues }) => queues.map((q) => Math.max(q.cwMin, q.cwMax))));
  }

  /** Adds one queue of one station of the network. Ids count from 0. */
  enrol({ aifs, category, cwMin, cwMax }: TransmitQueue): Contender {
    const headStart = category ? 1 : 0;
    let grid = this.grids.find((known) => known.aifs === aifs && known.headStart === headStart);
    if (!grid) this.grids.push((grid = new Grid(aifs, headStart, this.due.length, this.largestWindow)));
    const contender = new Contender(this.contenders.length, grid, cwMin | 0, cwMax | 0);
    this.contenders.push(contender);
    return contender;
  }

  /** A frame arrives now at the contender's empty queue. */
  wake(contender: Contender): void {
    contender.backlogged = true;
    if (contender.isDue) return;
    const { medium } = this;
    const busy = medium.now < medium.busyUntil || (medium.now < medium.reservedUntil && !contender.offGrid);
    const resume = contender.offGrid ? contender.resume : contender.grid.resume;
    const counting = !busy && medium.now >= resume;
    const decrements = counting ? Math.floor((medium.now - resume) * this.slotRate) + contender.grid.headStart : 0;
    contender.counter = this.counterOf(contender);
    if (contender.counter <= decrements) {
      if (busy) {
        this.draw(contender);
      } else if (counting && contender.grid.headStart === 1) {
        contender.resume = resume + decrements * this.slot;
        return this.sendAtResume(contender);
      } else if (contender.grid.headStart === 0 && medium.now + contender.grid.aifs > resume) {
        contender.resume = medium.now + contender.grid.aifs;
        return this.sendAtResume(contender);
      }
    }
    if (contender.offGrid) this.noteStrayTurn(contender);
    else this.joinGrid(contender);
  }

  /** The medium turns busy at `nextTurn`: lists those who send before they sense it, and freezes the others. */
  grant(): void {
    this.dueCount = 0;
    for (let i = 0; i < this.grids.length; i++) this.freezeGrid(this.grids[i]);
    for (let i = this.strayCount - 1; i >= 0; i--) this.freezeStray(i);
  }

  /** The medium has turned free. Those who took part in the transmission must `rejoin` after this. */
  release(afterCollision: boolean): void {
    const { medium } = this;
    const quiet = medium.reservedUntil + (afterCollision ? this.collisionPenalty : 0);
    this.nextTurn = Infinity;
    for (let i = 0; i < this.grids.length; i++) {
      const grid = this.grids[i];
      grid.resume = quiet + grid.aifs;
      if (grid.calendar.isEmpty) continue;
      grid.soonest = grid.calendar.soonest();
      const turn = grid.resume + grid.soonest * this.slot;
      if (turn < this.nextTurn) this.nextTurn = turn;
    }
    for (let i = this.strayCount - 1; i >= 0; i--) {
      const stray = this.contenders[this.strays[i]];
      if (stray.timeout <= quiet) {
        this.removeStray(i);
        this.joinGrid(stray);
      } else {
        stray.resume = stray.timeout + stray.grid.aifs;
        this.noteStrayTurn(stray);
      }
    }
  }

  /** Takes out a frozen contender whose station is sending from another queue. */
  withdraw(contender: Contender): void {
    contender.counter = this.counterOf(contender);
    if (contender.offGrid) this.removeStray(this.strays.indexOf(contender.id));
    else if (contender.backlogged) contender.grid.calendar.remove(contender.id, contender.counter);
  }

  /** Puts back a contender whose station has sent. It heeds its own timeout, and neither the NAV nor EIFS. */
  rejoin(contender: Contender): void {
    const { busyUntil } = this.medium;
    contender.resume = (contender.timeout > busyUntil ? contender.timeout : busyUntil) + contender.grid.aifs;
    if (contender.resume === contender.grid.resume) this.joinGrid(contender);
    else this.addStray(contender);
  }

  /** Draws the backoff that follows a success or a drop, even with an empty queue. */
  restart(contender: Contender): void {
    contender.reset();
    this.draw(contender);
  }

  /** Draws the backoff that follows a failure. */
  retry(contender: Contender): void {
    if (++contender.failures >= this.maxAttempts) return this.restart(contender);
    contender.window = Math.min(2 * contender.window + 1, contender.cwMax);
    this.draw(contender);
  }

  private draw(contender: Contender): void {
    contender.counter = this.random.below(contender.window + 1) | 0;
  }

  /** The counter as it stood when the medium last turned busy. */
  private counterOf(contender: Contender): number {
    if (contender.offGrid) return contender.counter;
    const counter = contender.expiry - contender.grid.slots;
    return counter > 0 ? counter | 0 : 0;
  }

  private sendAtResume(contender: Contender): void {
    contender.counter = 0;
    if (contender.offGrid) this.noteStrayTurn(contender);
    else this.addStray(contender);
  }

  private joinGrid(contender: Contender): void {
    const { grid, counter } = contender;
    contender.expiry = grid.slots + counter;
    if (!contender.backlogged) return;
    if (grid.calendar.isEmpty || counter < grid.soonest) grid.soonest = counter;
    grid.calendar.add(contender.id, counter);
    const turn = grid.resume + counter * this.slot;
    if (turn < this.nextTurn) this.nextTurn = turn;
  }

  private addStray(contender: Contender): void {
    contender.offGrid = true;
    this.strays[this.strayCount++] = contender.id;
    this.noteStrayTurn(contender);
  }

  private removeStray(position: number): void {
    this.contenders[this.strays[position]].offGrid = false;
    this.strays[position] = this.strays[--this.strayCount];
  }

  private noteStrayTurn(stray: Contender): void {
    const turn = stray.resume + stray.counter * this.slot;
    if (stray.backlogged && turn < this.nextTurn) this.nextTurn = turn;
  }

  private freezeGrid(grid: Grid): void {
    const elapsed = Math.floor((this.nextTurn + this.sensing - grid.resume) * this.slotRate);
    if (elapsed < 0) return;
    const { calendar, soonest } = grid;
    if (soonest <= elapsed && !calendar.isEmpty) {
      for (let id = calendar.take(soonest); id !== NOBODY; id = calendar.take(soonest)) {
        this.contenders[id].start = grid.resume + soonest * this.slot;
        this.due[this.dueCount++] = id;
      }
    }
    grid.slots += elapsed + grid.headStart;
    calendar.pass((elapsed + grid.headStart) | 0);
  }

  private freezeStray(position: number): void {
    const stray = this.contenders[this.strays[position]];
    const elapsed = Math.floor((this.nextTurn + this.sensing - stray.resume) * this.slotRate);
    if (elapsed < 0) return;
    if (stray.backlogged && stray.counter <= elapsed) {
      stray.start = stray.resume + stray.counter * this.slot;
      this.due[this.dueCount++] = stray.id;
      this.removeStray(position);
    } else {
      const left = stray.counter - elapsed - stray.grid.headStart;
      stray.counter = left > 0 ? left | 0 : 0;
    }
  }
}
