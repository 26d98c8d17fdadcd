import type { Random } from '../numerics/random.js';

/** One endless stream of batches, stationary from time 0. It stands at its first batch, and allocates nothing. */
export interface ArrivalSampler {
  /** When the batch arrives, in seconds; Infinity if none ever does. */
  readonly time: number;
  readonly frames: number;
  /** The phase until `time`, where the source has a `lookahead`. */
  readonly phaseNow?: number;
  /** Moves on to the next batch. */
  advance(): void;
  /** The payload of a frame of the batch, where the source decides it. */
  bitsOf?(position: number): number;
}

/** Starts one more independent copy of a source. The copies share their tables. */
export type SamplerFactory = (random: Random) => ArrivalSampler;
