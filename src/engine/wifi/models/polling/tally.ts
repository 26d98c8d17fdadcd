import { REAL_ZERO } from '../../../numerics/real-zero.js';

/** Frames, and frame-seconds in the buffer and on the air, of one kind of queue. */
export class KindTally {
  offered = REAL_ZERO;
  accepted = REAL_ZERO;
  /** Those that go at once, with no backoff. */
  prompt = REAL_ZERO;
  delivered = REAL_ZERO;
  dropped = REAL_ZERO;
  area = REAL_ZERO;
  sendingArea = REAL_ZERO;
  exchanges = REAL_ZERO;
  framesSent = REAL_ZERO;
}

/** What a class does in a step, or on average in a second. */
export class Tally {
  time = REAL_ZERO;
  /** Transmissions that win the medium, or collide; the frames and the exchanges in the first. */
  accesses = REAL_ZERO;
  colliders = REAL_ZERO;
  exchanges = REAL_ZERO;
  framesSent = REAL_ZERO;
  /** Busy periods in which it takes part, the boundaries that are open to it, and all slots. */
  periods = REAL_ZERO;
  openSlots = REAL_ZERO;
  slots = REAL_ZERO;
  /** Times: of accesses, of collisions within the class and with rivals, and of backoff. */
  successTime = REAL_ZERO;
  collisionTime = REAL_ZERO;
  sharedCollisionTime = REAL_ZERO;
  backoffTime = REAL_ZERO;
  /** Its radios' time: sending and receiving in accesses, and sending in collisions. */
  sent = REAL_ZERO;
  received = REAL_ZERO;
  collisionSent = REAL_ZERO;
  /** Radios with a frame, times the time. */
  busyRadioTime = REAL_ZERO;
  /** Frame-seconds at the head of a queue, where they wait only for the medium. */
  headArea = REAL_ZERO;
  /** Counters at the end of its busy periods, all of them and those just drawn, times the length of the period. */
  counters = REAL_ZERO;
  freshCounters = REAL_ZERO;
  readonly kinds: KindTally[] = [];

  constructor(kinds: number) {
    for (let kind = 0; kind < kinds; kind++) this.kinds.push(new KindTally());
  }
}

const KEYS = Object.keys(new Tally(0)).filter((key) => key !== 'kinds') as Exclude<keyof Tally, 'kinds'>[];
const KIND_KEYS = Object.keys(new KindTally()) as (keyof KindTally)[];

export function addTally(into: Tally, tally: Tally, weight: number): void {
  for (const key of KEYS) into[key] += weight * tally[key];
  tally.kinds.forEach((kind, k) => {
    for (const key of KIND_KEYS) into.kinds[k][key] += weight * kind[key];
  });
}

export function overKinds({ kinds }: Tally, key: keyof KindTally): number {
  return kinds.reduce((total, kind) => total + kind[key], 0);
}

/** Without its collisions with other classes. */
export function airtimeOf({ successTime, collisionTime }: Tally): number {
  return successTime + collisionTime;
}

export function overflowOf(tally: Tally): number {
  return 1 - overKinds(tally, 'accepted') / overKinds(tally, 'offered') || 0;
}
