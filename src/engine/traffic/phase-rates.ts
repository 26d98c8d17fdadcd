import { dot, sum } from '../numerics/matrices.js';
import { phaseProbabilities, type Bmap } from './bmap.js';

export interface PhaseRates {
  /** Frames a second in each phase, and the share of the time spent there. */
  rates: number[];
  shares: number[];
  mean: number;
  variance: number;
}

export function phaseRates(D: Bmap): PhaseRates {
  const rates = D[0].map((_, phase) => sum(D.map((Dk, frames) => (frames > 0 ? frames * sum(Dk[phase]) : 0))));
  const shares = phaseProbabilities(D);
  const mean = dot(rates, shares);
  return {
    rates,
    shares,
    mean,
    variance: dot(
      shares,
      rates.map((rate) => (rate - mean) ** 2),
    ),
  };
}
