import type { AggregatingBuffer } from '../buffer/aggregating-buffer.js';
import { Psdu } from '../buffer/psdu.js';
import { blockAckBits } from '../phy/aggregation.js';
import { ackTimeout, frameAirtime } from '../phy/airtime.js';
import type { Contender } from './contender.js';
import type { Radio } from './radio.js';
import type { Route } from './route.js';
import type { Sequence, Txop } from './txop.js';

/** IEEE 802.11-2016, clause 9.3.1.8. */
const REQUEST_BITS = 24 * 8;
/** A receiver that is out of reach must not hold up the others for ever. */
const MOST_REQUESTS = 7;

/** After a multi-user PPDU, a BlockAckReq asks each receiver that did not answer what it has, before more data goes. */
export class Inquiry implements Sequence {
  /** The receivers to ask, in order. */
  private readonly silent: number[] = [];
  private failures = 0;
  private readonly psdu = new Psdu();

  constructor(
    private readonly contender: Contender,
    private readonly buffer: AggregatingBuffer,
  ) {}

  private get txop(): Txop {
    return this.contender.radio.txop as Txop;
  }

  private get route(): Route {
    return this.contender.routes[this.silent[0]] as Route;
  }

  /** An EMLSR station would have to be called first, so its frames are simply sent again. */
  add(receiver: number): void {
    if (!this.contender.routes[receiver]?.emlsr && !this.silent.includes(receiver)) this.silent.push(receiver);
  }

  /** Says whether there is anybody to ask, and time until then to do it. */
  prepare(deadline: number): boolean {
    if (this.silent.length === 0) return false;
    const { txop } = this;
    const { request, answer } = txop;
    const { phy, ack } = this.route.rates;
    request.describe('rts', ack, REQUEST_BITS);
    answer.describe('blockAck', ack, blockAckBits(this.buffer.limits));
    request.airtime = frameAirtime(phy, request.bits, phy.ackRate);
    answer.airtime = frameAirtime(phy, answer.bits, phy.ackRate);
    txop.exchangeEnd = txop.radio.clock.now + request.airtime + phy.sifs + answer.airtime;
    return txop.exchangeEnd <= deadline;
  }

  sendNext(): void {
    const { txop, route } = this;
    txop.request.addressees[0] = route.receiver;
    txop.request.addresseeCount = 1;
    txop.patience = ackTimeout(route.rates.phy);
    txop.send();
  }

  receive(radio: Radio): boolean {
    const isRead = radio.receiver.reception.reads(this.txop.request);
    if (isRead) this.txop.enlist(radio);
    return isRead;
  }

  receiveAnswer(): boolean {
    return this.txop.radio.receiver.reception.reads(this.txop.answer);
  }

  resume(isAnswered: boolean): void {
    const { buffer, psdu, txop } = this;
    if (isAnswered && buffer.confirm(psdu, this.silent[0])) txop.radio.cell.carry(psdu, this.route.rates.phy);
    if (isAnswered || ++this.failures >= Math.min(buffer.plan.network.maxAttempts, MOST_REQUESTS)) {
      this.silent.shift();
      this.failures = 0;
    }
    txop.conclude(isAnswered);
  }
}
