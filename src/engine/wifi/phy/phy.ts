/** How bits become airtime. */
export type Modulation =
  | { kind: 'dsss'; preamble: number }
  | { kind: 'ofdm'; signalExtension: number }
  | { kind: 'unrounded'; header: number };

/** What a user chooses of an 802.11n, ac, ax or be transmission. `width` is in hertz. */
export interface McsChoice {
  standard: 'n' | 'ac' | 'ax' | 'be';
  /** The modulation and coding of each stream, so 0 … 7 in 802.11n. */
  mcs: number;
  width: number;
  streams: number;
  guardInterval: number;
  /** ns-3.37 shortens two training fields; see `preambleOf`. */
  preamble: 'ns3' | 'standard';
}

/** How the bits of an 802.11n, ac, ax or be data frame become airtime. */
export interface McsFormat extends McsChoice {
  preambleTime: number;
  symbolTime: number;
  bitsPerSymbol: number;
  serviceAndTailBits: number;
}

/** A physical layer. Rates are in bit/s, times in seconds, sizes in bits. */
export interface Phy {
  /** Of control frames, and of data frames unless there is an `mcsFormat`. */
  modulation: Modulation;
  mcsFormat?: McsFormat;
  /** Under `mcs = auto` this PHY is the fastest, and these are the other choices, from fast to slow. */
  slower?: Phy[];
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
  /** What a data frame carries besides its payload, the QoS field included where there is one. */
  macOverheadBits: number;
  ackBits: number;
  rtsBits: number;
  ctsBits: number;
}
