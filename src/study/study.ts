import type { Formula } from '../engine/chains/formula.js';
import { ModelError } from '../engine/model-error.js';
import type { RareEvent } from '../engine/rare/splittable.js';
import { ENDLESS_GROWTH } from '../engine/wifi/models/shared/fill-time.js';
import type { Axis, ExpectationResult, Params, Row, StudyResult } from './results.js';
import type { SearchRange } from './search-grid.js';
import type { Method, Subject, SubjectType } from './subject.js';
import { formatQuantity } from './units.js';

// A study as the language hands it to the runner.

/** What is known of a study's result before anything is computed. */
export type StudyHeader = Omit<StudyResult, 'rows' | 'figures' | 'notices' | 'expectations' | 'answers'> & {
  expectations: Pick<ExpectationResult, 'text' | 'metric' | 'line'>[];
};

export interface ChosenMethod {
  /** Its name in the rows. */
  label: string;
  method: Method<unknown>;
  options: Record<string, string>;
}

/** The rows of one metric: of this subject, or else of the subject in hand. */
export interface MetricInput {
  subject?: string;
  metric: string;
}

/** An expression of metrics. The variables of `formula` number `inputs`. */
export interface MetricFormula {
  formula: Formula;
  inputs: MetricInput[];
  unit: string;
  /** As written. */
  text: string;
}

/** A study's `measure`. */
export type Derived = MetricFormula & { name: string };

export interface Comparison {
  operator: '<' | '<=' | '>' | '>=' | '==' | '!=' | '~';
  left: MetricFormula;
  right: MetricFormula;
  /** For `~`, the largest distance from `right`; with `relative`, as a share of it. */
  tolerance?: number;
  relative?: boolean;
}

/** An `expect`, or the condition of a search. */
export type Condition = Comparison | { operator: '&&' | '||'; operands: Condition[] };

export function inputsOf(condition: Condition): MetricInput[] {
  return 'operands' in condition
    ? condition.operands.flatMap(inputsOf)
    : [...condition.left.inputs, ...condition.right.inputs];
}

export interface SimulationPlan {
  duration: number;
  warmup: number;
  seed: number;
  runs: number;
  /** When given, runs are added until the intervals are this tight, relative to their values. */
  precision?: number;
  maxRuns: number;
  rare?: RareEvent;
  /** How long the subject remembers its state. */
  slowestTime: number;
  /** How long its buffers take to fill under overload. */
  fillTime: number;
  /** Otherwise the overload is only suspected, as of cells that may or may not send at once. */
  knowsCapacity: boolean;
}

/** Fewer time scales than this in a run, and its mean is far from normal. */
const SHORTEST_RUN_IN_TIME_SCALES = 30;
/** The share of a run that may pass before the buffers are full. */
const LONGEST_TRANSIENT = 0.05;

export function shortRunWarning(
  { duration, warmup, slowestTime, fillTime, knowsCapacity }: SimulationPlan,
  inSteps: boolean,
): string | undefined {
  const show = (time: number): string => formatQuantity(time, inSteps ? 'steps' : 's', 2);
  // A run itself tells of a buffer that grows.
  if (fillTime === Infinity && knowsCapacity) return ENDLESS_GROWTH;
  if (fillTime < Infinity && fillTime - warmup > LONGEST_TRANSIENT * duration) {
    const buffers = knowsCapacity ? 'The overloaded buffers' : 'The load may exceed the capacity. If so, the buffers';
    return (
      `${buffers} take about ${show(fillTime)} to fill, so after a warm-up of ${show(warmup)} delay and ` +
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
  /** Each after those that it is made of. */
  measures?: Derived[];
  /** Those of a search. */
  objective?: MetricInput;
  condition?: Condition;
}

/** Swept values that make no valid subject, such as a forbidden MCS. The study's other points still run. */
export class InvalidPoint extends ModelError {
  constructor(
    reason: string,
    readonly params: Params,
    /** The subjects that the study's rows have elsewhere. */
    readonly parts: string[],
  ) {
    super(reason);
  }
}

export interface Study {
  header: StudyHeader;
  type: SubjectType<unknown>;
  methods: ChosenMethod[];
  /** The number of points. */
  size: number;
  /** The number of values of each sweep, and last that of the subjects. */
  shape: readonly number[];
  /** The first subject's point in the middle of every sweep, at which figures are drawn. */
  middle: number;
  /** What its search may choose. */
  ranges?: SearchRange[];
  /**
   * Points are built on demand, so a campaign never holds them all. The first sweep varies fastest.
   * `trial` has a position in each of `ranges`. It may throw an InvalidPoint.
   */
  point(index: number, trial?: readonly number[]): Point;
}

export function pointOrFault(study: Study, index: number, trial?: readonly number[]): Point | InvalidPoint {
  try {
    return study.point(index, trial);
  } catch (error) {
    if (error instanceof InvalidPoint) return error;
    throw error;
  }
}

/** The parameters that tell a study's points apart. */
export function sweptAxes({ sweeps }: Pick<StudyResult, 'sweeps'>): Axis[] {
  return sweeps.flatMap((axis) => [axis, ...(axis.paired ?? [])]);
}

/** The parameters that may appear in a row's `params`. */
export function paramAxes(study: Pick<StudyResult, 'sweeps' | 'maximized' | 'search'>): Axis[] {
  return [...sweptAxes(study), ...(study.search?.over ?? (study.maximized ? [study.maximized] : []))];
}

/** The metrics that the study plots, derives, searches by or puts a condition on. */
export function watchedMetrics({ charts, metrics, expectations }: StudyHeader): Set<string> {
  return new Set([
    ...charts.flatMap(({ metrics: plotted, settings }) => (settings?.colour ? [settings.colour] : plotted)),
    ...expectations.map(({ metric }) => metric),
    ...metrics.filter(({ named }) => named).map(({ name }) => name),
  ]);
}

/** Whether a row is drawn in one of the charts. */
export function plottedIn({ charts }: Pick<StudyHeader, 'charts'>): (row: Pick<Row, 'subject' | 'metric'>) => boolean {
  return (row) =>
    charts.some(({ metrics, subject, subjects = subject ? [subject] : undefined, versus }) => {
      const isOwn = subjects?.includes(row.subject) ?? true;
      return (
        (isOwn && metrics.includes(row.metric)) ||
        (versus?.metric === row.metric && (versus.subject ? versus.subject === row.subject : isOwn))
      );
    });
}
