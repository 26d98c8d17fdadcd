import { Tournament } from '../../../numerics/tournament.js';
import type { Exchange } from '../../phy/exchange.js';
import { airtimeWithin, type Medium } from '../medium.js';
import type { DcfAccess } from './dcf-access.js';
import type { DcfStation } from './dcf-station.js';

/**
 * Which stations have frames, as in `Backlog`. The next arrival at an empty buffer is kept out of the tournament, so
 * that the one after it is known at once, and the processor can play the tournament while it goes on.
 */
export class DcfBacklog {
  /** Since when some station has had a frame; Infinity while none has. */
  since = Infinity;
  nextArrival = Infinity;
  private nextId = 0;
  private readonly later: Tournament;
  private count = 0;

  constructor(
    private readonly stations: readonly DcfStation[],
    private readonly access: DcfAccess,
    private readonly medium: Medium,
  ) {
    this.later = new Tournament(stations.length);
    for (const { id, firstArrival } of stations) this.later.set(id, firstArrival);
    this.takeEarliest();
  }

  /** Plays the next arrival, between two transmissions. */
  wakeNext(): void {
    this.access.wake(this.fillNext());
  }

  /** Plays the arrivals during an exchange that begins at the next turn and stops at `medium.busyUntil`. */
  passOver(exchange: Exchange): void {
    if (this.nextArrival < this.medium.busyUntil) this.wakeDuring(exchange);
  }

  /** The last frame has left a station, at its `headSince`. */
  emptied(station: DcfStation): void {
    station.backlogged = 0;
    station.emptySince = station.headSince;
    station.onAirWhenEmptied = this.medium.onAir;
    if (--this.count === 0) this.since = Infinity;
    let { id, firstArrival: arrival } = station;
    if (arrival < this.nextArrival) {
      id = this.nextId;
      arrival = this.nextArrival;
      this.nextId = station.id;
      this.nextArrival = station.firstArrival;
    }
    this.later.lower(id, arrival);
  }

  private wakeDuring(exchange: Exchange): void {
    const { medium, access } = this;
    const { onAir } = medium;
    do {
      medium.onAir = onAir + airtimeWithin(exchange, this.nextArrival - access.nextTurn);
      access.wakeWhileBusy(this.fillNext());
    } while (this.nextArrival < medium.busyUntil);
    medium.onAir = onAir;
  }

  private fillNext(): DcfStation {
    const station = this.stations[this.nextId];
    this.medium.now = this.nextArrival;
    if (this.count++ === 0) this.since = this.nextArrival;
    station.bookEmptyTime(this.medium);
    station.backlogged = 1;
    station.fill();
    this.takeEarliest();
    return station;
  }

  private takeEarliest(): void {
    const { later } = this;
    this.nextArrival = later.earliestTime;
    this.nextId = later.earliest;
    later.set(this.nextId, Infinity);
  }
}
