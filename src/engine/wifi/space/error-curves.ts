// How the SINR spoils bits, on a channel with white noise and no fading.
import { bisect } from '../../numerics/bisection.js';
import { normalCdf } from '../../numerics/normal.js';
import type { Phy } from '../phy/phy.js';

export const fromDecibels = (decibels: number): number => Math.exp(decibels * (Math.LN10 / 10));
export const toDecibels = (ratio: number): number => Math.log(ratio) * (10 / Math.LN10);

/** Each row gives the SINR in dB at 10^−2, 10^−2.5, … 10^−8 errors a bit. */
const FIRST_EXPONENT = -2;
const STEPS = 13;

/**
 * MCS 0 to 9 with convolutional codes. Interpolated from the link simulations of Patidar, Roy, Henderson and
 * Chandramohan, "Link-to-System Mapping for ns-3 Wi-Fi OFDM Error Models" (2017), as tabulated in ns-3.48 for frames of
 * 32 B and 1,458 B.
 */
const OFDM_ROWS = [
  [-2.4, -1.4, -0.8, -0.3, 0.1, 0.5, 0.8, 1.2, 1.5, 1.8, 2.1, 2.3, 2.6],
  [0.7, 1.6, 2.2, 2.7, 3.1, 3.5, 3.9, 4.2, 4.5, 4.8, 5.1, 5.4, 5.7],
  [3.2, 4.1, 4.7, 5.2, 5.6, 6.0, 6.3, 6.7, 7.0, 7.4, 7.7, 8.0, 8.3],
  [5.8, 6.8, 7.6, 8.2, 8.7, 9.2, 9.6, 10.0, 10.4, 10.8, 11.1, 11.5, 11.8],
  [9.1, 10.1, 10.8, 11.3, 11.8, 12.3, 12.7, 13.1, 13.5, 13.9, 14.2, 14.5, 14.9],
  [12.8, 13.9, 14.7, 15.4, 16.0, 16.5, 17.0, 17.5, 17.9, 18.3, 18.8, 19.2, 19.6],
  [14.2, 15.3, 16.1, 16.7, 17.3, 17.8, 18.3, 18.7, 19.2, 19.6, 20.0, 20.4, 20.7],
  [15.6, 16.7, 17.5, 18.1, 18.6, 19.0, 19.5, 20.0, 20.4, 20.9, 21.2, 21.6, 21.9],
  [19.0, 20.2, 21.1, 21.8, 22.5, 23.1, 23.6, 24.1, 24.6, 25.1, 25.6, 26.0, 26.3],
  [20.8, 21.9, 22.7, 23.4, 24.0, 24.5, 25.1, 25.6, 26.0, 26.5, 26.9, 27.2, 27.5],
];

/** 1024-QAM needs this much more than 256-QAM in the same source's LDPC tables. 4096-QAM has half its spacing again. */
const STEP_TO_1024 = 5.3;
const STEP_TO_4096 = 6;

/** By rate in Mb/s, the MCS with the same modulation and code. 9 Mb/s is MCS 2 with BPSK, which needs 3 dB less. */
const MCS_OF_RATE: Record<number, number> = { 6: 0, 12: 1, 18: 2, 24: 3, 36: 4, 48: 5, 54: 6 };

/** IEEE 802.15.2-2003, annex C: by rate in Mb/s, the bit error rate as a sum of weight × Q(√(factor × SINR)). */
const DSSS_TERMS: Record<number, [weight: number, factor: number][]> = {
  1: [[1, 11]],
  2: [[1, 5.5]],
  5.5: [
    [14, 8],
    [1, 16],
  ].map(([count, factor]) => [(count * 8) / 15, factor]),
  11: [
    [24, 4],
    [16, 6],
    [174, 8],
    [16, 10],
    [24, 12],
    [1, 16],
  ].map(([count, factor]) => [(count * 128) / 255, factor]),
};

/** A frame of n bits survives with the probability exp(−n × `errorsPerBit`). SINRs are ratios. */
export class ErrorCurve {
  /** From `clean` on nothing is lost, and up to `dead` everything. */
  readonly clean: number;
  readonly dead: number;
  /** The last SINR that lay between them, and its errors. The MPDUs of an aggregate mostly meet the same. */
  private sinr = NaN;
  private errors = NaN;

  constructor(private readonly row: readonly number[]) {
    this.clean = fromDecibels(row[STEPS - 1]);
    this.dead = fromDecibels(row[0] - 2 * (row[1] - row[0]));
  }

  errorsPerBit(sinr: number): number {
    if (sinr >= this.clean) return 0;
    if (sinr <= this.dead) return 1e9;
    if (sinr !== this.sinr) {
      this.sinr = sinr;
      this.interpolate();
    }
    return this.errors;
  }

  /** In dB: where about 1% of the frames of 1,250 B are lost. */
  get needed(): number {
    return this.row[8];
  }

  private interpolate(): void {
    const { row } = this;
    const decibels = toDecibels(this.sinr);
    let step = 0;
    while (step < STEPS - 2 && decibels > row[step + 1]) step++;
    const steps = step + (decibels - row[step]) / (row[step + 1] - row[step]);
    this.errors = Math.exp(Math.LN10 * (FIRST_EXPONENT - steps / 2));
  }
}

/** Where only who hears whom is known, all signals are equally strong, and any overlap spoils a frame. */
export const OVERLAP_IS_FATAL = new ErrorCurve(new Array<number>(STEPS).fill(50));

const raised = (row: number[], decibels: number): number[] => row.map((sinr) => sinr + decibels);
const MCS_CURVES = [
  ...OFDM_ROWS,
  ...[STEP_TO_1024, STEP_TO_1024 + STEP_TO_4096].flatMap((step) => OFDM_ROWS.slice(8).map((row) => raised(row, step))),
].map((row) => new ErrorCurve(row));
const NINE_MEGABITS = new ErrorCurve(raised(OFDM_ROWS[2], -3));
const dsssCurves = new Map<number, ErrorCurve>();

function dsssCurve(megabits: number): ErrorCurve {
  const errorsAt = (decibels: number): number =>
    DSSS_TERMS[megabits].reduce(
      (all, [weight, factor]) => all + weight * normalCdf(-Math.sqrt(factor * fromDecibels(decibels))),
      0,
    );
  const sinrAt = (step: number): number =>
    bisect((decibels) => errorsAt(decibels) > 10 ** (FIRST_EXPONENT - step / 2), { low: -10, high: 20 }).low;
  const curve = dsssCurves.get(megabits) ?? new ErrorCurve(Array.from({ length: STEPS }, (_, step) => sinrAt(step)));
  dsssCurves.set(megabits, curve);
  return curve;
}

/** Of a frame at one of the rates from before 802.11n. */
export function curveAtRate({ modulation }: Phy, rate: number): ErrorCurve {
  if (modulation.kind === 'dsss') return dsssCurve(rate / 1e6);
  return rate === 9e6 ? NINE_MEGABITS : MCS_CURVES[MCS_OF_RATE[rate / 1e6]];
}

export function dataCurve(phy: Phy): ErrorCurve {
  return phy.mcsFormat ? MCS_CURVES[phy.mcsFormat.mcs] : curveAtRate(phy, phy.dataRate);
}

/** Of the PHY header that every receiver reads. */
export function headerCurve(phy: Phy): ErrorCurve {
  return curveAtRate(phy, phy.modulation.kind === 'dsss' ? 1e6 : 6e6);
}
