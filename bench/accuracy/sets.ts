import { bystanderCases } from './bystanders.js';
import { featureCases, saturatedCases } from './features.js';
import { gridCases } from './grid.js';
import { modernCases } from './modern-cells.js';
import { officeCases } from './modern-offices.js';
import { roomCases } from './modern-rooms.js';
import type { Case } from './networks.js';
import { randomCases } from './random-cells.js';
import { truthOf, truthOfManyRuns, type Estimates } from './truth.js';
import { linkCases, ofdmaCases } from './wifi7-cells.js';

export const SETS: Record<string, (() => Case[]) | undefined> = {
  grid: gridCases,
  // The refined model was developed against seed 1. Never look at single cases of this one while changing a model.
  unseen: () => randomCases(2, 120),
  features: featureCases,
  saturated: saturatedCases,
  modern: () => modernCases(1, 160),
  rooms: () => [...roomCases(5, 100), ...roomCases(6, 50)],
  // Earlier seeds of the next five were used in development. Never change a model for the sake of these cases.
  offices: () => officeCases(3, 120),
  ofdma: () => ofdmaCases(3, 40),
  bystanders: () => bystanderCases(2, 120),
  singleBystanders: () => bystanderCases(3, 100, true),
  links: () => linkCases(3, 50),
};

/** 802.11n and later, for which only `refined` is meant. */
export const MODERN_SETS = ['modern', 'rooms', 'offices', 'bystanders', 'singleBystanders', 'ofdma', 'links'];

/** Half of the error that the refined model's throughput may have on the grid. */
const GRID_THROUGHPUT_NOISE = 0.015;

export function truthIn(set: string, { network }: Case): Estimates {
  if (MODERN_SETS.includes(set)) return truthOfManyRuns(network);
  return truthOf(network, set === 'grid' ? GRID_THROUGHPUT_NOISE : Infinity);
}
