import { Psdu } from '../buffer/psdu.js';
import { sensingTime } from '../phy/exchange.js';
import type { Agenda, Timed } from './agenda.js';
import type { Contender } from './contender.js';
import type { Radio } from './radio.js';
import { Txop } from './txop.js';
import { View } from './views.js';

/**
 * The contenders of one radio, the highest priority first, and its timer. Counters are only touched when they stop.
 * A timer that has become too early is left alone, as most turns are put off several times before they come.
 */
export class Backoffs implements Timed {
  readonly contenders: Contender[] = [];
  private isCounting = false;
  /** Reasons, besides a busy medium, to stand still: its own TXOP, an answer that it owes, another link's turn. */
  private holds = 0;
  private turn = Infinity;
  private timer = -1;
  private timerAt = Infinity;
  private readonly clock: Agenda;
  private readonly slot: number;
  private readonly sensing: number;
  private spare: Psdu | undefined = undefined;

  constructor(private readonly radio: Radio) {
    this.clock = radio.clock;
    this.slot = radio.phy.slot;
    this.sensing = sensingTime(radio.phy);
  }

  get isBacklogged(): boolean {
    const { contenders } = this;
    for (let i = 0; i < contenders.length; i++) if (contenders[i].isBacklogged) return true;
    return false;
  }

  /** Whether more than its own TXOP holds it. */
  get isHeldTwice(): boolean {
    return this.holds > 1;
  }

  add(contender: Contender, position = this.contenders.length): void {
    if (this.timer < 0) this.timer = this.clock.add(this);
    this.contenders.splice(position, 0, contender);
  }

  hold(): void {
    this.holds++;
    this.refresh();
  }

  release(): void {
    this.holds--;
    const { views, place } = this.radio.receiver;
    views[place + View.IdleSince] = this.clock.now;
    this.refresh();
  }

  /** A turn that comes before a busy medium is sensed is still taken. */
  refresh(): void {
    if (this.radio.isDormant) return;
    if (this.holds === 0 && !this.radio.receiver.isBusy) {
      if (!this.isCounting) this.start();
    } else if (this.isCounting && (this.holds > 0 || this.turn > this.clock.now + this.sensing)) {
      this.stop();
    }
  }

  /** The medium is busy for a known, short time. */
  pause(): void {
    if (!this.isCounting || this.turn <= this.clock.now + this.sensing) return;
    this.stop();
    this.refresh();
  }

  /** The contender has something to send again. With a counter of 0 it draws a backoff if the medium is busy. */
  wake(contender: Contender): void {
    const { now } = this.clock;
    if (this.radio.isDormant) this.rouse();
    contender.isBacklogged = true;
    contender.tellCell();
    if (!this.isCounting || now < this.radio.nav.until || now < this.radio.txnavUntil) {
      if (contender.counter === 0) contender.draw();
    } else {
      this.skipBackoff(contender);
    }
    this.plan();
  }

  sleep(contender: Contender): void {
    contender.isBacklogged = false;
    this.plan();
    this.refresh();
  }

  /** One of its queues has set its timer. */
  noteArrivals(): void {
    const { contenders, radio } = this;
    radio.nextArrival = Infinity;
    for (let i = 0; i < contenders.length; i++)
      radio.nextArrival = Math.min(radio.nextArrival, contenders[i].queue?.timerAt ?? Infinity);
  }

  awaitStep({ stepAt }: Txop): void {
    this.timerAt = stepAt;
    this.clock.timers.set(this.timer, this.timerAt);
  }

  fire(): void {
    const { txop } = this.radio;
    this.timerAt = -Infinity;
    if (txop !== undefined) txop.step();
    else if (this.turn <= this.clock.now) this.takeTurn();
    if (this.timerAt > -Infinity) return;
    this.timerAt = this.turn;
    this.clock.timers.set(this.timer, this.timerAt);
  }

  private rouse(): void {
    const { radio } = this;
    radio.isDormant = false;
    radio.receiver.wake();
    if (this.holds === 0 && !radio.receiver.isBusy) this.start();
  }

  private start(): void {
    const { contenders } = this;
    const { receiver, nav, eifsUntil, txnavUntil, colourKnownAt } = this.radio;
    this.isCounting = true;
    const quietAt = Math.max(
      receiver.views[receiver.place + View.IdleSince],
      nav.until,
      eifsUntil,
      txnavUntil,
      colourKnownAt,
    );
    for (let i = 0; i < contenders.length; i++)
      contenders[i].resume = Math.max(quietAt, contenders[i].barredUntil) + contenders[i].aifs;
    this.plan();
  }

  private plan(): void {
    if (!this.isCounting) return;
    const { contenders } = this;
    this.turn = Infinity;
    for (let i = 0; i < contenders.length; i++) {
      const contender = contenders[i];
      if (!contender.isBacklogged) continue;
      contender.turn = Math.max(contender.resume + contender.counter * this.slot, contender.earliest);
      if (contender.turn < this.turn) this.turn = contender.turn;
    }
    if (this.turn >= this.timerAt) return;
    this.timerAt = this.turn;
    this.clock.timers.lower(this.timer, this.timerAt);
  }

  private stop(): void {
    const { contenders } = this;
    const sensed = this.clock.now + this.sensing;
    this.isCounting = false;
    this.turn = Infinity;
    let isDormant = true;
    for (let i = 0; i < contenders.length; i++) {
      const contender = contenders[i];
      contender.earliest = 0;
      const idle = sensed - contender.resume;
      if (contender.counter > 0 && idle >= 0)
        contender.counter = Math.max(0, contender.counter - contender.headStart - Math.floor(idle / this.slot)) | 0;
      isDormant &&= !contender.isBacklogged && contender.counter === 0;
    }
    this.radio.isDormant = isDormant;
  }

  /** A counter that has run out sends DIFS after the arrival, or under EDCA at the next slot boundary. */
  private skipBackoff(contender: Contender): void {
    const { now } = this.clock;
    const { counter, headStart, aifs } = contender;
    const resume = contender.resume;
    if (resume === Infinity || (counter > 0 && now < resume + (counter - headStart) * this.slot)) return;
    const turn = headStart === 1 ? resume + (Math.floor((now - resume) / this.slot) + 1) * this.slot : now + aifs;
    if (turn <= resume) return;
    contender.counter = 0;
    contender.earliest = turn;
  }

  /** Of those that are due the highest sends, and the others fail without a sound. */
  private takeTurn(): void {
    const { contenders } = this;
    let winner: Contender | undefined;
    for (let i = 0; i < contenders.length; i++) {
      const contender = contenders[i];
      contender.isDue = contender.isBacklogged && contender.turn <= this.clock.now + this.sensing;
      if (!contender.isDue) continue;
      if (contender.findsWork()) winner ??= contender;
      else this.passTurn(contender);
    }
    if (winner === undefined) return;
    const { medium } = this.radio;
    medium.recorder?.backoff(this.radio, winner);
    this.hold();
    for (let i = 0; i < contenders.length; i++) {
      if (contenders[i].isDue && contenders[i] !== winner) this.collideInside(contenders[i]);
    }
    (medium.spareTxops.pop() ?? new Txop(medium)).begin(winner);
  }

  /** Its frames have expired, or gone another way. */
  private passTurn(contender: Contender): void {
    contender.isDue = contender.isBacklogged = false;
    this.plan();
    contender.queue?.review();
    if (contender.isBacklogged || this.turn > this.clock.now + this.sensing) this.refresh();
  }

  private collideInside(contender: Contender): void {
    const { queue, receiver } = contender;
    const route = receiver >= 0 ? contender.routes[receiver] : undefined;
    if (queue !== undefined && route !== undefined) {
      const { carrier } = route.rates;
      carrier.timeLeft = contender.rule.txopLimit || Infinity;
      this.spare ??= new Psdu();
      queue.buffer.fill(this.spare, receiver, carrier);
      queue.buffer.settlePsdu(this.spare, false);
    }
    contender.fail();
    contender.draw();
    queue?.review();
  }
}
