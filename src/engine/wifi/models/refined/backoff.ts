import type { RefinedCell, RefinedContender } from './cell.js';

/** What one service costs a contender, on average. */
export interface BackoffCost {
  attempts: number;
  /** The attempts that can collide. Under DCF a counter drawn as 0 sends before any other can. */
  contested: number;
  /** The chance of such an attempt at a boundary. */
  chance: number;
  /** The probability that all its attempts fail. */
  drop: number;
}

/** Stages that are reached less often than this change no result. */
export const RARE_STAGE = 1e-12;
/** With unlimited attempts the stages still end somewhere. */
export const MOST_ATTEMPTS = 2000;

export function contestedShare({ edca }: RefinedContender, window: number): number {
  return edca ? 1 : 1 - 1 / window;
}

/** `collision` is the probability for a contested attempt, and `lost` the boundaries that a collision costs. */
export function backoffCost(contender: RefinedContender, collision: number, noise: number, lost: number): BackoffCost {
  const { cwMin, cwMax, maxAttempts } = contender.rule;
  let [attempts, contested, boundaries, reached] = [0, 0, 0, 1];
  let window = cwMin + 1;
  for (let stage = 0; stage < Math.min(maxAttempts, MOST_ATTEMPTS) && reached > RARE_STAGE; stage++) {
    const share = contestedShare(contender, window);
    attempts += reached;
    contested += reached * share;
    // Those that it counts down, and those that it sits out after a collision.
    boundaries += reached * ((window + (contender.edca ? 1 : -1)) / 2 + share * collision * lost);
    reached *= 1 - (1 - share * collision) * (1 - noise);
    window = Math.min(cwMax + 1, 2 * window);
  }
  const drop = reached > RARE_STAGE && maxAttempts <= MOST_ATTEMPTS ? reached : 0;
  return { attempts, contested, drop, chance: Math.min(0.9, contested / boundaries) };
}

/** The slots of its timeout that a collider sits out. A bystander's transmission cuts the wait short. */
export function slotsLost(timeoutSlots: number, bystanders: number): number {
  if (timeoutSlots <= 0 || bystanders < 1e-9) return timeoutSlots;
  return Math.expm1(-bystanders * timeoutSlots) / Math.expm1(-bystanders);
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
  let [reached, intensity] = [1, 0];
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
