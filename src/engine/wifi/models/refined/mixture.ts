import { bisect } from '../../../numerics/bisection.js';
import type { CellState, Level } from './backlog-chain.js';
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
        addAt(weights[member], Math.min(places[c], lastPlaces[member]), phase, (probability * sizes[c]) / count);
      }
    }
  });
  return weights;
}

/**
 * A second estimate of a class's weights, from the intensity at which the other stations send in each state. It is
 * ill-conditioned for a class that holds the backlog, but shows where the backlog is a poor guide to a light one.
 */
export function directWeightsOf(
  { index, contender, D, grid, intensities }: QueueClass,
  member: number,
  levels: readonly Level[],
  shrinkages: readonly Shrinkage[],
): GridWeights {
  const weights = Array.from(grid, () => new Float64Array(D[0].length));
  const rivalsIn = ({ medium }: CellState): number => {
    if (!medium) return 0;
    let rivals = -medium.activities[index].intensity / contender.count;
    for (const { intensity } of medium.activities) rivals += intensity;
    return rivals;
  };
  levels.forEach(({ productForm: { subclasses, sizes }, states }, h) => {
    let total = 0;
    let weighted = 0;
    for (const state of states) {
      total += state.probability;
      weighted += state.probability * rivalsIn(state);
    }
    const mean = weighted / total;
    for (const state of states) {
      if (state.probability < NEGLIGIBLE) continue;
      const place = positionIn(intensities, mean + shrinkages[h].reliability * (rivalsIn(state) - mean));
      for (let c = 0; c < subclasses.length; c++) {
        if (subclasses[c].member === member)
          addAt(weights, place, subclasses[c].phase, (state.probability * sizes[c]) / contender.count);
      }
    }
  });
  return weights;
}

function addAt(weights: GridWeights, place: number, phase: number, weight: number): void {
  const upper = place - Math.floor(place);
  weights[Math.floor(place)][phase] += weight * (1 - upper);
  weights[Math.ceil(place)][phase] += weight * upper;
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
