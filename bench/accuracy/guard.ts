// The part of each set whose simulated truth is kept as a fixture, so that the tests can hold the models to it.
import type { Case } from './networks.js';
import { SETS } from './sets.js';

/** Each stride shares no factor with the periods of its set, so the part has every family, load and buffer. */
const STRIDES: Record<string, number | undefined> = {
  grid: 7,
  unseen: 5,
  features: 5,
  saturated: 3,
  modern: 7,
  rooms: 5,
};

export const GUARDED_SETS = Object.keys(STRIDES);
export const GUARDED_METRICS = ['delay', 'accessDelay', 'delayP99', 'throughput', 'loss'];

export const fixtureOf = (set: string): string => `test/fixtures/accuracy/${set}.json`;

export function guardedCases(set: string): Case[] {
  const cases = SETS[set]?.() ?? [];
  // Of `rooms`, its first draw.
  return cases.slice(0, set === 'rooms' ? 100 : undefined).filter((_, index) => index % (STRIDES[set] ?? 5) === 0);
}
