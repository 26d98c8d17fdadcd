import { sumOfRows } from '../../numerics/matrices.js';
import { unreachablePair } from '../../numerics/stationary.js';
import { frameRate } from '../../traffic/bmap.js';
import type { Climb } from './em.js';
import {
  arrivalRates,
  bmapOf,
  candidateFrom,
  hasSizeWeights,
  rateCount,
  rowsAt,
  sizeShares,
  type Candidate,
} from './family.js';

/** A parameter that the whole sample is expected to have used less often than this is as good as zero. */
const UNUSED = 0.02;
const DIGITS = 6;

/** The candidate as it is printed: without the transitions that EM was taking to zero, and rounded. */
export function tidied({ candidate, uses }: Climb): Candidate {
  const parameters = candidate.parameters.slice();
  const pruned = { ...candidate, parameters };
  const unused = [...uses.keys()].filter((i) => uses[i] < UNUSED && parameters[i] > 0);
  const m = candidate.phases;
  for (const index of unused.filter((i) => i < rateCount(candidate)).sort((a, b) => uses[a] - uses[b])) {
    parameters[index] = 0;
    const isReducible = unreachablePair(sumOfRows([rowsAt(parameters, m, 0), arrivalRates(pruned)]));
    if (isReducible) parameters[index] = candidate.parameters[index];
  }
  const result = hasSizeWeights(candidate) ? withProbabilities(pruned, uses) : pruned;
  return rounded(result);
}

function rounded(candidate: Candidate): Candidate {
  return { ...candidate, parameters: candidate.parameters.map((value) => Number(value.toPrecision(DIGITS))) };
}

/** The candidate with its time scaled to bring `rate` frames a second, and rounded. */
export function atFrameRate(candidate: Candidate, rate: number): Candidate {
  const factor = rate / frameRate(bmapOf(candidate));
  const parameters = candidate.parameters.map((value, i) => (i < rateCount(candidate) ? factor * value : value));
  return rounded({ ...candidate, parameters });
}

/** Weights that sum to 1 in every phase. A phase keeps its likeliest size, even if it was never used. */
function withProbabilities(candidate: Candidate, uses: Float64Array): Candidate {
  const { phases: m, sizes, parameters } = candidate;
  const kept = sizeShares(candidate).map((shares, i) => {
    const likeliest = shares.indexOf(Math.max(...shares));
    return shares.map((share, s) => {
      if (s === likeliest) return share || 1;
      return uses[rateCount(candidate) + s * m + i] < UNUSED / m ? 0 : share;
    });
  });
  const normalized = kept.map((shares) => {
    const total = shares.reduce((a, b) => a + b);
    return shares.map((share) => share / total);
  });
  return candidateFrom(sizes, rowsAt(parameters, m, 0), arrivalRates(candidate), normalized);
}

/** The parameters that are not zero, and no more than the m² for each batch size that can be told apart. */
export function freeParameters(candidate: Candidate): number {
  const { phases, sizes, parameters } = candidate;
  const used = parameters.filter((value) => value > 0).length - (hasSizeWeights(candidate) ? phases : 0);
  return Math.min(used, phases ** 2 * sizes.length);
}
