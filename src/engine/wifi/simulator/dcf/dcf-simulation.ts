import type { RunSettings } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import { Random } from '../../../numerics/random.js';
import { REAL_ZERO } from '../../../numerics/real-zero.js';
import { Feed, QueuePlan } from '../../buffer/feed.js';
import type { Timeline } from '../../drawings.js';
import type { Network } from '../../network.js';
import { Medium } from '../medium.js';
import { Silence } from '../silence.js';
import { STREAMS } from '../streams.js';
import { ChannelTally, clearTallies, RadioTally, type GroupTallies } from '../tallies.js';
import { stationName, TimelineRecorder } from '../timeline.js';
import { DcfAccess } from './dcf-access.js';
import { DcfBacklog } from './dcf-backlog.js';
import { DcfExchange } from './dcf-exchange.js';
import { DcfStation } from './dcf-station.js';

/** The frames that a station draws at a time. In a large cell they are fewer, so that all stay in the cache. */
function blockAmong(stations: number): number {
  return Math.min(64, Math.max(8, Math.floor(2 ** 14 / stations)));
}

/** V8 then compiles `playSome` once as a function, and not a second time to enter its running loop. */
const EVENTS_AT_A_TIME = 500;

/** `CellSimulation` for a cell that `needsOnlyDcf`: the same run to the last bit, without the work for other features. */
export class DcfSimulation {
  readonly tally = new ChannelTally();
  readonly groups: GroupTallies[];
  private readonly medium = new Medium();
  private readonly stations: DcfStation[] = [];
  private readonly access: DcfAccess;
  private readonly backlog: DcfBacklog;
  private readonly exchanges: DcfExchange;
  private readonly silence: Silence;
  /** Where the stretch in hand ends, and then where the tallies stand. */
  private end = REAL_ZERO;

  constructor(network: Network, settings: RunSettings) {
    const { seed, run, warmup, duration } = settings;
    const { medium, stations, tally } = this;
    const foresight = { frames: blockAmong(sum(network.groups.map(({ count }) => count))), until: warmup + duration };
    this.groups = network.groups.map((group, index) => {
      const radio = new RadioTally();
      const plan = new QueuePlan(network, group, group.queues[0], { settings, curves: {} });
      for (let member = 0; member < group.count; member++) {
        const feed = new Feed(plan, [seed, run, STREAMS.traffic, index, member, 0]);
        stations.push(new DcfStation(stationName(group, member), stations.length, radio, plan, feed, foresight));
      }
      return { group, radio, plans: [plan] };
    });
    const noise = new Random(seed, run, STREAMS.noise);
    this.access = new DcfAccess(network, medium, new Random(seed, run, STREAMS.backoff));
    this.backlog = new DcfBacklog(stations, this.access, medium);
    this.exchanges = new DcfExchange(network, this.access, this.backlog, medium, tally, noise);
    this.silence = new Silence(medium, tally, this.access.aifs);
  }

  /** Runs on for `duration`, and to the end of a transmission that is then under way. The tallies cover just that. */
  measure(duration: number): void {
    const { medium, tally, end: start } = this;
    const { onAir } = medium;
    clearTallies(this);
    for (const station of this.stations) station.book(-1, start);
    this.end = start + duration;
    while (!this.hasReachedEnd()) this.playSome();
    medium.now = this.end = Math.max(this.end, medium.busyUntil);
    this.silence.book(this.backlog, this.exchanges.failed);
    for (const station of this.stations) {
      if (station.backlogged === 0) station.bookEmptyTime(medium);
      station.book(1, this.end);
    }
    tally.elapsed = this.end - start;
    tally.onAir = medium.onAir - onAir;
  }

  /** Runs on for some transmissions, and draws them. The tallies are spoiled. */
  recordTimeline(): Timeline {
    const recorder = new TimelineRecorder(this.stations, this.medium);
    return recorder.record(Math.min(this.access.nextTurn, this.backlog.nextArrival), (end) => {
      for (this.end = end; !this.hasReachedEnd();) {
        if (this.isArrivalNext()) this.backlog.wakeNext();
        else this.recordTransmission(recorder);
      }
    });
  }

  private playSome(): void {
    for (let left = EVENTS_AT_A_TIME; left > 0 && !this.hasReachedEnd(); left--) {
      if (this.isArrivalNext()) this.backlog.wakeNext();
      else this.transmit();
    }
  }

  private hasReachedEnd(): boolean {
    return this.backlog.nextArrival > this.end && this.access.nextTurn > this.end;
  }

  private isArrivalNext(): boolean {
    return this.backlog.nextArrival <= this.access.nextTurn + this.access.sensing;
  }

  private transmit(): void {
    const { medium, silence, exchanges } = this;
    medium.now = this.access.nextTurn;
    silence.book(this.backlog, exchanges.failed);
    this.tally.accesses++;
    exchanges.play();
    silence.since = medium.busyUntil;
  }

  /** It watches from outside, so that the compiled loop has no recorder to look for. */
  private recordTransmission(recorder: TimelineRecorder): void {
    const { access, medium } = this;
    const waiting = this.stations.filter(({ backlogged }) => backlogged === 1);
    const senders = waiting
      .map((station) => ({ station, start: access.turnOf(station), exchange: station.kind.exchange }))
      .filter(({ start }) => start <= access.nextTurn + access.sensing);
    medium.now = access.nextTurn;
    recorder.backoff(
      waiting.map((station) => ({ station, start: Math.max(station.headSince, access.resumeOf(station)) })),
    );
    this.transmit();
    for (const { station, start, exchange } of senders) {
      medium.now = start;
      if (senders.length > 1) recorder.collision(station, exchange);
      else recorder.exchange(station, exchange, this.exchanges.failed);
    }
  }
}
