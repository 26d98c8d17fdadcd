/** What `simulate { rare = … }` asks for. */
export type RareEvent = { metric: 'loss' } | { metric: 'deadlineMiss'; at: number };

/** A simulation that can be played on from a saved state, each time with fresh random numbers. */
export interface Splittable<State = unknown> {
  readonly now: number;
  /**
   * One entry for each way in which the event can come about. `progress` runs from 0 to 1, where the event is at hand,
   * as a buffer's fill does. `drive` runs from 0 to 1 with what pushes it there, the present rate of the sources.
   */
  readonly progress: Float64Array;
  readonly drive: Float64Array;
  /** Plays one step, and brings `progress` and `drive` up to date. Adds `weight` to `hits[flow]` for each event. */
  step(weight: number, hits: Float64Array): void;
  save(): State;
  /** `progress` and `drive` may be left as they are. */
  restore(state: State): void;
}

/** A system whose rare event is wanted. */
export interface RareProblem {
  /** The frames a second that each flow offers. */
  rates: number[];
  /** A fresh simulation, whose random streams these keys name. */
  start(seed: number, run: number): Splittable;
}

/** Maps the sources' total rate to a drive: from one deviation below its mean, to its peak or ten deviations above. */
export function driveScale(mean: number, variance: number, peak: number): (rate: number) => number {
  const deviation = Math.sqrt(variance);
  const [low, high] = [mean - deviation, Math.min(peak, mean + 10 * deviation)];
  return deviation > 1e-9 * mean ? (rate) => (rate - low) / (high - low) : () => 0;
}
