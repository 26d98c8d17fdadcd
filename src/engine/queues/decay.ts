import { bisect } from '../numerics/bisection.js';
import { dot, sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { TransientChain } from '../numerics/transient-chain.js';
import type { Bmap } from '../traffic/bmap.js';
import { serviceMoment, type PhaseTypeService, type Service } from './queue.js';

/** The bisections that reach the last digit. */
const FULL_PRECISION = 62;

/** How the tails of an unlimited buffer fall. Both are zero at a load of 1 or more. */
export interface Decay {
  /** η in P(delay > t) ~ exp(−η·t). */
  perSecond: number;
  /** ln z in P(length > n) ~ z⁻ⁿ, where z is the least root above 1 of det(zI − A(z)). */
  perFrame: number;
}

/**
 * With h(θ) = E[exp(θ·service)], the root is z = h(η) where η is the dominant eigenvalue of D(z). Below the root,
 * θI − D(h(θ)) is an M-matrix, which its elimination tells without forming z − 1 by subtraction.
 */
export function tailDecay(D: Bmap, service: Service, bisections = FULL_PRECISION): Decay {
  const arrivals = MatrixSeries.from(D);
  const perSecond = largestRate(service, (rate) => tiltedPhases(arrivals, service, rate).decays, bisections);
  return { perSecond, perFrame: Math.log1p(growth(service, perSecond).excess) };
}

/** The decay rate of the service time's own tail. */
export function serviceDecay(service: PhaseTypeService): number {
  return largestRate(service, (rate) => growth(service, rate).excess < Infinity, FULL_PRECISION);
}

/** c in P(length > n) ~ c·z⁻ⁿ: the residue of Y(z) = (z − 1)·y0·A(z)·(zI − A(z))⁻¹. `idle` is y0. */
export function lengthTailFactor(D: Bmap, service: Service, decay: Decay, idle: ArrayLike<number>): number {
  const arrivals = MatrixSeries.from(D);
  // The matrix is singular but for rounding, so a few inverse iterations give its null vectors.
  const tilted = tiltedPhases(arrivals, service, decay.perSecond);
  const normalized = (vector: number[]): number[] => vector.map((value) => value / sum(vector));
  let left = D[0].map(() => 1);
  let right = left;
  for (let i = 0; i < 4; i++)
    [left, right] = [normalized(tilted.timeAfter(left)), normalized(tilted.rewardFrom(right))];
  const slopeOfD = arrivals.total((k) => k * Math.exp(capped((k - 1) * decay.perFrame)));
  const overlap = dot(left, right);
  const slopeOfRoot = dot(MatrixSeries.row(left).times(slopeOfD).data, right) / overlap;
  return dot(idle, right) / overlap / (growth(service, decay.perSecond).slope * slopeOfRoot - 1);
}

/** The largest rate for which `holds` is true, by bisection of its logarithm; zero if there is none. */
function largestRate(service: Service, holds: (rate: number) => boolean, bisections: number): number {
  const scale = 1 / serviceMoment(service, 1);
  const floor = 1e-40 * scale;
  const { low } = bisect(holds, { low: floor, high: 1e4 * scale }, { halvings: bisections, scale: 'logarithmic' });
  return low > floor ? low : 0;
}

/** An infinite weight would turn the zeros of D into NaN. */
function capped(exponent: number): number {
  return Math.min(exponent, 680);
}

function tiltedPhases(D: MatrixSeries, service: Service, rate: number): TransientChain {
  const tilt = Math.log1p(growth(service, rate).excess);
  const gains = D.rowSums().total((k) => Math.expm1(capped(k * tilt))).data;
  const exits = gains.map((gain) => rate - gain);
  return new TransientChain(D.total((k) => Math.exp(capped(k * tilt))).toRows(), exits);
}

/** h(θ) − 1, which is infinite where h diverges, and h′(θ). */
function growth(service: Service, rate: number): { excess: number; slope: number } {
  if (service.kind === 'discrete') {
    const mean = (of: (time: number) => number): number => dot(service.probabilities, service.times.map(of));
    return { excess: mean((time) => Math.expm1(rate * time)), slope: mean((time) => time * Math.exp(rate * time)) };
  }
  const { initial, rates, exits } = service;
  const tiltedExits = exits.map((exit) => exit - rate);
  const stages = new TransientChain(rates, tiltedExits);
  if (!stages.decays) return { excess: Infinity, slope: Infinity };
  const times = stages.timeAfter(initial);
  return { excess: rate * sum(times), slope: dot(times, stages.rewardFrom(exits)) };
}
