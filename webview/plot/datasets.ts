import type { ChartDataset, PointStyle } from 'chart.js';
import type { Marker, Plot, Point, Series } from '../../src/figures/model.js';
import { intervalOf, isMarked, placed } from '../../src/figures/scales.js';
import { SHADING } from '../../src/figures/scene/paints.js';
import { canvasTheme, colourOf } from '../theme.js';

const POINT_STYLES: Record<Marker, [style: PointStyle, radius: number, rotation?: number]> = {
  circle: ['circle', 3.2],
  square: ['rect', 4],
  triangle: ['triangle', 4.4],
  diamond: ['rectRot', 4.2],
  wedge: ['triangle', 4.4, 180],
  star: ['star', 4.6],
  cross: ['crossRot', 4.6],
  plus: ['cross', 4.6],
};

const STEPS = { hold: 'before', jump: 'after', middle: 'middle' };
const PIXELS_A_POINT = 1.7;

type PlotType = 'lineWithErrorBars' | 'barWithErrorBars' | 'bar';

export function typeOf({ kind }: Plot): PlotType {
  if (kind === 'bars') return 'barWithErrorBars';
  return kind === 'stack' || kind === 'spans' ? 'bar' : 'lineWithErrorBars';
}

export function dashInPixels(dash: number[] = []): number[] {
  return dash.map((length) => PIXELS_A_POINT * length);
}

/** Dataset i holds series i, and its entry j point j. */
export function datasetsOf(plot: Plot): ChartDataset[] {
  const datasetOf = { curves: curve, region: curve, bars, stack: bars, spans }[plot.kind];
  // The types of Chart.js cannot express data with intervals, or bars with two ends, in one list.
  return plot.series.map((series) => ({ label: series.label, ...datasetOf(plot, series) }) as ChartDataset);
}

function entryOf(plot: Plot, point: Point, withInterval: boolean): object {
  // On an axis of categories, Chart.js places a point by its label.
  const x = plot.x.categories?.[point.x] ?? point.x;
  const at = placed(plot, point);
  if (!at || (at.isBound && plot.kind === 'bars')) return { x: plot.x.logarithmic && point.x <= 0 ? NaN : x, y: NaN };
  const [yMin, yMax] = (withInterval && intervalOf(plot, at)) || [];
  return yMin === undefined ? { x, y: at.y } : { x, y: at.y, yMin, yMax };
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

function curve(plot: Plot, { points, style, shaded }: Series): object {
  const colour = colourOf(style);
  const [pointStyle, radius, rotation] = POINT_STYLES[style.marker ?? 'circle'];
  const places = points.map((point) => placed(plot, point));
  const isOnLine = (index: number): boolean => places[index] !== undefined && !places[index].isBound;
  const isLone = (index: number): boolean => !isOnLine(index - 1) && !isOnLine(index + 1);
  // No line passes through an upper bound.
  const borderColor = ({ p0DataIndex: from }: { p0DataIndex: number }): string | undefined =>
    isOnLine(from) && isOnLine(from + 1) ? undefined : 'transparent';
  return {
    data: points.map((point, index) => entryOf(plot, point, isMarked(style, index))),
    showLine: style.dash !== undefined,
    stepped: style.step && STEPS[style.step],
    segment: places.some((at) => at?.isBound) ? { borderColor } : undefined,
    borderColor: colour,
    borderDash: dashInPixels(style.dash),
    borderWidth: style.dash && !style.thin ? 2 : 1.2,
    borderJoinStyle: 'round',
    backgroundColor: style.hollow ? canvasTheme().background : colour,
    fill: shaded ? { target: 'start', above: colourOf(style, SHADING) } : false,
    pointStyle,
    rotation,
    radius: points.map((_, index) =>
      !isOnLine(index) ? 0 : isMarked(style, index) ? radius : isLone(index) ? 1.5 : 0,
    ),
    hoverRadius: 5.5,
    order: style.faded ? 2 : style.marker ? 0 : 1,
    ...errorBars(colour),
  };
}

function bars(plot: Plot, { points, style }: Series): object {
  return {
    data: points.map((point) => entryOf(plot, point, true)),
    backgroundColor: colourOf(style, style.tint),
    borderColor: colourOf(style),
    borderWidth: style.tint === undefined ? 0 : 1,
    maxBarThickness: 56,
    barPercentage: 0.94,
    ...errorBars(canvasTheme().text),
  };
}

/** These bars are only pointed at. The spans themselves, which may fill a part of a lane, are drawn with the marks. */
function spans(plot: Plot, { points, style }: Series): object {
  return {
    data: points.map(({ x, end, y }) => ({ x: [x, end], y: plot.y.categories?.[y ?? 0] })),
    backgroundColor: 'transparent',
    hoverBackgroundColor: 'transparent',
    grouped: false,
    minBarLength: 2,
    barThickness: style.faded ? 6 : 18,
  };
}
