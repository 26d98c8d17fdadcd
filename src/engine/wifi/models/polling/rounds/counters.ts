// The distribution of a backoff counter, as a vector with a geometric tail.
import { windowAt, type BackoffRule } from '../../shared/backoff.js';

/** Counters from this value on share the last entry, and end with one hazard in each slot. */
export const FAR = 20;

export function noCounters(): Float64Array {
  return new Float64Array(FAR + 1);
}

/** Adds a draw from `window` values, which need not be whole. Returns its weight times its mean slots in the tail. */
export function addDraw(into: Float64Array, weight: number, window: number): number {
  for (let k = 0; k < FAR && k < window; k++) into[k] += (weight * Math.min(1, window - k)) / window;
  const far = (weight * Math.max(0, window - FAR)) / window;
  into[FAR] += far;
  return (far * (window - FAR + 1)) / 2;
}

/** Fills in the draw after a failure, when attempts fail alike. Returns the hazard of its tail. */
export function drawAfterFailure(into: Float64Array, rule: BackoffRule, failure: number): number {
  into.fill(0);
  const stages = Math.min(rule.maxAttempts, 12);
  let [weight, tailSlots] = [(1 - failure) / (1 - failure ** stages), 0];
  for (let stage = 1; stage <= stages; stage++, weight *= failure) {
    tailSlots += addDraw(into, weight, windowAt(rule, stage % rule.maxAttempts));
  }
  return tailSlots > 0 ? Math.min(1, into[FAR] / tailSlots) : 1;
}

/** Writes out the tail: `values` gets the probability of each value, and `beyond` that of it or any greater. */
export function unfold(counters: Float64Array, hazard: number, values: Float64Array, beyond: Float64Array): void {
  let left = counters[FAR];
  for (let k = FAR; k < values.length; k++) {
    beyond[k] = left;
    values[k] = left * hazard;
    left -= values[k];
  }
  for (let k = FAR - 1; k >= 0; k--) {
    values[k] = counters[k];
    beyond[k] = beyond[k + 1] + counters[k];
  }
}
