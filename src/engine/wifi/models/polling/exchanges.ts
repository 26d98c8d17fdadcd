// What one exchange carries and how long it lasts. With layouts.ts, it is all that the model knows of the PHY.
import { bisect } from '../../../numerics/bisection.js';
import type { Network, StationGroup, TransmitQueue } from '../../network.js';
import { framesPerMpdu, transmissionOf } from '../../phy/aggregation.js';
import { cfEndAirtime } from '../../phy/edca.js';
import { mpduErrorProbability } from '../../phy/errors.js';
import { mpdusWithinWindow } from '../shared/block-ack-window.js';
import { layoutsOf, type Layout } from './layouts.js';
import type { Stream } from './streams.js';

export interface Exchange {
  /** To the end of the ACK. */
  duration: number;
  /** What is sent before any answer, and so what collides. */
  opening: number;
  /** The time that the sender transmits, and that it receives. */
  sent: number;
  received: number;
  /** The probability that noise takes all of it. */
  failure: number;
}

/** The exchanges of one stream's frames, all taken at their mean size. */
export class Exchanges {
  /** The receivers of one exchange. */
  readonly users: number;
  /** The most frames for one of them, and for all in one access. */
  readonly most: number;
  readonly mostInAccess: number;
  /** The probability that noise takes a given frame. */
  readonly frameError: number;
  readonly cfEnd: number;
  readonly sifs: number;
  private readonly known: Exchange[] = [];
  private readonly layout: Layout;
  /** Under OFDMA, the exchanges with the next larger number of users. */
  private readonly finer: Exchanges | undefined;

  constructor(
    private readonly network: Network,
    group: StationGroup,
    private readonly queue: TransmitQueue,
    stream: Stream,
    [layout, ...finer] = layoutsOf(network, group, queue, stream.meanBits),
  ) {
    const { meanBits } = stream;
    const { fitting, users } = layout;
    this.layout = layout;
    this.users = users;
    this.finer = finer.length > 0 ? new Exchanges(network, group, queue, stream, finer) : undefined;
    this.sifs = network.phy.sifs;
    this.cfEnd = cfEndAirtime(group.phy);
    this.frameError = mpduErrorProbability(group.errors, transmissionOf(group, meanBits, fitting).mpduBits);
    const window = group.aggregation && this.frameError > 0 ? group.aggregation.maxMpdus : 0;
    const inWindow = window > 0 ? Math.round(mpdusWithinWindow(window, this.frameError)) : Infinity;
    this.most = Math.min(fitting, inWindow * framesPerMpdu(group, meanBits));
    const inAccess = queue.txopLimit > 0 ? Math.round(this.most * this.inTxop(this.most)) : this.most;
    this.mostInAccess = Math.max(users * inAccess, this.finer?.mostInAccess ?? 0);
  }

  /** Those of the finest cut of the channel that so many receivers fill. */
  among(receivers: number): Exchanges {
    return this.finer && this.finer.users <= receivers ? this.finer.among(receivers) : this;
  }

  /** A fractional number of frames mixes the whole numbers around it. */
  of(frames: number): Exchange {
    const fewer = Math.max(1, Math.floor(frames));
    const share = frames - fewer;
    const low = this.whole(fewer);
    if (share < 1e-9) return low;
    const high = this.whole(fewer + 1);
    return {
      duration: low.duration + share * (high.duration - low.duration),
      opening: low.opening + share * (high.opening - low.opening),
      sent: low.sent + share * (high.sent - low.sent),
      received: low.received + share * (high.received - low.received),
      failure: low.failure + share * (high.failure - low.failure),
    };
  }

  /** As many of `frames` as an exchange of at most `time` holds, which may be none. */
  within(frames: number, time: number): number {
    if (this.of(frames).duration <= time) return frames;
    const fits = (count: number): boolean => this.whole(count).duration <= time;
    return bisect(fits, { low: 0, high: Math.ceil(frames) }, { scale: 'whole' }).low;
  }

  /** How many exchanges of this size a TXOP holds. The last is cut to fit, and counts by its frames. */
  inTxop(frames: number): number {
    const { txopLimit } = this.queue;
    const spacing = this.of(frames).duration + this.sifs;
    const whole = Math.max(1, Math.floor((txopLimit + this.sifs) / spacing));
    return whole + this.within(frames, txopLimit - whole * spacing) / frames;
  }

  /** The rest of a TXOP is given back by a CF-End, or runs out unused when it is too short for one. */
  release(elapsed: number): number {
    return Math.min(Math.max(0, this.queue.txopLimit - elapsed), this.sifs + this.cfEnd);
  }

  private whole(frames: number): Exchange {
    return (this.known[frames] ??= this.layOut(frames));
  }

  private layOut(frames: number): Exchange {
    const { sifs, propagation } = this.network.phy;
    const { data, ack, rts, cts, mpdus } = this.layout.airtimesOf(frames);
    const reserves = rts > 0;
    const [sent, received] = [rts + data, cts + ack];
    const gaps = reserves ? 3 * sifs + 4 * propagation : sifs + 2 * propagation;
    const opening = (reserves ? rts : data) + propagation;
    return {
      duration: sent + received + gaps,
      opening,
      sent,
      received,
      failure: this.frameError ** (mpdus * this.users),
    };
  }
}
