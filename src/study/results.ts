import type { Activity, FloorPlan, Timeline } from '../engine/wifi/drawings.js';

// The result format, schema 1. Users store it and script against it: add fields, never change one.

/** A swept value: a number in SI units, or the name of a swept traffic, PHY or choice. */
export type ParamValue = number | string;
export type Params = Record<string, ParamValue>;

export interface Row {
  params: Params;
  method: string;
  subject: string;
  /** A metric's name, or a curve at one argument as the study wrote it, such as `delayTail(50 ms)`. */
  metric: string;
  /** The argument of a curve, in SI units. */
  at?: number;
  value: number | null;
  unit: string;
  /** The half-width of the 95% interval, on simulated rows. */
  ci95?: number;
  note?: string;
  /** The runs that were made, when `precision` chose their number. */
  runs?: number;
}

/** Units are SI: `s`, `bit/s`, `bit`, `J`, `W`, `1/s` and the like, or empty for a plain number. */
export interface Axis {
  name: string;
  unit: string;
  /** Whether a logarithmic axis suits it at first sight. */
  logarithmic?: boolean;
  /** What it is, in words for an axis. */
  label?: string;
  /** It takes only whole numbers. */
  discrete?: boolean;
  /** The property that a swept path or parameter sets, and the member that has it, where there is just one. */
  property?: string;
  owner?: string;
  /** In `sweep (x, y)`, the axis of x has here those that change together with it. All are keys of `params`. */
  paired?: Axis[];
}

export interface MetricInfo extends Axis {
  meaning: string;
  /** The x axis of a curve. Absent for a scalar, and for a curve taken at one argument. */
  argument?: Axis;
  /** The study names it, in a plot, a measure, an expectation or a search. */
  named?: true;
  /** It is a `measure` of the study. */
  derived?: true;
}

export interface MethodInfo {
  name: string;
  /** Simulated values are drawn as points with error bars, the others as lines. */
  simulated: boolean;
  assumptions: string[];
  /** The solver's largest residual over the study's points. */
  residual?: number;
}

export interface ChartSpec {
  title: string;
  /** One metric, or several of one unit that share the chart. With none, `title` is the kind of a `Figure`. */
  metrics: string[];
  /** The metrics are the parts of a whole. */
  stacked?: boolean;
  /** Only this subject is drawn; `subjects` where several share the chart. */
  subject?: string;
  subjects?: string[];
  /** The x axis is this metric, at the same point and by the same method; without a subject, of the same subject. */
  versus?: { metric: string; subject?: string };
  /** The x axis is this sweep, and not the first. */
  across?: string;
  settings?: FigureSettings;
}

/** What `plot … { … }` says. Ranges are in SI units. */
export interface FigureSettings {
  /** For `--chart`, and for its file. */
  name?: string;
  title?: string;
  xLabel?: string;
  yLabel?: string;
  xScale?: 'linear' | 'log';
  yScale?: 'linear' | 'log';
  xRange?: [low: number, high: number];
  yRange?: [low: number, high: number];
  /** What the legend calls a method, a subject, a variant or a swept value. */
  series?: Record<string, string>;
  style?: 'lines' | 'bars' | 'steps' | 'heatMap';
  legend?: 'auto' | 'below' | 'none';
  width?: 'column' | 'page';
  /** The metric that colours the stations of a map. */
  colour?: string;
}

export type { FloorPlan, Timeline };
export type TimelineActivity = Activity;

/** A small Markov chain. */
export interface Diagram {
  kind: 'diagram';
  states: { label: string; probability: number }[];
  transitions: { from: number; to: number; label: string }[];
}

export type Drawing = Timeline | Diagram | FloorPlan;
export type Figure = Drawing & { params: Params };

/** Something the user should know about a method's values, with the points that it concerns. */
export interface Notice {
  severity: 'error' | 'warning' | 'info';
  method: string;
  message: string;
  /** The first point at which it arose, and the number of such points. */
  params: Params;
  points: number;
}

export interface ExpectationResult {
  /** As written, without the keyword. */
  text: string;
  metric: string;
  line: number;
  passed: boolean;
  /** The first failure, with the value found. */
  message?: string;
}

/** A study's `minimize` or `maximize`. */
export interface SearchInfo {
  /** As written, with its keyword. */
  text: string;
  goal: 'minimize' | 'maximize';
  /** The parameters that it chooses. The rows are those at the best values, which are in their `params`. */
  over: Axis[];
  /** Absent where the parameter itself is made as large or as small as the condition allows. */
  objective?: { metric: string; subject?: string };
}

/** What a search found, by one method at one point of the sweeps. */
export interface Answer {
  params: Params;
  method: string;
  /** Null when nothing keeps the conditions. Each number in it also has a row, named after its parameter. */
  best: Params | null;
  /** The objective there. */
  value?: number;
  ci95?: number;
  /** The second best, where a simulation cannot tell it from the best. */
  tiedWith?: Params;
  note?: string;
}

export interface SimulationInfo {
  seed: number;
  runs: number;
  duration?: number;
  warmup?: number;
  precision?: number;
  /** The duration and the warm-up count steps, not seconds. */
  inSteps?: true;
}

export interface StudyResult {
  name: string;
  /** The name of what is studied; of several, their names with commas between. */
  of: string;
  /** Where the study is declared; lines count from 1. */
  line: number;
  /** The line that declares each subject of the rows, where it is in the study's own file. */
  subjectLines: Record<string, number>;
  /** The first is the x axis; further ones make series. A study of several subjects has `variant` last. */
  sweeps: Axis[];
  /** The parameter of `maximize`. Its largest value is in the rows' `params`, and in a row of the same name. */
  maximized?: Axis;
  search?: SearchInfo;
  answers?: Answer[];
  methods: MethodInfo[];
  metrics: MetricInfo[];
  charts: ChartSpec[];
  simulation?: SimulationInfo;
  rows: Row[];
  figures: Figure[];
  notices: Notice[];
  expectations: ExpectationResult[];
}

export interface Results {
  schema: 1;
  /** The version of WLAN Lab that computed them. */
  version: string;
  /** What they were computed from: the file's name, its text, the texts it imports, and the `--set` values. */
  scenario?: { file: string; text: string; imports: Record<string, string>; overrides: Record<string, string> };
  studies: StudyResult[];
}
