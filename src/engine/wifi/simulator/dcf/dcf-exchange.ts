import type { Random } from '../../../numerics/random.js';
import type { Network } from '../../network.js';
import { Exchange } from '../../phy/exchange.js';
import type { Medium } from '../medium.js';
import type { ChannelTally } from '../tallies.js';
import type { DcfAccess } from './dcf-access.js';
import type { DcfBacklog } from './dcf-backlog.js';
import type { DcfStation, StationList } from './dcf-station.js';

/** `FrameExchange` for single frames. It adds the same terms to each tally in the same order. */
export class DcfExchange {
  /** Whether the last transmission failed. */
  failed = false;
  /** Stands for the airtime of a collision. */
  private readonly burst: Exchange;
  private readonly maxAttempts: number;

  constructor(
    { phy, maxAttempts }: Network,
    private readonly access: DcfAccess,
    private readonly backlog: DcfBacklog,
    private readonly medium: Medium,
    private readonly tally: ChannelTally,
    private readonly noise: Random,
  ) {
    this.burst = new Exchange(phy);
    this.maxAttempts = maxAttempts;
  }

  /** Plays the transmission that begins at the next turn. */
  play(): void {
    const first = this.access.grant();
    if (first === undefined) throw new Error('Nobody was due at the next turn.');
    const { errorProbability } = first.kind;
    if (first.follower !== undefined) this.collide(first);
    else if (errorProbability === 0 || this.noise.uniform() > errorProbability) this.deliver(first);
    else this.loseToNoise(first);
    this.access.findNextTurn();
  }

  private deliver(station: DcfStation): void {
    const { medium } = this;
    const { radio } = station;
    const { exchange, tally, bits } = station.kind;
    const end = (medium.busyUntil = station.start + exchange.duration);
    if (end > medium.reservedUntil) medium.reservedUntil = end;
    this.failed = false;
    const { rts, cts, data, ack, duration } = exchange;
    this.tally.success += duration;
    radio.success += duration;
    radio.successSent += rts + data;
    radio.successReceived += cts + ack;
    tally.attempts++;
    tally.framesSent++;
    tally.delivered++;
    tally.deliveredBits += bits;
    tally.accessDelay += end - station.headSince;
    if (station.saturated === 0) {
      const delay = end - station.firstArrival;
      tally.delay += delay;
      tally.delays.add(delay);
    }
    station.headSince = end;
    this.backlog.passOver(exchange);
    medium.onAir += rts + cts + data + ack;
    this.depart(station);
    this.access.release(false);
    this.access.rejoin(station);
  }

  /** The others decode the frame, and hold the medium for busy until the end of the ACK that does not come. */
  private loseToNoise(station: DcfStation): void {
    const { medium } = this;
    const { radio, start } = station;
    const { exchange } = station.kind;
    const { rts, cts, data, dataStart, duration, propagation, ackTimeout } = exchange;
    if (start + duration > medium.reservedUntil) medium.reservedUntil = start + duration;
    medium.busyUntil = start + dataStart + data + propagation;
    this.failed = true;
    this.backlog.passOver(exchange);
    medium.onAir += rts + cts + data;
    this.tally.failure += dataStart + data + propagation;
    radio.failure += dataStart + data + ackTimeout;
    radio.failureSent += rts + data;
    radio.failureReceived += cts;
    station.timeout = start + dataStart + data + ackTimeout;
    this.access.release(false);
    this.fail(station);
  }

  private collide(senders: DcfStation): void {
    const { medium, burst } = this;
    const start = this.access.nextTurn;
    let end = start;
    for (let station: StationList = senders; station !== undefined; station = station.follower) {
      const frameEnd = station.start + station.kind.exchange.opening;
      if (frameEnd > end) end = frameEnd;
    }
    medium.busyUntil = medium.reservedUntil = end + burst.propagation;
    burst.data = end - start;
    this.failed = true;
    this.backlog.passOver(burst);
    medium.onAir += burst.data;
    this.tally.failure += burst.data + burst.propagation;
    this.access.release(true);
    for (let next: StationList = senders; next !== undefined;) {
      const station: DcfStation = next;
      next = station.follower;
      this.timeOut(station);
    }
  }

  private timeOut(station: DcfStation): void {
    const { radio } = station;
    const { exchange, tally } = station.kind;
    const { opening } = exchange;
    const wait = exchange.rts > 0 ? exchange.ctsTimeout : exchange.ackTimeout;
    const frameEnd = station.start + opening;
    const overheard = this.medium.busyUntil - exchange.propagation - frameEnd;
    tally.collisions++;
    radio.failure += opening + wait;
    radio.failureSent += opening;
    radio.failureOverheard += overheard < wait ? overheard : wait;
    station.timeout = frameEnd + wait;
    this.fail(station);
  }

  private fail(station: DcfStation): void {
    const { tally } = station.kind;
    tally.attempts++;
    tally.framesSent++;
    if (++station.failures < this.maxAttempts) {
      station.window = Math.min(2 * station.window + 1, station.cwMax);
    } else {
      tally.dropped++;
      tally.otherStay += station.timeout - station.firstArrival;
      station.headSince = station.timeout;
      this.depart(station);
    }
    this.access.rejoin(station);
  }

  /** The first frame leaves at the station's `headSince`. */
  private depart(station: DcfStation): void {
    station.window = station.cwMin;
    station.failures = 0;
    station.shift();
    if (station.firstArrival > station.headSince) this.backlog.emptied(station);
  }
}
