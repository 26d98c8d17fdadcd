import { BandedChain } from '../numerics/banded-chain.js';
import { sum } from '../numerics/matrices.js';
import type { Bmap } from '../traffic/bmap.js';

/** A finite buffer in the long run. It counts the frames in service, and accepts in part a batch that does not fit. */
export interface BufferSolution {
  /** The share of time with n frames in phase i, at `n * phases + i`. */
  joint: Float64Array;
  /** The share of time with n frames. */
  levels: Float64Array;
  /** The share of time with any frame, summed so that it keeps its digits at light load. */
  busy: number;
  queueLength: number;
  /** Frames a second that find room. */
  acceptedRate: number;
  /** The share of the offered frames that find none. */
  overflow: number;
}

/** Exponential service that may end several frames at once. */
export interface BatchService {
  /** The most frames that leave together. */
  largest: number;
  /** `rates(n)[k - 1]` is the rate at which k of n frames leave together. */
  rates(level: number): ArrayLike<number>;
}

/** BMAP/M/1/K, in time and memory linear in the capacity K. */
export function solveBmapM1K(D: Bmap, serviceRate: number, capacity: number): BufferSolution {
  const rates = [serviceRate];
  return solveBmapBatchM1K(D, { largest: 1, rates: () => rates }, capacity);
}

export function solveBmapBatchM1K(D: Bmap, service: BatchService, capacity: number): BufferSolution {
  const phases = D[0].length;
  const largestBatch = Math.min(D.length - 1, capacity);
  const chain = new BandedChain((capacity + 1) * phases, service.largest * phases, (largestBatch + 1) * phases - 1);
  addArrivals(chain, D, capacity);
  for (let level = 1; level <= capacity; level++) {
    const rates = service.rates(level);
    for (let state = level * phases; state < (level + 1) * phases; state++) {
      for (let k = 1; k <= rates.length; k++) chain.add(state, state - k * phases, rates[k - 1]);
    }
  }
  return summarize(D, chain.solve(), capacity);
}

function addArrivals(chain: BandedChain, D: Bmap, capacity: number): void {
  const phases = D[0].length;
  for (let k = 0; k < D.length; k++) {
    for (let i = 0; i < phases; i++) {
      for (let j = 0; j < phases; j++) {
        const rate = D[k][i][j];
        if (rate <= 0) continue;
        for (let n = 0; n <= capacity; n++) chain.add(n * phases + i, Math.min(n + k, capacity) * phases + j, rate);
      }
    }
  }
}

function summarize(D: Bmap, joint: Float64Array, capacity: number): BufferSolution {
  const phases = D[0].length;
  const batchRates = D.map((Dk) => Dk.map(sum));
  const levels = new Float64Array(capacity + 1);
  let [busy, queueLength, acceptedRate, lostRate] = [0, 0, 0, 0];
  for (let n = 0; n <= capacity; n++) {
    for (let i = 0; i < phases; i++) {
      const probability = joint[n * phases + i];
      levels[n] += probability;
      for (let k = 1; k < D.length; k++) {
        const accepted = Math.min(k, capacity - n);
        acceptedRate += probability * batchRates[k][i] * accepted;
        lostRate += probability * batchRates[k][i] * (k - accepted);
      }
    }
    if (n > 0) busy += levels[n];
    queueLength += n * levels[n];
  }
  const overflow = lostRate > 0 ? lostRate / (acceptedRate + lostRate) : 0;
  return { joint, levels, busy: Math.min(busy, 1), queueLength, acceptedRate, overflow };
}
