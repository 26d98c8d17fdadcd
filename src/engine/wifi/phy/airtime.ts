import type { Phy } from './phy.js';

const OFDM_PREAMBLE = 20e-6;
const OFDM_SYMBOL_MICROSECONDS = 4;
const OFDM_SERVICE_AND_TAIL_BITS = 22;

/** The time on the air of a frame of `bits` sent at `rate`, preamble included. */
export function frameAirtime({ modulation }: Phy, bits: number, rate: number): number {
  const bitsPerMicrosecond = rate / 1e6;
  switch (modulation.kind) {
    case 'dsss':
      return modulation.preamble + Math.ceil(bits / bitsPerMicrosecond) * 1e-6;
    case 'ofdm': {
      const symbols = Math.ceil((OFDM_SERVICE_AND_TAIL_BITS + bits) / (OFDM_SYMBOL_MICROSECONDS * bitsPerMicrosecond));
      return OFDM_PREAMBLE + symbols * OFDM_SYMBOL_MICROSECONDS * 1e-6 + modulation.signalExtension;
    }
    case 'unrounded':
      return modulation.header + bits / rate;
  }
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
    data: frameAirtime(phy, phy.macOverheadBits + payloadBits, phy.dataRate),
    ack: frameAirtime(phy, phy.ackBits, phy.ackRate),
    rts: frameAirtime(phy, phy.rtsBits, phy.controlRate),
    cts: frameAirtime(phy, phy.ctsBits, phy.controlRate),
  };
}
