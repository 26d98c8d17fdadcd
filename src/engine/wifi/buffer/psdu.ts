import { objectList, UNSET } from '../../numerics/steady-layout.js';
import type { Aggregation } from '../network.js';
import { blockAckAirtime, endsWithin, MAX_PPDU_TIME } from '../phy/aggregation.js';
import { airtimesOf, dataAirtime, type Airtimes } from '../phy/airtime.js';
import { Exchange } from '../phy/exchange.js';
import type { Phy } from '../phy/phy.js';
import type { FlowTally } from './flow-tally.js';
import type { Mpdu, ReceiverQueue } from './receiver-queue.js';

/** What one transmission holds for one receiver. It is used again and again. */
export class Psdu {
  /** The first `count` are its own. */
  readonly mpdus = objectList<Mpdu>();
  count = 0;
  /** It has no `mpdus` yet: its frames are where they waited, and become MPDUs only if some may be lost. */
  isCounted = false;
  /** Whether the receiver has all of those frames. */
  hasArrived = false;
  /** Its size as an A-MPDU. */
  ampduBits = 0;
  frames = 0;
  queue: ReceiverQueue = UNSET;
  /** The flow of its first frame. */
  leader: FlowTally = UNSET;
  /** What settling it found. */
  deliveredBits = 0;
  spoiledBits = 0;
}

/** What limits a PSDU on the air: a whole PPDU, or a resource unit. */
export interface Carrier {
  holds(psduBits: number, hasSeveralMpdus: boolean): boolean;
}

export class BitLimit implements Carrier {
  bits = 0;

  holds(psduBits: number): boolean {
    return psduBits <= this.bits;
  }
}

/** A PPDU for one receiver, with its protection and its answer. */
export class SingleUserCarrier implements Carrier {
  /** As `layOut` last left it; `holds` may call that. */
  readonly exchange: Exchange;
  /** The longest that the whole exchange may last. */
  timeLeft = Infinity;
  /** The largest PSDU that was found to keep within the longest PPDU. */
  private knownToFit = 0;
  private readonly blockAck: number;

  constructor(
    readonly phy: Phy,
    limits: Aggregation,
    private readonly rtsThresholdBits: number,
    private readonly control: Airtimes = airtimesOf(phy, 0),
  ) {
    this.exchange = new Exchange(phy);
    this.blockAck = blockAckAirtime(phy, limits);
  }

  holds(psduBits: number, hasSeveralMpdus: boolean): boolean {
    return (psduBits <= this.knownToFit && this.timeLeft === Infinity) || this.tryOut(psduBits, hasSeveralMpdus);
  }

  layOut(psduBits: number, hasSeveralMpdus: boolean): Exchange {
    const { exchange, control } = this;
    const isProtected = psduBits > this.rtsThresholdBits;
    exchange.rts = isProtected ? control.rts : 0;
    exchange.cts = isProtected ? control.cts : 0;
    exchange.data = dataAirtime(this.phy, psduBits);
    exchange.ack = hasSeveralMpdus ? this.blockAck : control.ack;
    return exchange.layOut();
  }

  private tryOut(psduBits: number, hasSeveralMpdus: boolean): boolean {
    const { data, duration } = this.layOut(psduBits, hasSeveralMpdus);
    if (!endsWithin(data, MAX_PPDU_TIME) && this.phy.mcsFormat) return false;
    if (psduBits > this.knownToFit) this.knownToFit = psduBits;
    return duration <= this.timeLeft;
  }
}
