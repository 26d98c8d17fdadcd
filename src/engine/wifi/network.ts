import type { Source } from '../traffic/source.js';
import type { AccessCategory } from './phy/edca.js';
import type { Phy } from './phy/phy.js';
import type { Channel } from './space/channels.js';
import type { PathLoss } from './space/path-loss.js';
import type { Placement } from './space/placement.js';

// A network as plain data. Rates are in bit/s, times in seconds, sizes in bits, lengths in metres, powers in watts.
// Without `hidden`, `pathLoss`, `channels` and `links` it is one collision domain.

export interface Network {
  /** Gives the slot and the interframe spaces; a group's own `phy` gives its airtimes. */
  phy: Phy;
  /** RTS/CTS precedes a transmission of more MAC bits than this: 0 for always, Infinity for basic access. */
  rtsThresholdBits: number;
  /** May be Infinity. */
  maxAttempts: number;
  /**
   * The rule of IEEE 802.11-2020, clause 10.23.2.2: a drop leaves the contention window wide, and the next failure or
   * success resets it. Without it the drop does, as in 802.11-2016.
   */
  keepsWindowAfterDrop?: boolean;
  collisionWait: 'difs' | 'eifs';
  power: RadioPower;
  /** Those that have traffic. */
  groups: StationGroup[];
  /** Those that have none, and so no queues. */
  receivers?: StationGroup[];
  /** Pairs of groups that neither hear nor disturb each other. A group may be paired with itself. */
  hidden?: [string, string][];
  /** With it, every group has `at` and `transceiver`, and every flow `to`. */
  pathLoss?: PathLoss;
  /** Two or three, which do not disturb each other. With them every group has `links`, and `phy` is the first one's. */
  links?: Link[];
}

export interface Link {
  name: string;
  phy: Phy;
  channel: Channel;
}

export interface RadioPower {
  transmit: number;
  receive: number;
  overhear: number;
  idle: number;
}

/** Identical stations, or access points, whose flows are the downlinks. */
export interface StationGroup {
  name: string;
  count: number;
  phy: Phy;
  /** One under DCF. Under EDCA one a category, the highest priority first. */
  queues: TransmitQueue[];
  errors?: ChannelErrors;
  aggregation?: Aggregation;
  /** Without `to`, each copy of each of its flows has a receiver of its own. */
  accessPoint?: boolean;
  /** The access points that it exchanges frames with. Its stations are dealt to them in order, in equal runs. */
  home?: string;
  at?: Placement;
  transceiver?: Transceiver;
  /** One for each station. Either every group of a network has them, or none. */
  channels?: Channel[];
  /** The BSS colour of an access point and its stations. Without it, each access point has its own. */
  colour?: number;
  /** The links that it uses, by their place in the network's, with its own PHY on each. `phy` is the first one's. */
  links?: { link: number; phy: Phy }[];
  /** Of a station with several links; without it they work at the same time. Of an access point: its unnamed receivers'. */
  emlsr?: Emlsr;
  /** The most receivers that share a downlink PPDU of an access point; at least 2. */
  ofdmaUsers?: number;
  trigger?: Trigger;
}

/** Levels are in dBm, and hold for 20 MHz; ratios are in dB. */
export interface Transceiver {
  /** Over the whole channel. */
  txPower: number;
  noiseFigure: number;
  /** A preamble is detected from this level and this SINR on. */
  sensitivity: number;
  preambleSinr: number;
  /** Anything holds the medium busy from this level on. */
  energyThreshold: number;
  /** A frame that is so much stronger takes over a reception under way. */
  captureMargin?: number;
  /** Spatial reuse: an 802.11ax frame of another colour is ignored below this level. */
  obssPd?: number;
}

/** Enhanced multi-link single radio: the station listens on all of its links, and exchanges frames on one at a time. */
export interface Emlsr {
  /** What the initial control frame is padded by, for the radio to come over. */
  paddingDelay: number;
  /** How long after an exchange it listens on all links again. */
  transitionDelay: number;
}

/** Uplink OFDMA: an access point polls the stations that send to it, round robin. */
export interface Trigger {
  /** The most stations that a trigger names, and the further resource units that any other may pick (UORA). */
  users: number;
  randomUnits: number;
  /** From the start of one poll until it contends for the next. */
  interval: number;
  /** Whether it asks for buffer status reports first. Otherwise it knows what each station's last answer said. */
  asksForReports: boolean;
  /** The payload that a unit has room for where no report asks for more; without it, the stations' largest. */
  grantBits?: number;
  /** The window of random access. */
  ocwMin: number;
  ocwMax: number;
  muEdca?: MuEdca;
}

/** How a queue contends for `timer` after it has sent in answer to a trigger, or always if that is Infinity. */
export interface MuEdca {
  /** 0 forbids it to contend. */
  aifsn: number;
  cwMin: number;
  cwMax: number;
  timer: number;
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
  /**
   * The receiving group, and to how many of its stations each sender sends. Copy c goes to number c modulo that.
   * Without it the receiver is a silent node that everybody hears.
   */
  to?: { group: string; stations: number };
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
