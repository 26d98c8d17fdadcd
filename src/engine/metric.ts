/** All that is known of a metric of the subjects `S`. Each kind of subject has one table of these, by name. */
export interface MetricDefinition<S> {
  /** In SI, such as `bit/s`; empty for a plain number. */
  unit: string;
  meaning: string;
  /** Whether a logarithmic axis suits it at first sight. */
  logarithmic?: boolean;
  /** Makes it a curve: `plot name` draws it over `grid`, and `name(x)` is a scalar at any x. */
  curve?: {
    name: string;
    unit: string;
    logarithmic?: boolean;
    grid(subject: S): number[];
    /** A sample path: it is taken from the first run, not averaged. */
    firstRunOnly?: boolean;
  };
}

/** `Object.entries`, with the names' type kept. */
export function byName<Name extends string, Value>(values: Partial<Record<Name, Value>>): [Name, Value][] {
  return Object.entries(values) as [Name, Value][];
}
