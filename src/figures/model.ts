import type { ExpectationResult, Notice } from '../study/results.js';

// Results made ready to draw. The panel and every exporter draw from these types, and compute nothing themselves.

export interface Colour {
  light: string;
  dark: string;
}

export type Marker = 'circle' | 'square' | 'triangle' | 'diamond' | 'cross';

export interface Style {
  colour: Colour;
  /** Joins the points, with this dash pattern in pixels; empty for a solid line. */
  dash?: number[];
  marker?: Marker;
  hollow?: boolean;
  faded?: boolean;
}

/** Coordinates are in the units of the axes; on an axis of categories, they are indices. */
export interface Point {
  x: number;
  y: number | null;
  /** The half-width of the 95% interval. */
  ci?: number;
  /** Where a span ends. */
  end?: number;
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
  /** The line of the scenario that it comes from, counted from 1. */
  line?: number;
}

export interface LegendEntry {
  label: string;
  style: Style;
}

export interface ChartAxis {
  name: string;
  /** As shown, such as `ms`. */
  unit: string;
  logarithmic: boolean;
  /** The extent on a logarithmic scale. Absent where the axis cannot be one. */
  logRange?: [number, number];
  /** An extent that the user has zoomed to. */
  range?: [number, number];
  categories?: string[];
  /** Every value is a whole number, so every tick should be. */
  integer?: boolean;
}

interface Titled {
  title: string;
  /** What sets it apart from the other charts of its figure. */
  variant: string;
}

export interface Plot extends Titled {
  /** A `region` is shaded below its curves. `spans` are horizontal bars from `x` to `end`. */
  kind: 'curves' | 'region' | 'bars' | 'stack' | 'spans';
  x: ChartAxis;
  y: ChartAxis;
  series: Series[];
  legend: LegendEntry[];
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

export type Chart = Plot | Graph;

/** One thing to look at. It has several charts where one would be too crowded. */
export interface FigureView {
  /** Unique in its study: a metric's name, or `airtime`, `timeline` and the like. */
  name: string;
  meaning: string;
  /** The metric that a CSV file's unnamed columns are taken for, when it is laid over this figure. */
  metric?: string;
  /** The study did not ask for it. */
  extra: boolean;
  charts: Chart[];
}

export interface TableEntry {
  text: string;
  /** What it sorts by, where that is not its text. */
  order?: number;
  note?: string;
  flagged?: boolean;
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

export interface StudyView {
  name: string;
  of: string;
  line: number;
  figures: FigureView[];
  /** The metrics that have values but no figure. */
  otherMetrics: string[];
  /** Each model's error against the method named `reference`. */
  errors?: { reference: string; table: Table };
  values: Table;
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

export interface ResultsView {
  title: string;
  version: string;
  /** The parameters that were set to other values than the file's, as source text. */
  overrides: Record<string, string>;
  /** The text of the scenario. */
  source?: string;
  studies: StudyView[];
  overlays: OverlayView[];
}
