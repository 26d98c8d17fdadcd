import { REAL_ZERO } from '../../numerics/real-zero.js';
import { objectList, UNSET } from '../../numerics/steady-layout.js';
import type { Frame } from './frame.js';
import type { Receiver } from './receiver.js';
import { AWAKE, NO_FRAME, View } from './views.js';

/** How a sender's channel and colour lie to a listener's. */
export const enum Bearing {
  OwnColour,
  OtherColour,
  /** It covers only secondary parts of the listener's channel. */
  Secondary,
  /** It overlaps the listener's channel out of step, and is mere noise. */
  Askew,
}

/** From each sender to each that receives it: the listener's place in `Air.views`, and the power in mW. */
export interface Paths {
  places: number[];
  powers: number[];
}

/** The paths from one sender are a run of three parts. */
export interface Neighbours {
  first: number;
  /** To those that could detect its preambles, get it on their whole channel, and may not ignore it. */
  plainEnd: number;
  /** To the others that could detect them, and then to those for whom it is only interference, or that are passive. */
  nearEnd: number;
  end: number;
  /** Of the second part. A density is the power that the whole of the listener's channel would get. */
  densities: Float64Array;
  bearings: Uint8Array;
}

/** One sender's frame at one near listener. Numbers pass in its fields, as V8 would allocate them as arguments. */
export class Signal {
  frame: Frame = UNSET;
  power = REAL_ZERO;
  density = REAL_ZERO;
  bearing = Bearing.OwnColour;
}

/**
 * The medium of one link. A frame first passes over the views of all its neighbours, in a loop without calls, and then
 * visits the few for which something more has changed.
 *
 * A receiver dozes while it has nothing to send and no frame concerns it. Its view then holds all that lasts: whether
 * the medium is busy, and which frame it follows. Whatever that does not decide wakes it, so dozing changes no result.
 */
export class Air {
  readonly views: number[] = [];
  readonly paths: Paths = { places: [], powers: [] };
  readonly receivers: Receiver[] = [];
  /** By their numbers. */
  readonly frames = objectList<Frame>();
  private readonly signal = new Signal();
  /** As a passive receiver gets it. */
  private readonly plainSignal = new Signal();
  /** The neighbours that are left to visit. */
  private readonly visits = [0];

  constructor(
    private readonly clock: { now: number },
    readonly propagation: number,
  ) {
    this.plainSignal.power = this.plainSignal.density = 1;
  }

  /** Returns the place of its view. */
  enrol(receiver: Receiver): number {
    for (let field = 0; field < View.Size; field++) this.views.push(REAL_ZERO);
    this.visits.push(0);
    return View.Size * (this.receivers.push(receiver) - 1);
  }

  receiverAt(place: number): Receiver {
    return this.receivers[(place / View.Size) | 0];
  }

  begin(frame: Frame): void {
    const { senders, senderCount, addressees } = frame;
    for (let i = 0; i < frame.addresseeCount; i++) addressees[i].receiver.wake();
    for (let i = 0; i < senderCount; i++) senders[i].receiver.startSending();
    for (let i = 0; i < senderCount; i++) {
      if (i > 0 && senders[i] === senders[i - 1]) continue;
      const { neighbours } = senders[i];
      this.announce(frame, neighbours, this.add(frame, neighbours));
    }
    for (let i = 0; i < frame.addresseeCount; i++) {
      const { receiver } = addressees[i];
      if (!receiver.isPassive || receiver.follows(frame)) continue;
      this.plainSignal.frame = frame;
      receiver.hear(this.plainSignal);
    }
  }

  end(frame: Frame): void {
    const { senders, senderCount, addressees } = frame;
    for (let i = 0; i < senderCount; i++) {
      if (i > 0 && senders[i] === senders[i - 1]) continue;
      const { neighbours } = senders[i];
      this.withdraw(frame, neighbours, this.remove(frame, neighbours));
    }
    for (let i = 0; i < frame.addresseeCount; i++) {
      const { receiver } = addressees[i];
      if (!receiver.isPassive || !receiver.follows(frame)) continue;
      this.plainSignal.frame = frame;
      receiver.lose(this.plainSignal);
    }
    for (let i = 0; i < senderCount; i++) senders[i].receiver.stopSending();
  }

  /** A dozing receiver that was idle follows a clear preamble. Returns the number of visits. */
  private add(frame: Frame, { first, plainEnd, nearEnd, end }: Neighbours): number {
    const { places, powers } = this.paths;
    const { views, visits } = this;
    const { now } = this.clock;
    const { powerShare, number } = frame;
    const mattersUntil = frame.reservesUntil + frame.format.eifs;
    const simpleEnd = powerShare === 1 ? plainEnd : first;
    let count = 0;
    for (let i = first; i < simpleEnd; i++) {
      const place = places[i];
      const before = views[place];
      const power = powers[i];
      const tolerated = power * views[place + View.Tolerance] - views[place + View.Noise];
      const sensitivity = views[place + View.Sensitivity];
      views[place] = before + power;
      if (views[place + View.WakesAt] > mattersUntil && before < sensitivity && before <= tolerated) {
        views[place + View.Low] = sensitivity;
        views[place + View.High] = power + tolerated;
        views[place + View.BusySince] = now;
        views[place + View.Followed] = number;
        views[place + View.Own] = power;
      } else {
        visits[count++] = i;
      }
    }
    for (let i = simpleEnd; i < nearEnd; i++) {
      views[places[i]] += powerShare * powers[i];
      visits[count++] = i;
    }
    for (let i = nearEnd; i < end; i++) {
      const place = places[i];
      if ((views[place] += powerShare * powers[i]) >= views[place + View.High]) visits[count++] = i;
    }
    return count;
  }

  /** A dozing receiver that has nothing left to hear turns idle. Returns the number of visits. */
  private remove(frame: Frame, { first, nearEnd, end }: Neighbours): number {
    const { places, powers } = this.paths;
    const { views, visits, propagation } = this;
    const { now } = this.clock;
    const { powerShare, number } = frame;
    let count = 0;
    for (let i = first; i < nearEnd; i++) {
      const place = places[i];
      const power = (views[place] -= powerShare * powers[i]);
      const sensitivity = views[place + View.Sensitivity];
      const followed = views[place + View.Followed];
      if (followed === number && power < sensitivity) {
        views[place + View.Low] = -Infinity;
        views[place + View.High] = sensitivity;
        views[place + View.Heard] += now - views[place + View.BusySince] - propagation;
        views[place + View.BusySince] = Infinity;
        views[place + View.IdleSince] = now;
        views[place + View.Followed] = NO_FRAME;
      } else {
        visits[count] = i;
        count += +(followed === AWAKE) | +(followed === number) | +(power < views[place + View.Low]);
      }
    }
    for (let i = nearEnd; i < end; i++) {
      const place = places[i];
      if ((views[place] -= powerShare * powers[i]) < views[place + View.Low]) visits[count++] = i;
    }
    return count;
  }

  private announce(frame: Frame, neighbours: Neighbours, count: number): void {
    const { views, visits, signal } = this;
    const { places } = this.paths;
    const { plainEnd, nearEnd } = neighbours;
    const mattersUntil = frame.powerShare === 1 ? frame.reservesUntil + frame.format.eifs : Infinity;
    signal.frame = frame;
    for (let visit = 0; visit < count; visit++) {
      const path = visits[visit];
      const place = places[path];
      if (path >= nearEnd) {
        this.alarm(place);
        continue;
      }
      this.trace(path, neighbours);
      if (path < plainEnd && views[place + View.WakesAt] > mattersUntil && this.hearsDozing(place)) continue;
      this.receiverAt(place).hear(signal);
    }
  }

  private withdraw(frame: Frame, neighbours: Neighbours, count: number): void {
    const { views, visits, signal } = this;
    const { places } = this.paths;
    const { nearEnd } = neighbours;
    signal.frame = frame;
    for (let visit = 0; visit < count; visit++) {
      const path = visits[visit];
      const place = places[path];
      const followed = views[place + View.Followed];
      if (followed === AWAKE && path < nearEnd) {
        this.trace(path, neighbours);
        this.receiverAt(place).lose(signal);
      } else if (followed === frame.number && path < nearEnd) {
        views[place + View.Followed] = NO_FRAME;
        this.senseDozing(place);
      } else {
        this.alarm(place);
      }
    }
  }

  /** Makes `signal` that of its frame on a near path. */
  private trace(path: number, neighbours: Neighbours): void {
    const { plainEnd } = neighbours;
    const { signal } = this;
    const { powerShare } = signal.frame;
    signal.density = signal.power = powerShare * this.paths.powers[path];
    signal.bearing = Bearing.OwnColour;
    if (path < plainEnd) return;
    signal.density = powerShare * neighbours.densities[path - plainEnd];
    signal.bearing = neighbours.bearings[path - plainEnd];
  }

  /** The power has left the receiver's range. */
  private alarm(place: number): void {
    if (this.views[place + View.Followed] === AWAKE || !this.settlesHeader(place)) this.receiverAt(place).notice();
    else if (this.views[place + View.Followed] === NO_FRAME) this.senseDozing(place);
  }

  /** Says whether the view alone decides what the signal does. */
  private hearsDozing(place: number): boolean {
    const { views } = this;
    const { frame, power } = this.signal;
    const isJoint = views[place + View.Followed] === frame.number && views[place + View.Low] < Infinity;
    if (!isJoint && views[place] >= views[place + View.High] && !this.settlesHeader(place)) return false;
    if (!isJoint && views[place + View.Followed] !== NO_FRAME) return true;
    const own = (views[place + View.Own] = isJoint ? views[place + View.Own] + power : power);
    const high = own + own * views[place + View.Tolerance] - views[place + View.Noise];
    const isClear = views[place] <= high;
    views[place + View.Followed] = frame.number;
    views[place + View.Low] = isClear ? views[place + View.Sensitivity] : Infinity;
    views[place + View.High] = isClear ? high : -Infinity;
    if (views[place + View.BusySince] === Infinity) views[place + View.BusySince] = this.clock.now;
    return true;
  }

  /**
   * A dozing receiver keeps a clear preamble once its header is over, and drops a drowned one, which has an empty range,
   * once it would have been detected. Says whether it is that late.
   */
  private settlesHeader(place: number): boolean {
    const { views } = this;
    const followed = views[place + View.Followed];
    if (followed === NO_FRAME) return true;
    const frame = this.frames[followed | 0];
    const isDrowned = views[place + View.Low] === Infinity;
    if (this.clock.now < (isDrowned ? frame.detectedAt : frame.headerEnd)) return false;
    if (isDrowned) views[place + View.Followed] = NO_FRAME;
    else views[place + View.High] = Infinity;
    return true;
  }

  /** It follows no frame, so the power alone holds the medium. */
  private senseDozing(place: number): void {
    const { views } = this;
    const { now } = this.clock;
    const sensitivity = views[place + View.Sensitivity];
    const busySince = views[place + View.BusySince];
    const isBusy = views[place] >= sensitivity;
    views[place + View.Low] = isBusy ? sensitivity : -Infinity;
    views[place + View.High] = isBusy ? Infinity : sensitivity;
    if (isBusy === busySince < Infinity) return;
    views[place + View.BusySince] = isBusy ? now : Infinity;
    if (isBusy) return;
    views[place + View.Heard] += now - busySince - this.propagation;
    views[place + View.IdleSince] = now;
  }
}
