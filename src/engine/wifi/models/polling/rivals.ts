// The other classes, as the chain of one class meets them.
import { adjustedActivities } from './adjustment.js';
import type { QueueClass } from './classes.js';
import { BusyPeriods, meanOf, type BusyPeriod } from './shapes.js';

/** A chance of sending at each boundary that is open to it, and the busy periods that follow. */
export interface Activity {
  attempt: number;
  periods: BusyPeriod[];
}

export interface Interference extends Activity {
  offset: number;
  /** The share of its attempts that come from a given station of the class, and win or lose there. */
  outranks: number;
  outranked: number;
  /** The share of its ties with the class that it really wins, as it sends early after a busy period. */
  ahead: number;
  /** Where its counters are followed: its stations that wait out a busy period of the class, in a step. */
  deferrals: number;
}

/** How a class uses the medium on average. */
export interface Habits {
  /** The frames a second that it needs to send. */
  demand: number;
  /** The share of its attempts that collide within the class. */
  siblingCollision: number;
  /** Of a successful access. */
  frames: number;
  exchanges: number;
  duration: number;
  durationVariance: number;
  opening: number;
}

export interface Rival {
  queueClass: QueueClass;
  habits: Habits;
  /** What its own chain shows: over all slots, and to a frame that has waited out one of its busy periods. */
  seen?: { usually: Activity; afterWaiting: Activity };
  /** How far it has the time to adjust to the class's backlog, from 0 to 1. */
  adjusts: number;
  /** How far its batches are too rare to share accesses, so that the class cannot change their number, from 0 to 1. */
  sparse: number;
  /** The airtime that the class takes between two moments at which it is empty. */
  stretch: number;
  /** Factors on its attempts and on their length, which make the chain of the class give it its own airtime. */
  scale: Scale;
}

export interface Scale {
  attempts: number;
  duration: number;
  /** On its attempts while the class is empty. */
  whileEmpty: number;
  /** On the share of its ties with the class that are collisions. */
  clashes: number;
  /** On the attempts that a frame meets after it has waited for the rival. */
  met: number;
  /** On the attempts of the class itself, whose retries come sooner than those of a rival that waits for an answer. */
  eagerness: number;
}

/** The class in one state: its chance of sending at a boundary, and for how long it does. */
export interface Presence {
  attempt: number;
  duration: number;
  opening: number;
  /** The airtime that its backlog needs. */
  work: number;
  /** Its stations in backoff, and the chance that their attempts collide with each other. */
  contenders: number;
  collision: number;
  /** The chance that noise takes a whole exchange. */
  noise: number;
}

/**
 * A rival whose busy periods are long beside those of the class is found as its own chain shows it. One that is quick
 * beside them gets its traffic through in every state, as far as its backoff lets it.
 */
export function interferenceOf(own: QueueClass, presence: Presence, rivals: readonly Rival[]): Interference[] {
  if (rivals.length === 0) return [];
  const adjusting = rivals.some(({ adjusts }) => adjusts > 0.005);
  const adjusted = adjusting
    ? adjustedActivities(own, presence, rivals)
    : rivals.map(() => ({ attempt: 0, periods: [], ahead: 0 }));
  return rivals.map(({ queueClass, seen, adjusts, scale }, j) => {
    const sameStation = queueClass.members[0].group === own.members[0].group ? 1 / own.radios : 0;
    const found = presence.attempt > 0 ? seen?.afterWaiting : seen?.usually;
    const { attempt, periods } = found ? mixed(found, adjusted[j], adjusting ? adjusts : 0) : adjusted[j];
    const factor = presence.attempt > 0 ? scale.met : 1;
    return {
      attempt: (attempt * factor) / (1 + attempt * (factor - 1)),
      periods,
      deferrals: 0,
      offset: queueClass.offset,
      ahead: adjusts * adjusted[j].ahead,
      outranks: queueClass.priority < own.priority ? sameStation : 0,
      outranked: queueClass.priority > own.priority ? sameStation : 0,
    };
  });
}

function mixed(first: Activity, second: Activity, share: number): Activity {
  const pool = new BusyPeriods();
  const weights = [(1 - share) * first.attempt, share * second.attempt];
  [first, second].forEach(({ periods }, i) => {
    for (const { probability, duration, opening } of periods) pool.add(weights[i] * probability, duration, opening);
  });
  return { attempt: weights[0] + weights[1], periods: pool.list() };
}

/** The mean length of the busy period in which a random instant of them falls. */
export function lengthBiased(periods: readonly BusyPeriod[]): number {
  return meanOf(periods, ({ duration }) => duration * duration) / (meanOf(periods, ({ duration }) => duration) || 1);
}
