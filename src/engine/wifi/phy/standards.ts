import { DSSS_PREAMBLES } from './airtime.js';
import { mcsFormatOf, referenceRate } from './mcs.js';
import type { McsChoice, Phy } from './phy.js';

// Clause and table numbers are those of IEEE 802.11-2016.

const MEGA = 1e6;

export const DSSS_RATES = [1, 2, 5.5, 11].map((rate) => rate * MEGA);
export const OFDM_RATES = [6, 9, 12, 18, 24, 36, 48, 54].map((rate) => rate * MEGA);
const OFDM_MANDATORY_RATES = [6, 12, 24].map((rate) => rate * MEGA);

/** Clause 9.3: a 24 B header, 8 B of LLC/SNAP and a 4 B FCS around the payload; ACK and CTS are 14 B, RTS 20 B. */
const FRAME_SIZES = { macOverheadBits: 36 * 8, ackBits: 14 * 8, rtsBits: 20 * 8, ctsBits: 14 * 8 };

/** Clause 9.2.4.5: the QoS Control field. */
const QOS_FIELD_BITS = 2 * 8;

export interface Rates {
  dataRate: number;
  ackRate?: number;
  controlRate?: number;
}

/** Clause 10.7.6.5: an ACK goes at the highest mandatory rate that does not exceed the data rate. */
function withDefaultRates({ dataRate, ackRate, controlRate }: Rates, mandatory: number[]): Required<Rates> {
  return {
    dataRate,
    ackRate: ackRate ?? mandatory.findLast((rate) => rate <= dataRate) ?? mandatory[0],
    controlRate: controlRate ?? mandatory[0],
  };
}

/** The rate at which a receiver would answer a frame of this rate. */
export function responseRate({ modulation, ackRate }: Phy, dataRate: number): number {
  if (modulation.kind === 'unrounded') return ackRate;
  return withDefaultRates({ dataRate }, modulation.kind === 'dsss' ? DSSS_RATES : OFDM_MANDATORY_RATES).ackRate;
}

/** Clause 16. */
export function dot11b(rates: Rates, preamble: 'long' | 'short' = 'long'): Phy {
  return {
    ...FRAME_SIZES,
    ...withDefaultRates(rates, DSSS_RATES),
    modulation: { kind: 'dsss', preamble: DSSS_PREAMBLES[preamble] },
    slot: 20e-6,
    sifs: 10e-6,
    difs: 50e-6,
    propagation: 0,
    cwMin: 31,
    cwMax: 1023,
  };
}

/** Clause 17, on a 20 MHz channel. */
export function dot11a(rates: Rates): Phy {
  return {
    ...FRAME_SIZES,
    ...withDefaultRates(rates, OFDM_MANDATORY_RATES),
    modulation: { kind: 'ofdm', signalExtension: 0 },
    slot: 9e-6,
    sifs: 16e-6,
    difs: 34e-6,
    propagation: 0,
    cwMin: 15,
    cwMax: 1023,
  };
}

/** Clause 18, with the short slot of a cell that has no 802.11b station. */
export function dot11g(rates: Rates): Phy {
  return { ...dot11a(rates), modulation: { kind: 'ofdm', signalExtension: 6e-6 }, sifs: 10e-6, difs: 28e-6 };
}

/** The same PHY, sending QoS data frames. Timings written out in full keep the header that they were given. */
export function withQosHeader(phy: Phy): Phy {
  if (phy.modulation.kind === 'unrounded') return phy;
  return { ...phy, macOverheadBits: FRAME_SIZES.macOverheadBits + QOS_FIELD_BITS };
}

/**
 * 802.11n, ac, ax or be at 5 GHz, for a choice that `mcsProblem` accepts. Data frames are QoS frames, and control frames
 * are those of clause 17.
 */
export function mcsPhy(choice: McsChoice, controlRates: Omit<Rates, 'dataRate'> = {}): Phy {
  const mcsFormat = mcsFormatOf(choice);
  const legacy = dot11a({ ...controlRates, dataRate: referenceRate(choice.mcs) });
  return { ...withQosHeader(legacy), mcsFormat, dataRate: mcsFormat.bitsPerSymbol / mcsFormat.symbolTime };
}
