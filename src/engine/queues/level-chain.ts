import { BandedChain } from '../numerics/banded-chain.js';
import { MatrixSeries } from '../numerics/matrix-series.js';

/**
 * A Markov chain of M/G/1 type: its level falls by at most one at a time. The blocks are square and of one size, and
 * hold rates or probabilities. Moves from a state to itself are ignored, so level 0 may hold rates while the others
 * hold probabilities; a weight is then a time at level 0, and a number of visits elsewhere. The first phase of level 0
 * must be reachable from every state.
 */
export interface LevelChain {
  /** Term k leads from level 0 to level k. */
  boundary: MatrixSeries;
  /** Term k leads from level n ≥ 1 to level n + k − 1. */
  repeating: MatrixSeries;
}

/** The numbers that `solveFiniteLevels` stores. Its time is about this times twice the phases. */
export function finiteLevelsSize(phases: number, terms: number, top: number): number {
  return (top + 1) * phases ** 2 * (Math.min(terms, top + 1) + 2);
}

/**
 * The stationary vector, a term for each level, when moves from level 0 stop at level `top`, and other moves at
 * `repeatingTop`. That is `top` − 1 for a buffer watched at the starts of services. It never subtracts, and takes time
 * linear in the number of levels.
 */
export function solveFiniteLevels({ boundary, repeating }: LevelChain, top: number, repeatingTop = top): MatrixSeries {
  const phases = repeating.rows;
  const rise = Math.min(Math.max(boundary.length - 1, repeating.length - 2), top);
  const chain = new BandedChain((top + 1) * phases, 2 * phases - 1, (rise + 1) * phases - 1);
  const addMoves = (from: number, lowest: number, highest: number, blocks: MatrixSeries, tails: MatrixSeries): void => {
    for (let k = 0; k < blocks.length && lowest + k <= highest; k++) {
      const { data } = lowest + k < highest ? blocks : tails;
      for (let i = 0, next = k * blocks.area; i < phases; i++) {
        for (let j = 0; j < phases; j++) chain.add(from * phases + i, (lowest + k) * phases + j, data[next++]);
      }
    }
  };
  addMoves(0, 0, top, boundary, boundary.tails());
  const tails = repeating.tails();
  for (let level = 1; level <= top; level++) addMoves(level, level - 1, repeatingTop, repeating, tails);
  return new MatrixSeries(top + 1, 1, phases, chain.solve());
}
