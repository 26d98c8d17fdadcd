import type { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Agenda } from './agenda.js';
import { Bearing, type Air, type Signal } from './air.js';
import { Effect, type Frame } from './frame.js';
import type { Radio } from './radio.js';
import { Reception } from './reception.js';
import { AWAKE, NO_FRAME, View } from './views.js';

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

/** What the frame that it follows is to it. */
const enum Interest {
  Addressed,
  Overhearing,
  /** Only the header matters. */
  None,
}

/**
 * The PHY of a radio: which frame it follows, and whether it finds the medium busy. It has no timer. The preamble and
 * the header are judged at the first change after them, by the level that held until then.
 */
export class Receiver {
  isBusy = false;
  /** Whether its thresholds are so usual that its view can stand in for it. */
  mayDoze = false;
  /** It never contends, hears all equally well and loses whatever overlaps, so it is told only of its own frames. */
  isPassive = false;
  readonly reception: Reception;
  /** Its place in the air's `views`. */
  readonly place: number;
  readonly views: number[];
  private frame: Frame | undefined = undefined;
  private stage = Stage.Detecting;
  private interest = Interest.Overhearing;
  private isDozing = false;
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
    private readonly air: Air,
    private readonly clock: Agenda,
    random: Random,
  ) {
    this.views = air.views;
    this.place = air.enrol(this);
    this.reception = new Reception(thresholds.noise, random, clock);
    const { views, place } = this;
    views[place + View.High] = views[place + View.Sensitivity] = thresholds.sensitivity;
    views[place + View.WakesAt] = -Infinity;
    views[place + View.BusySince] = Infinity;
    views[place + View.Followed] = AWAKE;
    views[place + View.Noise] = thresholds.noise;
    views[place + View.Tolerance] = 1 / thresholds.preambleSinr;
  }

  /** Takes over from its view, if it dozes. */
  wake(): void {
    if (!this.isDozing) return;
    const { views, place } = this;
    this.isDozing = false;
    this.isBusy = views[place + View.BusySince] < Infinity;
    if (views[place + View.Followed] !== NO_FRAME) this.resumeFollowing();
    views[place + View.Followed] = AWAKE;
    views[place + View.WakesAt] = -Infinity;
  }

  get sensesEnergy(): boolean {
    return this.views[this.place] >= this.thresholds.energy || this.blockers > 0;
  }

  /** What it sensed before an answer, it goes on deferring to after it. */
  startSending(): void {
    if (this.isSending) return;
    this.wake();
    const others = this.views[this.place] - this.disregarded - (this.frame === undefined ? 0 : this.own);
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

  follows(frame: Frame): boolean {
    return this.frame === frame;
  }

  /** A near signal has begun. */
  hear(signal: Signal): void {
    this.wake();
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
    if (this.frame !== undefined) this.catchUp(this.frame);
    if (signal.bearing !== Bearing.OwnColour && this.disregards(signal)) this.disregard(signal, -1);
    if (signal.frame === this.frame) this.finish(signal.frame);
    this.update();
  }

  /** Far signals have moved the power out of its range. */
  notice(): void {
    this.wake();
    if (this.views[this.place] >= this.views[this.place + View.High]) this.missedPreambles = false;
    if (this.frame !== undefined) this.catchUp(this.frame);
    this.update();
  }

  /** All that counts of the level so far is whether the preamble was clear. */
  private resumeFollowing(): void {
    const { views, place, reception } = this;
    this.frame = this.air.frames[views[place + View.Followed] | 0];
    this.stage = Stage.Detecting;
    this.interest = Interest.None;
    this.own = reception.strength = views[place + View.Own];
    reception.level = views[place + View.Low] === Infinity ? Infinity : 0;
  }

  /** Its view can take over a frame that is nothing to it, unless the preamble is in doubt. */
  private dozeIfFree(): void {
    const { radio, views, place, frame, own } = this;
    if (this.missedPreambles || this.disregardedCount > 0 || radio.eifsUntil > this.clock.now) return;
    if (frame !== undefined) {
      if (this.interest !== Interest.None || own !== this.reception.strength) return;
      const tolerated = own * views[place + View.Tolerance] - views[place + View.Noise];
      const high = this.stage === Stage.Payload ? Infinity : own + tolerated;
      if (views[place] > high) return;
      views[place + View.Own] = own;
      views[place + View.Low] = views[place + View.Sensitivity];
      views[place + View.High] = high;
      this.frame = undefined;
    }
    this.isDozing = true;
    views[place + View.Followed] = frame === undefined ? NO_FRAME : frame.number;
    views[place + View.WakesAt] = radio.nextArrival;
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
    if (frame.addresses(this.radio)) this.interest = Interest.Addressed;
    else this.interest = this.radio.isIndifferentTo(frame) ? Interest.None : Interest.Overhearing;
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
    this.radio.nav.readHeader(frame);
  }

  private giveUp(): void {
    this.frame = undefined;
    this.radio.missedHeader();
  }

  private finish(frame: Frame): void {
    const { radio } = this;
    const isAddressed = this.interest === Interest.Addressed;
    this.frame = undefined;
    if (this.interest === Interest.None) return radio.forgetErrors();
    const isRead = isAddressed ? frame.txop.deliver(frame, radio) : this.overhears(frame);
    radio.received(frame, isRead, isRead && (!isAddressed || frame.effect === Effect.Broadcast));
  }

  private overhears(frame: Frame): boolean {
    return (frame.format.isControl || frame.txop.radio.width <= this.radio.width) && this.reception.reads(frame);
  }

  /** Finds the state of the medium, and the range of powers within which it stays so. */
  private update(): void {
    const { views, place, frame } = this;
    let isBusy = true;
    if (frame !== undefined) {
      this.watchLevel(frame);
    } else if (this.isSending || this.isPassive) {
      views[place + View.Low] = -Infinity;
      views[place + View.High] = Infinity;
    } else {
      const { sensitivity, energy } = this.thresholds;
      const power = views[place];
      const audible = sensitivity + this.disregarded;
      if (power < audible) this.missedPreambles = false;
      const threshold = this.missedPreambles || energy < audible ? energy : audible;
      isBusy = power >= threshold;
      views[place + View.Low] = isBusy ? threshold : this.missedPreambles ? audible : -Infinity;
      views[place + View.High] = this.missedPreambles
        ? power + this.thresholds.noise / 10
        : isBusy
          ? Infinity
          : threshold;
      isBusy ||= this.blockers > 0;
    }
    if (this.isPassive) return;
    if (isBusy !== this.isBusy) {
      this.isBusy = isBusy;
      if (isBusy) {
        views[place + View.BusySince] = this.clock.now;
      } else {
        views[place + View.Heard] += this.clock.now - views[place + View.BusySince] - this.air.propagation;
        views[place + View.BusySince] = Infinity;
        views[place + View.IdleSince] = this.clock.now;
      }
      this.radio.mediumChanged();
    }
    if (!this.radio.isDormant || this.isSending) return;
    // Its last counter may have run out before the frame began.
    if (frame !== undefined && this.interest === Interest.Overhearing && this.radio.isIndifferentTo(frame)) {
      this.interest = Interest.None;
      this.watchLevel(frame);
    }
    if (this.mayDoze) this.dozeIfFree();
  }

  /** The level is followed closely only while the frame is neither safe nor hopeless. */
  private watchLevel({ format, units }: Frame): void {
    const { views, place, reception, interest } = this;
    const { strength } = reception;
    const { noise, preambleSinr } = this.thresholds;
    const offset = this.own - noise;
    const measured = views[place] - offset;
    const level = (reception.level = measured > noise ? measured : noise);
    const { clean, dead } = format.curve;
    let needed = 0;
    if (interest !== Interest.None) {
      reception.note();
      if (strength > noise * dead) needed = clean;
    }
    if (this.stage !== Stage.Payload) {
      if (preambleSinr > needed) needed = preambleSinr;
      if (format.headerCurve.clean > needed) needed = format.headerCurve.clean;
    }
    // Resource units have rates of their own, and in an answer also strengths.
    const isWhole = units === 0 || interest !== Interest.Addressed;
    if (isWhole && strength >= level * needed) {
      views[place + View.Low] = -Infinity;
      views[place + View.High] = offset + strength / needed;
    } else if (isWhole && this.stage === Stage.Payload && strength <= level * dead) {
      views[place + View.Low] = offset + strength / dead;
      views[place + View.High] = Infinity;
    } else {
      views[place + View.Low] = offset + level / RESOLUTION;
      views[place + View.High] = offset + level * RESOLUTION;
    }
  }
}
