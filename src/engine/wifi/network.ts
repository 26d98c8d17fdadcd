import type { Source } from '../traffic/source.js';
import type { AccessCategory } from './phy/edca.js';
import type { Phy } from './phy/phy.js';

// One collision domain as plain data. Rates are in bit/s, times in seconds, sizes in bits, powers in watts.

export interface Network {
  /** Gives the slot and the interframe spaces; a group's own `phy` gives its airtimes. */
  phy: Phy;
  /** RTS/CTS precedes a transmission of more MAC bits than this: 0 for always, Infinity for basic access. */
  rtsThresholdBits: number;
  /** May be Infinity. */
  maxAttempts: number;
  collisionWait: 'difs' | 'eifs';
  power: RadioPower;
  groups: StationGroup[];
}

export interface RadioPower {
  transmit: number;
  receive: number;
  overhear: number;
  idle: number;
}

/** Identical stations. An access point is a group of one whose flows are the downlinks. */
export interface StationGroup {
  name: string;
  count: number;
  phy: Phy;
  /** One under DCF. Under EDCA one a category, the highest priority first. */
  queues: TransmitQueue[];
  errors?: ChannelErrors;
  aggregation?: Aggregation;
  /** Each copy of each of its flows has a receiver of its own, and an aggregate holds frames for one receiver. */
  accessPoint?: boolean;
}

/** A buffer with its own backoff. */
export interface TransmitQueue {
  /** Absent under DCF. */
  category?: AccessCategory;
  /** In frames, those in service included. */
  buffer: number;
  cwMin: number;
  cwMax: number;
  /** The idle time before the backoff runs: DIFS, or the category's AIFS. */
  aifs: number;
  /** 0 allows one exchange an access. */
  txopLimit: number;
  flows: Flow[];
}

export interface Flow {
  /** Its subject in the results: the group's name when the group has no named flows, else `group.flow`. */
  name: string;
  /** Independent copies of the source that feed the queue, such as an access point's calls. */
  count: number;
  source: Source;
  /** Each frame draws its size from these. Where the source decides the sizes, these sum them up, with their mean. */
  payloads: { bits: number; probability: number }[];
  /** A frame that has waited so long is dropped. */
  lifetime?: number;
}

/** Independent losses of data frames, each MPDU on its own. */
export interface ChannelErrors {
  per: 'frame' | 'bit';
  probability: number;
}

/** A limit of one frame turns that kind of aggregation off. */
export interface Aggregation {
  maxMpdus: number;
  maxAmpduBits: number;
  /** 0 for no A-MSDU. */
  maxAmsduBits: number;
}
