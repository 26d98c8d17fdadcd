import { leastSquares } from '../../numerics/least-squares.js';
import { dot } from '../../numerics/matrices.js';
import { stationaryFromRates } from '../../numerics/stationary.js';
import type { LevelChain } from './levels.js';
import type { SquareMatrix } from './square-matrix.js';
import type { CountTargets } from './window-counts.js';

/** How a family of models turns a chain of levels into counts. */
export interface CountModel {
  /** No switching rate reaches this. Faster ones would change no count, and only slow a simulation down. */
  fastest: number;
  /** The stationary probabilities of its phases, from those of the levels. */
  phaseShares(levelShares: number[]): number[];
  /** For a tilt θ: E[exp(θ·count); the phase at the end], over the shortest window, by the phase at its start. */
  tilted(chain: LevelChain): (tilt: number) => SquareMatrix;
}

/** The cost of moving a rate from its start by a factor of e. It settles the rates that the targets leave open. */
const PULL = 0.015;
const SEARCH = { iterations: 14, tolerance: 0.02, longestStep: 1.5 };
/** Stands for the residual of a model whose counts overflow. */
const FAR = 50;

/** Moves the chain's rates until its counts are like the trace's in every window. The mean rate is kept exactly. */
export function matchedToCounts(start: LevelChain, model: CountModel, targets: CountTargets): LevelChain {
  const { rate, shortest, points } = targets;
  const tilts = [...new Set(points.map(({ tilt }) => tilt))];
  const pointsByTilt = tilts.map((tilt) => points.filter((point) => point.tilt === tilt));

  const chainAt = (logFactors: number[]): LevelChain & { shares: number[] } => {
    let next = 0;
    const moved = (row: number[]): number[] => row.map((value) => value && value * Math.exp(logFactors[next++]));
    const switching = start.switching.map((row) => moved(row).map((each) => each / (1 + each / model.fastest)));
    const rates = moved(start.rates);
    const shares = stationaryFromRates(switching);
    const factor = rate / dot(shares, rates);
    return { switching, rates: rates.map((each) => each * factor), shares };
  };

  const residualsAt = (logFactors: number[]): number[] => {
    const chain = chainAt(logFactors);
    const [phaseShares, matrixAt] = [model.phaseShares(chain.shares), model.tilted(chain)];
    const misses = tilts.flatMap((tilt, index) => {
      const matrix = matrixAt(tilt);
      let done = 0;
      return pointsByTilt[index].map(({ doublings, cumulant, weight }) => {
        for (; done < doublings; done++) matrix.square();
        const modelled = matrix.logTotalFrom(phaseShares) - tilt * rate * shortest * 2 ** doublings;
        const miss = Math.log(modelled / cumulant);
        // It grows more slowly when large, so that a window which the family cannot match does not spoil the others.
        return Number.isFinite(miss) ? (weight * Math.asinh(2 * miss)) / 2 : FAR;
      });
    });
    return [...misses, ...logFactors.map((each) => PULL * each)];
  };

  const origin = [...start.switching.flat(), ...start.rates].filter(Boolean).map(() => 0);
  const { switching, rates } = chainAt(start.rates.length > 1 ? leastSquares(residualsAt, origin, SEARCH) : origin);
  return { switching, rates };
}
