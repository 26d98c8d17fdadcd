import { bisect } from '../../numerics/bisection.js';
import type { Aggregation } from '../network.js';
import { airtimesOf, dataAirtime, DELIMITER_BITS, frameAirtime, lonePsduBits, type Airtimes } from './airtime.js';
import type { McsChoice, Phy } from './phy.js';

// Clause and table numbers are those of IEEE 802.11-2016, as amended by 802.11ax-2021.

/** Table 9-19: the longest HT-mixed, VHT or HE PPDU. */
export const MAX_PPDU_TIME = 5484e-6;

/** Table 9-19 and clause 10.24. From 802.11ac on, an A-MSDU is bounded by the largest MPDU, less 56 B around it. */
export const AGGREGATION_LIMITS: Record<McsChoice['standard'], Aggregation> = {
  n: { maxMpdus: 64, maxAmpduBits: 65_535 * 8, maxAmsduBits: 7935 * 8 },
  ac: { maxMpdus: 64, maxAmpduBits: 1_048_575 * 8, maxAmsduBits: 11_398 * 8 },
  ax: { maxMpdus: 256, maxAmpduBits: 6_500_631 * 8, maxAmsduBits: 11_398 * 8 },
  be: { maxMpdus: 1024, maxAmpduBits: 15_523_200 * 8, maxAmsduBits: 11_398 * 8 },
};

/** Clause 10.12: an MPDU in an 802.11n A-MPDU has at most 4095 B. */
export const MAX_AMSDU_BITS_IN_HT_AMPDU = 4065 * 8;

export const NO_AGGREGATION: Aggregation = { maxMpdus: 1, maxAmpduBits: Infinity, maxAmsduBits: 0 };

/** Clause 9.3.2.2.2: two addresses and a length open each subframe of an A-MSDU. */
const SUBFRAME_HEADER_BITS = 14 * 8;
/** LLC/SNAP belongs to the MSDU, so an A-MSDU repeats it. */
const LLC_BITS = 8 * 8;

/** Every subframe but the last is padded to a multiple of 4 B. */
function padded(bits: number): number {
  // In whole-number arithmetic where it can be, as a simulation pads every frame.
  return bits < 2 ** 30 ? (Math.ceil(bits) + 31) & -32 : Math.ceil(bits / 32) * 32;
}

/** An A-MSDU of `amsduBits`, 0 at first, with one more frame. */
export function amsduWith(amsduBits: number, payloadBits: number): number {
  return padded(amsduBits) + SUBFRAME_HEADER_BITS + LLC_BITS + payloadBits;
}

/** The MPDU around an A-MSDU of two frames or more. One frame goes plain, in `macOverheadBits` + its payload. */
export function amsduMpduBits(phy: Phy, amsduBits: number): number {
  return phy.macOverheadBits - LLC_BITS + amsduBits;
}

/** An A-MPDU of `ampduBits`, 0 at first, with one more MPDU. One MPDU goes as `lonePsduBits`. */
export function ampduWith(ampduBits: number, mpduBits: number): number {
  return padded(ampduBits) + DELIMITER_BITS + mpduBits;
}

/** A block ACK's bitmap covers 64 MPDUs, from 802.11ax on also 256, and in 802.11be 512 or 1,024. */
export function bitmapBits({ maxMpdus }: Aggregation): number {
  return [64, 256, 512].find((bits) => bits >= maxMpdus) ?? 1024;
}

/** Clause 9.3.1.9.3: a compressed block ACK has 24 B and its bitmap. */
export function blockAckBits(aggregation: Aggregation): number {
  return 24 * 8 + bitmapBits(aggregation);
}

export function blockAckAirtime(phy: Phy, aggregation: Aggregation): number {
  return frameAirtime(phy, blockAckBits(aggregation), phy.ackRate);
}

/** Who sends equal frames. A `StationGroup` will do. */
interface Sender {
  phy: Phy;
  aggregation?: Aggregation;
}

/** One exchange of equal frames. `ack` is the block ACK when there are several MPDUs. */
export interface Transmission extends Airtimes {
  mpdus: number;
  /** Of a full MPDU; the last one may be shorter. */
  mpduBits: number;
  /** What the RTS threshold is compared with. */
  psduBits: number;
}

/** How many equal frames an MPDU holds: 1 without A-MSDU. */
export function framesPerMpdu({ aggregation = NO_AGGREGATION }: Sender, payloadBits: number): number {
  const subframe = amsduWith(0, payloadBits);
  return Math.max(1, 1 + Math.floor((aggregation.maxAmsduBits - subframe) / padded(subframe)));
}

/** `frames` equal frames sent at once, each MPDU filled before the next begins. See `framesThatFit` for the most. */
export function transmissionOf(sender: Sender, payloadBits: number, frames: number): Transmission {
  const { phy, aggregation = NO_AGGREGATION } = sender;
  const bitsOfMpdu = (held: number): number =>
    held === 1
      ? phy.macOverheadBits + payloadBits
      : amsduMpduBits(phy, amsduWith((held - 1) * padded(amsduWith(0, payloadBits)), payloadBits));
  const perMpdu = Math.min(frames, framesPerMpdu(sender, payloadBits));
  const mpdus = Math.ceil(frames / perMpdu);
  const mpduBits = bitsOfMpdu(perMpdu);
  const psduBits =
    mpdus === 1
      ? lonePsduBits(phy, mpduBits)
      : ampduWith((mpdus - 1) * padded(ampduWith(0, mpduBits)), bitsOfMpdu(frames - (mpdus - 1) * perMpdu));
  const { ack, rts, cts } = airtimesOf(phy, payloadBits);
  const response = mpdus === 1 ? ack : blockAckAirtime(phy, aggregation);
  return { mpdus, mpduBits, psduBits, data: dataAirtime(phy, psduBits), ack: response, rts, cts };
}

/**
 * The most equal frames that one transmission holds within the limits on count, size and PPDU time, and with its whole
 * exchange within a TXOP limit above 0. One frame always goes.
 */
export function framesThatFit(sender: Sender, payloadBits: number, txopLimit = 0, rtsThresholdBits = Infinity): number {
  const { phy, aggregation = NO_AGGREGATION } = sender;
  const fits = (frames: number): boolean => {
    const { mpdus, psduBits, data, ack, rts, cts } = transmissionOf(sender, payloadBits, frames);
    const protection = psduBits > rtsThresholdBits ? rts + cts + 2 * phy.sifs : 0;
    return (
      (mpdus === 1 || psduBits <= aggregation.maxAmpduBits) &&
      endsWithin(data, MAX_PPDU_TIME) &&
      (txopLimit === 0 || endsWithin(protection + data + phy.sifs + ack, txopLimit))
    );
  };
  const tooMany = aggregation.maxMpdus * framesPerMpdu(sender, payloadBits) + 1;
  return bisect(fits, { low: 1, high: tooMany }, { scale: 'whole' }).low;
}

/** Airtimes often meet a limit exactly, and rounding must not decide. */
export function endsWithin(time: number, limit: number): boolean {
  return time <= limit + 1e-12;
}
