import type { CurveRequests, RunSettings } from '../../measurement.js';
import { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import { createBuffer } from '../buffer/create-buffer.js';
import type { Timeline } from '../drawings.js';
import type { Network } from '../network.js';
import { Backlog } from './backlog.js';
import { FrameExchange } from './frame-exchange.js';
import { ChannelAccess } from './channel-access.js';
import { Feed, QueuePlan } from '../buffer/feed.js';
import { Medium } from './medium.js';
import { Silence } from './silence.js';
import { StationQueue } from './station-queue.js';
import { Station } from './station.js';
import { STREAMS } from './streams.js';
import { ChannelTally, clearTallies, RadioTally, type GroupTallies } from './tallies.js';
import { stationName, TimelineRecorder, type Countdown } from './timeline.js';

/** One collision domain in motion. It jumps from one transmission, or arrival at an empty queue, to the next. */
export class CellSimulation {
  readonly tally = new ChannelTally();
  readonly groups: GroupTallies[];
  /** Makes `advance` return early, as splitting must see each failure. */
  pausesAfter: 'nothing' | 'failure' | 'transmission' = 'nothing';
  private readonly medium = new Medium();
  private readonly stations: Station[] = [];
  readonly queues: StationQueue[] = [];
  /** Of each queue. */
  readonly feeds: Feed[] = [];
  /** Those whose frames have a lifetime. */
  private readonly mortalQueues: StationQueue[];
  private readonly access: ChannelAccess<StationQueue>;
  private readonly backlog: Backlog;
  private readonly exchanges: FrameExchange;
  private readonly silence: Silence;
  /** Where the tallies stand between two calls. */
  private pausedAt = REAL_ZERO;

  constructor(network: Network, settings: RunSettings, curves: CurveRequests = {}) {
    const { seed, run } = settings;
    const { medium, queues } = this;
    this.access = new ChannelAccess(network, medium, new Random(seed, run, STREAMS.backoff));
    const noise = new Random(seed, run, STREAMS.noise);
    this.groups = network.groups.map((group, index) => {
      const tallies = {
        group,
        radio: new RadioTally(),
        plans: group.queues.map((q) => new QueuePlan(network, group, q, { settings, curves })),
      };
      for (let member = 0; member < group.count; member++) {
        this.addStation(tallies, member, noise, [seed, run, STREAMS.traffic, index, member]);
      }
      return tallies;
    });
    this.mortalQueues = queues.filter(({ buffer }) => buffer.isMortal);
    this.backlog = new Backlog(queues, this.access, medium);
    this.exchanges = new FrameExchange(network, this.access, this.backlog, medium, this.tally);
    const shortestSpace = queues.reduce((shortest, { grid }) => Math.min(shortest, grid.aifs), Infinity);
    this.silence = new Silence(this.medium, this.tally, shortestSpace);
  }

  /** Runs on for `duration`, and to the end of a transmission that is then under way. The tallies cover just that. */
  measure(duration: number): void {
    const { medium, tally } = this;
    const [start, onAir] = [this.pausedAt, medium.onAir];
    clearTallies(this);
    for (const queue of this.queues) queue.buffer.bookAges(-1);
    this.advance(duration);
    for (const station of this.stations) station.bookEmptyTime();
    for (const queue of this.queues) queue.buffer.bookAges(1);
    tally.elapsed = this.pausedAt - start;
    tally.onAir = medium.onAir - onAir;
  }

  /** Runs on as `measure` does, and returns the time that it has reached. Every buffer is then up to date. */
  advance(duration: number): number {
    this.runUntil(this.pausedAt + duration);
    for (const queue of this.queues) if (queue.backlogged) queue.buffer.admit();
    return this.pausedAt;
  }

  /** Runs on for some transmissions, and draws them. The tallies are spoiled. */
  recordTimeline(): Timeline {
    const recorder = (this.exchanges.recorder = new TimelineRecorder(this.stations, this.medium));
    return recorder.record(Math.min(this.access.nextTurn, this.backlog.wakeups.earliestTime), (end) =>
      this.runUntil(end),
    );
  }

  private addStation({ group, radio, plans }: GroupTallies, member: number, noise: Random, keys: number[]): void {
    const { medium, access } = this;
    const station = new Station(stationName(group, member), radio, medium);
    plans.forEach((plan, index) => {
      const feed = new Feed(plan, [...keys, index]);
      const buffer = createBuffer({ plan, feed, clock: medium, noise });
      const queue = new StationQueue(buffer, station, this.queues.length, access.gridFor(plan.queue));
      station.queues.push(queue);
      this.queues.push(queue);
      this.feeds.push(feed);
    });
    this.stations.push(station);
  }

  private runUntil(end: number): void {
    const { access, backlog, medium, pausesAfter } = this;
    for (;;) {
      const arrival = backlog.wakeups.earliestTime;
      const turn = access.nextTurn;
      if (turn > end && arrival > end) break;
      if (arrival <= turn + access.sensing) backlog.wakeNext();
      else if (this.mortalQueues.length === 0 || !this.expiryEmptiesQueue()) {
        this.transmit();
        if (pausesAfter === 'transmission' || (pausesAfter === 'failure' && this.exchanges.failed))
          end = medium.busyUntil;
      }
    }
    medium.now = this.pausedAt = Math.max(end, medium.busyUntil);
    this.bookQuietTime();
  }

  /** A counter runs on whether or not its frame has expired, so it is enough to look before each transmission. */
  private expiryEmptiesQueue(): boolean {
    const { access, medium } = this;
    const turn = access.nextTurn;
    for (const queue of this.mortalQueues) {
      if (!queue.backlogged || (queue.buffer.length > 0 && queue.buffer.nextExpiry > turn + access.sensing)) continue;
      medium.now = turn + access.sensing;
      queue.buffer.admit();
      if (queue.buffer.length > 0) continue;
      medium.now = turn;
      this.bookQuietTime();
      access.sleep(queue);
      this.backlog.emptied(queue);
      return true;
    }
    return false;
  }

  private transmit(): void {
    const { access, exchanges, medium } = this;
    medium.now = access.nextTurn;
    exchanges.recorder?.backoff(this.queues.flatMap(countdownOf));
    this.bookQuietTime();
    this.tally.accesses++;
    exchanges.play();
    this.silence.since = medium.busyUntil;
  }

  private bookQuietTime(): void {
    this.silence.book(this.backlog, this.exchanges.failed);
  }
}

function countdownOf({ station, backlogged, buffer, offGrid, resume, grid }: StationQueue): Countdown[] {
  return backlogged ? [{ station, start: Math.max(buffer.headSince, offGrid ? resume : grid.resume) }] : [];
}
