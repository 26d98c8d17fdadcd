import { REAL_ZERO } from '../../numerics/real-zero.js';
import { objectList, UNSET } from '../../numerics/steady-layout.js';
import { ROUNDING, sensingTime } from '../phy/exchange.js';
import type { Agenda } from './agenda.js';
import type { Contender } from './contender.js';
import { Delivery } from './delivery.js';
import type { Emlsr } from './emlsr.js';
import { Effect, Frame } from './frame.js';
import type { Medium, Radio } from './radio.js';
import type { Route } from './route.js';

/** The frames of one exchange: requests of the TXOP's holder, each of which others may answer a SIFS later. */
export interface Sequence {
  /** Describes the next request and its answer, and sends it. */
  sendNext(): void;
  /** The request has ended at an addressee that read its header. Says whether that could read it. */
  receive(radio: Radio): boolean;
  /** The same for the answer, at the holder. */
  receiveAnswer(): boolean;
  /** The answer has been read, or will not come. It must go on to `Txop.proceed` or `Txop.conclude`. */
  resume(isAnswered: boolean): void;
}

const enum Stage {
  BeforeRequest,
  Request,
  BeforeAnswer,
  Answer,
  Timeout,
  BetweenExchanges,
  CfEnd,
}

const isRoute = (route: Route | undefined): boolean => route !== undefined;

/**
 * What a radio does from when it wins the medium until it lets go. Its one timer also plays the answers of others.
 * The radios of a link share a few of these, which stay in the processor's cache.
 */
export class Txop {
  readonly request: Frame;
  readonly answer: Frame;
  radio: Radio = UNSET;
  stepAt = REAL_ZERO;
  /** The exchange in hand ends then, if all goes well. */
  exchangeEnd = REAL_ZERO;
  /** How long after the request it gives up on an answer; 0 if it expects none. */
  patience = REAL_ZERO;
  /** When those who heard its RTS, and nothing after it, reset their NAV. */
  navResetAt = REAL_ZERO;
  /** The EMLSR stations that it has called to its link. */
  readonly called = objectList<Emlsr>();
  private stage = Stage.BeforeRequest;
  private holder: Contender = UNSET;
  private sequence: Sequence = UNSET;
  private readonly delivery: Delivery;
  private end = REAL_ZERO;
  private timeout = REAL_ZERO;
  private powerShare = REAL_ZERO;
  private isAnswered = false;
  /** Once anything has been answered, the reservation binds the holder too (IEEE 802.11-2016, clause 10.22.2.2). */
  private hasTxnav = false;
  private hasFailed = false;
  private readonly clock: Agenda;
  private readonly sensing: number;

  constructor(readonly medium: Medium) {
    this.clock = medium.clock;
    this.sensing = sensingTime(medium.phy);
    this.request = new Frame(this);
    this.answer = new Frame(this);
    this.delivery = new Delivery(this);
    this.request.senderCount = this.answer.addresseeCount = 1;
    this.answer.powerShare = 1;
  }

  /** The contender has found work. */
  begin(holder: Contender): void {
    const radio = (this.radio = this.request.senders[0] = this.answer.addressees[0] = holder.radio);
    radio.txop = this;
    const { txopLimit } = holder.rule;
    this.holder = holder;
    holder.isHolder = true;
    this.hasTxnav = false;
    this.powerShare = radio.takePowerShare();
    radio.emlsr?.engage(this.medium.link);
    radio.cell.countAccess();
    radio.meter.beginExchange();
    if (holder.poll?.takesTurn(holder.receiver >= 0)) {
      this.sequence = holder.poll;
      this.end = 0;
    } else {
      this.end = txopLimit > 0 ? this.clock.now + txopLimit : Infinity;
      this.prepareExchange(true);
      this.end = txopLimit > 0 ? Math.max(this.end, this.exchangeEnd) : 0;
    }
    this.sequence.sendNext();
  }

  /** Puts the request on the air. */
  send(): void {
    const { request, answer, radio } = this;
    request.powerShare = this.powerShare;
    request.reservesUntil = answer.reservesUntil = Math.max(this.end, this.exchangeEnd);
    answer.senderCount = 0;
    this.isAnswered = false;
    this.timeout = this.clock.now + request.airtime + this.patience;
    radio.meter.sent += request.airtime;
    this.transmit(request, Stage.Request);
  }

  deliver(frame: Frame, radio: Radio): boolean {
    if (frame === this.request) return this.sequence.receive(radio);
    return (this.isAnswered = this.sequence.receiveAnswer());
  }

  /** The radio will answer the request, on this resource unit if there are any. Says whether it can. */
  enlist(radio: Radio, unit = 0): boolean {
    const { answer } = this;
    if (radio.answer !== undefined && radio.answer !== answer) return false;
    radio.answer = answer;
    radio.backoffs.hold();
    answer.unitOf[answer.senderCount] = unit;
    answer.senders[answer.senderCount++] = radio;
    return true;
  }

  /** The sequence sends again a SIFS from now. */
  proceed(): void {
    this.waitSifs(Stage.BeforeRequest);
  }

  /** The exchange is over, and its frames are settled. */
  conclude(isSuccess: boolean): void {
    const { holder, radio, clock } = this;
    this.hasFailed = !isSuccess;
    if (isSuccess) radio.cell.succeed(radio.meter);
    else radio.cell.fail();
    radio.meter.endExchange(isSuccess);
    if (isSuccess) holder.succeed();
    else holder.fail();
    if (this.end === 0 || !this.hasTxnav) return this.letGo();
    if (!isSuccess && holder.queue?.buffer.length === 0) return this.waitOutTxnav();
    // After a failure it backs off inside its TXOP, which that does not extend (clause 10.22.2.7).
    if (!isSuccess) holder.draw();
    this.stepAt = clock.now + (isSuccess ? radio.phy.sifs : holder.aifs + holder.counter * radio.phy.slot);
    if (this.stepAt + ROUNDING >= this.end) return this.waitOutTxnav();
    radio.cell.reserve(this.stepAt);
    this.await(Stage.BetweenExchanges);
    holder.queue?.review();
  }

  step(): void {
    switch (this.stage) {
      case Stage.BeforeRequest:
        return this.sequence.sendNext();
      case Stage.Request:
        return this.endRequest();
      case Stage.BeforeAnswer:
        return this.transmit(this.answer, Stage.Answer);
      case Stage.Answer:
        return this.endAnswer();
      case Stage.Timeout:
        return this.sequence.resume(false);
      case Stage.BetweenExchanges:
        return this.goOn();
      default:
        return this.endCfEnd();
    }
  }

  /** The holder has found frames. Says whether an exchange fits; the first of a TXOP always goes. */
  private prepareExchange(isFirst: boolean): boolean {
    const { holder } = this;
    const inquiry = holder.ofdma?.inquiry;
    if (inquiry?.prepare(isFirst ? Infinity : this.end)) {
      this.sequence = inquiry;
      return true;
    }
    const delivery = (this.sequence = this.delivery);
    delivery.timeLeft = this.end - this.clock.now + ROUNDING;
    return delivery.prepare(holder, isFirst);
  }

  private transmit(frame: Frame, stage: Stage): void {
    const { radio } = this;
    const start = (frame.start = this.clock.now);
    this.stepAt = frame.end = start + frame.airtime + radio.phy.propagation;
    frame.detectedAt = Math.min(start + this.sensing, frame.end);
    frame.headerEnd = Math.min(start + frame.format.header, frame.end);
    for (let i = 0; i < frame.senderCount; i++) frame.senders[i].forgetErrors();
    radio.cell.beginFrame();
    this.medium.air.begin(frame);
    this.medium.recorder?.frame(frame);
    this.await(stage);
  }

  private endFrame(frame: Frame): void {
    this.medium.air.end(frame);
    this.radio.cell.endFrame();
  }

  private endRequest(): void {
    const { answer, radio } = this;
    if (this.request.effect === Effect.ReservesIfFollowed)
      this.navResetAt = this.clock.now + 2 * (radio.phy.sifs + radio.phy.slot) + answer.airtime + answer.format.header;
    this.endFrame(this.request);
    if (answer.senderCount > 0) this.waitSifs(Stage.BeforeAnswer);
    else this.awaitTimeout();
  }

  private endAnswer(): void {
    const { answer, request } = this;
    this.endFrame(answer);
    for (let i = 0; i < answer.senderCount; i++) {
      const sender = answer.senders[i];
      sender.answer = undefined;
      if (!sender.receiver.isPassive) sender.meter.answer(request, answer);
      sender.backoffs.release();
    }
    if (!this.isAnswered) return this.awaitTimeout();
    this.hasTxnav = true;
    this.radio.meter.received += answer.airtime;
    this.sequence.resume(true);
  }

  private awaitTimeout(): void {
    if (this.timeout <= this.clock.now) return this.sequence.resume(false);
    this.stepAt = this.timeout;
    this.await(Stage.Timeout);
  }

  /** Another exchange if one fits, and else a CF-End, which gives back the rest (clause 10.22.2.9). */
  private goOn(): void {
    const { holder, radio, clock, request } = this;
    if (this.hasFailed && (radio.receiver.isBusy || radio.backoffs.isHeldTwice || !radio.isFreeFor(this)))
      return this.waitOutTxnav();
    holder.queue?.buffer.admit();
    radio.meter.beginExchange(!this.hasFailed);
    if (holder.findsFrames() && this.prepareExchange(false)) return this.sequence.sendNext();
    const { rates } = holder.routes.find(isRoute) as Route;
    request.describe('ack', rates.control, rates.phy.rtsBits, Effect.Clears);
    request.addresseeCount = 0;
    request.airtime = rates.cfEnd;
    if (clock.now + request.airtime + ROUNDING >= this.end) return this.waitOutTxnav();
    radio.meter.sent += request.airtime;
    this.transmit(request, Stage.CfEnd);
  }

  private endCfEnd(): void {
    const { radio } = this;
    this.endFrame(this.request);
    radio.cell.succeed(radio.meter);
    radio.meter.endExchange(true);
    this.letGo();
  }

  private waitOutTxnav(): void {
    this.radio.txnavUntil = this.end;
    this.radio.cell.reserve(this.end);
    this.radio.meter.waitUntil(this.end, !this.hasFailed);
    this.letGo();
  }

  /** A backoff follows every access, even with an empty queue. */
  private letGo(): void {
    const { holder, radio, called } = this;
    radio.txop = undefined;
    this.medium.spareTxops.push(this);
    while (called.length > 0) called.pop()?.dismiss(true);
    radio.emlsr?.dismiss(false);
    holder.isHolder = false;
    holder.draw();
    holder.isBacklogged = holder.findsWork();
    holder.queue?.review();
    holder.tellCell();
    radio.backoffs.release();
  }

  private waitSifs(stage: Stage): void {
    this.stepAt = this.clock.now + this.radio.phy.sifs;
    this.await(stage);
  }

  private await(stage: Stage): void {
    this.stage = stage;
    this.radio.backoffs.awaitStep(this);
  }
}
