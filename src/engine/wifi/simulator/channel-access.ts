import type { Random } from '../../numerics/random.js';
import type { Network, TransmitQueue } from '../network.js';
import { eifs } from '../phy/airtime.js';
import { sensingTime } from '../phy/exchange.js';
import { Grid, type BackoffEntity } from './backoff-entity.js';
import type { Medium } from './medium.js';
import { SlotCalendar } from './slot-calendar.js';

/**
 * Decides who sends next. Most counters share a grid and are never touched while they fall. The few strays with a
 * timing of their own, after a timeout or a fresh arrival, are followed one by one until a busy medium aligns them.
 */
export class ChannelAccess<C extends BackoffEntity<C>> {
  /** When the next transmission begins, unless an arrival comes first. */
  nextTurn = Infinity;
  readonly sensing: number;
  private readonly grids: Grid<C>[] = [];
  /** The heads of two lists. */
  private strays: C | undefined = undefined;
  private due: C | undefined = undefined;
  private readonly slot: number;
  private readonly slotRate: number;
  private readonly maxAttempts: number;
  private readonly collisionPenalty: number;
  private readonly largestWindow: number;

  constructor(
    { phy, maxAttempts, collisionWait, groups }: Network,
    private readonly medium: Medium,
    private readonly random: Random,
  ) {
    this.slot = phy.slot;
    this.slotRate = 1 / phy.slot;
    this.sensing = sensingTime(phy);
    this.maxAttempts = maxAttempts;
    this.collisionPenalty = collisionWait === 'eifs' ? eifs(phy) - phy.difs : 0;
    this.largestWindow = Math.max(...groups.flatMap(({ queues }) => queues.map((q) => Math.max(q.cwMin, q.cwMax)))) | 0;
  }

  gridFor({ aifs, category }: TransmitQueue): Grid<C> {
    const headStart = category ? 1 : 0;
    let grid = this.grids.find((known) => known.aifs === aifs && known.headStart === headStart);
    if (!grid) this.grids.push((grid = new Grid(aifs, headStart, new SlotCalendar(this.largestWindow))));
    return grid;
  }

  /** A frame arrives now at the entity's empty queue. */
  wake(entity: C): void {
    entity.backlogged = true;
    if (entity.isDue) return;
    const { now, busyUntil, reservedUntil } = this.medium;
    entity.counter = entity.frozenCounter();
    if (now < busyUntil || (now < reservedUntil && !entity.offGrid)) {
      if (entity.counter === 0) this.draw(entity);
    } else if (this.goesWithoutBackoff(entity) && !entity.offGrid) {
      return this.addStray(entity);
    }
    if (entity.offGrid) this.noteStrayTurn(entity);
    else this.joinGrid(entity);
  }

  /** The entity's last frame has expired before its turn. Its counter goes on falling. */
  sleep(entity: C): void {
    const { grid } = entity;
    if (!entity.offGrid) {
      grid.calendar.remove(entity, entity.frozenCounter());
      if (--grid.waiting > 0) grid.soonest = grid.calendar.soonest();
    }
    entity.backlogged = false;
    entity.resetWindow();
    const turns = this.grids.map(({ waiting, resume, soonest }) =>
      waiting > 0 ? resume + soonest * this.slot : Infinity,
    );
    this.nextTurn = Math.min(...turns);
    for (let stray = this.strays; stray !== undefined; stray = stray.follower) this.noteStrayTurn(stray);
  }

  /**
   * The medium turns busy at `nextTurn`. Freezes the counters, and returns the list of those who send before they sense
   * it.
   */
  grant(): C | undefined {
    this.due = undefined;
    for (let i = 0; i < this.grids.length; i++) this.freezeGrid(this.grids[i]);
    if (this.strays !== undefined) this.freezeStrays();
    return this.due;
  }

  /** The medium has turned free. Those who took part in the transmission must `rejoin` after this. */
  release(afterCollision: boolean): void {
    const quiet = this.medium.reservedUntil + (afterCollision ? this.collisionPenalty : 0);
    let nextTurn = Infinity;
    for (let i = 0; i < this.grids.length; i++) {
      const grid = this.grids[i];
      grid.resume = quiet + grid.aifs;
      if (grid.waiting === 0) continue;
      grid.soonest = grid.calendar.soonest();
      const turn = grid.resume + grid.soonest * this.slot;
      if (turn < nextTurn) nextTurn = turn;
    }
    this.nextTurn = nextTurn;
    if (this.strays !== undefined) this.alignStrays();
  }

  /** Takes out a frozen entity whose station is sending from another queue. */
  withdraw(entity: C): void {
    entity.counter = entity.frozenCounter();
    if (entity.offGrid) {
      for (let next = this.takeStrays(); next !== undefined;) {
        const stray = next;
        next = stray.follower;
        if (stray !== entity) this.keepStray(stray);
      }
      entity.offGrid = false;
    } else if (entity.backlogged) {
      entity.grid.calendar.remove(entity, entity.counter);
      entity.grid.waiting--;
    }
  }

  /** Puts back an entity whose station has sent. It heeds its own timeout, and neither the NAV nor EIFS. */
  rejoin(entity: C): void {
    const { busyUntil } = this.medium;
    const resume = (entity.timeout > busyUntil ? entity.timeout : busyUntil) + entity.grid.aifs;
    if (resume === entity.grid.resume) return this.joinGrid(entity);
    entity.resume = resume;
    this.addStray(entity);
  }

  /** Counts a failure. */
  widenWindow(entity: C): void {
    if (++entity.failures >= this.maxAttempts) entity.resetWindow();
    else entity.window = Math.min(2 * entity.window + 1, entity.cwMax);
  }

  /** When a backoff that begins at the entity's timeout ends, if nobody else may send. */
  turnAfterTimeout(entity: C): number {
    this.draw(entity);
    return entity.timeout + entity.grid.aifs + entity.counter * this.slot;
  }

  draw(entity: C): void {
    entity.counter = this.random.below(entity.window + 1) | 0;
  }

  /**
   * On an idle medium, an entity whose counter has run out sends DIFS after the arrival, or under EDCA at the next
   * slot boundary. Says whether that moves its turn, and then sets it.
   */
  private goesWithoutBackoff(entity: C): boolean {
    const { now } = this.medium;
    const { aifs, headStart, resume: gridResume } = entity.grid;
    const resume = entity.offGrid ? entity.resume : gridResume;
    if (now < resume + (entity.counter - headStart) * this.slot && entity.counter > 0) return false;
    const turn = headStart === 1 ? resume + (Math.floor((now - resume) * this.slotRate) + 1) * this.slot : now + aifs;
    if (turn <= resume) return false;
    entity.counter = 0;
    entity.resume = turn;
    return true;
  }

  private joinGrid(entity: C): void {
    const { grid, counter } = entity;
    entity.expiry = grid.slots + counter;
    if (!entity.backlogged) return;
    grid.calendar.add(entity, counter);
    if (grid.waiting++ > 0 && counter >= grid.soonest) return;
    grid.soonest = counter;
    const turn = grid.resume + counter * this.slot;
    if (turn < this.nextTurn) this.nextTurn = turn;
  }

  private freezeGrid(grid: Grid<C>): void {
    const sensed = this.nextTurn + this.sensing;
    const turn = grid.resume + grid.soonest * this.slot;
    if (turn <= sensed && grid.waiting > 0) {
      for (let next = grid.calendar.take(grid.soonest); next !== undefined; grid.waiting--) {
        const entity = next;
        next = entity.follower;
        entity.start = turn;
        this.addDue(entity);
      }
      grid.pass(grid.soonest);
    } else if (grid.resume <= sensed) {
      // No counter outlasts the largest window, and rounding must not carry the calendar past a turn still to come.
      const most = grid.waiting > 0 ? grid.soonest - 1 : this.largestWindow;
      const elapsed = (sensed - grid.resume) * this.slotRate;
      grid.pass(elapsed < most ? elapsed | 0 : most);
    }
  }

  private freezeStrays(): void {
    const sensed = this.nextTurn + this.sensing;
    for (let next = this.takeStrays(); next !== undefined;) {
      const stray = next;
      next = stray.follower;
      stray.start = stray.resume + stray.counter * this.slot;
      if (stray.start <= sensed && stray.backlogged) {
        stray.offGrid = false;
        this.addDue(stray);
        continue;
      }
      if (stray.resume <= sensed) {
        const decrements = Math.floor((sensed - stray.resume) * this.slotRate) + stray.grid.headStart;
        stray.counter = Math.max(0, stray.counter - decrements) | 0;
      }
      this.keepStray(stray);
    }
  }

  /** Only a timeout that outlasts the busy medium keeps a stray off the grid. */
  private alignStrays(): void {
    for (let next = this.takeStrays(); next !== undefined;) {
      const stray = next;
      next = stray.follower;
      stray.resume = stray.timeout + stray.grid.aifs;
      stray.offGrid = stray.resume > stray.grid.resume;
      if (stray.offGrid) this.addStray(stray);
      else this.joinGrid(stray);
    }
  }

  private addDue(entity: C): void {
    entity.follower = this.due;
    this.due = entity;
  }

  private addStray(entity: C): void {
    entity.offGrid = true;
    this.keepStray(entity);
    this.noteStrayTurn(entity);
  }

  private keepStray(stray: C): void {
    stray.follower = this.strays;
    this.strays = stray;
  }

  private takeStrays(): C | undefined {
    const first = this.strays;
    this.strays = undefined;
    return first;
  }

  private noteStrayTurn(stray: C): void {
    const turn = stray.resume + stray.counter * this.slot;
    if (turn < this.nextTurn && stray.backlogged) this.nextTurn = turn;
  }
}
