// What a queue feels of a traffic: the moment-generating function of its counts, in windows of every length. Its
// logarithm, over θ and the window, is the effective bandwidth.
import { sum } from '../../numerics/matrices.js';
import type { Loop } from './trial-cell.js';

/** One point of that function. */
export interface CountTarget {
  /** The window is the shortest, doubled so many times. */
  doublings: number;
  /** θ, a power of two so that windows share it. */
  tilt: number;
  /** log E exp(θ (count − mean)). */
  cumulant: number;
  weight: number;
}

export interface CountTargets {
  shortest: number;
  /** The mean count in a unit of time. */
  rate: number;
  points: CountTarget[];
}

/** Tilts in units of a window's typical excess. Positive ones see the bursts, and the negative one the lulls. */
const TILTS = [
  { strength: -1.5, weight: 0.5 },
  { strength: 0.5, weight: 1 },
  { strength: 1.2, weight: 1 },
  { strength: 2.4, weight: 0.7 },
];

export function countTargets(loop: Loop, shortest: number, longest: number): CountTargets {
  const rate = sum(loop.batches) / sum(loop.gaps);
  const points: CountTarget[] = [];
  for (let doublings = 0, window = shortest; window <= longest; doublings++, window *= 2) {
    const shares = [...countShares(loop, window)];
    const expected = (of: (excess: number) => number): number =>
      sum(shares.map(([count, share]) => share * of(count - rate * window)));
    const variance = expected((excess) => excess ** 2);
    if (!(variance > 1e-9 * rate * window)) continue;
    // Unlike the standard deviation, this grows to the size of rare bursts, so that no single one decides the mean.
    const excess = Math.sqrt(expected((each) => each ** 4) / variance);
    for (const { strength, weight } of TILTS) {
      const tilt = Math.sign(strength) * 2 ** Math.round(Math.log2(Math.abs(strength) / excess));
      const cumulant = Math.log(expected((each) => Math.exp(tilt * each)));
      if (cumulant > 0 && cumulant < Infinity) points.push({ doublings, tilt, cumulant, weight });
    }
  }
  return { shortest, rate, points };
}

/** The share of the time that a window holds each count, as it slides once round the loop. */
function countShares({ gaps, batches }: Loop, window: number): Map<number, number> {
  const length = sum(gaps);
  const shares = new Map<number, number>();
  let [head, tail, count, now] = [0, 0, 0, window];
  let [enters, leaves] = [gaps[0], gaps[0] + window];
  while (now < length + window) {
    const next = Math.min(enters, leaves, length + window);
    if (next - now > 1e-9 * window) shares.set(count, (shares.get(count) ?? 0) + next - now);
    now = Math.max(now, next);
    if (enters <= leaves) {
      count += batches[head];
      enters += gaps[(head = (head + 1) % gaps.length)];
    } else {
      count -= batches[tail];
      leaves += gaps[(tail = (tail + 1) % gaps.length)];
    }
  }
  const total = sum(shares.values());
  for (const [each, time] of shares) shares.set(each, time / total);
  return shares;
}
