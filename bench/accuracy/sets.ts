import { featureCases, saturatedCases } from './features.js';
import { gridCases } from './grid.js';
import { modernCases } from './modern-cells.js';
import { roomCases } from './modern-rooms.js';
import type { Case } from './networks.js';
import { randomCases } from './random-cells.js';
import { truthOf, truthOfManyRuns, type Estimates } from './truth.js';

export const SETS: Record<string, (() => Case[]) | undefined> = {
  grid: gridCases,
  // The refined model was developed against seed 1. Never look at single cases of this one while changing a model.
  unseen: () => randomCases(2, 120),
  features: featureCases,
  saturated: saturatedCases,
  modern: () => modernCases(1, 160),
  // Single cases of this one were looked at once, to find regimes that need a note. Never look at those of the next.
  rooms: () => roomCases(5, 100),
  unseenRooms: () => roomCases(6, 50),
};

/** 802.11n, ac and ax, for which only `refined` is meant. */
export const MODERN_SETS = ['modern', 'rooms', 'unseenRooms'];

/** Half of the error that the refined model's throughput may have on the grid. */
const GRID_THROUGHPUT_NOISE = 0.015;

export function truthIn(set: string, { network }: Case): Estimates {
  if (MODERN_SETS.includes(set)) return truthOfManyRuns(network);
  return truthOf(network, set === 'grid' ? GRID_THROUGHPUT_NOISE : Infinity);
}
