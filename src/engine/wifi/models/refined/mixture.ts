import { bisect } from '../../../numerics/bisection.js';
import type { Level } from './backlog-chain.js';
import { column, positionIn } from './lattice.js';
import type { QueueClass } from './product-form.js';

/** `[point][phase]`: the share of the time for which a class's station is like the one solved at that grid point. */
export type GridWeights = Float64Array[];

const NEGLIGIBLE = 1e-14;
const BISECTIONS = 10;
const MOST_DEVIATIONS = 4;

/**
 * Turns the backlog's distribution into one over the intensity of contention, for each class. `slowest` has the service
 * time of each in a saturated cell, which no intensity can exceed.
 */
export function gridWeightsOf(
  classes: readonly QueueClass[],
  levels: readonly Level[],
  shrinkages: readonly Shrinkage[],
  slowest: readonly number[] = classes.map(() => Infinity),
): GridWeights[] {
  const weights = classes.map(({ grid, D }) => Array.from(grid, () => new Float64Array(D[0].length)));
  const lastPlaces = classes.map(({ grid }, member) =>
    positionIn(
      column(grid, ({ serviceTime }) => serviceTime),
      slowest[member],
    ),
  );
  levels.forEach(({ productForm, states }, h) => {
    const { subclasses, sizes } = productForm;
    const { mean, reliability } = shrinkages[h];
    for (const { backlog, probability } of states) {
      if (probability < NEGLIGIBLE) continue;
      const places = productForm.placesAt(mean + reliability * (backlog - mean));
      for (let c = 0; c < subclasses.length; c++) {
        const { count, member, phase } = subclasses[c];
        const weight = (probability * sizes[c]) / count;
        const place = Math.min(places[c], lastPlaces[member]);
        const upper = place - Math.floor(place);
        weights[member][Math.floor(place)][phase] += weight * (1 - upper);
        weights[member][Math.ceil(place)][phase] += weight * upper;
      }
    }
  });
  return weights;
}

/** What each grid point adds to a station's mean queue. */
export function framesByPoint({ grid }: QueueClass, weights: GridWeights): number[] {
  return grid.map(({ phases }, point) => phases.reduce((total, { mean }, j) => total + mean * weights[point][j], 0));
}

/** How a level's backlog varies. */
export interface Shrinkage {
  mean: number;
  deviation: number;
  /** The share of its variance that comes from changes in the intensity of contention, and so its regression on it. */
  reliability: number;
}

/**
 * Independent stations make the backlog vary even at a steady intensity, so only the rest of its variance is put down
 * to the intensity. This solves the law of total variance for that share.
 */
export function shrinkageOf({ productForm, states }: Level): Shrinkage {
  let total = 0;
  let mean = 0;
  let variance = 0;
  for (const { probability } of states) total += probability;
  for (const { backlog, probability } of states) mean += (probability / total) * backlog;
  for (const { backlog, probability } of states) variance += (probability / total) * (backlog - mean) ** 2;
  const explainsTooLittle = (kept: number): boolean => {
    let within = 0;
    for (const { backlog, probability } of states)
      if (probability > NEGLIGIBLE * total)
        within += probability * productForm.varianceAt(mean + kept * (backlog - mean));
    return kept ** 2 * variance + within / total < variance;
  };
  const { low } = bisect(explainsTooLittle, { low: 0, high: 1 }, { halvings: BISECTIONS });
  return { mean, deviation: Math.sqrt(variance), reliability: low ** 2 };
}

/** The mean backlog of the independent stations among which `backlog` is typical. Chance explains only so much of it. */
export function shrunk({ mean, deviation, reliability }: Shrinkage, backlog: number): number {
  const reach = MOST_DEVIATIONS * deviation;
  return backlog - (1 - Math.sqrt(reliability)) * Math.min(Math.max(backlog - mean, -reach), reach);
}
