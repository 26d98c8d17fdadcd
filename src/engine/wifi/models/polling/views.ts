// How one class sees another, from their last solutions.
import { sum } from '../../../numerics/matrices.js';
import type { Chain } from './chain.js';
import type { Solutions } from './class-solution.js';
import type { QueueClass } from './classes.js';
import { guessedHabitsOf } from './footprint.js';
import { attemptChance } from './retries.js';
import { lengthBiased, type Rival } from './rivals.js';
import { scaleOf, UNSCALED } from './scales.js';
import { overflowOf } from './tally.js';

/** In seconds. Infinity would give NaN beside a rival with no traffic. */
const FOREVER = 1e9;

export function rivalOf(queueClass: QueueClass, own: QueueClass, solutions: Solutions): Rival {
  const solution = solutions.get(queueClass);
  if (!solution)
    return {
      queueClass,
      habits: guessedHabitsOf(queueClass),
      adjusts: 1,
      sparse: 0,
      stretch: FOREVER,
      scale: UNSCALED,
    };
  const { footprint } = solution;
  const previous = solutions.get(own);
  const { held, moreSlots } = previous
    ? stretchOf(previous.chain)
    : { held: guessedHabitsOf(own).duration, moreSlots: 0 };
  const found = 1 / (1 + (lengthBiased(footprint.usually.periods) / (held || 1e-12)) ** 2);
  const last = previous?.chain.setting.rivals.find((rival) => rival.queueClass === queueClass && rival.seen)?.adjusts;
  // The two views can drive the class from one to the other and back.
  const adjusts = last !== undefined && Math.abs(found - last) > 0.3 ? (found + last) / 2 : found;
  const sparse = sparsenessOf(solution.chain, previous ? lengthBiased(previous.footprint.usually.periods) : held);
  const scale = previous ? scaleOf(previous, solution.chain, Math.max(0, 2 * adjusts - 1) * sparse) : UNSCALED;
  return {
    queueClass,
    habits: footprint.habits,
    seen: { usually: footprint.usually, afterWaiting: footprint.afterWaiting(own, moreSlots) },
    sparse,
    stretch: held,
    adjusts,
    scale,
  };
}

/** Near 1 for a class that does not overflow, and whose queues seldom get a second batch in `time`. */
function sparsenessOf({ setting, tally }: Chain, time: number): number {
  const { kinds, count, holds } = setting.queueClass;
  const rate = sum(kinds.map((each) => each.count * each.stream.batchRate)) / (holds ? 1 : count);
  return Math.max(0, 1 - 10 * overflowOf(tally)) / (1 + (rate * time) ** 2);
}

/** The airtime that a class takes between two moments at which all its queues are empty, and its slots beyond one backoff. */
function stretchOf({ states, tally, setting }: Chain): { held: number; moreSlots: number } {
  let [starts, contests, clashes, slots] = [0, 0, 0, 0];
  for (const { busy, holding, frequency, moves, targets, situation, tally: step } of states) {
    if (busy > 0) slots += frequency * step.openSlots;
    if (busy > 0 && !holding) clashes += frequency * situation.contention.collidedWithRival;
    if (busy > 0 || holding) continue;
    const filled = sum(moves.probabilities.filter((_, i) => targets[i].busy > 0));
    starts += frequency * Math.max(step.accesses, filled);
    contests += frequency * filled;
  }
  // A collision with a rival begins a new contest.
  const backoff = 1 / attemptChance(setting.queueClass.rule, clashes / (contests + clashes || 1));
  return {
    held: starts > 0 ? Math.min(FOREVER, (tally.successTime + tally.collisionTime) / starts) : FOREVER,
    moreSlots: Math.min(LONGEST_STRETCH, Math.max(0, slots / (contests + clashes || 1e-12) - backoff)),
  };
}

/** In slots. A rival has long forgotten how the stretch began. */
const LONGEST_STRETCH = 64;
