import type { Plot, Position, Series, Step } from '../model.js';
import {
  barAt,
  barLabels,
  boxesOf,
  hasLines,
  intervalOf,
  markedPoints,
  scalesOf,
  stretchesOf,
  type Placed,
} from '../scales.js';
import { frameOf, frameShapes, gridShapes, tickRoom, tickWidth, type Frame } from './frame.js';
import { fittedLegend, LEGEND_SIZE, legendItems, legendScene, legendTable, type LegendTable } from './legend.js';
import { boxPaint, FADED, HAIRLINE, linePaint, MARKER_RADIUS, markerPaint, SHADING } from './paints.js';
import { boundOutline, group, marker, path, rectangle, text, through } from './shapes.js';
import type { Look, Rectangle, Scene, Shape } from './shapes.js';

const WHISKER = 1.8;
const LANE_HEIGHT = 14;
const THIN_BOX = 2.5;
/** Between a legend and the frame, and between it and the data. */
const INSET = 6;
const CLEARANCE = 4;
const CORNERS = ['north west', 'north east', 'south east', 'south west'] as const;

export interface PlotLayout {
  frame: Frame;
  /** Below the axes, unless it has a corner. */
  legend?: LegendTable & { corner?: (typeof CORNERS)[number]; at: Position };
}

export function plotLayout(plot: Plot, look: Look): PlotLayout {
  const lanes = plot.y.categories?.length;
  const isDivided = plot.series.some(({ points }) => points.some(({ band }) => band));
  const room = {
    ...look,
    height: lanes ? 31 + LANE_HEIGHT * lanes * (isDivided && lanes < 8 ? 2 : 1) : look.height,
    downward: Boolean(lanes),
  };
  const most = tickRoom(plot, room);
  const { ticks } = scalesOf(plot, most).x;
  const isTight = !plot.x.categories && ticks.reduce((sum, tick) => sum + tickWidth(tick) + 6, 0) > 0.8 * look.width;
  const frame = frameOf(plot, scalesOf(plot, isTight ? { ...most, x: most.x / 2 } : most), room);
  if (plot.legendPlace === 'none' || plot.legend.length === 0) return { frame };
  const inside = plot.legendPlace === 'below' || lanes ? undefined : legendInCorner(plot, frame);
  const table = fittedLegend(plot.legend, look.width - 4, look.legendRows);
  const left = Math.max(2, Math.min((frame.left + frame.right - table.width) / 2, look.width - 2 - table.width));
  return { frame, legend: inside ?? { ...table, at: [left, frame.height + 1] } };
}

function legendInCorner(plot: Plot, frame: Frame): PlotLayout['legend'] {
  const items = legendItems(plot.legend);
  const tables = [1, 2]
    .map((columns) => legendTable(items, columns))
    .filter(
      ({ width, height }) => width < 0.8 * (frame.right - frame.left) && height < 0.6 * (frame.bottom - frame.top),
    );
  const taken = tables.length > 0 ? inkedAreas(plot, frame) : [];
  for (const [x, y] of barLabels(plot).map((label) => labelPlace(plot, label, frame)))
    taken.push(spanning([x - 12, y - 3], [x + 12, y + 3]));
  for (const table of tables) {
    for (const corner of CORNERS) {
      const left = corner.endsWith('west') ? frame.left + INSET : frame.right - INSET - table.width;
      const top = corner.startsWith('north') ? frame.top + INSET : frame.bottom - INSET - table.height;
      const isClear = (area: Rectangle): boolean =>
        area.right < left - CLEARANCE ||
        area.left > left + table.width + CLEARANCE ||
        area.bottom < top - CLEARANCE ||
        area.top > top + table.height + CLEARANCE;
      if (taken.every(isClear)) return { ...table, corner, at: [left, top] };
    }
  }
  return undefined;
}

function spanning([x0, y0]: Position, [x1, y1]: Position): Rectangle {
  return { left: Math.min(x0, x1), right: Math.max(x0, x1), top: Math.min(y0, y1), bottom: Math.max(y0, y1) };
}

/** Rectangles that cover all that the series draw. */
function inkedAreas(plot: Plot, frame: Frame): Rectangle[] {
  const PIECES = 12;
  const interval = (point: Placed): Rectangle => {
    const [low, high] = intervalOf(plot, point) ?? [point.y, point.y];
    return spanning([frame.x(point.x), frame.y(low) + (point.isBound ? 6 : 0)], [frame.x(point.x), frame.y(high)]);
  };
  const pieces = (from: Position, to: Position): Rectangle[] => {
    const count = Math.min(PIECES, Math.ceil(Math.abs(to[0] - from[0]) / CLEARANCE) || 1);
    const at = (i: number): Position => [
      from[0] + ((to[0] - from[0]) * i) / count,
      from[1] + ((to[1] - from[1]) * i) / count,
    ];
    return Array.from({ length: count }, (_, i) => spanning(at(i), at(i + 1)));
  };
  return plot.series.flatMap((series, index) => {
    if (!hasLines(plot))
      return boxesOf(plot, index, baseOf(frame)).flatMap((box) => [boxArea(box, frame), interval(box.point)]);
    const lines = series.style.dash ? linesOf(plot, series, frame) : [];
    return [
      ...lines.flatMap((line) => line.slice(1).flatMap((to, i) => pieces(line[i], to))),
      ...markedPoints(plot, series).map(interval),
    ];
  });
}

export function plotScene(plot: Plot, look: Look): Scene {
  const { frame, legend } = plotLayout(plot, look);
  const series = plot.series.map(({ style }, index) => {
    const shapes = hasLines(plot)
      ? curveShapes(plot, plot.series[index], frame, look)
      : boxShapes(plot, index, frame, look);
    return group(shapes, { opacity: style.faded ? FADED : undefined });
  });
  const { left, right, top, bottom } = frame;
  const shapes = [
    ...gridShapes(frame, look),
    group(series, { clip: { left, right, top, bottom } }),
    ...frameShapes(frame, look),
  ];
  for (const label of barLabels(plot))
    shapes.push(text(labelPlace(plot, label, frame), label.text, 'middle', { size: LEGEND_SIZE }));
  if (!legend) return { width: look.width, height: frame.height, shapes };
  const backing = { left: -2, top: -1, right: legend.width + 2, bottom: legend.height + 1 };
  const behind = legend.corner && look.paper ? [rectangle(backing, { fill: look.paper, fillOpacity: 0.85 })] : [];
  shapes.push(group([...behind, ...legendScene(legend, look).shapes], { shift: legend.at }));
  return { width: look.width, height: frame.height + (legend.corner ? 0 : legend.height + 3), shapes };
}

function labelPlace(plot: Plot, { series, point, top }: ReturnType<typeof barLabels>[number], frame: Frame): Position {
  return [frame.x(barAt(plot, series, point.x).middle), frame.y(top) - 5];
}

/** The value at which bars and shading start. */
export function baseOf({ scales: { y } }: Frame): number {
  return y.logarithmic ? y.domain[0] : 0;
}

function stepped(line: Position[], step: Step | undefined): Position[] {
  if (!step) return line;
  return line.flatMap(([x, y], index): Position[] => {
    if (index === 0) return [[x, y]];
    const [x0, y0] = line[index - 1];
    const turn = { hold: x, jump: x0, middle: (x0 + x) / 2 }[step];
    return [
      [turn, y0],
      [turn, y],
      [x, y],
    ];
  });
}

function linesOf(plot: Plot, { points, style }: Series, frame: Frame): Position[][] {
  return stretchesOf(plot, points).map((stretch) =>
    stepped(
      stretch.map(({ x, y }) => [frame.x(x), frame.y(y)]),
      style.step,
    ),
  );
}

/** Spreading a long line into arguments would overflow the stack. */
function polyline(line: Position[]): string {
  return line.map((point, index) => (index ? through(point).replace('M', 'L') : through(point))).join('');
}

function curveShapes(plot: Plot, series: Series, frame: Frame, look: Look): Shape[] {
  const { style, shaded } = series;
  const colour = style.colour[look.theme];
  const lines = style.dash ? linesOf(plot, series, frame) : [];
  const floor = frame.y(baseOf(frame));
  const outlines = (shaded ? lines : []).map(
    (line) => `${polyline([[line[0][0], floor], ...line, [line[line.length - 1][0], floor]])}Z`,
  );
  const lone = style.marker ? [] : lines.filter(({ length }) => length === 1);
  const marked = markedPoints(plot, series);
  const at = ({ x, y }: Placed): Position => [frame.x(x), frame.y(y)];
  const bars = marked.map((point) =>
    point.isBound ? boundOutline(at(point), WHISKER) : errorBars(plot, point, frame.x(point.x), frame),
  );
  return [
    path(outlines.join(''), { fill: colour, fillOpacity: SHADING }),
    path(lines.map(polyline).join(''), linePaint(style, look)),
    ...lone.map(([point]) => marker('circle', point, 1, { fill: colour })),
    path(bars.join(''), { stroke: colour, width: HAIRLINE }),
    ...marked.flatMap((point) =>
      style.marker && !point.isBound ? [marker(style.marker, at(point), MARKER_RADIUS, markerPaint(style, look))] : [],
    ),
  ];
}

function boxArea({ x, y }: { x: number[]; y: number[] }, frame: Frame): Rectangle {
  return spanning([frame.x(x[0]), frame.y(y[0])], [frame.x(x[1]), frame.y(y[1])]);
}

function boxShapes(plot: Plot, index: number, frame: Frame, look: Look): Shape[] {
  const paint = boxPaint(plot.series[index].style, look, plot.kind);
  return boxesOf(plot, index, baseOf(frame)).flatMap((box) => {
    const area = boxArea(box, frame);
    const bar = errorBars(plot, box.point, (area.left + area.right) / 2, frame);
    return [
      ...(paint.fillOpacity && look.paper ? [rectangle(area, { fill: look.paper })] : []),
      // An outline would cover a narrow resource unit.
      rectangle(area, box.point.band && area.bottom - area.top < THIN_BOX ? { fill: paint.fill } : paint),
      path(bar, { stroke: look.ink, width: HAIRLINE }),
    ];
  });
}

function errorBars(plot: Plot, point: Placed, x: number, frame: Frame): string {
  const ends = (intervalOf(plot, point) ?? []).map((value) => frame.y(value));
  const whiskers = ends.map((end) => through([x - WHISKER, end], [x + WHISKER, end]));
  const least = plot.x.logarithmic ? frame.scales.x.domain[0] : -Infinity;
  const sides = point.xCi ? [Math.max(least, point.x - point.xCi), point.x + point.xCi] : [];
  const across = through(...sides.map((side): Position => [frame.x(side), frame.y(point.y)]));
  return through(...ends.map((end): Position => [x, end])) + whiskers.join('') + across;
}
