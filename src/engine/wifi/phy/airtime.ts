import type { McsFormat, Phy } from './phy.js';

// Clause and table numbers are those of IEEE 802.11-2016.

/** Clause 16.2.2: the preamble and PHY header together. */
export const DSSS_PREAMBLES = { long: 192e-6, short: 96e-6 };
const LOWEST_DSSS_RATE = 1e6;

/** Table 17-5 and equation (17-29). */
const OFDM_PREAMBLE = 20e-6;
const OFDM_SYMBOL_MICROSECONDS = 4;
const OFDM_SERVICE_AND_TAIL_BITS = 22;
const LOWEST_OFDM_RATE = 6e6;

/** Clause 9.7.1: it opens each subframe of an A-MPDU. */
export const DELIMITER_BITS = 4 * 8;

/** The preamble and PHY header of a frame at `rate`. Clause 16.2.2.3 has no short preamble at 1 Mb/s. */
export function headerTime({ modulation }: Phy, rate: number): number {
  switch (modulation.kind) {
    case 'dsss':
      return rate === LOWEST_DSSS_RATE ? DSSS_PREAMBLES.long : modulation.preamble;
    case 'ofdm':
      return OFDM_PREAMBLE;
    case 'unrounded':
      return modulation.header;
  }
}

/** The time on the air of a control frame of `bits` sent at `rate`, preamble included. */
export function frameAirtime(phy: Phy, bits: number, rate: number): number {
  const bitsPerMicrosecond = rate / 1e6;
  const header = headerTime(phy, rate);
  switch (phy.modulation.kind) {
    case 'dsss':
      return header + Math.ceil(bits / bitsPerMicrosecond) * 1e-6;
    case 'ofdm': {
      const symbols = Math.ceil((OFDM_SERVICE_AND_TAIL_BITS + bits) / (OFDM_SYMBOL_MICROSECONDS * bitsPerMicrosecond));
      return header + symbols * OFDM_SYMBOL_MICROSECONDS * 1e-6 + phy.modulation.signalExtension;
    }
    case 'unrounded':
      return header + bits / rate;
  }
}

/** The time on the air of a data transmission whose PSDU, one MPDU or an A-MPDU, has `psduBits`. */
export function dataAirtime(phy: Phy, psduBits: number): number {
  if (!phy.mcsFormat) return frameAirtime(phy, psduBits, phy.dataRate);
  return phy.mcsFormat.preambleTime + symbolsTime(phy.mcsFormat, psduBits);
}

/** The part of it after the preamble. */
export function symbolsTime({ symbolTime, bitsPerSymbol, serviceAndTailBits }: McsFormat, psduBits: number): number {
  // The margin keeps a symbol that is exactly full from spilling over when `bitsPerSymbol` ends in a third.
  return Math.ceil((serviceAndTailBits + psduBits) / bitsPerSymbol - 1e-9) * symbolTime;
}

/** The largest PSDU whose symbols end within `time`. */
export function bitsWithin({ symbolTime, bitsPerSymbol, serviceAndTailBits }: McsFormat, time: number): number {
  return Math.floor(Math.floor(time / symbolTime + 1e-6) * bitsPerSymbol + 1e-6) - serviceAndTailBits;
}

/** The PSDU of an MPDU sent alone. Clause 10.13.7: from 802.11ac on it is an A-MPDU of one subframe. */
export function lonePsduBits({ mcsFormat }: Phy, mpduBits: number): number {
  return mcsFormat && mcsFormat.standard !== 'n' ? DELIMITER_BITS + mpduBits : mpduBits;
}

/** The frames of one exchange, in seconds on the air. */
export interface Airtimes {
  data: number;
  ack: number;
  rts: number;
  cts: number;
}

export function airtimesOf(phy: Phy, payloadBits: number): Airtimes {
  return {
    data: dataAirtime(phy, lonePsduBits(phy, phy.macOverheadBits + payloadBits)),
    ack: frameAirtime(phy, phy.ackBits, phy.ackRate),
    rts: frameAirtime(phy, phy.rtsBits, phy.controlRate),
    cts: frameAirtime(phy, phy.ctsBits, phy.controlRate),
  };
}

/** Clause 10.3.2.9: how long after its frame a sender gives up on an ACK, or with `controlRate` on a CTS. */
export function ackTimeout(phy: Phy, responseRate = phy.ackRate): number {
  return phy.sifs + phy.slot + headerTime(phy, responseRate);
}

/** Clause 10.3.7: SIFS, an ACK at the lowest mandatory rate, and DIFS. Under EDCA the wait is EIFS − DIFS + AIFS. */
export function eifs(phy: Phy): number {
  return phy.sifs + slowestAckAirtime(phy) + phy.difs;
}

/** Clause 18.1.2 makes 802.11b's rates mandatory in 802.11g, the one PHY with a signal extension. */
function slowestAckAirtime(phy: Phy): number {
  const { modulation, ackBits } = phy;
  if (modulation.kind === 'unrounded') return frameAirtime(phy, ackBits, phy.ackRate);
  if (modulation.kind === 'ofdm' && modulation.signalExtension === 0)
    return frameAirtime(phy, ackBits, LOWEST_OFDM_RATE);
  return DSSS_PREAMBLES.long + ackBits / LOWEST_DSSS_RATE;
}
