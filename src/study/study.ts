import type { Axis, ExpectationResult, Params, StudyResult } from './results.js';
import type { Method, Subject, SubjectType } from './subject.js';
import { formatQuantity } from './units.js';

// A study as the language hands it to the runner.

/** What is known of a study's result before anything is computed. */
export type StudyHeader = Omit<StudyResult, 'rows' | 'figures' | 'notices' | 'expectations'> & {
  expectations: Pick<ExpectationResult, 'text' | 'metric' | 'line'>[];
};

export interface ChosenMethod {
  /** Its name in the rows. */
  label: string;
  method: Method<unknown>;
  options: Record<string, string>;
}

/** A bound on one metric: an `expect`, or the condition of `maximize`. */
export interface Condition {
  subject?: string;
  metric: string;
  operator: '<' | '<=' | '>' | '>=' | '~';
  value: number;
  /** For `~`, the largest distance from `value`. */
  tolerance: number;
}

export interface SimulationPlan {
  duration: number;
  warmup: number;
  seed: number;
  runs: number;
  /** When given, runs are added until the intervals are this tight, relative to their values. */
  precision?: number;
  maxRuns: number;
  /** How long the subject remembers its state. */
  slowestTime: number;
  /** How long its buffers take to fill under overload. */
  fillTime: number;
}

/** Fewer time scales than this in a run, and its mean is far from normal. */
const SHORTEST_RUN_IN_TIME_SCALES = 30;
/** The share of a run that may pass before the buffers are full. */
const LONGEST_TRANSIENT = 0.05;

export function shortRunWarning(
  { duration, warmup, slowestTime, fillTime }: SimulationPlan,
  inSteps: boolean,
): string | undefined {
  const show = (time: number): string => formatQuantity(time, inSteps ? 'steps' : 's', 2);
  if (fillTime - warmup > LONGEST_TRANSIENT * duration) {
    return (
      `The overloaded buffers take about ${show(fillTime)} to fill, so after a warm-up of ${show(warmup)} delay and ` +
      `loss come out too low. Use a warm-up of ${show(2 * fillTime)}.`
    );
  }
  if (duration >= SHORTEST_RUN_IN_TIME_SCALES * slowestTime) return undefined;
  return (
    `A run of ${show(duration)} is short beside the slowest phase, of about ${show(slowestTime)}, so its intervals ` +
    `may mislead. Use a duration of ${show(SHORTEST_RUN_IN_TIME_SCALES * slowestTime * 1.05)} or more.`
  );
}

/** A curve taken at one argument. `label` is its metric in the rows. */
export interface Probe {
  label: string;
  metric: string;
  at: number;
}

/** One combination of swept values, as plain data. */
export interface Point {
  params: Params;
  subject: Subject;
  simulation: SimulationPlan;
  probes: Probe[];
  expectations: Condition[];
  search?: { low: number; high: number; whole: boolean; condition: Condition };
}

export interface Study {
  header: StudyHeader;
  type: SubjectType<unknown>;
  methods: ChosenMethod[];
  /** The number of points. */
  size: number;
  /** The point in the middle of every sweep, at which figures are drawn. */
  middle: number;
  /**
   * Points are built on demand, so a campaign never holds them all. The first sweep varies fastest.
   * `maximized` is a trial value of the parameter under `maximize`.
   */
  point(index: number, maximized?: number): Point;
}

/** The parameters that tell a study's points apart. */
export function sweptAxes({ sweeps }: Pick<StudyResult, 'sweeps'>): Axis[] {
  return sweeps.flatMap((axis) => [axis, ...(axis.paired ?? [])]);
}

/** The parameters that may appear in a row's `params`. */
export function paramAxes(study: Pick<StudyResult, 'sweeps' | 'maximized' | 'search'>): Axis[] {
  return [...sweptAxes(study), ...(study.search?.over ?? (study.maximized ? [study.maximized] : []))];
}

/** The metrics that the study plots or puts a condition on. */
export function watchedMetrics({ header }: Study, { expectations, search }: Point): Set<string> {
  const conditions = search ? [...expectations, search.condition] : expectations;
  return new Set([...header.charts.flatMap((chart) => chart.metrics), ...conditions.map(({ metric }) => metric)]);
}
