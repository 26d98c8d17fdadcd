import type { NetworkMeasurement } from '../../metrics.js';

/** What an analytic model makes of a network. */
export interface Solution {
  measurements: NetworkMeasurement[];
  warnings: string[];
  /** The relative change that one more iteration would make. */
  residual: number;
}

/** A model as its paper has it, or with a later correction. */
export type Variant = 'original' | 'corrected';
