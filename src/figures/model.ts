import type { ExpectationResult, FigureSettings, Notice, Params } from '../study/results.js';

// Results made ready to draw. The panel and every exporter draw from these types, and compute nothing themselves.

export interface Colour {
  light: string;
  dark: string;
}

export type Marker = 'circle' | 'square' | 'triangle' | 'diamond' | 'wedge' | 'cross' | 'plus' | 'star';

/** Between two points a line holds the first value, jumps to the second at once, or changes in the middle. */
export type Step = 'hold' | 'jump' | 'middle';

export interface Style {
  colour: Colour;
  /** Joins the points, with this dash pattern in points; empty for a solid line. */
  dash?: number[];
  /** The line only leads the eye from one simulated point to the next. */
  thin?: boolean;
  step?: Step;
  marker?: Marker;
  /** Of many points, only every so many get a marker and an interval. */
  markEvery?: number;
  hollow?: boolean;
  /** The opacity of a bar's filling, which tells bars apart without colour. */
  tint?: number;
  faded?: boolean;
}

/** Coordinates are in the units of the axes; on an axis of categories, they are indices. */
export interface Point {
  x: number;
  y: number | null;
  /** The half-width of the 95% interval. Where `y` is 0, it is an upper bound. */
  ci?: number;
  /** The same for `x`, where that is a metric too. */
  xCi?: number;
  /** Where a span ends. */
  end?: number;
  /** The part of its lane that a span fills, from 0 to 1. */
  band?: [number, number];
  /** What `x` does not say of where the point is. */
  place?: string;
  note?: string;
  /** On a model's value that the reference contradicts: by how much, in words. */
  disagreement?: string;
}

export interface Series {
  label: string;
  /** The labels of the legend entries that show and hide it. */
  keys: string[];
  style: Style;
  points: Point[];
  /** Where it lies on the sweeps that are not the x axis, in SI units. */
  params?: Params;
  /** Its notes are doubts about its values. */
  isModel?: boolean;
  /** The area below it is shaded. */
  shaded?: boolean;
  /** The line of the scenario that it comes from, counted from 1. */
  line?: number;
}

export interface LegendEntry {
  label: string;
  style: Style;
  /** It stands for a group of series, and not for a method. */
  isGroup?: boolean;
}

export interface ChartAxis {
  /** The parameter or metric, as the scenario writes it. */
  name: string;
  /** The same in words. */
  label: string;
  /** As shown, such as `ms`. */
  unit: string;
  /** The SI value of one such unit. */
  size: number;
  logarithmic: boolean;
  /** The extent on a logarithmic scale. Absent where the axis cannot be one. */
  logRange?: [number, number];
  /** An extent that the scenario sets, or that the user has zoomed to. */
  range?: [number, number];
  categories?: string[];
  /** Every value is a whole number, so every tick should be. */
  integer?: boolean;
}

export interface Titled {
  title: string;
  /** What sets it apart from the other charts of its figure. */
  variant: string;
  /** A title from the scenario, which is drawn above it. */
  heading?: string;
  /** It spans both columns of a page. */
  wide?: boolean;
  /** What a reader should know and cannot see: why values are missing, and what a model doubts. */
  remarks?: Remark[];
}

export interface Remark {
  severity: 'warning' | 'info';
  text: string;
}

export interface Plot extends Titled {
  /** A `region` is shaded below a curve. `spans` are horizontal bars from `x` to `end`. */
  kind: 'curves' | 'region' | 'bars' | 'stack' | 'spans';
  x: ChartAxis;
  y: ChartAxis;
  series: Series[];
  legend: LegendEntry[];
  /** By default the legend takes an empty corner, if there is one. */
  legendPlace?: FigureSettings['legend'];
}

/** A metric over two sweeps. Both axes are of categories, and `colour` has a `range`. */
export interface HeatMap extends Titled {
  kind: 'heatMap';
  x: ChartAxis;
  y: ChartAxis;
  colour: ChartAxis;
  tiles: { x: number; y: number; value: number | null; text: string; tip: string }[];
}

/** Nodes on a floor. Without axes, their positions mean nothing. */
export interface FloorChart extends Titled {
  kind: 'map';
  axes?: { x: ChartAxis; y: ChartAxis };
  colour?: ChartAxis;
  nodes: { at: Position; label?: string; accessPoint: boolean; value?: number; tip: string }[];
  /** Pairs of indices of nodes. */
  flows: [number, number][];
  hidden: [number, number][];
  walls: [Position, Position][];
}

export type Position = [x: number, y: number];

/** A state diagram, laid out in pixels with y pointing down. */
export interface Graph extends Titled {
  kind: 'graph';
  width: number;
  height: number;
  radius: number;
  colour: Colour;
  /** `shade` is the opacity of the fill, which grows with the state's probability. */
  nodes: { at: Position; lines: string[]; shade: number }[];
  /** Each is a cubic Bézier curve, with the three corners of its arrowhead. */
  edges: { curve: [Position, Position, Position, Position]; head: Position[]; label: string; labelAt: Position }[];
}

export type Chart = Plot | Graph | HeatMap | FloorChart;

export function isPlot(chart: Chart): chart is Plot {
  return 'series' in chart;
}

/** One thing to look at. It has several charts where one would be too crowded. */
export interface FigureView {
  /** Unique in its study: a metric's name, or `airtime`, `timeline` and the like. */
  name: string;
  meaning: string;
  /** The metric that a CSV file's unnamed columns are taken for, when it is laid over this figure. */
  metric?: string;
  /** The study did not ask for it. */
  extra: boolean;
  /** It spans two sweeps, so it can be curves or a heat map. */
  mappable?: boolean;
  charts: Chart[];
}

export interface TableEntry {
  text: string;
  /** What it sorts by, where that is not its text. */
  order?: number;
  note?: string;
  flagged?: boolean;
  strong?: boolean;
  /** It is a sentence, which may take several lines. */
  wraps?: boolean;
}

export interface Table {
  columns: string[];
  rows: TableEntry[][];
  /** How many more rows there are than it holds. */
  omitted: number;
}

export interface MethodView {
  name: string;
  /** The solver's residual, or how the simulation was run. */
  detail: string;
  assumptions: string[];
}

export interface SweepView {
  name: string;
  /** In SI units, ascending. */
  values: { value: number; text: string }[];
}

export interface StudyView {
  name: string;
  of: string;
  line: number;
  figures: FigureView[];
  /** The numeric sweeps, along which a cursor can move. */
  sweeps: SweepView[];
  /** What a search was asked, and what it found. */
  search?: { text: string; parameters: string[]; answers?: Table };
  /** The metrics that have values but no figure. */
  otherMetrics: string[];
  /** Each model's and each overlay's error against the method named `reference`. */
  errors?: { reference: string; table: Table };
  hasValues: boolean;
  /** Absent where the view was asked for without it. */
  values?: Table;
  methods: MethodView[];
  notices: { severity: Notice['severity']; text: string }[];
  expectations: ExpectationResult[];
}

export interface OverlayView {
  name: string;
  /** What was read and assumed. */
  notes: string[];
  /** Why it may not show. */
  warning?: string;
}

export interface PinView {
  name: string;
  /** How its scenario differs from the present one. */
  differences: string[];
}

export interface ResultsView {
  title: string;
  version: string;
  /** The parameters that were set to other values than the file's, as source text. */
  overrides: Record<string, string>;
  /** The text of the scenario. */
  source?: string;
  studies: StudyView[];
  overlays: OverlayView[];
  pins: PinView[];
}
