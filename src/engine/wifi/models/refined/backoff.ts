import type { RefinedCell, RefinedContender } from './cell.js';
import { headStartAt, slotsLost, type Recovery } from './recovery.js';

/** What one service costs a contender, on average. */
export interface BackoffCost {
  attempts: number;
  /** The attempts that can collide. Under DCF a counter drawn as 0 sends before any other can. */
  contested: number;
  /** The chance of such an attempt at a boundary. */
  chance: number;
  /** The probability that all its attempts fail. */
  drop: number;
  /** The slots of EIFS that its retries cut off. */
  saved: number;
}

/** Stages that are reached less often than this change no result. */
export const RARE_STAGE = 1e-12;
/** With unlimited attempts the stages still end somewhere. */
export const MOST_ATTEMPTS = 2000;

export function contestedShare({ edca }: RefinedContender, window: number): number {
  return edca ? 1 : 1 - 1 / window;
}

/** `collision` is the probability for a contested attempt, and `bystanders` the intensity of those not in it. */
export function backoffCost(
  contender: RefinedContender,
  recovery: Recovery,
  collision: number,
  bystanders: number,
): BackoffCost {
  const { cwMin, cwMax, maxAttempts } = contender.rule;
  const noise = contender.exchange.failure;
  const lost = slotsLost(recovery, bystanders);
  const cost = { attempts: 0, contested: 0, chance: 0, drop: 0, saved: 0 };
  let boundaries = 0;
  // The probabilities of reaching a stage, and of doing so by a collision.
  let reached = 1;
  let collided = 0;
  let window = cwMin + 1;
  for (let stage = 0; stage < Math.min(maxAttempts, MOST_ATTEMPTS) && reached > RARE_STAGE; stage++) {
    const { counted, unopposed, saved } = headStartAt(recovery, stage);
    const contested = Math.max(0, reached * contestedShare(contender, window) - collided * unopposed);
    cost.attempts += reached;
    cost.contested += contested;
    cost.saved += collided * saved;
    // Those that it counts down beside the others, and those that it sits out after a collision.
    boundaries +=
      (reached * (window + (contender.edca ? 1 : -1))) / 2 - collided * counted + contested * collision * lost;
    collided = contested * collision;
    reached = collided + (reached - collided) * noise;
    window = Math.min(cwMax + 1, 2 * window);
  }
  cost.drop = reached > RARE_STAGE && maxAttempts <= MOST_ATTEMPTS ? reached : 0;
  cost.chance = Math.min(0.9, cost.contested / boundaries);
  return cost;
}

/** The slot boundaries between two busy periods. */
export interface Boundaries {
  /** How often each is reached. The last stands for all later ones too. */
  visits: number[];
  /** Nobody sends at a boundary with probability exp(−intensity). */
  intensities: number[];
}

/** `intensities` has each contender's, all its stations together, at the boundaries from its first on. */
export function boundariesOf({ contenders }: RefinedCell, intensities: readonly number[]): Boundaries {
  let last = 1;
  for (const { firstBoundary } of contenders) last = Math.max(last, firstBoundary);
  const result: Boundaries = { visits: [], intensities: [] };
  let reached = 1;
  let intensity = 0;
  for (let boundary = 0; boundary <= last; boundary++) {
    for (let i = 0; i < contenders.length; i++) {
      if (contenders[i].firstBoundary === boundary) intensity += intensities[i];
    }
    result.visits.push(boundary < last ? reached : reached / -Math.expm1(-intensity));
    result.intensities.push(intensity);
    // The floor keeps a starved category's few boundaries from vanishing altogether.
    reached = Math.max(reached * Math.exp(-intensity), 1e-30);
  }
  return result;
}

export function visitsFrom({ visits }: Boundaries, first: number): number {
  let total = 0;
  for (let boundary = first; boundary < visits.length; boundary++) total += visits[boundary];
  return total;
}

/** The chance that another sends at a boundary from `first` on, when `scale` × (the intensity − `own`) is theirs. */
export function collisionFrom(boundaries: Boundaries, first: number, own = 0, scale = 1): number {
  const { visits, intensities } = boundaries;
  let collided = 0;
  for (let boundary = first; boundary < visits.length; boundary++) {
    collided -= visits[boundary] * Math.expm1(-scale * Math.max(0, intensities[boundary] - own));
  }
  return collided / visitsFrom(boundaries, first);
}
