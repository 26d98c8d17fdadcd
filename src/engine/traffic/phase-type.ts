import { diagonalRows, dot, sum, type Rows } from '../numerics/matrices.js';
import { TransientChain } from '../numerics/transient-chain.js';
import { balanced, type Bmap } from './bmap.js';

/** The time until a Markov chain leaves its stages. Every stage can be reached, and the first can be the start. */
export interface PhaseType {
  initial: number[];
  /** Between stages; the diagonal is zero. */
  rates: Rows;
  exits: number[];
}

/** From the usual (α, T). Stages that are never reached are left out. */
export function phaseTypeFromGenerator(initial: readonly number[], T: Rows): PhaseType {
  const reached = new Set([...initial.keys()].filter((stage) => initial[stage] > 0));
  for (const from of reached) T[from].forEach((rate, to) => rate > 0 && reached.add(to));
  const stages = [...reached];
  return {
    initial: stages.map((stage) => initial[stage] / sum(initial)),
    rates: stages.map((from) => stages.map((to) => (from === to ? 0 : T[from][to]))),
    // What is left of a row that sums to zero is rounding, not an exit.
    exits: stages.map((stage) => (sum(T[stage]) < 1e-14 * T[stage][stage] ? -sum(T[stage]) : 0)),
  };
}

export function erlang(mean: number, stages: number): PhaseType {
  const next = Array.from({ length: stages }, (_, stage) => stage + 1);
  return {
    initial: next.map((to) => +(to === 1)),
    rates: next.map((to) => next.map((_, stage) => (stage === to ? stages / mean : 0))),
    exits: next.map((to) => (to === stages ? stages / mean : 0)),
  };
}

export function hyperexponential(probabilities: readonly number[], means: readonly number[]): PhaseType {
  return phaseTypeFromGenerator(probabilities, diagonalRows(means.map((mean) => -1 / mean)));
}

/** The two branches of equal weight in the mean (Whitt's balanced means) that give this SCV of at least 1. */
export function hyperexponentialFromScv(mean: number, scv: number): PhaseType {
  const rare = 1 / ((scv + 1) * (1 + Math.sqrt((scv - 1) / (scv + 1))));
  return hyperexponential([1 - rare, rare], [mean / (2 * (1 - rare)), mean / (2 * rare)]);
}

/** E[remaining time^order] / order!, from each stage. */
export function remainingMoments({ rates, exits }: PhaseType, order: number): number[] {
  const stages = new TransientChain(rates, exits);
  let moments = exits.map(() => 1);
  for (let k = 0; k < order; k++) moments = stages.rewardFrom(moments);
  return moments;
}

export function phaseTypeMoment(time: PhaseType, order: number): number {
  let moment = dot(time.initial, remainingMoments(time, order));
  for (let k = 2; k <= order; k++) moment *= k;
  return moment;
}

/** Single arrivals, with independent gaps of this distribution. */
export function bmapFromRenewal({ initial, rates, exits }: PhaseType): Bmap {
  return balanced([rates, exits.map((exit) => initial.map((share) => exit * share))]);
}
