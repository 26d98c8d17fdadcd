/** Binary exponential backoff. A counter is drawn from 0 … CW, so the papers' W is CW + 1. */
export interface BackoffRule {
  cwMin: number;
  cwMax: number;
  /** May be Infinity. */
  maxAttempts: number;
}

/** Mean counts for one frame whose attempts fail independently. */
export interface Backoff {
  attempts: number;
  /** The slots counted down, over all stages. */
  slots: number;
  /** The probability that every attempt fails. */
  drop: number;
  /** The failed attempts of a frame that is delivered: Najjari's φ, (4.6). */
  failuresIfDelivered: number;
  /** The slots counted down by a frame that is delivered: her δ, (4.7). */
  slotsIfDelivered: number;
}

/** Certainty is moved this far from 1, so that a station that never gets through has long times, not infinite ones. */
export const ALMOST_ONE = 1 - 1e-12;

/** Later stages change no sum. */
const NEGLIGIBLE = 1e-30;

/** The number of values that the counter can take at a stage, counted from 0. */
export function windowAt({ cwMin, cwMax }: BackoffRule, stage: number): number {
  return Math.min((cwMin + 1) * 2 ** stage, cwMax + 1);
}

export function backoffOf(rule: BackoffRule, failure: number): Backoff {
  const p = Math.min(failure, ALMOST_ONE);
  let [attempts, slots, failures, slotsToSuccess, slotsSoFar] = [0, 0, 0, 0, 0];
  let reach = 1;
  for (let stage = 0; stage < rule.maxAttempts && reach > NEGLIGIBLE; stage++) {
    const window = windowAt(rule, stage);
    // With no retry limit, the stages at the largest window are summed as a geometric series.
    const endless = rule.maxAttempts === Infinity && window > rule.cwMax;
    const visits = endless ? reach / (1 - p) : reach;
    const repeats = endless ? p / (1 - p) : 0;
    const counter = (window - 1) / 2;
    slotsSoFar += counter;
    attempts += visits;
    slots += visits * counter;
    failures += visits * (stage + repeats);
    slotsToSuccess += visits * (slotsSoFar + repeats * counter);
    reach = endless ? 0 : reach * p;
  }
  return {
    attempts,
    slots,
    drop: p ** rule.maxAttempts,
    failuresIfDelivered: failures / attempts,
    slotsIfDelivered: slotsToSuccess / attempts,
  };
}

/** The probability that a station with a frame sends in a slot: τ′ = Σ pʲ / Σ pʲ(Wⱼ + 1)/2. */
export function attemptRate({ attempts, slots }: Pick<Backoff, 'attempts' | 'slots'>): number {
  return Math.min(attempts / (attempts + slots), ALMOST_ONE);
}
