// The backoff between two successes of a station, in slots. A busy period counts as one slot, as in EDCA.
import { windowAt, type BackoffRule } from '../shared/backoff.js';
import type { Moments } from './shapes.js';

/** The backoffs that end after the same number of failures. */
export interface Round extends Moments {
  probability: number;
}

/** With no retry limit, longer runs of failures count as this long. */
const MOST_ROUNDS = 12;

/** `firstSlots` is the mean of the first stage, which a backoff that ran ahead of the frame shortens. */
export function roundsOf(rule: BackoffRule, failure: number, firstSlots: number): Round[] {
  const rounds: Round[] = [];
  const last = Math.min(rule.maxAttempts, MOST_ROUNDS) - 1;
  let [reach, mean, variance] = [1, 0, 0];
  for (let stage = 0; reach > 0; stage++) {
    const window = windowAt(rule, stage);
    mean += stage === 0 ? firstSlots : (window + 1) / 2;
    variance += (window * window - 1) / 12;
    const further = stage < last && reach * failure > 1e-4 ? reach * failure : 0;
    rounds.push({ probability: reach - further, mean, variance });
    reach = further;
  }
  return rounds;
}

/** A frame's attempts are taken to fail alike, so this share of the failures are its last. */
export function lastFailuresOf({ maxAttempts }: BackoffRule, failure: number): number {
  return maxAttempts < Infinity ? (failure ** (maxAttempts - 1) * (1 - failure)) / (1 - failure ** maxAttempts) : 0;
}

/** The slots that a delivered frame takes, over those that any does, when this share of the frames is dropped. */
export function deliveredSlotsShare(rule: BackoffRule, dropped: number): number {
  if (!(dropped > 1e-6 && rule.maxAttempts < Infinity)) return 1;
  const failure = Math.min(0.999, dropped ** (1 / rule.maxAttempts));
  let [slots, ofDelivered, reach] = [0, 0, 1];
  for (let stage = 0; stage < rule.maxAttempts; stage++, reach *= failure) {
    slots += (windowAt(rule, stage) + 1) / 2;
    ofDelivered += reach * (1 - failure) * slots;
  }
  return ofDelivered / (1 - reach) / (ofDelivered + reach * slots);
}

/** Bianchi's τ: the attempts of a busy station over its slots. Each failure costs it `pause` slots more. */
export function attemptChance(
  rule: BackoffRule,
  failure: number,
  firstSlots = (rule.cwMin + 2) / 2,
  pause = 0,
): number {
  let [attempts, slots, reach, window] = [1, firstSlots, failure, rule.cwMin + 1];
  for (let stage = 1; stage < Math.min(rule.maxAttempts, 4 * MOST_ROUNDS) && reach > 1e-5; stage++) {
    window = Math.min(2 * window, rule.cwMax + 1);
    attempts += reach;
    slots += (reach * (window + 1)) / 2;
    reach *= failure;
  }
  return attempts / (slots + pause * failure * attempts);
}

/**
 * How likely a counter that was just drawn is to end while another queue backs off, relative to one that has run for a
 * while: about a half if the other's backoff is much the shorter. Retries and further stations lengthen that by `moreSlots`.
 */
export function freshHazard(drawn: Contender, other: Contender, moreSlots = 0): number {
  const window = drawn.rule.cwMin + 1;
  const meanSlot = Math.max(0, other.rule.cwMin + other.offset - drawn.offset) / 3 + (2 * moreSlots) / 3;
  return (window + 1) / Math.max(window + 1, 2 * (window - meanSlot));
}

interface Contender {
  rule: BackoffRule;
  offset: number;
}

/** The backoff that follows a departure, when the next frame comes with `hazard` in each slot. */
export interface PostBackoff {
  /** The probability that the counter runs out first. */
  expired: number;
  /** The mean slots that the frame finds left. */
  left: number;
}

export function postBackoffOf({ cwMin }: BackoffRule, hazard: number): PostBackoff {
  const z = Math.max(1e-4, hazard * cwMin);
  const expired = -Math.expm1(-z) / z;
  return { expired, left: cwMin * (0.5 - (1 - expired) / z) };
}
