import type { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { MuEdca, Network, TransmitQueue } from '../network.js';
import { aifsOf } from '../phy/edca.js';
import type { OfdmaScheduler } from './ofdma-scheduler.js';
import type { Poll } from './poll.js';
import type { Radio } from './radio.js';
import type { Route } from './route.js';
import type { SharedQueue } from './shared-queue.js';

type AccessRule = Pick<TransmitQueue, 'category' | 'cwMin' | 'cwMax' | 'aifs' | 'txopLimit'>;

/** The backoff of one queue on one link. An access point's best effort also contends for its polls. */
export class Contender {
  /** Whether it has something to send. Without that its counter still falls, but it takes no turn. */
  isBacklogged = false;
  isDue = false;
  /** Whether it holds the medium. */
  isHolder = false;
  counter = 0;
  aifs = REAL_ZERO;
  /** While the counters run: when its own starts to fall, and when it sends. */
  resume = REAL_ZERO;
  turn = REAL_ZERO;
  /** 1 under EDCA, whose counters also fall at the end of AIFS. */
  readonly headStart: number;
  /** Its turn comes no sooner than the first of these, and its AIFS begins no sooner than the second. */
  earliest = REAL_ZERO;
  barredUntil = REAL_ZERO;
  /** By receiver of its queue; none for one that is not on this link. */
  readonly routes: (Route | undefined)[] = [];
  /** Whether every receiver can always be sent to. */
  reachesAll = true;
  /** As `findsFrames` left it. */
  receiver = -1;
  ofdma: OfdmaScheduler | undefined = undefined;
  poll: Poll | undefined = undefined;
  private window: number;
  private failures = 0;
  private isCounted = false;
  private cwMin: number;
  private cwMax: number;
  private muEdcaUntil = Infinity;
  /** The window is reset at this failure. */
  private readonly lastFailure: number;
  private readonly keepsWindow: boolean;

  constructor(
    readonly radio: Radio,
    readonly queue: SharedQueue | undefined,
    readonly rule: AccessRule,
    { maxAttempts, keepsWindowAfterDrop = false }: Network,
    private readonly random: Random,
  ) {
    this.aifs = rule.aifs;
    this.window = this.cwMin = rule.cwMin | 0;
    this.cwMax = rule.cwMax | 0;
    this.headStart = rule.category ? 1 : 0;
    this.keepsWindow = keepsWindowAfterDrop;
    this.lastFailure = keepsWindowAfterDrop ? maxAttempts + 1 : maxAttempts;
  }

  reaches(receiver: number): boolean {
    const route = this.routes[receiver];
    return route !== undefined && (route.emlsr === undefined || route.emlsr.isOpenTo(this.radio));
  }

  /** Looks for the receiver of the oldest frame that it may send now. */
  findsFrames(): boolean {
    const buffer = this.queue?.buffer;
    if (buffer === undefined || buffer.length === 0) this.receiver = -1;
    else this.receiver = buffer.oldestReceiver(this.reachesAll ? undefined : this);
    return this.receiver >= 0;
  }

  /** Whether it would find one. That is known at the first receiver that has any. */
  get hasFrames(): boolean {
    const buffer = this.queue?.buffer;
    if (buffer === undefined || buffer.length === 0) return false;
    for (let place = 0; place < buffer.receivers.length; place++)
      if (buffer.receivers[place].frontArrival < Infinity && (this.reachesAll || this.reaches(place))) return true;
    return false;
  }

  findsWork(): boolean {
    this.queue?.buffer.admit();
    return this.findsFrames() || (this.poll !== undefined && this.poll.isDue);
  }

  /** Its cell counts the contenders that have something to send. */
  tellCell(): void {
    if (this.isBacklogged === this.isCounted) return;
    this.isCounted = this.isBacklogged;
    this.radio.cell.changeBacklog(this.isCounted ? 1 : -1);
  }

  draw(): void {
    if (this.muEdcaUntil < Infinity) this.checkMuEdca();
    this.counter = this.random.below(this.window + 1) | 0;
  }

  succeed(): void {
    this.window = this.cwMin;
    this.failures = 0;
  }

  fail(): void {
    if (++this.failures >= this.lastFailure) this.succeed();
    else this.window = Math.min(2 * this.window + 1, this.cwMax);
    if (this.queue?.buffer.length === 0) this.runDry();
  }

  /** Its queue has lost its last frame. */
  runDry(): void {
    if (!this.keepsWindow) this.succeed();
  }

  /** IEEE 802.11ax-2021, clause 26.2.7. Call it while the counters stand still. */
  adopt({ aifsn, cwMin, cwMax, timer }: MuEdca): void {
    const until = this.radio.clock.now + timer;
    if (aifsn === 0) {
      this.barredUntil = until;
      return;
    }
    this.muEdcaUntil = until;
    this.aifs = aifsOf(this.radio.phy, aifsn);
    this.cwMin = cwMin | 0;
    this.cwMax = cwMax | 0;
    this.succeed();
  }

  private checkMuEdca(): void {
    if (this.radio.clock.now < this.muEdcaUntil) return;
    this.muEdcaUntil = Infinity;
    this.aifs = this.rule.aifs;
    this.cwMin = this.rule.cwMin | 0;
    this.cwMax = this.rule.cwMax | 0;
    this.succeed();
  }
}
