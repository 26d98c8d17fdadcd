import type { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Psdu } from '../buffer/psdu.js';
import type { AggregatingBuffer } from '../buffer/aggregating-buffer.js';
import { ampduWith } from '../phy/aggregation.js';
import type { Format, Frame } from './frame.js';

/** The bits of the PHY header, which are at risk like any others. */
const HEADER_BITS = 24;

/** One receiver's part of a frame. Its symbols begin at `start`, and end before any padding. */
export interface Part {
  format: Format;
  start: number;
  airtime: number;
  psdu: Psdu;
  buffer: AggregatingBuffer;
}

/** The stretch of a frame that is being judged, and the first change of the level that may lie in it. */
const stretch = { from: REAL_ZERO, to: REAL_ZERO, cursor: 0 };

/** The interference that a frame has met at a receiver, and the errors that follow from it. Powers are in mW. */
export class Reception {
  /** The frame's power, as a density. */
  strength = REAL_ZERO;
  /** Noise and interference, as last noted. */
  level = REAL_ZERO;
  /** Whether something was lost that noise alone would have spared. */
  wasDisturbed = false;
  /** The level at the frame's start, and then pairs of a time and the level from then on. */
  private initial = REAL_ZERO;
  private readonly changes: number[] = [];
  private count = 0;
  private worst = REAL_ZERO;

  constructor(
    private readonly noise: number,
    private readonly random: Random,
    private readonly clock: { now: number },
  ) {}

  clear(): void {
    this.count = this.worst = 0;
    this.wasDisturbed = false;
  }

  /** `level` holds from now on. */
  note(): void {
    if (this.worst === 0) {
      this.initial = this.level;
    } else {
      this.changes[this.count++] = this.clock.now;
      this.changes[this.count++] = this.level;
    }
    if (this.level > this.worst) this.worst = this.level;
  }

  readsHeader({ headerCurve }: Format): boolean {
    if (this.strength >= this.level * headerCurve.clean) return true;
    this.random.drawExponential();
    return this.random.drawn > HEADER_BITS * headerCurve.errorsPerBit(this.strength / this.level);
  }

  /** Whether any MPDU of the frame gets through. Of an A-MPDU it takes them to be equal. */
  reads(frame: Frame): boolean {
    const { format, start, end, mpdus } = frame;
    if (this.isClean(format)) return true;
    if (this.strength <= this.noise * format.curve.dead) return false;
    stretch.from = start + format.preamble;
    stretch.to = end;
    stretch.cursor = 0;
    return mpdus === 1 ? !this.spoils(format, frame.bits) : this.sparesAnyMpdu(frame);
  }

  /** Decides on each MPDU of a part, and says whether any got through. */
  readsPart({ format, start, airtime, psdu, buffer }: Part): boolean {
    const isClean = this.isClean(format);
    if (psdu.isCounted && isClean) return (psdu.hasArrived = true);
    if (psdu.isCounted) buffer.spellOut(psdu);
    let anyRead = false;
    stretch.to = start;
    stretch.cursor = 0;
    for (let i = 0, bits = 0; i < psdu.count; i++) {
      const mpdu = psdu.mpdus[i];
      if (!isClean) {
        bits = ampduWith(bits, mpdu.bits);
        stretch.from = stretch.to;
        stretch.to = start + (airtime * bits) / psdu.ampduBits;
        if (this.spoils(format, mpdu.bits)) continue;
      }
      if (buffer.escapesErrors(mpdu)) mpdu.arrived = anyRead = true;
    }
    return anyRead;
  }

  /** The same for a part that is one control frame. */
  readsControl({ format, start, airtime }: Part, bits: number): boolean {
    if (this.isClean(format)) return true;
    stretch.from = start;
    stretch.to = start + airtime;
    stretch.cursor = 0;
    return !this.spoils(format, bits);
  }

  private isClean({ curve }: Format): boolean {
    return this.strength >= this.worst * curve.clean;
  }

  /** The expected errors of the stretch add up over its levels, and one exponential draw decides. */
  private spoils({ curve, streams }: Format, bits: number): boolean {
    const { changes, count, strength } = this;
    const { from, to } = stretch;
    while (stretch.cursor < count && changes[stretch.cursor] <= from) stretch.cursor += 2;
    let errors = 0;
    for (let i = stretch.cursor, since = from; since < to; i += 2) {
      const until = i < count && changes[i] < to ? changes[i] : to;
      errors += (until - since) * curve.errorsPerBit(strength / (i > 0 ? changes[i - 1] : this.initial));
      since = until;
    }
    if (errors === 0) return false;
    this.random.drawExponential();
    const tolerated = (this.random.drawn * streams) / bits;
    if (errors <= tolerated * (to - from)) return false;
    this.wasDisturbed ||= curve.errorsPerBit(strength / this.noise) <= tolerated;
    return true;
  }

  private sparesAnyMpdu({ format, bits, mpdus }: Frame): boolean {
    const { changes, count } = this;
    const { from, to } = stretch;
    const mpduTime = (to - from) / mpdus;
    let logOfNone = 0;
    for (let i = 0; i <= count; i += 2) {
      const since = i > 0 ? Math.max(changes[i - 2], from) : from;
      const whole = Math.floor(((i < count ? changes[i] : to) - since) / mpduTime + 1e-6);
      if (whole < 1) continue;
      const level = i > 0 ? changes[i - 1] : this.initial;
      const errors = (format.curve.errorsPerBit(this.strength / level) * bits) / (mpdus * format.streams);
      if (errors === 0) return true;
      if (errors < 20) logOfNone += whole * Math.log(-Math.expm1(-errors));
    }
    this.random.drawExponential();
    return this.random.drawn < -logOfNone;
  }
}
