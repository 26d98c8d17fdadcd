import { bisect } from '../../../numerics/bisection.js';
import { sum } from '../../../numerics/matrices.js';
import type { Level } from './backlog-chain.js';
import type { Holder } from './ensemble.js';

/** `[rung][phase]`: the share of the time for which a holder's station is like the one solved on that rung. */
export type RungWeights = number[][];

const BISECTIONS = 10;
const MOST_DEVIATIONS = 4;

/**
 * Turns the backlog's distribution into one over the intensity of contention. Independent stations make the backlog
 * vary even at a steady intensity, so only the rest of its variance is put down to the intensity.
 */
export function rungWeightsOf(holders: readonly Holder[], levels: readonly Level[]): RungWeights[] {
  const weights = holders.map(({ ladder, D }) => ladder.map(() => D[0].map(() => 0)));
  for (const level of levels) {
    const { ensemble, states } = level;
    const { mean, kept } = steadinessOf(level);
    for (const { backlog, probability } of states) {
      const rungs = ensemble.rungsAt(ensemble.pointOf(mean + kept * (backlog - mean)));
      ensemble.cohorts.forEach(({ holder, member, phase }, c) => {
        const weight = (probability * ensemble.sizes[c]) / holder.contender.count;
        const rung = rungs[c];
        weights[member][Math.floor(rung)][phase] += weight * (1 - (rung % 1));
        weights[member][Math.ceil(rung)][phase] += weight * (rung % 1);
      });
    }
  }
  return weights;
}

/** How a level's backlog varies. */
export interface Steadiness {
  mean: number;
  deviation: number;
  /** The share of a deviation from the mean that comes from a change in the intensity of contention. */
  kept: number;
}

/** Solves the law of total variance for `kept`. */
export function steadinessOf({ ensemble, states }: Level): Steadiness {
  const total = sum(states.map(({ probability }) => probability));
  const expected = (value: (backlog: number) => number): number =>
    states.reduce((partial, { backlog, probability }) => partial + probability * value(backlog), 0) / total;
  const mean = expected((backlog) => backlog);
  const variance = expected((backlog) => (backlog - mean) ** 2);
  const explainsTooLittle = (kept: number): boolean => {
    const within = expected((backlog) => ensemble.varianceAt(ensemble.pointOf(mean + kept * (backlog - mean))));
    return kept ** 2 * variance + within < variance;
  };
  const { low } = bisect(explainsTooLittle, { low: 0, high: 1 }, { halvings: BISECTIONS });
  return { mean, deviation: Math.sqrt(variance), kept: low };
}

/** The mean backlog of the independent stations among which `backlog` is typical. Chance explains only so much of it. */
export function steadied({ mean, deviation, kept }: Steadiness, backlog: number): number {
  const reach = MOST_DEVIATIONS * deviation;
  return backlog - (1 - kept) * Math.min(Math.max(backlog - mean, -reach), reach);
}
