import type { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { BitLimit } from '../buffer/psdu.js';
import type { Trigger } from '../network.js';
import type { Contender } from './contender.js';
import { Share } from './delivery.js';
import type { Radio } from './radio.js';
import type { Route } from './route.js';
import type { SharedQueue } from './shared-queue.js';

/** One of a station's queues that has the access point among its receivers. */
export interface Uplink {
  contender: Contender;
  queue: SharedQueue;
  receiver: number;
}

/** A station's side of uplink OFDMA. */
export class PolledStation {
  readonly share = new Share();
  readonly route: Route;
  /** The unit that the trigger in hand gives it, or that it has picked; −1 for none. */
  unit = -1;
  isRandomAccess = false;
  /** What the access point knows of its backlog, and what its answer in hand says. */
  knownBits = REAL_ZERO;
  reportBits = REAL_ZERO;
  /** The queue whose frames its answer holds. */
  sending: Uplink | undefined = undefined;
  /** IEEE 802.11ax-2021, clause 26.5.4: the window and the counter of random access. */
  private ocw: number;
  private obo: number;

  constructor(
    readonly radio: Radio,
    /** The highest priority first. */
    readonly uplinks: Uplink[],
    private readonly trigger: Trigger,
    private readonly random: Random,
  ) {
    this.route = this.share.route = uplinks[0].contender.routes[uplinks[0].receiver] as Route;
    this.share.format = this.route.rates.data;
    this.ocw = trigger.ocwMin;
    this.obo = random.below(this.ocw + 1);
    const { muEdca } = trigger;
    if (muEdca?.timer === Infinity) for (const { contender } of uplinks) contender.adopt(muEdca);
  }

  /** The highest of its queues whose next MPDU the unit holds. */
  uplinkWithin(limit: BitLimit): Uplink | undefined {
    for (const uplink of this.uplinks) {
      const { buffer } = uplink.queue;
      buffer.admit();
      if (buffer.receivers[uplink.receiver].front !== undefined && limit.holds(buffer.firstPsduBits(uplink.receiver)))
        return uplink;
    }
    return undefined;
  }

  /** The counter falls by the random-access units of each trigger. When it has run out, the station picks one. */
  picksRandomUnit(firstUnit: number): boolean {
    const { randomUnits } = this.trigger;
    this.obo = Math.max(0, this.obo - randomUnits);
    if (this.obo > 0) return false;
    this.unit = firstUnit + this.random.below(randomUnits);
    return (this.isRandomAccess = true);
  }

  /** It stands still from now until `finish`. */
  load(uplink: Uplink | undefined, limit: BitLimit): void {
    this.radio.backoffs.hold();
    this.sending = uplink;
    if (uplink !== undefined) {
      uplink.queue.buffer.fill(this.share.psdu, uplink.receiver, limit);
      this.share.open(uplink.queue.buffer, this.route);
    }
    this.reportBits = 0;
    for (const { queue, receiver } of this.uplinks) {
      queue.buffer.admit();
      this.reportBits ||= queue.buffer.reportedBits(receiver);
    }
  }

  finish(accessPoint: Radio): void {
    const { sending, share, trigger } = this;
    if (sending !== undefined) {
      share.settle(accessPoint);
      if (share.isAnswered && trigger.muEdca && !this.isRandomAccess) sending.contender.adopt(trigger.muEdca);
      sending.queue.review();
    }
    if (this.isRandomAccess) {
      this.ocw = share.isAnswered ? trigger.ocwMin : Math.min(2 * this.ocw + 1, trigger.ocwMax);
      this.obo = this.random.below(this.ocw + 1);
      this.unit = -1;
    }
    this.isRandomAccess = false;
    this.sending = undefined;
    this.radio.backoffs.release();
  }
}
