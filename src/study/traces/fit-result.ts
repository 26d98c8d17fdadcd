import type { Candidate } from '../../engine/traces/fit/family.js';
import type { Bmap } from '../../engine/traffic/bmap.js';

export const MODELS = ['bmap', 'map', 'mmpp'] as const;

export interface Fit {
  model: (typeof MODELS)[number];
  candidate: Candidate;
  D: Bmap;
  /** The gaps, or the intervals, that were fitted. */
  samples: number;
  interval?: number;
  /** Of `D` as it stands, from its stationary phase: the total, in natural logarithms, with gaps in seconds. */
  logLikelihood: number;
  converged: boolean;
  /** The log-likelihood of the binned sample at each iteration of the last round. */
  history: number[];
  /** Each number of phases that was tried. */
  tried: { phases: number; bic: number }[];
  warnings: string[];
}
