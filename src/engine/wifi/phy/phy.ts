/** How bits become airtime. */
export type Modulation =
  | { kind: 'dsss'; preamble: number }
  | { kind: 'ofdm'; signalExtension: number }
  | { kind: 'unrounded'; header: number };

/** A physical layer. Rates are in bit/s, times in seconds, sizes in bits. */
export interface Phy {
  modulation: Modulation;
  dataRate: number;
  ackRate: number;
  /** The rate of RTS and CTS. */
  controlRate: number;
  slot: number;
  sifs: number;
  difs: number;
  propagation: number;
  /** A backoff is drawn from 0 … CW. */
  cwMin: number;
  cwMax: number;
  /** What a data frame carries besides its payload. */
  macOverheadBits: number;
  ackBits: number;
  rtsBits: number;
  ctsBits: number;
}
