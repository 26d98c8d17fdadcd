// Who collides with whom. Every queue sends in a slot with its own fixed probability, independently of the others.
// Under EDCA a queue with a longer AIFS may use a slot only after `offset` empty ones, so slots fall into zones by the
// number of empty slots before them: Robinson and Randhawa's contention zones. Under DCF there is one zone.
import { fixedPoint } from '../../../numerics/fixed-point.js';
import { sum } from '../../../numerics/matrices.js';
import type { Weighted } from './access.js';
import { ALMOST_ONE, attemptRate, backoffOf } from './backoff.js';
import type { Cell, Contender } from './cell.js';

/** What the other stations need to know of a queue. */
export interface Occupancy {
  /** The share of time in which it holds a frame. */
  busy: number;
  /** The mean number of frames that it takes into one access: 1, but for aggregates and TXOPs. */
  take: number;
}

export interface Contention {
  /** The probability of sending in a slot that the queue may use: τ = busy × τ′. */
  attempt: number;
  /** The probability that an attempt meets another station's, or yields to a higher queue of its own station. */
  collision: number;
  /** The probability of the second case. */
  internal: number;
  /** The share of the queue's usable slots that lies in each zone. */
  zoneShares: number[];
  /** What its attempts carry. */
  attempts: Weighted[];
}

const SETTINGS = { tolerance: 1e-12, damping: 0.5 };

/** Bianchi's fixed point between attempt and collision probabilities, from the collision probabilities `guess`. */
export function solveContention(
  cell: Cell,
  occupancies: readonly Occupancy[],
  guess = occupancies.map(() => 0),
): { queues: Contention[]; residual: number } {
  const mixes = cell.contenders.map((contender, i) => contender.accesses(occupancies[i].take));
  const { queues, residual } = fixedPoint(
    (collisions) => {
      const tries = cell.contenders.map((contender, i) => attemptsOf(contender, mixes[i], collisions[i]));
      const queues = contentionOf(cell, tries, occupancies);
      return { queues, next: queues.map(({ collision }) => collision) };
    },
    guess,
    SETTINGS,
  );
  return { queues, residual };
}

/** The probability that an attempt fails, by a collision or else by a channel error. */
export function failureProbability(collision: number, error: number): number {
  return Math.min(collision + (1 - collision) * error, ALMOST_ONE);
}

/** The shares of the slots in each zone from `first` on, given the log of the probability of an empty slot in each. */
export function zoneShares(logEmpty: readonly number[], first: number): number[] {
  const last = logEmpty.length - 1;
  let reach = 1;
  const visits = logEmpty.map((log, zone) => {
    if (zone < first) return 0;
    if (zone === last) return reach / Math.max(-Math.expm1(log), 1e-300);
    const here = reach;
    reach *= Math.exp(log);
    return here;
  });
  const total = sum(visits);
  return visits.map((count) => count / total);
}

interface Attempts {
  /** τ′. */
  whileBusy: number;
  attempts: Weighted[];
}

/** A frame keeps its size over its retries, so those that fail more often make a larger share of the attempts. */
function attemptsOf({ rule }: Contender, mix: readonly Weighted[], collision: number): Attempts {
  const backoffs = mix.map(({ access }) => backoffOf(rule, failureProbability(collision, access.error)));
  const attempts = sum(mix.map(({ weight }, k) => weight * backoffs[k].attempts));
  const slots = sum(mix.map(({ weight }, k) => weight * backoffs[k].slots));
  return {
    whileBusy: attemptRate({ attempts, slots }),
    attempts: mix.map((kind, k) => ({ ...kind, weight: (kind.weight * backoffs[k].attempts) / attempts })),
  };
}

function contentionOf({ contenders, zones }: Cell, tries: Attempts[], occupancies: readonly Occupancy[]): Contention[] {
  const attempts = tries.map(({ whileBusy }, i) => occupancies[i].busy * whileBusy);
  const logQuiet = attempts.map((attempt) => Math.log1p(-attempt));
  return contenders.map((tagged, i) => {
    const logEmpty: number[] = [];
    const collisions: number[] = [];
    const internals: number[] = [];
    for (let zone = 0; zone < zones; zone++) {
      let [others, higher, lower] = [0, 0, 0];
      contenders.forEach(({ group, offset }, j) => {
        if (offset > zone) return;
        const own = group === tagged.group;
        others += (own ? group.count - 1 : group.count) * logQuiet[j];
        if (own && j < i) higher += logQuiet[j];
        if (own && j > i) lower += logQuiet[j];
      });
      logEmpty.push(others + higher + lower + Math.log1p(-tries[i].whileBusy));
      collisions.push(-Math.expm1(others + higher));
      internals.push(-Math.expm1(higher));
    }
    const shares = zoneShares(logEmpty, tagged.offset);
    const mean = (byZone: number[]): number => Math.min(1, sum(shares.map((share, zone) => share * byZone[zone])));
    return {
      attempt: attempts[i],
      collision: mean(collisions),
      internal: mean(internals),
      zoneShares: shares,
      attempts: tries[i].attempts,
    };
  });
}
