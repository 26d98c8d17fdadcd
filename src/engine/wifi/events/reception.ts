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

/** The interference that a frame has met at a receiver, and the errors that follow from it. Powers are in mW. */
export class Reception {
  /** The frame's power, as a density. */
  strength = REAL_ZERO;
  /** Noise and interference, as last noted. */
  level = REAL_ZERO;
  /** Whether something was lost that noise alone would have spared. */
  wasDisturbed = false;
  /** Each level holds from its time on. */
  private readonly times: number[] = [];
  private readonly levels: number[] = [];
  private count = 0;
  private worst = REAL_ZERO;
  /** The stretch of the frame that `spoils` looks at, and the first level that may reach into it. */
  private from = REAL_ZERO;
  private to = REAL_ZERO;
  private cursor = 0;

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
    this.times[this.count] = this.clock.now;
    this.levels[this.count++] = this.level;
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
    this.from = start + format.preamble;
    this.to = end;
    this.cursor = 0;
    return mpdus === 1 ? !this.spoils(format, frame.bits) : this.sparesAnyMpdu(frame);
  }

  /** Decides on each MPDU of a part, and says whether any got through. */
  readsPart({ format, start, airtime, psdu, buffer }: Part): boolean {
    const isClean = this.isClean(format);
    let anyRead = false;
    this.to = start;
    this.cursor = 0;
    for (let i = 0, bits = 0; i < psdu.count; i++) {
      const mpdu = psdu.mpdus[i];
      if (!isClean) {
        bits = ampduWith(bits, mpdu.bits);
        this.from = this.to;
        this.to = start + (airtime * bits) / psdu.ampduBits;
        if (this.spoils(format, mpdu.bits)) continue;
      }
      if (buffer.escapesErrors(mpdu)) mpdu.arrived = anyRead = true;
    }
    return anyRead;
  }

  /** The same for a part that is one control frame. */
  readsControl({ format, start, airtime }: Part, bits: number): boolean {
    if (this.isClean(format)) return true;
    this.from = start;
    this.to = start + airtime;
    this.cursor = 0;
    return !this.spoils(format, bits);
  }

  private isClean({ curve }: Format): boolean {
    return this.strength >= this.worst * curve.clean;
  }

  /** The expected errors of the stretch add up over its levels, and one exponential draw decides. */
  private spoils({ curve, streams }: Format, bits: number): boolean {
    const { times, levels, count, from, to, strength } = this;
    while (this.cursor + 1 < count && times[this.cursor + 1] <= from) this.cursor++;
    let errors = 0;
    for (let i = this.cursor; i < count && times[i] < to; i++) {
      const time = (i + 1 < count && times[i + 1] < to ? times[i + 1] : to) - (times[i] > from ? times[i] : from);
      errors += time * curve.errorsPerBit(strength / levels[i]);
    }
    if (errors === 0) return false;
    this.random.drawExponential();
    const tolerated = (this.random.drawn * streams) / bits;
    if (errors <= tolerated * (to - from)) return false;
    this.wasDisturbed ||= curve.errorsPerBit(strength / this.noise) <= tolerated;
    return true;
  }

  private sparesAnyMpdu({ format, bits, mpdus }: Frame): boolean {
    const { times, levels, count, from, to } = this;
    const mpduTime = (to - from) / mpdus;
    let logOfNone = 0;
    for (let i = 0; i < count; i++) {
      const whole = Math.floor(((i + 1 < count ? times[i + 1] : to) - Math.max(times[i], from)) / mpduTime + 1e-6);
      if (whole < 1) continue;
      const errors = (format.curve.errorsPerBit(this.strength / levels[i]) * bits) / (mpdus * format.streams);
      if (errors === 0) return true;
      if (errors < 20) logOfNone += whole * Math.log(-Math.expm1(-errors));
    }
    this.random.drawExponential();
    return this.random.drawn < -logOfNone;
  }
}
