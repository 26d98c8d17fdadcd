import { REAL_ZERO } from '../../numerics/real-zero.js';
import { objectList } from '../../numerics/steady-layout.js';
import { BitLimit } from '../buffer/psdu.js';
import type { Trigger } from '../network.js';
import { bitmapBits, MAX_PPDU_TIME } from '../phy/aggregation.js';
import { bitsWithin, DELIMITER_BITS, frameAirtime, symbolsTime } from '../phy/airtime.js';
import type { McsFormat, Phy } from '../phy/phy.js';
import { partitionsOf, withRoomFor, type Partition } from '../phy/resource-units.js';
import { MULTI_STATION_BITS, REPORT_BITS, triggerBits } from '../phy/triggers.js';
import type { Timed } from './agenda.js';
import type { Contender } from './contender.js';
import { Effect } from './frame.js';
import type { PolledStation } from './polled-station.js';
import type { Radio } from './radio.js';
import type { Rates } from './route.js';
import type { Sequence, Txop } from './txop.js';

const enum Step {
  Reports,
  Data,
  BlockAck,
}

/**
 * Uplink OFDMA, on one link of an access point: a poll for buffer status reports if it asks for them, a trigger for
 * data, and a multi-station block ACK (IEEE 802.11ax-2021, clause 26.5.2).
 */
export class Poll implements Sequence, Timed {
  isDue = false;
  private step = Step.Reports;
  private wasLast = false;
  private next = 0;
  /** The first so many are named in the trigger in hand, and answer it. */
  private readonly named = objectList<PolledStation>();
  private namedCount = 0;
  private readonly answering = objectList<PolledStation>();
  private answerCount = 0;
  private place = 0;
  /** Of the answers. */
  private preamble = REAL_ZERO;
  private readonly sendersOn: Int32Array;
  private readonly limit = new BitLimit();
  private readonly byRadio: Map<Radio, PolledStation>;
  private readonly partitions: Partition[];
  /** The distinct ones of its stations, the slowest first. */
  private readonly rates: Rates[];
  private readonly grantBits: number;
  private readonly timer: number;

  constructor(
    private readonly contender: Contender,
    private readonly stations: PolledStation[],
    private readonly trigger: Trigger,
    private readonly phy: Phy,
  ) {
    this.timer = contender.radio.clock.add(this);
    this.byRadio = new Map(stations.map((station) => [station.radio, station]));
    this.partitions = partitionsOf(phy.mcsFormat as McsFormat);
    this.sendersOn = new Int32Array(this.partitions[this.partitions.length - 1].units);
    this.rates = [...new Set(stations.map(({ route }) => route.rates))].sort((a, b) => a.phy.dataRate - b.phy.dataRate);
    const payloads = stations.flatMap(({ uplinks }) => uplinks.flatMap(({ queue }) => queue.buffer.plan.kinds));
    const largest = payloads.reduce((most, { bits }) => Math.max(most, bits), 0);
    this.grantBits = DELIMITER_BITS + phy.macOverheadBits + (trigger.grantBits ?? largest);
  }

  private get txop(): Txop {
    return this.contender.radio.txop as Txop;
  }

  fire(): void {
    const { contender } = this;
    this.isDue = true;
    contender.radio.clock.timers.set(this.timer, Infinity);
    if (!contender.isBacklogged && !contender.isHolder) contender.radio.backoffs.wake(contender);
  }

  /** Polls and downlink frames take turns. */
  takesTurn(hasFrames: boolean): boolean {
    const { stations, trigger } = this;
    const { clock } = this.contender.radio;
    this.wasLast = this.isDue && !(hasFrames && this.wasLast);
    if (!this.wasLast) return false;
    this.isDue = false;
    clock.timers.set(this.timer, clock.now + trigger.interval);
    this.namedCount = Math.min(trigger.users, stations.length);
    for (let i = 0; i < this.namedCount; i++) {
      this.named[i] = stations[this.next];
      this.next = (this.next + 1) % stations.length;
    }
    this.step = trigger.asksForReports && this.namedCount > 0 ? Step.Reports : Step.Data;
    return true;
  }

  sendNext(): void {
    if (this.step === Step.BlockAck) this.describeBlockAck();
    else this.describeTrigger();
    this.txop.send();
  }

  receive(radio: Radio): boolean {
    if (!radio.receiver.reception.reads(this.txop.request)) return false;
    const station = this.byRadio.get(radio);
    if (station === undefined) return true;
    if (this.step === Step.BlockAck) station.share.isAnswered = station.share.isRead;
    else if (radio.mayBeTriggered(this.txop) && radio.answer === undefined) this.answerFrom(station);
    return true;
  }

  /** A station's whole power lies on its unit, where it meets only that part of the noise. */
  receiveAnswer(): boolean {
    const { reception } = this.txop.radio.receiver;
    const { units, start } = this.txop.answer;
    let anyRead = false;
    for (let i = 0; i < this.answerCount; i++) {
      const station = this.answering[i];
      const { share, sending } = station;
      if (this.sendersOn[station.unit] > 1) continue;
      share.start = start + this.preamble;
      reception.strength = station.route.strength * units;
      reception.wasDisturbed = false;
      const isRead = sending ? (share.isRead = reception.readsPart(share)) : reception.readsControl(share, REPORT_BITS);
      share.isDoomed = !isRead && !reception.wasDisturbed;
      if (isRead) station.knownBits = station.reportBits;
      anyRead ||= isRead;
    }
    return anyRead;
  }

  resume(isAnswered: boolean): void {
    if (this.step === Step.Data && this.blockAckBits() > MULTI_STATION_BITS.frame) {
      this.step = Step.BlockAck;
      return this.txop.proceed();
    }
    const isSuccess = isAnswered || this.step === Step.BlockAck || this.namedCount === 0;
    this.finishAnswers();
    if (this.step !== Step.Reports || !isAnswered || !this.keepsThoseWithFrames()) return this.txop.conclude(isSuccess);
    this.step = Step.Data;
    this.txop.proceed();
  }

  /** Says whether a trigger for data is worth sending. */
  private keepsThoseWithFrames(): boolean {
    const { named, namedCount } = this;
    this.namedCount = 0;
    for (let i = 0; i < namedCount; i++) if (named[i].knownBits > 0) named[this.namedCount++] = named[i];
    return this.namedCount + this.trigger.randomUnits > 0;
  }

  private describeTrigger(): void {
    const { txop, named, namedCount, phy } = this;
    const { request, answer } = txop;
    const isData = this.step === Step.Data;
    const randomUnits = isData ? this.trigger.randomUnits : 0;
    const place = (this.place = withRoomFor(this.partitions, namedCount + randomUnits));
    const leastBits = !isData ? REPORT_BITS : this.trigger.asksForReports ? 0 : this.grantBits;
    let symbols = randomUnits > 0 ? symbolsTime(this.rates[0].units[place].uplink, this.grantBits) : 0;
    this.preamble = 0;
    for (const { units } of this.rates) this.preamble = Math.max(this.preamble, units[place].uplink.preambleTime);
    for (let i = 0; i < namedCount; i++) {
      const station = named[i];
      if (!isData) station.knownBits = 0;
      station.unit = i;
      symbols = Math.max(
        symbols,
        symbolsTime(station.route.rates.units[place].uplink, Math.max(leastBits, station.knownBits)),
      );
    }
    const { symbolTime } = this.rates[0].units[place].uplink;
    answer.describe(isData ? 'data' : 'report', this.rates[0].data, leastBits || this.grantBits);
    answer.units = this.partitions[place].units;
    answer.airtime =
      this.preamble + Math.min(symbols, Math.floor((MAX_PPDU_TIME - this.preamble) / symbolTime) * symbolTime);
    // One field announces up to 32 units for random access.
    const bits = triggerBits(phy, isData ? 'basic' : 'reportPoll', namedCount + Math.ceil(randomUnits / 32));
    request.describe('trigger', this.rates[0].control, bits, Effect.Broadcast);
    request.addresseeCount = this.answerCount = 0;
    request.airtime = frameAirtime(phy, bits, phy.controlRate);
    this.sendersOn.fill(0);
    const closing = isData ? phy.sifs + frameAirtime(phy, MULTI_STATION_BITS.frame, this.rates[0].phy.ackRate) : 0;
    txop.exchangeEnd = txop.radio.clock.now + request.airtime + phy.sifs + answer.airtime + closing;
    txop.patience = phy.sifs + phy.slot + this.preamble;
  }

  private answerFrom(station: PolledStation): void {
    const { limit, txop } = this;
    const isData = this.step === Step.Data;
    const isNamed = station.unit >= 0;
    if (!isNamed && !(isData && this.trigger.randomUnits > 0)) return;
    const format = station.route.rates.units[this.place].uplink;
    limit.bits = bitsWithin(format, txop.answer.airtime - this.preamble);
    const uplink = isData ? station.uplinkWithin(limit) : undefined;
    if (!isNamed && !(uplink && station.picksRandomUnit(this.namedCount))) return;
    txop.enlist(station.radio, station.unit);
    station.load(uplink, limit);
    station.share.airtime = symbolsTime(format, uplink ? station.share.psdu.ampduBits : REPORT_BITS);
    this.sendersOn[station.unit]++;
    this.answering[this.answerCount++] = station;
  }

  private blockAckBits(): number {
    let bits = MULTI_STATION_BITS.frame;
    for (let i = 0; i < this.answerCount; i++) {
      const { sending, share } = this.answering[i];
      if (sending === undefined || !share.isRead) continue;
      let isWhole = true;
      for (let k = 0; k < share.psdu.count; k++) isWhole &&= share.psdu.mpdus[k].arrived;
      bits += MULTI_STATION_BITS.station + (isWhole ? 0 : MULTI_STATION_BITS.start + bitmapBits(share.buffer.limits));
    }
    return bits;
  }

  private describeBlockAck(): void {
    const { txop, phy } = this;
    const { request } = txop;
    request.describe('blockAck', this.rates[0].ack, this.blockAckBits(), Effect.Broadcast);
    request.airtime = frameAirtime(phy, request.bits, this.rates[0].phy.ackRate);
    txop.exchangeEnd = txop.radio.clock.now + request.airtime;
    txop.patience = 0;
  }

  private finishAnswers(): void {
    const { txop } = this;
    for (let i = 0; i < this.answerCount; i++) {
      const station = this.answering[i];
      if (station.sending !== undefined && !station.share.isAnswered) {
        station.radio.meter.regret(txop.answer);
        txop.medium.recorder?.failure(txop.answer, i, station.share.isDoomed);
      }
      station.finish(txop.radio);
    }
    for (let i = 0; i < this.namedCount; i++) this.named[i].unit = -1;
    this.answerCount = 0;
  }
}
