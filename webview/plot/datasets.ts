import type { ChartDataset, PointStyle } from 'chart.js';
import type { Marker, Plot, Point, Series } from '../../src/figures/model.js';
import { canvasTheme, colourOf } from '../theme.js';

const POINT_STYLES: Record<Marker, PointStyle> = {
  circle: 'circle',
  square: 'rect',
  triangle: 'triangle',
  diamond: 'rectRot',
  cross: 'crossRot',
};

type PlotType = 'lineWithErrorBars' | 'barWithErrorBars' | 'bar';

export function typeOf({ kind }: Plot): PlotType {
  if (kind === 'bars') return 'barWithErrorBars';
  return kind === 'stack' || kind === 'spans' ? 'bar' : 'lineWithErrorBars';
}

/** Dataset i holds series i, and its entry j point j. */
export function datasetsOf(plot: Plot): ChartDataset[] {
  const datasetOf = { curves: curve, region: curve, bars, stack: bars, spans }[plot.kind];
  // The types of Chart.js cannot express data with intervals, or bars with two ends, in one list.
  return plot.series.map((series) => ({ label: series.label, ...datasetOf(plot, series) }) as ChartDataset);
}

export function isDrawn({ x, y }: Plot, point: Point): boolean {
  return point.y !== null && (!y.logarithmic || point.y > 0) && (!x.logarithmic || point.x > 0);
}

function entryOf(plot: Plot, point: Point, withInterval: boolean): object {
  const { y, ci } = point;
  // On an axis of categories, Chart.js places a point by its label.
  const x = plot.x.categories?.[point.x] ?? point.x;
  if (y === null || !isDrawn(plot, point)) return { x: plot.x.logarithmic && point.x <= 0 ? NaN : x, y: NaN };
  if (!ci || !withInterval) return { x, y };
  // An interval that reaches zero runs off the bottom of a logarithmic axis.
  const least = plot.y.logarithmic ? (plot.y.logRange?.[0] ?? y) / 10 : -Infinity;
  return { x, y, yMin: Math.max(y - ci, least), yMax: y + ci };
}

function errorBars(colour: string): object {
  return {
    errorBarColor: colour,
    errorBarWhiskerColor: colour,
    errorBarLineWidth: 1,
    errorBarWhiskerLineWidth: 1,
    errorBarWhiskerRatio: 0,
    errorBarWhiskerSize: 6,
  };
}

function curve(plot: Plot, { points, style }: Series): object {
  const colour = colourOf(style);
  return {
    data: points.map((point) => entryOf(plot, point, style.marker !== undefined)),
    showLine: style.dash !== undefined,
    borderColor: colour,
    borderDash: style.dash,
    borderWidth: style.dash ? 1.8 : 1.2,
    borderJoinStyle: 'round',
    backgroundColor: style.hollow ? 'transparent' : colour,
    fill: plot.kind === 'region' && style.dash && !style.faded ? { target: 'start', above: `${colour}26` } : false,
    pointStyle: POINT_STYLES[style.marker ?? 'circle'],
    radius: style.marker === undefined ? 0 : style.marker === 'circle' ? 2.8 : 3.8,
    hoverRadius: 5,
    order: style.faded ? 2 : style.marker ? 0 : 1,
    ...errorBars(colour),
  };
}

function bars(plot: Plot, { points, style }: Series): object {
  return {
    data: points.map((point) => entryOf(plot, point, true)),
    backgroundColor: colourOf(style),
    maxBarThickness: 56,
    barPercentage: 0.94,
    ...errorBars(canvasTheme().text),
  };
}

function spans(plot: Plot, { points, style }: Series): object {
  return {
    data: points.map(({ x, end, y }) => ({ x: [x, end], y: plot.y.categories?.[y ?? 0] })),
    backgroundColor: colourOf(style),
    grouped: false,
    minBarLength: 1,
    barThickness: style.faded ? 4 : 12,
  };
}
