import { REAL_ZERO } from '../../numerics/real-zero.js';
import type { Frame } from './frame.js';
import type { Receiver } from './receiver.js';

/** Each receiver has these three places in `Air.powers`. */
export const enum Slot {
  Power,
  /** It is told when the power falls below the first of these, or reaches the second. */
  Low,
  High,
  Count,
}

/** How a sender's channel and colour lie to a listener's. */
export const enum Bearing {
  OwnColour,
  OtherColour,
  /** It covers only secondary parts of the listener's channel. */
  Secondary,
  /** It overlaps the listener's channel out of step, and is mere noise. */
  Askew,
}

/** Who receives a sender, and how strongly, in mW. */
export interface Neighbours {
  /** Those who could detect its preambles. A density is the power that the whole of the listener's channel would get. */
  near: Receiver[];
  nearPowers: Float64Array;
  densities: Float64Array;
  bearings: Uint8Array;
  /** Those to whom it is only interference, by their place in `Air.powers`. */
  far: Int32Array;
  farPowers: Float64Array;
}

/** One sender's frame at one near listener. Numbers pass in its fields, as V8 would allocate them as arguments. */
export class Signal {
  frame!: Frame;
  power = REAL_ZERO;
  density = REAL_ZERO;
  bearing = Bearing.OwnColour;
}

/**
 * The medium of one link: the power that each receiver gets. A frame costs an addition at each far neighbour, which
 * learns of it only if the sum leaves the range in which nothing changes for it.
 */
export class Air {
  readonly powers: Float64Array;
  readonly receivers: Receiver[] = [];
  private readonly signal = new Signal();

  constructor(receivers: number) {
    this.powers = new Float64Array(Slot.Count * receivers);
  }

  begin(frame: Frame): void {
    const { senders, senderCount } = frame;
    for (let i = 0; i < senderCount; i++) senders[i].receiver.startSending();
    for (let i = 0; i < senderCount; i++) {
      if (i === 0 || senders[i] !== senders[i - 1]) this.add(frame, senders[i].neighbours);
    }
  }

  end(frame: Frame): void {
    const { senders, senderCount } = frame;
    for (let i = 0; i < senderCount; i++) {
      if (i === 0 || senders[i] !== senders[i - 1]) this.remove(frame, senders[i].neighbours);
    }
    for (let i = 0; i < senderCount; i++) senders[i].receiver.stopSending();
  }

  private add(frame: Frame, { near, nearPowers, densities, bearings, far, farPowers }: Neighbours): void {
    const { powers, signal } = this;
    const { powerShare } = frame;
    for (let i = 0; i < far.length; i++) {
      const place = far[i];
      if ((powers[place] += powerShare * farPowers[i]) >= powers[place + Slot.High]) this.alarm(place);
    }
    signal.frame = frame;
    for (let i = 0; i < near.length; i++) {
      const receiver = near[i];
      powers[receiver.place] += signal.power = powerShare * nearPowers[i];
      signal.density = powerShare * densities[i];
      signal.bearing = bearings[i];
      receiver.hear(signal);
    }
  }

  private remove(frame: Frame, { near, nearPowers, densities, bearings, far, farPowers }: Neighbours): void {
    const { powers, signal } = this;
    const { powerShare } = frame;
    for (let i = 0; i < far.length; i++) {
      const place = far[i];
      if ((powers[place] -= powerShare * farPowers[i]) < powers[place + Slot.Low]) this.alarm(place);
    }
    signal.frame = frame;
    for (let i = 0; i < near.length; i++) {
      const receiver = near[i];
      powers[receiver.place] -= signal.power = powerShare * nearPowers[i];
      signal.density = powerShare * densities[i];
      signal.bearing = bearings[i];
      receiver.lose(signal);
    }
  }

  private alarm(place: number): void {
    this.receivers[(place / Slot.Count) | 0].notice();
  }
}
