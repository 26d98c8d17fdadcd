/** All that is known of a metric of the subjects `S`. Each kind of subject has one table of these, by name. */
export interface MetricDefinition<S> {
  /** In SI, such as `bit/s`; empty for a plain number. */
  unit: string;
  meaning: string;
  /** In words, for an axis: "Mean delay". */
  label?: string;
  /** A scalar that is computed only when the request's curves have its name. */
  onRequest?: true;
  /** Whether a logarithmic axis suits it at first sight. */
  logarithmic?: boolean;
  /** Makes it a curve: `plot name` draws it over `grid`, and `name(x)` is a scalar at any x. */
  curve?: {
    name: string;
    label?: string;
    /** Its argument is a count. */
    discrete?: true;
    unit: string;
    logarithmic?: boolean;
    /** `duration` is the measured time of a run. */
    grid(subject: S, duration?: number): number[];
    /** A sample path: it is taken from the first run, not averaged. */
    firstRunOnly?: boolean;
  };
}

/** `Object.entries`, with the names' type kept. */
export function byName<Name extends string, Value>(values: Partial<Record<Name, Value>>): [Name, Value][] {
  return Object.entries(values) as [Name, Value][];
}
