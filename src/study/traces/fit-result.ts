import type { Candidate } from '../../engine/traces/fit/family.js';
import type { Verdict } from '../../engine/traces/predict/verdict.js';
import type { Bmap } from '../../engine/traffic/bmap.js';
import type { PictureSource } from '../../engine/traffic/pictures.js';

export const MODELS = ['bmap', 'map', 'mmpp'] as const;

/** With `model`, `phases` or `interval` the fit is by likelihood. Otherwise queueing chooses among the families. */
export interface FitOptions {
  model?: (typeof MODELS)[number];
  /** By BIC when absent. */
  phases?: number;
  maxBatch?: number;
  /** Fit the counts in intervals of this many seconds, not the gaps. */
  interval?: number;
  starts?: number;
  seed?: number;
}

/** A BMAP by the likelihood of the gaps, a BMAP by the counts in windows of many lengths, or periodic pictures. */
export type FamilyName = 'likelihood' | 'multiscale' | 'pictures';

export interface Fit {
  model: (typeof MODELS)[number];
  family: FamilyName;
  verdict: Verdict;
  /** Where pictures were chosen. `D` is then the best BMAP, and `standInVerdict` judges it. */
  pictures?: PictureSource;
  standInVerdict?: Verdict;
  /** Where queueing chose: the least prediction error in each family. Errors below 1 are within the tolerances. */
  compared?: { family: FamilyName; error: number }[];
  candidate: Candidate;
  D: Bmap;
  /** The gaps, or the intervals, that were fitted. */
  samples: number;
  interval?: number;
  /** Of `D` as it stands, from its stationary phase: the total, in natural logarithms, with gaps in seconds. */
  logLikelihood: number;
  /** This and the next two are of the fit by likelihood, also where another family was chosen. */
  converged: boolean;
  /** The log-likelihood of the binned sample at each iteration of the last round. */
  history: number[];
  /** Each number of phases that was tried. */
  tried: { phases: number; bic: number }[];
  notes: string[];
  warnings: string[];
}
