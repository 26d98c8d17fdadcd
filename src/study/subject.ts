import type { CurveRequests, Measurement, RunSettings } from '../engine/measurement.js';
import { byName, type MetricDefinition } from '../engine/metric.js';
import type { ChartSpec, Drawing } from './results.js';

// What a kind of system must provide to be studied. `S` is its plain data, which travels to worker threads.

export type Metric<S> = MetricDefinition<S> & { name: string };

/** The metrics of a table, with only the fields that go into results. */
export function listMetrics<S>(table: Record<string, MetricDefinition<S>>): Metric<S>[] {
  return byName(table).map(([name, { unit, meaning, label, logarithmic, onRequest, curve }]) => ({
    name,
    unit,
    meaning,
    label,
    logarithmic,
    onRequest,
    curve,
  }));
}

export interface Request {
  /** A scalar that is computed on request is asked for by its name, with no arguments. */
  curves: CurveRequests;
  /** Every option of the method, defaults filled in. */
  options: Readonly<Record<string, string>>;
  /** Whether a figure is wanted with this outcome. */
  figure: boolean;
  /** With `figure`, the kinds of figure that the study plots by name. */
  plotted?: readonly string[];
}

export interface Outcome {
  measurements: Measurement[];
  /** Warnings for the user. A message that repeats over a sweep is shown once. */
  warnings?: string[];
  residual?: number;
  figure?: Drawing;
  /** Further ones, of the kinds that `Request.plotted` names. */
  figures?: Drawing[];
}

interface MethodBase<S> {
  name: string;
  meaning: string;
  assumptions: string[];
  /** The kinds of figure that it draws, which `plot` takes by name, each with its meaning. */
  figures?: Record<string, string>;
  /** Written `name { option = choice }`. The first choice is the default. */
  options?: Record<string, { meaning: string; choices: string[] }>;
  /**
   * The assumption or size limit that rules this subject out, as a clause: "it assumes Poisson arrivals, and `cameras`
   * has batches". It runs on every edit, so it must be quick.
   */
  objection?(subject: S): string | undefined;
  /** Whether the subject breaks an assumption so far that the method answers only when it is named. As quick. */
  isUnsuited?(subject: S): boolean;
}

/** Methods refuse by throwing a ModelError. */
export interface AnalyticMethod<S> extends MethodBase<S> {
  solve(subject: S, request: Request): Outcome;
}

export interface SimulatedMethod<S> extends MethodBase<S> {
  simulate(subject: S, settings: RunSettings, request: Request): Outcome;
  /** Roughly the events in one unit of simulated time, for the limit on a study's size. */
  eventRate(subject: S): number;
}

export type Method<S> = AnalyticMethod<S> | SimulatedMethod<S>;

export function isSimulated<S>(method: Method<S>): method is SimulatedMethod<S> {
  return 'simulate' in method;
}

export interface SubjectType<S> {
  /** Unique among the subject types. */
  name: string;
  methods: Method<S>[];
  /** For a study that names no method: of each inner list, the first that applies. */
  defaultMethods: string[][];
  /** The metrics of every subject of this type. */
  metrics: Metric<S>[];
  /** Metrics that the subject itself defines, such as a chain's measures. */
  ownMetrics?(subject: S): Metric<S>[];
  /** Charts of several metrics, which `plot` takes by title. */
  charts?: ChartSpec[];
  /** Figures that need no method, by kind. One stands in while no method has drawn its kind. It must be quick. */
  figures?: Record<string, { meaning: string; draw(subject: S, seed: number): Drawing }>;
  /** For a study with no `plot`. Without it, every scalar metric is drawn. */
  defaultPlots?: string[];
  /** The subjects of its rows besides `total`. */
  parts?(subject: S): string[];
  /** Whether simulated time counts steps, not seconds. */
  countsSteps?(subject: S): boolean;
  /** The measured time of a run, for a study that gives none. */
  defaultDuration(subject: S): number;
  /** How long the system remembers its state, such as its traffic's slowest phase. It sets the automatic warm-up. */
  slowestTime(subject: S): number;
  /** How long its buffers take to fill when it is overloaded, which the warm-up must outlast. */
  fillTime?(subject: S): number;
  /** False where `fillTime` rests on a capacity that may be too low. */
  knowsCapacity?(subject: S): boolean;
}

/** Something to study, as it travels to a worker. */
export interface Subject {
  type: string;
  data: unknown;
}

export function metricsOf<S>(type: SubjectType<S>, subject: S): Metric<S>[] {
  return [...(type.ownMetrics?.(subject) ?? []), ...type.metrics];
}
