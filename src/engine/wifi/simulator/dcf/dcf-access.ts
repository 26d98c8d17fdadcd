import type { Random } from '../../../numerics/random.js';
import { REAL_ZERO } from '../../../numerics/real-zero.js';
import type { Network } from '../../network.js';
import { eifs } from '../../phy/airtime.js';
import { sensingTime } from '../../phy/exchange.js';
import type { Medium } from '../medium.js';
import { SlotCalendar } from '../slot-calendar.js';
import type { DcfStation, StationList } from './dcf-station.js';

/** `ChannelAccess` with one grid. The order of its lists decides who draws which backoff, and so is the same. */
export class DcfAccess {
  /** When the next transmission begins, unless an arrival comes first. It is stale from `grant` to `findNextTurn`. */
  nextTurn = Infinity;
  readonly sensing: number;
  readonly aifs: number;
  /** The fields of a `Grid`. */
  private resume: number;
  private slots = REAL_ZERO;
  private waiting = 0;
  private soonest = 0;
  private readonly calendar: SlotCalendar<DcfStation>;
  private strays: StationList = undefined;
  private readonly slot: number;
  private readonly slotRate: number;
  private readonly collisionPenalty: number;
  private readonly largestWindow: number;

  constructor(
    { phy, collisionWait, groups }: Network,
    private readonly medium: Medium,
    private readonly random: Random,
  ) {
    this.resume = this.aifs = groups[0].queues[0].aifs;
    this.slot = phy.slot;
    this.slotRate = 1 / phy.slot;
    this.sensing = sensingTime(phy);
    this.collisionPenalty = collisionWait === 'eifs' ? eifs(phy) - phy.difs : 0;
    this.largestWindow = Math.max(...groups.map(({ queues: [{ cwMin, cwMax }] }) => Math.max(cwMin, cwMax))) | 0;
    this.calendar = new SlotCalendar(this.largestWindow);
  }

  /** A frame arrives at an empty buffer during the transmission in hand. */
  wakeWhileBusy(station: DcfStation): void {
    this.readCounter(station);
    if (station.counter === 0) this.draw(station);
    if (station.offGrid === 0) this.joinGrid(station);
  }

  /** The same between transmissions. On an idle medium, a station whose counter has run out sends DIFS later. */
  wake(station: DcfStation): void {
    const { now, busyUntil, reservedUntil } = this.medium;
    this.readCounter(station);
    const { counter, offGrid } = station;
    if (now < busyUntil || (now < reservedUntil && offGrid === 0)) {
      if (counter === 0) this.draw(station);
    } else {
      const resume = this.resumeOf(station);
      if ((counter === 0 || now >= resume + counter * this.slot) && now + this.aifs > resume) {
        station.counter = 0;
        station.resume = now + this.aifs;
        if (offGrid === 0) return this.addStray(station);
      }
    }
    if (offGrid === 1) return this.noteStrayTurn(station);
    this.joinGrid(station);
    this.findNextTurn();
  }

  /** The medium turns busy at `nextTurn`. Freezes the counters, and returns those who send before they sense it. */
  grant(): StationList {
    const { calendar, soonest, resume } = this;
    const sensed = this.nextTurn + this.sensing;
    const turn = resume + soonest * this.slot;
    let due: StationList = undefined;
    let passed = 0;
    if (turn <= sensed && this.waiting > 0) {
      for (let next = calendar.take(soonest); next !== undefined; this.waiting--) {
        const station: DcfStation = next;
        next = station.follower;
        station.start = turn;
        station.follower = due;
        due = station;
      }
      passed = soonest;
    } else if (resume <= sensed) {
      // No counter outlasts the largest window, and rounding must not carry the calendar past a turn still to come.
      const most = this.waiting > 0 ? soonest - 1 : this.largestWindow;
      const elapsed = (sensed - resume) * this.slotRate;
      passed = elapsed < most ? elapsed | 0 : most;
    }
    this.slots += passed;
    calendar.pass(passed);
    return this.strays === undefined ? due : this.freezeStrays(due);
  }

  /** The medium has turned free. The senders must `rejoin` after this, and then `findNextTurn` must be called. */
  release(afterCollision: boolean): void {
    const { reservedUntil } = this.medium;
    this.resume = (afterCollision ? reservedUntil + this.collisionPenalty : reservedUntil) + this.aifs;
    this.nextTurn = Infinity;
    if (this.strays !== undefined) this.alignStrays();
  }

  /** Draws a backoff for a station that has sent. It heeds its own timeout, and neither the NAV nor EIFS. */
  rejoin(station: DcfStation): void {
    const { busyUntil } = this.medium;
    const resume = (station.timeout > busyUntil ? station.timeout : busyUntil) + this.aifs;
    this.draw(station);
    if (resume === this.resume) return this.joinGrid(station);
    station.resume = resume;
    this.addStray(station);
  }

  /** Strays note their turns themselves. */
  findNextTurn(): void {
    if (this.waiting === 0) return;
    const turn = this.resume + (this.soonest = this.calendar.soonest()) * this.slot;
    if (turn < this.nextTurn) this.nextTurn = turn;
  }

  /** When a station's counter starts to fall. */
  resumeOf(station: DcfStation): number {
    return station.offGrid === 1 ? station.resume : this.resume;
  }

  /** When a station with a frame sends, if nobody else does. */
  turnOf(station: DcfStation): number {
    return this.resumeOf(station) + (station.offGrid === 1 ? station.counter : station.expiry - this.slots) * this.slot;
  }

  private readCounter(station: DcfStation): void {
    if (station.offGrid === 1) return;
    const counter = station.expiry - this.slots;
    station.counter = counter > 0 ? counter | 0 : 0;
  }

  private draw(station: DcfStation): void {
    station.counter = this.random.below(station.window + 1) | 0;
  }

  private joinGrid(station: DcfStation): void {
    station.expiry = this.slots + station.counter;
    if (station.backlogged === 0) return;
    this.calendar.add(station, station.counter);
    this.waiting++;
  }

  /** Adds those who are due to the list. */
  private freezeStrays(due: StationList): StationList {
    const sensed = this.nextTurn + this.sensing;
    let kept: StationList = undefined;
    for (let next = this.strays; next !== undefined;) {
      const stray: DcfStation = next;
      next = stray.follower;
      stray.start = stray.resume + stray.counter * this.slot;
      if (stray.start <= sensed && stray.backlogged === 1) {
        stray.offGrid = 0;
        stray.follower = due;
        due = stray;
        continue;
      }
      if (stray.resume <= sensed) {
        const elapsed = (sensed - stray.resume) * this.slotRate;
        stray.counter = elapsed < stray.counter ? stray.counter - (elapsed | 0) : 0;
      }
      stray.follower = kept;
      kept = stray;
    }
    this.strays = kept;
    return due;
  }

  /** Only a timeout that outlasts the busy medium keeps a stray off the grid. */
  private alignStrays(): void {
    let next = this.strays;
    for (this.strays = undefined; next !== undefined;) {
      const stray: DcfStation = next;
      next = stray.follower;
      stray.resume = stray.timeout + this.aifs;
      stray.offGrid = 0;
      if (stray.resume > this.resume) this.addStray(stray);
      else this.joinGrid(stray);
    }
  }

  private addStray(station: DcfStation): void {
    station.offGrid = 1;
    station.follower = this.strays;
    this.strays = station;
    this.noteStrayTurn(station);
  }

  private noteStrayTurn(stray: DcfStation): void {
    const turn = stray.resume + stray.counter * this.slot;
    if (turn < this.nextTurn && stray.backlogged === 1) this.nextTurn = turn;
  }
}
