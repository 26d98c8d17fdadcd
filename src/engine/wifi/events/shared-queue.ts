import type { AggregatingBuffer } from '../buffer/aggregating-buffer.js';
import type { Agenda, Timed } from './agenda.js';
import type { Contender } from './contender.js';

/**
 * One access category of a node: a buffer, and a contender for it on each link. An arrival is an event only while some
 * contender has nothing to send.
 */
export class SharedQueue implements Timed {
  readonly contenders: Contender[] = [];
  timerAt = Infinity;
  private isEmpty = true;
  private readonly timer: number;

  constructor(
    readonly buffer: AggregatingBuffer,
    private readonly clock: Agenda,
    /** Whether its frames leave only by the turns of one contender: it has one link, and no trigger can call for them. */
    readonly hasOneOutlet: boolean,
  ) {
    this.timer = clock.add(this);
  }

  fire(): void {
    this.timerAt = -Infinity;
    if (this.isEmpty) this.buffer.headSince = this.clock.now;
    this.review();
  }

  /** Call it whenever frames have left the buffer, or may be sent again. */
  review(): void {
    const { buffer, contenders } = this;
    buffer.admit();
    let isEmpty = buffer.length === 0;
    let awaitsArrival = isEmpty;
    for (let i = 0; i < contenders.length; i++) {
      const contender = contenders[i];
      if (contender.isHolder) {
        isEmpty = false;
      } else if (!contender.isBacklogged) {
        if (contender.hasFrames) contender.radio.backoffs.wake(contender);
        else awaitsArrival = true;
      } else if (buffer.length === 0 && !contender.poll?.isDue) {
        contender.runDry();
        contender.radio.backoffs.sleep(contender);
      }
      contender.tellCell();
    }
    if (isEmpty !== this.isEmpty) this.tellEmptiness(isEmpty);
    const next =
      awaitsArrival && !buffer.plan.saturated ? Math.min(buffer.nextArrival, buffer.nextExpiry) : buffer.nextExpiry;
    if (next === this.timerAt) return;
    const isSooner = next < this.timerAt;
    this.timerAt = next;
    if (isSooner) this.clock.timers.lower(this.timer, this.timerAt);
    else this.clock.timers.set(this.timer, this.timerAt);
    contenders[0].radio.backoffs.noteArrivals();
  }

  private tellEmptiness(isEmpty: boolean): void {
    const { contenders } = this;
    this.isEmpty = isEmpty;
    for (let i = 0; i < contenders.length; i++) contenders[i].radio.meter.changeBacklog(isEmpty ? -1 : 1);
  }
}
