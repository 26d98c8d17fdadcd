import type { RefinedContender } from './cell.js';
import { headStartAt, slotsLost, type Recovery } from './recovery.js';

/** Stages that are reached less often than this change no result. */
export const RARE_STAGE = 1e-12;
/** With unlimited attempts the stages still end somewhere. */
export const MOST_ATTEMPTS = 2000;

export function contestedShare({ edca }: RefinedContender, window: number): number {
  return edca ? 1 : 1 - 1 / window;
}

/** What one service costs a contender, on average. Each `update` overwrites it. */
export class BackoffCost {
  attempts = NaN;
  /** The attempts that can collide. Under DCF a counter drawn as 0 sends before any other can. */
  contested = NaN;
  /** The chance of such an attempt at a boundary. */
  chance = NaN;
  /** The probability that all its attempts fail. */
  drop = NaN;
  /** The slots of EIFS that its retries cut off. */
  saved = NaN;
  /** The boundaries that it sits out after collisions, for each one that it counts. */
  absence = NaN;

  constructor(
    private readonly contender: RefinedContender,
    private readonly recovery: Recovery,
  ) {}

  /** `collision` is the probability for a contested attempt, and `bystanders` the intensity of those not in it. */
  update(collision: number, bystanders: number): this {
    const { contender, recovery } = this;
    const { cwMin, cwMax, maxAttempts } = contender.rule;
    const noise = contender.exchange.failure;
    const lost = slotsLost(recovery, bystanders);
    const stages = Math.min(maxAttempts, MOST_ATTEMPTS);
    let boundaries = 0;
    let satOut = 0;
    // The probabilities of reaching a stage, and of doing so by a collision.
    let reached = 1;
    let collided = 0;
    let window = cwMin + 1;
    this.attempts = this.contested = this.saved = 0;
    for (let stage = 0; stage < stages && reached > RARE_STAGE; stage++) {
      const { counted, unopposed, saved } = headStartAt(recovery, stage);
      const contested = Math.max(0, reached * contestedShare(contender, window) - collided * unopposed);
      this.attempts += reached;
      this.contested += contested;
      this.saved += collided * saved;
      boundaries += (reached * (window + (contender.edca ? 1 : -1))) / 2 - collided * counted;
      collided = contested * collision;
      satOut += collided * lost;
      reached = collided + (reached - collided) * noise;
      window = Math.min(cwMax + 1, 2 * window);
    }
    this.drop = reached > RARE_STAGE && maxAttempts <= MOST_ATTEMPTS ? reached : 0;
    this.chance = Math.min(0.9, this.contested / (boundaries + satOut));
    this.absence = satOut / boundaries;
    return this;
  }
}
