import { REAL_ZERO } from '../../numerics/real-zero.js';
import { UNSET } from '../../numerics/steady-layout.js';
import type { AggregatingBuffer } from '../buffer/aggregating-buffer.js';
import { Psdu } from '../buffer/psdu.js';
import { blockAckBits } from '../phy/aggregation.js';
import { Exchange } from '../phy/exchange.js';
import type { Contender } from './contender.js';
import { Effect, type Format } from './frame.js';
import type { OfdmaScheduler } from './ofdma-scheduler.js';
import type { Radio } from './radio.js';
import type { Part } from './reception.js';
import type { Route } from './route.js';
import type { SharedQueue } from './shared-queue.js';
import type { Sequence, Txop } from './txop.js';

/** What an exchange carries on one route, and what becomes of it. */
export class Share implements Part {
  readonly psdu = new Psdu();
  buffer: AggregatingBuffer = UNSET;
  route: Route = UNSET;
  format: Format = UNSET;
  start = REAL_ZERO;
  airtime = REAL_ZERO;
  /** Whether any of it reached the receiver, and whether the answer then reached the sender. */
  isRead = false;
  isAnswered = false;
  /** Whether it would have failed with nobody else on the air. */
  isDoomed = false;

  /** Its PSDU has been filled, and will be sent. */
  open(buffer: AggregatingBuffer, route: Route): void {
    this.buffer = buffer;
    this.route = route;
    this.format = route.rates.data;
    this.isRead = this.isAnswered = false;
    this.isDoomed = !route.isInReach;
    this.psdu.leader.attempts++;
    this.psdu.leader.framesSent += this.psdu.frames;
  }

  settle(holder: Radio): void {
    const { psdu } = this;
    if (!this.isAnswered && !this.isDoomed) psdu.leader.collisions++;
    this.buffer.settlePsdu(psdu, this.isAnswered);
    holder.cell.carry(psdu, this.route.rates.phy);
  }
}

/** Data for one receiver or, on resource units, for several: an RTS and its CTS if need be, the PPDU, and its answer. */
export class Delivery implements Sequence {
  readonly shares: Share[] = [new Share()];
  count = 0;
  /** The longest that the exchange may last. */
  timeLeft = Infinity;
  /** Its airtimes. With resource units or a call to an EMLSR station, the RTS is an MU-RTS. */
  readonly exchange: Exchange;
  /** The resource units of the PPDU, and its preamble; 0 units for one receiver. */
  units = 0;
  preamble = REAL_ZERO;
  private hasMuRts = false;
  private isProtecting = false;
  private queue: SharedQueue = UNSET;
  private ofdma: OfdmaScheduler | undefined = undefined;

  constructor(private readonly txop: Txop) {
    this.exchange = new Exchange(txop.medium.phy);
  }

  /** The contender has found frames. Says whether any fit; the first of a TXOP always go. */
  prepare(contender: Contender, isFirst: boolean): boolean {
    const { txop, exchange, shares } = this;
    const queue = (this.queue = contender.queue as SharedQueue);
    this.ofdma = contender.ofdma;
    const isReady = contender.ofdma ? contender.ofdma.prepare(this, isFirst) : this.prepareForOne(contender, isFirst);
    if (!isReady) return false;
    this.hasMuRts = this.units > 0;
    this.isProtecting = exchange.rts > 0;
    txop.exchangeEnd = txop.radio.clock.now + exchange.layOut().duration;
    if (!contender.reachesAll) this.callReceivers();
    for (let i = 0; i < this.count; i++) shares[i].start = txop.radio.clock.now + exchange.dataStart + this.preamble;
    if (queue.contenders.length > 1) queue.review();
    return true;
  }

  /** Whether the exchange must open with an initial control frame for this receiver. */
  mustCall({ emlsr }: Route): boolean {
    return emlsr !== undefined && !this.txop.called.includes(emlsr);
  }

  sendNext(): void {
    const { txop, exchange, shares, count } = this;
    const { request, answer } = txop;
    request.addresseeCount = count;
    for (let i = 0; i < count; i++) request.addressees[i] = shares[i].route.receiver;
    if (this.isProtecting) this.describeRts();
    else this.describeData();
    request.airtime = this.isProtecting ? exchange.rts : exchange.data;
    answer.airtime = this.isProtecting ? exchange.cts : exchange.ack;
    txop.patience = txop.radio.phy.sifs + txop.radio.phy.slot + answer.format.preamble;
    txop.send();
  }

  receive(radio: Radio): boolean {
    const { txop, shares } = this;
    const { reception } = radio.receiver;
    const readsRts = this.isProtecting && reception.reads(txop.request);
    let isRead = readsRts;
    for (let i = 0; i < this.count; i++) {
      const share = shares[i];
      if (share.route.receiver !== radio) continue;
      if (readsRts) {
        if (radio.isFreeFor(txop)) txop.enlist(radio);
      } else if (!this.isProtecting && reception.readsPart(share)) {
        isRead = true;
        share.isRead = txop.enlist(radio, i);
      } else {
        share.isDoomed = !reception.wasDisturbed;
        if (share.isDoomed && !this.isProtecting) txop.radio.cell.reserve(txop.request.reservesUntil);
      }
    }
    return isRead;
  }

  /** Block ACKs on resource units are read or lost together. */
  receiveAnswer(): boolean {
    const { reception } = this.txop.radio.receiver;
    const isRead = reception.reads(this.txop.answer);
    for (let i = 0; i < this.count; i++) {
      const share = this.shares[i];
      if (!isRead) share.isDoomed ||= !reception.wasDisturbed;
      else share.isAnswered = share.isRead;
    }
    return isRead;
  }

  resume(isAnswered: boolean): void {
    const { txop, shares } = this;
    if (this.isProtecting && isAnswered) {
      this.isProtecting = false;
      return txop.proceed();
    }
    for (let i = 0; i < this.count; i++) {
      shares[i].settle(txop.radio);
      if (shares[i].isAnswered) continue;
      txop.medium.recorder?.failure(txop.request, i, shares[i].isDoomed);
      if (!this.isProtecting) this.ofdma?.inquiry.add(this.ofdma.chosen[i]);
    }
    txop.conclude(isAnswered);
  }

  private prepareForOne({ routes, receiver }: Contender, isFirst: boolean): boolean {
    const { buffer } = this.queue;
    const { exchange } = this;
    const share = this.shares[0];
    const route = routes[receiver] as Route;
    const carrier =
      route.emlsr && this.mustCall(route) ? route.rates.carrierCalling(route.emlsr.delays) : route.rates.carrier;
    carrier.timeLeft = this.timeLeft;
    if (!isFirst && !carrier.holds(buffer.firstPsduBits(receiver), false)) return false;
    if (this.queue.hasOneOutlet) buffer.fillAlone(share.psdu, receiver, carrier);
    else buffer.fill(share.psdu, receiver, carrier);
    share.open(buffer, route);
    const { rts, cts, data, ack } = carrier.layOut(buffer.bitsOf(share.psdu), share.psdu.count > 1);
    exchange.rts = rts;
    exchange.cts = cts;
    exchange.data = data;
    exchange.ack = ack;
    this.count = 1;
    this.units = 0;
    this.preamble = share.format.preamble;
    share.airtime = data + exchange.propagation - this.preamble;
    return true;
  }

  /** An EMLSR station stays on the link for as long as each exchange has something for it. */
  private callReceivers(): void {
    const { shares, count, txop } = this;
    const { called } = txop;
    for (let i = called.length - 1; i >= 0; i--) {
      let isServed = false;
      for (let k = 0; k < count; k++) isServed ||= shares[k].route.emlsr === called[i];
      if (isServed) continue;
      called[i].dismiss(true);
      called[i] = called[called.length - 1];
      called.pop();
    }
    for (let i = 0; i < count; i++) {
      const { route } = shares[i];
      if (route.emlsr === undefined || !this.mustCall(route)) continue;
      this.hasMuRts = true;
      route.emlsr.engage(txop.radio.medium.link);
      called.push(route.emlsr);
    }
  }

  private describeRts(): void {
    const { request, answer } = this.txop;
    const { phy, control, muRts, muCts } = this.shares[0].route.rates;
    request.describe('rts', this.hasMuRts ? muRts : control, phy.rtsBits, Effect.ReservesIfFollowed);
    answer.describe('cts', this.hasMuRts ? muCts : control, phy.ctsBits);
  }

  private describeData(): void {
    const { request, answer } = this.txop;
    const { shares, units } = this;
    let fastest = shares[0];
    let slowest = fastest;
    for (let i = 0; i < this.count; i++) {
      request.unitOf[i] = i;
      if (shares[i].format.curve.clean > fastest.format.curve.clean) fastest = shares[i];
      if (shares[i].format.curve.clean < slowest.format.curve.clean) slowest = shares[i];
    }
    const { psdu, buffer, format } = fastest;
    const { rates } = slowest.route;
    request.describe('data', format, psdu.ampduBits);
    request.mpdus = psdu.count;
    if (units > 0 || psdu.count > 1)
      answer.describe('blockAck', units > 0 ? rates.unitAck : rates.ack, blockAckBits(buffer.limits));
    else answer.describe('ack', rates.ack, rates.phy.ackBits);
    request.units = answer.units = units;
  }
}
