import type { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Agenda } from './agenda.js';
import { Bearing, Slot, type Air, type Signal } from './air.js';
import { Effect, type Frame } from './frame.js';
import type { Radio } from './radio.js';
import { Reception } from './reception.js';

/** Powers are in mW over the receiver's whole channel, and the others are ratios. */
export interface Thresholds {
  noise: number;
  sensitivity: number;
  preambleSinr: number;
  energy: number;
  /** Infinity without capture, and 0 without spatial reuse. */
  captureMargin: number;
  obssPd: number;
}

/** IEEE 802.11-2016, clause 21.3.18.5.4: a secondary channel is busy from −72 dBm, 10 dB above the primary. */
const SECONDARY_MARGIN = 10;
/** Noise and interference are followed to within this factor, 0.1 dB, while they matter. */
const RESOLUTION = 1.023;

const enum Stage {
  Detecting,
  Header,
  Payload,
}

/**
 * The PHY of a radio: which frame it follows, and whether it finds the medium busy. It has no timer. The preamble and
 * the header are judged at the first change after them, by the level that held until then.
 */
export class Receiver {
  isBusy = false;
  /** It never contends, needs no NAV, and loses whatever overlaps, so only frames that find it clear concern it. */
  isPassive = false;
  readonly reception: Reception;
  /** Its place in the air's `powers`. */
  readonly place: number;
  private readonly powers: Float64Array;
  private frame: Frame | undefined = undefined;
  private stage = Stage.Detecting;
  private isAddressed = false;
  /** Only the header of the frame matters to it. */
  private isIndifferent = false;
  /** What the frame adds to the power. */
  private own = REAL_ZERO;
  private isSending = false;
  private isDeaf = false;
  /** It was not listening when the present signals began, so only their energy counts until another begins. */
  private missedPreambles = false;
  /** Signals that it does not defer to unless they are loud, and those on a secondary channel that it does. */
  private disregarded = REAL_ZERO;
  private disregardedCount = 0;
  private blockers = 0;

  constructor(
    readonly radio: Radio,
    readonly thresholds: Thresholds,
    air: Air,
    private readonly clock: Agenda,
    random: Random,
  ) {
    this.powers = air.powers;
    this.place = Slot.Count * (air.receivers.push(this) - 1);
    this.reception = new Reception(thresholds.noise, random, clock);
    this.powers[this.place + Slot.High] = thresholds.sensitivity;
  }

  get sensesEnergy(): boolean {
    return this.powers[this.place] >= this.thresholds.energy || this.blockers > 0;
  }

  /** What it sensed before an answer, it goes on deferring to after it. */
  startSending(): void {
    if (this.isSending) return;
    const others = this.powers[this.place] - this.disregarded - (this.frame === undefined ? 0 : this.own);
    this.missedPreambles ||= this.radio.answer === undefined || others < this.thresholds.sensitivity;
    this.frame = undefined;
    this.isSending = true;
    this.update();
  }

  stopSending(): void {
    this.isSending = false;
    this.update();
  }

  setDeaf(isDeaf: boolean): void {
    this.frame = undefined;
    this.isDeaf = isDeaf;
    this.missedPreambles = true;
    this.update();
  }

  /** A near signal has begun. */
  hear(signal: Signal): void {
    if (this.isPassive && this.frame === undefined && !this.isClearFor(signal)) return;
    if (this.frame !== undefined) this.catchUp(this.frame);
    if (signal.bearing !== Bearing.OwnColour && this.disregards(signal)) {
      this.disregard(signal, 1);
    } else if (signal.frame === this.frame) {
      this.own += signal.power;
      this.reception.strength += signal.density;
    } else if (signal.density >= this.thresholds.sensitivity && !this.isSending && !this.isDeaf) {
      this.missedPreambles = false;
      if (this.frame === undefined || this.yieldsTo(signal)) this.follow(signal);
    }
    this.update();
  }

  /** A near signal has ended. */
  lose(signal: Signal): void {
    if (this.isPassive && this.frame === undefined) return;
    if (this.frame !== undefined) this.catchUp(this.frame);
    if (signal.bearing !== Bearing.OwnColour && this.disregards(signal)) this.disregard(signal, -1);
    if (signal.frame === this.frame) this.finish(signal.frame);
    this.update();
  }

  /** Far signals have moved the power out of its range. */
  notice(): void {
    if (this.powers[this.place] >= this.powers[this.place + Slot.High]) this.missedPreambles = false;
    if (this.frame !== undefined) this.catchUp(this.frame);
    this.update();
  }

  private isClearFor({ frame, power }: Signal): boolean {
    return frame.addresses(this.radio) && this.powers[this.place] === power;
  }

  private disregards({ bearing, frame, density }: Signal): boolean {
    return bearing !== Bearing.OtherColour || (frame.format.hasColour && density < this.thresholds.obssPd);
  }

  private disregard(signal: Signal, change: number): void {
    const { sensitivity } = this.thresholds;
    this.disregardedCount += change;
    this.disregarded = this.disregardedCount > 0 ? this.disregarded + change * signal.power : 0;
    if (signal.bearing === Bearing.Secondary && signal.density >= SECONDARY_MARGIN * sensitivity)
      this.blockers += change;
    if (signal.bearing === Bearing.OtherColour && change > 0 && signal.density >= sensitivity)
      this.radio.ignore(signal.frame);
  }

  /** Of preambles that begin together it takes the strongest. */
  private yieldsTo({ density }: Signal): boolean {
    return density > this.reception.strength * (this.stage === Stage.Detecting ? 1 : this.thresholds.captureMargin);
  }

  private follow({ frame, power, density }: Signal): void {
    this.frame = frame;
    this.stage = Stage.Detecting;
    this.isAddressed = frame.addresses(this.radio);
    this.isIndifferent = !this.isAddressed && this.radio.isIndifferentTo(frame);
    this.own = power;
    this.reception.strength = density;
    this.reception.clear();
  }

  private catchUp(frame: Frame): void {
    if (this.stage === Stage.Payload) return;
    const { reception } = this;
    if (this.stage === Stage.Detecting) {
      if (this.clock.now < frame.detectedAt) return;
      if (reception.strength < reception.level * this.thresholds.preambleSinr) return this.giveUp();
      this.stage = Stage.Header;
    }
    if (this.clock.now < frame.headerEnd) return;
    if (!reception.readsHeader(frame.format)) return this.giveUp();
    this.stage = Stage.Payload;
    this.radio.readHeader(frame);
  }

  private giveUp(): void {
    this.frame = undefined;
    this.radio.missedHeader();
  }

  private finish(frame: Frame): void {
    const { radio, isAddressed } = this;
    this.frame = undefined;
    if (this.isIndifferent) return radio.forgetErrors();
    const isRead = isAddressed ? frame.txop.deliver(frame, radio) : this.overhears(frame);
    radio.received(frame, isRead, isRead && (!isAddressed || frame.effect === Effect.Broadcast));
  }

  private overhears(frame: Frame): boolean {
    return (frame.format.isControl || frame.txop.radio.width <= this.radio.width) && this.reception.reads(frame);
  }

  /** Finds the state of the medium, and the range of powers within which it stays so. */
  private update(): void {
    const { powers, place, frame } = this;
    let isBusy = true;
    if (frame !== undefined) {
      this.watchLevel(frame);
    } else if (this.isSending) {
      powers[place + Slot.Low] = -Infinity;
      powers[place + Slot.High] = Infinity;
    } else {
      const { sensitivity, energy } = this.thresholds;
      const power = powers[place];
      const audible = sensitivity + this.disregarded;
      if (power < audible) this.missedPreambles = false;
      const threshold = this.missedPreambles || energy < audible ? energy : audible;
      isBusy = power >= threshold;
      powers[place + Slot.Low] = isBusy ? threshold : this.missedPreambles ? audible : -Infinity;
      powers[place + Slot.High] = this.missedPreambles
        ? power + this.thresholds.noise / 10
        : isBusy
          ? Infinity
          : threshold;
      isBusy ||= this.blockers > 0;
    }
    if (isBusy === this.isBusy) return;
    this.isBusy = isBusy;
    this.radio.mediumChanged();
  }

  private watchLevel({ format, senderCount }: Frame): void {
    const { powers, place, reception } = this;
    const { noise, preambleSinr } = this.thresholds;
    const offset = this.own - noise;
    const level = (reception.level = Math.max(noise, powers[place] - offset));
    let needed = 0;
    if (!this.isIndifferent) {
      reception.note();
      if (reception.strength > noise * format.curve.dead) needed = format.curve.clean;
    }
    if (this.stage !== Stage.Payload) needed = Math.max(needed, preambleSinr, format.headerCurve.clean);
    // The parts of a joint frame have strengths of their own.
    const isClean = reception.strength >= level * needed && !(senderCount > 1 && this.isAddressed);
    powers[place + Slot.Low] = isClean ? -Infinity : offset + level / RESOLUTION;
    powers[place + Slot.High] = offset + (isClean ? reception.strength / needed : level * RESOLUTION);
  }
}
