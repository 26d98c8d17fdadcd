import { sum } from '../../../numerics/matrices.js';
import type { Level } from './backlog-chain.js';
import { between, type Holder } from './ensemble.js';

/** `[rung][phase]`: the share of the time for which a holder's station is like the one solved on that rung. */
export type RungWeights = number[][];

const BISECTIONS = 14;

/**
 * Turns the backlog's distribution into one over the intensity of contention. Independent stations make the backlog
 * vary even at a steady intensity, so only the rest of its variance is put down to the intensity.
 */
export function rungWeightsOf(holders: readonly Holder[], levels: readonly Level[]): RungWeights[] {
  const weights = holders.map(({ ladder, D }) => ladder.map(() => D[0].map(() => 0)));
  for (const level of levels) {
    const { ensemble, states } = level;
    const steadied = steadying(level);
    for (const { backlog, probability } of states) {
      const point = ensemble.pointOf(steadied(backlog));
      ensemble.cohorts.forEach(({ holder, member, phase, rungs }, c) => {
        const weight = (probability * ensemble.sizes[c]) / holder.contender.count;
        const rung = between(rungs, point);
        weights[member][Math.floor(rung)][phase] += weight * (1 - (rung % 1));
        weights[member][Math.ceil(rung)][phase] += weight * (rung % 1);
      });
    }
  }
  return weights;
}

/** Shrinks backlogs towards their mean until the law of total variance holds. */
function steadying({ ensemble, states }: Level): (backlog: number) => number {
  const total = sum(states.map(({ probability }) => probability));
  const expected = (value: (backlog: number) => number): number =>
    states.reduce((partial, { backlog, probability }) => partial + probability * value(backlog), 0) / total;
  const mean = expected((backlog) => backlog);
  const variance = expected((backlog) => (backlog - mean) ** 2);
  let [low, high] = [0, 1];
  for (let i = 0; i < BISECTIONS; i++) {
    const kept = (low + high) / 2;
    const within = expected((backlog) => ensemble.varianceAt(ensemble.pointOf(mean + kept * (backlog - mean))));
    if (kept ** 2 * variance + within < variance) low = kept;
    else high = kept;
  }
  return (backlog) => mean + low * (backlog - mean);
}
