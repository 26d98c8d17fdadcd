// What a class does in a step, or on average in a second.

const zeros = {
  time: 0,
  /** Transmissions that win the medium, or collide; the frames and the exchanges in the first. */
  accesses: 0,
  colliders: 0,
  exchanges: 0,
  framesSent: 0,
  /** Busy periods in which it takes part, the boundaries that are open to it, and all slots. */
  periods: 0,
  openSlots: 0,
  slots: 0,
  /** Times: of accesses, of collisions within the class and with rivals, and of backoff. */
  successTime: 0,
  collisionTime: 0,
  sharedCollisionTime: 0,
  backoffTime: 0,
  /** Its radios' time: sending and receiving in accesses, and sending in collisions. */
  sent: 0,
  received: 0,
  collisionSent: 0,
  /** Radios with a frame, times the time. */
  busyRadioTime: 0,
  /** Frame-seconds at the head of a queue, where they wait only for the medium. */
  headArea: 0,
  /** Counters at the end of its busy periods, all of them and those just drawn, times the length of the period. */
  counters: 0,
  freshCounters: 0,
};

const kindZeros = { offered: 0, accepted: 0, delivered: 0, dropped: 0, area: 0, exchanges: 0, framesSent: 0 };

/** Frames, and frame-seconds in the buffer, of one kind of queue. */
export type KindTally = typeof kindZeros;
export type Tally = typeof zeros & { kinds: KindTally[] };

const KEYS = Object.keys(zeros) as (keyof typeof zeros)[];
const KIND_KEYS = Object.keys(kindZeros) as (keyof KindTally)[];

export function emptyTally(kinds: number): Tally {
  return { ...zeros, kinds: Array.from({ length: kinds }, () => ({ ...kindZeros })) };
}

export function addTally(into: Tally, tally: Tally, weight: number): void {
  for (const key of KEYS) into[key] += weight * tally[key];
  tally.kinds.forEach((kind, k) => {
    for (const key of KIND_KEYS) into.kinds[k][key] += weight * kind[key];
  });
}

export function overKinds({ kinds }: Tally, key: keyof KindTally): number {
  return kinds.reduce((total, kind) => total + kind[key], 0);
}
