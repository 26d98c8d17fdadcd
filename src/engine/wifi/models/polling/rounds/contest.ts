// The contention of a busy class and of light rivals. A round is an idle period and the busy period that ends it.
import type { BackoffRule } from '../../shared/backoff.js';
import type { Boundary } from '../contention.js';

/** Like stations. The class's are all busy, as one that empties is replaced by one that wakes. */
export interface Party {
  stations: number;
  rule: BackoffRule;
  /** The boundary at which its AIFS ends, and whether its counters fall at the boundary of a transmission, as in EDCA. */
  offset: number;
  edca: boolean;
  /** Of a successful access, and of what collides. */
  duration: number;
  opening: number;
}

export interface LightRival extends Party {
  /** The mean time between the batches of a station, and the fewest accesses a second that carry its frames. */
  gap: number;
  periodic: boolean;
  leastAccesses: number;
}

export interface Contest {
  own: Party & {
    /** The values from which the counter of a winner, or of its replacement, is drawn. */
    firstWindow: number;
    /** The chance that noise takes an exchange, and that two who collide end their frames together. */
    noise: number;
    together: number;
  };
  rivals: LightRival[];
  slot: number;
  aifs: number;
  /** In slots. */
  timeout: number;
}

export interface Rounds {
  /** The last stands for all later ones. */
  boundaries: Boundary[];
  /** Of an attempt of the class. */
  collision: number;
  isSettled: boolean;
  rivals: {
    /** Its successes a second, and their share of its busy periods. */
    accesses: number;
    alone: number;
    /** Its chance of attempting at a boundary, and its stations that wait out a busy period of the class, in a round. */
    attempt: number;
    deferrals: number;
  }[];
}

/** How a round ends, as the class sees it. */
export const enum Ending {
  Won,
  Collided,
  CollidedWithRival,
  Deferred,
}
export const ENDINGS = 4;

/** A station's part in the last round. A collider is late if it still waits for an answer when the medium is free. */
export const enum Role {
  Counting,
  Fresh,
  Early,
  Late,
}
export const ROLES = 4;

/** A longer idle period is left out. */
export const MOST_BOUNDARIES = 48;
