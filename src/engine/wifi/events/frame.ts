import { REAL_ZERO } from '../../numerics/real-zero.js';
import { objectList, UNSET } from '../../numerics/steady-layout.js';
import type { Activity } from '../drawings.js';
import type { ErrorCurve } from '../space/error-curves.js';
import type { Radio } from './radio.js';
import type { Txop } from './txop.js';

/** How a kind of frame is modulated, as far as a receiver cares. */
export interface Format {
  curve: ErrorCurve;
  headerCurve: ErrorCurve;
  /** From the start of the frame to the end of the header that every receiver reads, and to the first MAC bit. */
  header: number;
  preamble: number;
  /** Each stream meets the whole SINR, so a frame is as much at risk as one stream's part of it. */
  streams: number;
  /** EIFS − DIFS, for a receiver that reads the header and loses the rest. */
  eifs: number;
  /** A control frame is repeated on each 20 MHz, so a narrower receiver can read it. */
  isControl: boolean;
  hasColour: boolean;
}

/** What a frame does to the NAV of those who overhear it. A broadcast is put before everybody, and binds them all. */
export const enum Effect {
  Reserves,
  ReservesIfFollowed,
  Broadcast,
  Clears,
}

/** A PPDU. Several radios send one together in answer to a trigger. It is used again and again. */
export class Frame {
  /** The first `senderCount` and `addresseeCount` count. The silent node may stand in either several times. */
  readonly senders = objectList<Radio>();
  senderCount = 0;
  readonly addressees = objectList<Radio>();
  addresseeCount = 0;
  format: Format = UNSET;
  effect = Effect.Reserves;
  activity: Activity = 'data';
  airtime = REAL_ZERO;
  bits = REAL_ZERO;
  /** A listener that reads any of so many MPDUs learns the frame's Duration. */
  mpdus = 1;
  /** The resource units of its channel, and the one that each of its senders or addressees has; 0 for none. */
  units = 0;
  readonly unitOf: number[] = [];
  /** The share of its senders' power at which it is sent. */
  powerShare = REAL_ZERO;
  start = REAL_ZERO;
  detectedAt = REAL_ZERO;
  headerEnd = REAL_ZERO;
  /** It includes the propagation. */
  end = REAL_ZERO;
  reservesUntil = REAL_ZERO;

  /** Its place among the frames of its link. */
  readonly number: number;

  constructor(readonly txop: Txop) {
    this.number = txop.medium.air.frames.push(this) - 1;
  }

  /** Makes it a frame of one MPDU on the whole channel. */
  describe(activity: Activity, format: Format, bits: number, effect = Effect.Reserves): void {
    this.activity = activity;
    this.format = format;
    this.bits = bits;
    this.effect = effect;
    this.mpdus = 1;
    this.units = 0;
  }

  addresses(radio: Radio): boolean {
    for (let i = 0; i < this.addresseeCount; i++) if (this.addressees[i] === radio) return true;
    return this.effect === Effect.Broadcast;
  }
}
