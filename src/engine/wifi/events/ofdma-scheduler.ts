import { objectList } from '../../numerics/steady-layout.js';
import { BitLimit } from '../buffer/psdu.js';
import { ampduWith, blockAckBits, MAX_PPDU_TIME } from '../phy/aggregation.js';
import { bitsWithin, DELIMITER_BITS, frameAirtime, symbolsTime } from '../phy/airtime.js';
import type { McsFormat, Phy } from '../phy/phy.js';
import { filledBy, partitionsOf, userListTime, type Partition } from '../phy/resource-units.js';
import { MU_CTS_RATE, muRtsAirtime, triggerBits } from '../phy/triggers.js';
import type { AggregatingBuffer } from '../buffer/aggregating-buffer.js';
import type { Contender } from './contender.js';
import { Share, type Delivery } from './delivery.js';
import { Inquiry } from './inquiry.js';
import type { Route } from './route.js';

/** The most that pads a subframe. */
const PADDING_BITS = 24;

/**
 * Downlink OFDMA: gives equal resource units to the next receivers that have frames. Each A-MPDU ends in an MU-BAR,
 * which all answer at once, and the shorter ones are padded to the longest.
 */
export class OfdmaScheduler {
  readonly inquiry: Inquiry;
  private readonly partitions: Partition[];
  private readonly mostUsers: number;
  private readonly barBits: number;
  private readonly limit = new BitLimit();
  /** The receivers of the PPDU in hand. */
  readonly chosen: number[] = [];
  private readonly routes = objectList<Route>();
  private lastServed = -1;

  constructor(
    private readonly contender: Contender,
    private readonly buffer: AggregatingBuffer,
    private readonly phy: Phy,
    users: number,
  ) {
    this.inquiry = new Inquiry(contender, buffer);
    this.partitions = partitionsOf(phy.mcsFormat as McsFormat);
    this.mostUsers = this.partitions[filledBy(this.partitions, users)].units;
    this.barBits = triggerBits(phy, 'blockAckRequest', 1);
  }

  /** Where a frame is too long for its unit, fewer receivers get larger ones. */
  prepare(delivery: Delivery, isFirst: boolean): boolean {
    let place = filledBy(this.partitions, this.choose());
    while (!this.layOut(delivery, place)) {
      if (place === 0 && !isFirst) return false;
      if (place === 0) break;
      place--;
    }
    this.fill(delivery, place);
    return true;
  }

  private choose(): number {
    const { contender, mostUsers } = this;
    const { receivers } = this.buffer;
    let count = 0;
    for (let left = receivers.length, place = this.lastServed; left > 0 && count < mostUsers; left--) {
      if (++place === receivers.length) place = 0;
      if (receivers[place].front === undefined || !contender.reaches(place)) continue;
      this.routes[count] = contender.routes[place] as Route;
      this.chosen[count++] = place;
    }
    return count;
  }

  /** Times all but the data symbols, which get what is left. Says whether each receiver's first MPDU fits into that. */
  private layOut(delivery: Delivery, place: number): boolean {
    const { buffer, routes, phy } = this;
    const { exchange } = delivery;
    const { units } = this.partitions[place];
    const answerBits = DELIMITER_BITS + blockAckBits(buffer.limits);
    const { rtsThresholdBits } = buffer.plan.network;
    let slowestMcs = Infinity;
    let padding = -1;
    let bits = 0;
    exchange.ack = 0;
    for (let i = 0; i < units; i++) {
      const { rates, emlsr } = routes[i];
      const { downlink, blockAck } = rates.units[place];
      slowestMcs = Math.min(slowestMcs, downlink.mcs);
      exchange.ack = Math.max(exchange.ack, blockAck.preambleTime + symbolsTime(blockAck, answerBits));
      if (emlsr !== undefined && delivery.mustCall(routes[i])) padding = Math.max(padding, emlsr.delays.paddingDelay);
      if (rtsThresholdBits < Infinity) bits += buffer.reportedBits(this.chosen[i]);
    }
    const isProtected = padding >= 0 || bits > rtsThresholdBits;
    const format = routes[0].rates.units[place].downlink;
    exchange.rts = isProtected ? muRtsAirtime(phy, units, Math.max(padding, 0)) : 0;
    exchange.cts = isProtected ? frameAirtime(phy, phy.ctsBits, MU_CTS_RATE) : 0;
    exchange.data = delivery.preamble = format.preambleTime + userListTime(format, units, slowestMcs);
    exchange.data = Math.min(MAX_PPDU_TIME - delivery.preamble, delivery.timeLeft - exchange.layOut().duration);
    for (let i = 0; i < units; i++) {
      if (buffer.firstPsduBits(this.chosen[i]) > this.roomOf(i, place, delivery)) return false;
    }
    return true;
  }

  private roomOf(user: number, place: number, { exchange }: Delivery): number {
    const { downlink } = this.routes[user].rates.units[place];
    return bitsWithin(downlink, exchange.data) - PADDING_BITS - DELIMITER_BITS - this.barBits;
  }

  private fill(delivery: Delivery, place: number): void {
    const { buffer, routes, limit } = this;
    const { shares, exchange } = delivery;
    const { units } = this.partitions[place];
    let longest = 0;
    for (let i = 0; i < units; i++) {
      const share = (shares[i] ??= new Share());
      limit.bits = this.roomOf(i, place, delivery);
      buffer.fill(share.psdu, this.chosen[i], limit);
      share.open(buffer, routes[i]);
      share.airtime = symbolsTime(routes[i].rates.units[place].downlink, ampduWith(share.psdu.ampduBits, this.barBits));
      longest = Math.max(longest, share.airtime);
    }
    exchange.data = delivery.preamble + longest;
    delivery.count = delivery.units = units;
    this.lastServed = this.chosen[units - 1];
  }
}
