import { diagonalRows, dot, scaleRows, sum, sumOfRows, type Rows } from '../numerics/matrices.js';
import { stationaryFromRates } from '../numerics/stationary.js';

/** D0, D1, …: m × m rates per second. Dk holds the transitions that bring a batch of k frames. */
export type Bmap = Rows[];

export function phaseProbabilities(D: Bmap): number[] {
  return stationaryFromRates(sumOfRows(D));
}

/** The mean number of frames a second in each phase, Σ k·Dk·e. */
export function frameRateByPhase(D: Bmap): number[] {
  return D[0].map((_, phase) => sum(D.map((Dk, k) => k * sum(Dk[phase]))));
}

export function frameRate(D: Bmap): number {
  return dot(phaseProbabilities(D), frameRateByPhase(D));
}

/** π(−D0)e, summed from the arrival matrices so that nothing cancels. */
export function batchRate(D: Bmap): number {
  return dot(phaseProbabilities(D), sumOfRows(D.slice(1)).map(sum));
}

/** Sets D0's diagonal so that every row of ΣDk sums to zero. */
export function balanced([D0, ...arrivals]: Bmap): Bmap {
  const leaving = (i: number): number => sum(D0[i].filter((_, j) => j !== i)) + sum(arrivals.map((Dk) => sum(Dk[i])));
  return [D0.map((row, i) => row.map((rate, j) => (i === j ? -leaving(i) : rate))), ...arrivals];
}

/** The diagonal of `switching` is ignored. */
export function bmapFromMmpp(switching: Rows, rates: readonly number[]): Bmap {
  return balanced([switching, diagonalRows(rates)]);
}

export function bmapFromPoisson(rate: number): Bmap {
  return bmapFromMmpp([[0]], [rate]);
}

/** Phase 0 is on. `on` and `off` are mean durations. */
export function bmapFromOnOff(rate: number, on: number, off: number): Bmap {
  const switching = [
    [0, 1 / on],
    [1 / off, 0],
  ];
  return bmapFromMmpp(switching, [rate, 0]);
}

/** The probabilities of batches of 1 … max, each `ratio` times the one before: Najjari (3.54). */
export function geometricBatches(ratio: number, max: number): number[] {
  const largest = ratio > 1 ? max - 1 : 0;
  const weights = Array.from({ length: max }, (_, k) => ratio ** (k - largest));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/**
 * Turns every single arrival into a batch, so a batch of k becomes the sum of k draws.
 * `sizesIn(i)[n]` is the probability of n + 1 frames for an arrival that leaves phase i.
 */
export function withBatches(D: Bmap, sizesIn: (phase: number) => readonly number[]): Bmap {
  const phases = D[0].length;
  const largest = (D.length - 1) * Math.max(...D[0].map((_, phase) => sizesIn(phase).length));
  const result = Array.from({ length: largest + 1 }, (_, k) => scaleRows(D[0], k === 0 ? 1 : 0));
  for (let i = 0; i < phases; i++) {
    let total = [1];
    for (let k = 1; k < D.length; k++) {
      total = convolve(total, [0, ...sizesIn(i)]);
      total.forEach((probability, size) => {
        if (probability > 0) for (let j = 0; j < phases; j++) result[size][i][j] += probability * D[k][i][j];
      });
    }
  }
  return result;
}

function convolve(a: readonly number[], b: readonly number[]): number[] {
  const result = new Array<number>(a.length + b.length - 1).fill(0);
  a.forEach((x, i) => b.forEach((y, j) => (result[i + j] += x * y)));
  return result;
}
