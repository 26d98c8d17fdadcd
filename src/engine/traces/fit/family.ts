import { sum, type Rows } from '../../numerics/matrices.js';
import { balanced, type Bmap } from '../../traffic/bmap.js';

/** With more batch sizes than this, a full matrix for each would be unreadable, and most of its entries unobserved. */
const MOST_FULL_MATRICES = 10;

/**
 * The BMAPs of one shape, each given by a vector of non-negative parameters: the m × m rates without an arrival (the
 * diagonal is unused), then the m × m rates of each batch size. With many sizes there is one matrix of arrival rates
 * instead, and then, size by size, a weight for each phase that the arrival leaves. A parameter at zero stays there.
 */
export interface Family {
  phases: number;
  /** The batch sizes that occur, in rising order. */
  sizes: number[];
}

export interface Candidate extends Family {
  parameters: Float64Array;
}

/**
 * The log-likelihood's derivative by a parameter is gain − exposure. For a rate, the exposure is the expected time in
 * its phase and rate × gain is the expected number of its transitions, so the M-step multiplies it by gain / exposure.
 */
export interface Expectations {
  gain: Float64Array;
  exposure: Float64Array;
}

export function hasSizeWeights(family: Family): boolean {
  return family.sizes.length > MOST_FULL_MATRICES;
}

/** How many of the parameters are rates. */
export function rateCount(family: Family): number {
  return family.phases ** 2 * (hasSizeWeights(family) ? 2 : family.sizes.length + 1);
}

/** `sizeShares[i][s]` is the probability of the family's size s, for an arrival that leaves phase i. */
export function candidateFrom(sizes: number[], silent: Rows, arriving: Rows, sizeShares: Rows): Candidate {
  const family = { phases: silent.length, sizes };
  const rest = hasSizeWeights(family)
    ? [...arriving.flat(), ...sizes.flatMap((_, s) => sizeShares.map((shares) => shares[s]))]
    : sizes.flatMap((_, s) => arriving.flatMap((row, i) => row.map((rate) => rate * sizeShares[i][s])));
  return { ...family, parameters: Float64Array.from([...silent.flat(), ...rest]) };
}

function weightTotals({ phases, parameters }: Candidate): Float64Array {
  const totals = new Float64Array(phases);
  parameters.subarray(2 * phases ** 2).forEach((weight, index) => (totals[index % phases] += weight));
  return totals;
}

/** D0 and then the matrix of each size, end to end. */
export function flatMatrices(candidate: Candidate): Float64Array {
  const { phases: m, sizes, parameters } = candidate;
  const D = new Float64Array((sizes.length + 1) * m * m);
  D.set(parameters.subarray(0, rateCount(candidate)));
  if (hasSizeWeights(candidate)) {
    const totals = weightTotals(candidate);
    for (let row = 0; row < sizes.length * m; row++) {
      const i = row % m;
      const share = parameters[2 * m * m + row] / (totals[i] || 1);
      for (let j = 0; j < m; j++) D[(m + row) * m + j] = share * parameters[(m + i) * m + j];
    }
  }
  const leaving = new Float64Array(m);
  for (let index = 0; index < D.length; index++) leaving[Math.floor(index / m) % m] += D[index];
  leaving.forEach((rate, i) => (D[i * (m + 1)] = -rate));
  return D;
}

/** The candidate's expectations, from those of the entries of its flat matrices. */
export function expectationsOf(candidate: Candidate, entries: Expectations): Expectations {
  if (!hasSizeWeights(candidate)) return entries;
  const { phases: m, sizes, parameters } = candidate;
  const [gain, exposure] = [entries.gain, entries.exposure].map((byEntry) => {
    const byParameter = new Float64Array(parameters.length);
    byParameter.set(byEntry.subarray(0, 2 * m * m));
    return byParameter;
  });
  const weights = 2 * m * m;
  gain.fill(0, m * m);
  const totals = weightTotals(candidate);
  const arrivals = new Float64Array(m);
  for (let row = 0; row < sizes.length * m; row++) {
    const i = row % m;
    for (let j = 0; j < m; j++) {
      const entryGain = entries.gain[(m + row) * m + j] / (totals[i] || 1);
      gain[(m + i) * m + j] += entryGain * parameters[weights + row];
      gain[weights + row] += entryGain * parameters[(m + i) * m + j];
    }
    arrivals[i] += gain[weights + row] * parameters[weights + row];
  }
  for (let row = 0; row < sizes.length * m; row++) exposure[weights + row] = arrivals[row % m] / (totals[row % m] || 1);
  return { gain, exposure };
}

export function rowsAt(values: Float64Array, m: number, block: number): Rows {
  return Array.from({ length: m }, (_, i) => Array.from(values.subarray((block * m + i) * m, (block * m + i + 1) * m)));
}

/** The rates of all batch sizes together. */
export function arrivalRates(candidate: Candidate): Rows {
  const { phases: m, parameters } = candidate;
  const total = new Float64Array(m * m);
  for (let index = m * m; index < rateCount(candidate); index++) total[index % (m * m)] += parameters[index];
  return rowsAt(total, m, 0);
}

/** For each phase, the probability of each of the family's sizes; all zero for a phase with no arrivals. */
export function sizeShares(candidate: Candidate): Rows {
  const D = flatMatrices(candidate);
  const m = candidate.phases;
  return Array.from({ length: m }, (_, i) => {
    const rates = candidate.sizes.map((_, s) => sum(D.subarray(((s + 1) * m + i) * m, ((s + 1) * m + i + 1) * m)));
    const total = sum(rates) || 1;
    return rates.map((rate) => rate / total);
  });
}

export function bmapOf(candidate: Candidate): Bmap {
  const { phases: m, sizes } = candidate;
  const D = flatMatrices(candidate);
  const zeros = new Float64Array(m * m);
  return balanced(
    Array.from({ length: sizes[sizes.length - 1] + 1 }, (_, k) =>
      k === 0 || sizes.includes(k) ? rowsAt(D, m, sizes.indexOf(k) + 1) : rowsAt(zeros, m, 0),
    ),
  );
}
