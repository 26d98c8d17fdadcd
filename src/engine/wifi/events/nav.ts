import { REAL_ZERO } from '../../numerics/real-zero.js';
import { Effect, type Frame } from './frame.js';
import type { Radio } from './radio.js';

/**
 * How long the frames that a radio has overheard reserve the medium. From 802.11ax on it keeps two such times, one for
 * its own BSS and one for all else (IEEE 802.11ax-2021, clause 26.2.4).
 */
export class Nav {
  /** The later of the two. */
  until = REAL_ZERO;
  basicUntil = REAL_ZERO;
  private intraBssUntil = REAL_ZERO;
  /** Whose TXOP set it. */
  holder: Radio | undefined = undefined;
  /** What an RTS has set runs on to this, if a frame follows in time (IEEE 802.11-2016, clause 10.3.2.4). */
  private ifFollowed = REAL_ZERO;
  private isRtsIntraBss = false;

  constructor(private readonly radio: Radio) {}

  readHeader({ headerEnd }: Frame): void {
    if (this.ifFollowed === 0) return;
    const until = this.isRtsIntraBss ? this.intraBssUntil : this.basicUntil;
    if (headerEnd <= until && this.ifFollowed > until) this.set(this.isRtsIntraBss, this.ifFollowed);
    this.ifFollowed = 0;
  }

  read(frame: Frame): void {
    const { effect, reservesUntil, txop } = frame;
    const isIntraBss = this.isIntraBss(frame);
    if (effect === Effect.Clears) return this.set(isIntraBss, frame.end);
    if (reservesUntil <= (isIntraBss ? this.intraBssUntil : this.basicUntil)) return;
    if (reservesUntil > this.until) this.holder = txop.radio;
    if (effect !== Effect.ReservesIfFollowed) return this.set(isIntraBss, reservesUntil);
    this.ifFollowed = reservesUntil;
    this.isRtsIntraBss = isIntraBss;
    this.set(isIntraBss, Math.min(reservesUntil, txop.navResetAt));
  }

  /** An ACK or a CTS names only its receiver, which must be the access point or the known holder (clause 26.2.2). */
  private isIntraBss(frame: Frame): boolean {
    const { txop, activity } = frame;
    const { bss } = this.radio;
    if (bss === undefined || txop.radio.bss !== bss) return false;
    const namesSender = frame === txop.request || (activity !== 'ack' && activity !== 'cts');
    return namesSender || txop.radio === bss || txop.radio === this.holder;
  }

  private set(isIntraBss: boolean, until: number): void {
    if (isIntraBss) this.intraBssUntil = until;
    else this.basicUntil = until;
    this.until = Math.max(this.basicUntil, this.intraBssUntil);
  }
}
