import type { Random } from '../../numerics/random.js';
import { REAL_ZERO } from '../../numerics/real-zero.js';
import { objectList, UNSET } from '../../numerics/steady-layout.js';
import type { Phy } from '../phy/phy.js';
import type { Agenda } from './agenda.js';
import { Air, type Neighbours } from './air.js';
import { Backoffs } from './backoffs.js';
import type { CellAirtime } from './cell-airtime.js';
import type { Emlsr } from './emlsr.js';
import type { Frame } from './frame.js';
import { Nav } from './nav.js';
import { RadioMeter, type MeteredTally } from './radio-meter.js';
import { Receiver, type Thresholds } from './receiver.js';
import type { Recorder } from './recorder.js';
import type { Txop } from './txop.js';

/** From the start of an 802.11ax frame to the end of HE-SIG-A, which has its colour. */
const COLOUR_TIME = 32e-6;

/** What the radios of one link share. */
export class Medium {
  readonly air: Air;
  readonly spareTxops = objectList<Txop>();
  recorder: Recorder | undefined = undefined;

  constructor(
    readonly clock: Agenda,
    /** Gives the slot and the interframe spaces. */
    readonly phy: Phy,
    readonly link: number,
    /** EIFS − DIFS after a collision that garbles the preambles; 0 if only DIFS follows. */
    readonly collisionWait: number,
    readonly noise: Random,
  ) {
    this.air = new Air(clock, phy.propagation);
  }
}

export interface RadioParts {
  /** Absent for the silent node. */
  name: string | undefined;
  width: number;
  thresholds: Thresholds;
  /** The share of its power that it keeps when it ignores another cell. */
  reuseShare: number;
  tally: MeteredTally;
}

/** A node on one link, with its own view of the medium: its NAV, and what else keeps it from counting down. */
export class Radio {
  readonly name: string | undefined;
  readonly width: number;
  readonly clock: Agenda;
  readonly phy: Phy;
  readonly receiver: Receiver;
  readonly backoffs: Backoffs;
  readonly meter: RadioMeter;
  /** While it holds the medium. */
  txop: Txop | undefined = undefined;
  neighbours: Neighbours = UNSET;
  /** Of a radio that takes part in any flow. */
  cell: CellAirtime = UNSET;
  emlsr: Emlsr | undefined = undefined;
  /** The answer that it is about to send, or is sending. */
  answer: Frame | undefined = undefined;
  /** It has nothing to send and no counter running, so its backoffs need not follow the medium. */
  isDormant = true;
  /** Whether its NAV then matters only from its next arrival on: no RTS, trigger or other link can call on it. */
  wakesOnlyByArrival = false;
  nextArrival = Infinity;
  /** From 802.11ax on, the radio of its access point. */
  bss: Radio | undefined = undefined;
  readonly nav: Nav = new Nav(this);
  /** It counts down no sooner than this, for an EIFS, its own TXNAV, or the colour of a frame. */
  eifsUntil = REAL_ZERO;
  txnavUntil = REAL_ZERO;
  colourKnownAt = REAL_ZERO;
  private isGarbled = false;
  /** Since its last TXOP it has counted down through a frame that it ignored; the last such frame ends then. */
  private hasReused = false;
  private reuseUntil = REAL_ZERO;
  private readonly reuseShare: number;

  constructor(
    readonly medium: Medium,
    { name, width, thresholds, reuseShare, tally }: RadioParts,
  ) {
    this.name = name;
    this.width = width;
    this.reuseShare = reuseShare;
    this.clock = medium.clock;
    this.phy = medium.phy;
    this.receiver = new Receiver(this, thresholds, medium.air, medium.clock, medium.noise);
    this.meter = new RadioMeter(tally, medium.clock, medium.air, this.receiver.place);
    this.backoffs = new Backoffs(this);
  }

  /** Whether nothing that it could learn from the frame lasts until it next has something to send. */
  isIndifferentTo(frame: Frame): boolean {
    return this.isDormant && this.nextArrival > frame.reservesUntil + frame.format.eifs && this.wakesOnlyByArrival;
  }

  /** Whether its NAV lets it answer an RTS of this TXOP. */
  isFreeFor(txop: Txop): boolean {
    return this.clock.now >= this.nav.until || this.nav.holder === txop.radio;
  }

  /** Whether it may answer a trigger. Its own BSS's NAV does not count (IEEE 802.11ax-2021, clause 26.5.2.5). */
  mayBeTriggered(txop: Txop): boolean {
    const isFree = this.bss === txop.radio ? this.clock.now >= this.nav.basicUntil : this.isFreeFor(txop);
    return isFree && !this.receiver.sensesEnergy;
  }

  mediumChanged(): void {
    if (this.isGarbled && !this.receiver.isBusy) {
      this.eifsUntil = Math.max(this.eifsUntil, this.clock.now + this.medium.collisionWait);
      this.isGarbled = false;
    }
    if (!this.isDormant) this.backoffs.refresh();
  }

  missedHeader(): void {
    this.isGarbled = true;
  }

  /** Its own frame ends any EIFS, and so does one that it reads. */
  forgetErrors(): void {
    this.isGarbled = false;
    this.eifsUntil = 0;
  }

  received(frame: Frame, isRead: boolean, setsNav: boolean): void {
    this.isGarbled = !isRead;
    this.eifsUntil = isRead ? 0 : this.clock.now + frame.format.eifs;
    if (setsNav) this.nav.read(frame);
  }

  /** Spatial reuse: it waits for the frame's colour, and then counts on. */
  ignore(frame: Frame): void {
    this.reuseUntil = Math.max(this.reuseUntil, frame.end);
    this.hasReused ||= this.backoffs.isBacklogged;
    if (this.receiver.isBusy) return;
    this.colourKnownAt = frame.start + COLOUR_TIME;
    this.backoffs.pause();
  }

  /** The share of its power for a TXOP that begins now (IEEE 802.11ax-2021, clause 26.10.2.5). */
  takePowerShare(): number {
    const isRestricted = this.hasReused || this.clock.now < this.reuseUntil;
    this.hasReused = false;
    return isRestricted ? this.reuseShare : 1;
  }
}
