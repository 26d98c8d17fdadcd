// The unknowns of the fixed point, and what follows from them for one sender alone.
import type { Network } from '../../network.js';
import { activityOf, type Activity, type Fates } from './activity.js';
import type { Sender } from './senders.js';

/** Maps a time into the unit interval. */
const TIME_SCALE = 1e-3;

export interface Unknowns {
  /** The share of its slots in which it has a frame, and the frames of one round of its receivers. */
  backlogged: number;
  round: number;
  /** The probability that none of those that it senses starts in the same slot. */
  alone: number;
  /** The probability that such a joint start spoils its RTS. */
  refusal: number;
  /** Its part of the time of such joint starts, for each attempt. */
  sharedTime: number;
  /** The time in which it counts down, over that in which the product form leaves it free. */
  pace: number;
  /** Of those that it conflicts with, the share that hear only its CTS. */
  unheard: number;
  fates: Fates[];
}

export interface State extends Unknowns {
  sender: Sender;
  activity: Activity;
  /** The slots with an empty queue, for each attempt. */
  idleSlots: number;
  /** Bianchi's τ. */
  attempt: number;
  /** The time for which it must be free before each attempt, and its weight in the product form. */
  wait: number;
  weight: number;
}

export function stateOf(network: Network, sender: Sender, unknowns: Unknowns): State {
  const { backlogged, round, alone, refusal, sharedTime, pace, unheard, fates } = unknowns;
  const activity = activityOf(network, sender, round, fates);
  const idleSlots = (activity.slots + 1) * (1 / backlogged - 1);
  const slots = activity.slots + idleSlots;
  // Those who hear only the CTS count on until it comes.
  const open = unheard * activity.unannounced;
  const wait = (network.phy.slot * slots * alone) / pace + open;
  const loneTime = activity.refusedTime + (activity.time - activity.refusedTime) / (1 - refusal);
  const weight = Math.max(0, alone * loneTime + sharedTime - open) / wait;
  return { ...unknowns, sender, activity, idleSlots, attempt: 1 / (slots + 1), wait, weight };
}

/** A saturated sender that meets nobody. */
export function undisturbed({ routes, windows, largestRound }: Sender): Unknowns {
  const fates = routes.map(() => certainFates(windows.length));
  return { backlogged: 1, round: largestRound, alone: 1, refusal: 0, sharedTime: 0, pace: 1, unheard: 0, fates };
}

export function certainFates(stages: number): Fates {
  const ones = (): number[] => new Array<number>(stages).fill(1);
  return { opened: ones(), answered: ones(), delivered: ones() };
}

export function packed(senders: Sender[], all: Unknowns[]): number[] {
  const values: number[] = [];
  all.forEach(({ backlogged, round, alone, refusal, sharedTime, pace, unheard, fates }, i) => {
    values.push(backlogged, round / senders[i].largestRound, alone, sharedTime / (sharedTime + TIME_SCALE));
    values.push(refusal, pace / (1 + pace), unheard);
    for (const { opened, answered, delivered } of fates) values.push(...opened, ...answered, ...delivered);
  });
  return values;
}

export function unpacked(senders: Sender[], values: number[]): Unknowns[] {
  let cursor = 0;
  const next = (count: number): number[] => values.slice(cursor, (cursor += count));
  return senders.map(({ routes, windows: { length }, largestRound }) => {
    const [backlogged, round, alone, shared, refusal, paced, unheard] = next(7);
    const fates = routes.map(() => ({ opened: next(length), answered: next(length), delivered: next(length) }));
    const pace = paced / (1 - paced);
    const sharedTime = (TIME_SCALE * shared) / (1 - shared);
    return { backlogged, round: round * largestRound, alone, refusal, sharedTime, pace, unheard, fates };
  });
}
