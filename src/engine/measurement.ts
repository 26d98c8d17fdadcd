/** The subject that stands for the whole system. */
export const TOTAL = 'total';

/** One value that a solver or one simulation run found, in SI units. */
export interface Measurement<Name extends string = string> {
  /** A part of the system, such as a station group, or `TOTAL`. */
  subject: string;
  metric: Name;
  /** Null when the value does not exist; `note` then says why. */
  value: number | null;
  /** The argument, when the metric is a curve. */
  at?: number;
  note?: string;
  /** For a simulated probability, the number of trials behind it. A run that saw no event then yields an upper bound. */
  trials?: number;
  /** It was estimated by splitting, so the runs' values are skewed, and a zero is a failure. */
  isSplit?: true;
  /** Of an offered load: the mean square by which it missed its true mean in each of the run's `loadWindows`. */
  swing?: number;
}

/** For each curve that is wanted, by metric name, the arguments at which to evaluate it. */
export type CurveRequests = Readonly<Record<string, readonly number[] | undefined>>;

/** One independent simulation run. Times are in seconds, or in steps for a discrete-time chain. */
export interface RunSettings {
  /** The measured time, after the warm-up. */
  duration: number;
  warmup: number;
  seed: number;
  /** Counts from 0. With `seed`, it alone decides the random numbers, so all points of a sweep share them. */
  run: number;
  /** Asks for the `swing` of the offered load over this many windows. */
  loadWindows?: number;
}
