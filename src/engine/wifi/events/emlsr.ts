import type { Emlsr as Delays } from '../network.js';
import { ackTimeout } from '../phy/airtime.js';
import type { Phy } from '../phy/phy.js';
import type { Agenda, Timed } from './agenda.js';
import type { Radio } from './radio.js';
import type { SharedQueue } from './shared-queue.js';

const LISTENING = -1;

/**
 * A station that listens on all of its links, but exchanges frames on one at a time (IEEE 802.11be-2024, clause
 * 35.3.17). Meanwhile its other radios neither hear nor count down, and nobody sends to it.
 */
export class Emlsr implements Timed {
  /** None for an unnamed receiver. */
  readonly radios: Radio[] = [];
  /** Those that have frames for it. */
  readonly queues = new Set<SharedQueue>();
  private link = LISTENING;
  /** The TXOPs that it takes part in: two only if its own collides with a call. */
  private engagements = 0;
  private readonly timer: number;
  /** How long it waits for another frame before it takes another's TXOP to be over. */
  private readonly patience: number;

  constructor(
    readonly delays: Delays,
    phy: Phy,
    private readonly clock: Agenda,
  ) {
    this.timer = clock.add(this);
    this.patience = ackTimeout(phy);
  }

  isOpenTo({ txop }: Radio): boolean {
    return this.link === LISTENING || (txop !== undefined && txop.called.includes(this));
  }

  engage(link: number): void {
    this.engagements++;
    this.clock.timers.set(this.timer, Infinity);
    if (this.link !== LISTENING) return;
    this.link = link;
    for (const radio of this.radios) {
      if (radio.medium.link === link) continue;
      radio.backoffs.hold();
      radio.receiver.setDeaf(true);
    }
  }

  dismiss(wasCalled: boolean): void {
    if (--this.engagements > 0) return;
    this.clock.timers.set(this.timer, this.clock.now + (wasCalled ? this.patience : 0) + this.delays.transitionDelay);
  }

  fire(): void {
    const { link } = this;
    this.link = LISTENING;
    this.clock.timers.set(this.timer, Infinity);
    for (const radio of this.radios) {
      if (radio.medium.link === link) continue;
      radio.receiver.setDeaf(false);
      radio.backoffs.release();
    }
    for (const queue of this.queues) queue.review();
  }
}
