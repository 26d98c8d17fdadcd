import { featureCases, saturatedCases } from './features.js';
import { gridCases } from './grid.js';
import type { Case } from './networks.js';
import { randomCases } from './random-cells.js';
import { truthOf, type Estimates } from './truth.js';

export const SETS: Record<string, (() => Case[]) | undefined> = {
  grid: gridCases,
  // The refined model was developed against seed 1. Never look at single cases of this one while changing a model.
  unseen: () => randomCases(2, 120),
  features: featureCases,
  saturated: saturatedCases,
};

/** Half of the error that the refined model's throughput may have on the grid. */
const GRID_THROUGHPUT_NOISE = 0.015;

export function truthIn(set: string, { network }: Case): Estimates {
  return truthOf(network, set === 'grid' ? GRID_THROUGHPUT_NOISE : Infinity);
}
