import { scaleLinear, scaleLog } from 'd3-scale';
import type { Plot, Point, Position, Series } from '../../model.js';
import { axisTitle, boxesOf, scalesOf, stretchesOf, type Scale } from '../../scales.js';
import { legendDrawing, markerPaint, strokePaint, type Look } from './legend.js';
import { element, FONT_SIZE, group, label, marker, moved, pathThrough, textWidth, type Drawing } from './markup.js';

const WHISKER = 3;
const TICK = 4;
const SLANT = Math.PI / 4;

interface Frame {
  x(value: number): number;
  y(value: number): number;
  left: number;
  right: number;
  top: number;
  bottom: number;
  yAxisWidth: number;
  /** The height that slanted labels add below the axis. */
  slantRoom: number;
  /** The value at which bars and shading start. */
  base: number;
}

/** `id` must be unique in the document. The legend adds to the look's height. */
export function plotDrawing(plot: Plot, look: Look, id: string): Drawing {
  const { width } = look;
  const widest = Math.max(48, ...(plot.x.categories ?? []).map((name) => textWidth(name) + 8));
  const xRoom = plot.x.categories ? Math.max(1, Math.floor((width - 60) / widest)) : Math.round(width / 75);
  const scales = scalesOf(plot, { x: xRoom, y: Math.round(look.height / 55) });
  const frame = frameOf(plot, scales, look, scales.x.crowded ? widest * Math.sin(SLANT) : 0);
  const height = look.height + frame.slantRoom;
  const { left, right, top, bottom } = frame;
  const area = { x: left, y: top, width: right - left, height: bottom - top };
  const legend = legendDrawing(plot.legend, look, width - left);
  const series = plot.series.map((_, index) => seriesMarkup(plot, index, frame, look));
  const body = [
    element('clipPath', { id }, element('rect', area)),
    axesMarkup(plot, scales, frame, look),
    group({ 'clip-path': `url(#${id})` }, series),
    element('rect', { ...area, fill: 'none', stroke: look.ink, 'stroke-width': 0.8 }),
    moved([left, height], legend.body),
  ];
  return { width, height: height + legend.height, body: body.join('') };
}

function frameOf(plot: Plot, scales: { x: Scale; y: Scale }, { width, height }: Look, slantRoom: number): Frame {
  const labels = scales.y.ticks.map(({ label: text, exponent = '' }) => textWidth(`${text}${exponent}`));
  const yAxisWidth = Math.max(0, ...labels) + (plot.y.name ? 30 : 14);
  const left = Math.max(slantRoom, yAxisWidth);
  const [right, top, bottom] = [width - 14, 10, height - (plot.x.name ? 42 : 26)];
  const mapping = ({ domain, logarithmic }: Scale, range: number[]): ((value: number) => number) =>
    logarithmic ? scaleLog(domain, range) : scaleLinear(domain, range);
  return {
    x: mapping(scales.x, [left, right]),
    y: mapping(scales.y, plot.y.categories ? [top, bottom] : [bottom, top]),
    left,
    right,
    top,
    bottom,
    yAxisWidth,
    slantRoom,
    base: scales.y.logarithmic ? scales.y.domain[0] : 0,
  };
}

function axesMarkup(plot: Plot, scales: { x: Scale; y: Scale }, frame: Frame, { ink }: Look): string {
  const { left, right, top, bottom } = frame;
  const xs = scales.x.ticks.map(({ at }) => frame.x(at));
  const ys = scales.y.ticks.map(({ at }) => frame.y(at));
  const verticals = (from: number, to: number): string[] =>
    xs.map((x) =>
      pathThrough([
        [x, from],
        [x, to],
      ]),
    );
  const horizontals = (from: number, to: number): string[] =>
    ys.map((y) =>
      pathThrough([
        [from, y],
        [to, y],
      ]),
    );
  const grid = [
    ...(plot.x.categories ? [] : verticals(top, bottom)),
    ...(plot.y.categories ? [] : horizontals(left, right)),
  ];
  const ticks = [...verticals(bottom, bottom + TICK), ...horizontals(left - TICK, left)];
  return [
    element('path', { d: grid.join(''), stroke: ink, 'stroke-width': 0.6, opacity: 0.2 }),
    element('path', { d: ticks.join(''), stroke: ink, 'stroke-width': 0.8 }),
    ...scales.x.ticks.map((tick, index) =>
      frame.slantRoom
        ? moved(
            [xs[index], bottom + 10],
            label([0, 0], tick.label, 'end', { transform: `rotate(${(-180 * SLANT) / Math.PI})` }),
          )
        : tickLabel(tick, [xs[index], bottom + 14], 'middle'),
    ),
    ...scales.y.ticks.map((tick, index) => tickLabel(tick, [left - 7, ys[index]], 'end')),
    label([(left + right) / 2, bottom + frame.slantRoom + 32], axisTitle(plot.x)),
    label([-(top + bottom) / 2, left - frame.yAxisWidth + 11], axisTitle(plot.y), 'middle', {
      transform: 'rotate(-90)',
    }),
  ].join('');
}

function tickLabel({ label: text, exponent }: Scale['ticks'][number], [x, y]: Position, anchor: string): string {
  if (exponent === undefined) return label([x, y], text, anchor);
  const power = element('tspan', { dy: -5, 'font-size': 0.75 * FONT_SIZE }, String(exponent).replace('-', '−'));
  return element('text', { x, y: y + 0.4 * FONT_SIZE, 'text-anchor': anchor }, text + power);
}

function seriesMarkup(plot: Plot, index: number, frame: Frame, look: Look): string {
  const series = plot.series[index];
  const lines = plot.kind === 'curves' || plot.kind === 'region';
  const marks = lines ? curveMarks(plot, series, frame, look) : boxMarks(plot, index, frame, look);
  return group({ opacity: series.style.faded ? 0.4 : undefined }, marks);
}

function curveMarks(plot: Plot, { points, style }: Series, frame: Frame, look: Look): string[] {
  const colour = style.colour[look.theme];
  const place = ({ x, y }: Point & { y: number }): Position => [frame.x(x), frame.y(y)];
  const stretches = stretchesOf(plot, points);
  const marks: string[] = [];
  if (plot.kind === 'region' && style.dash && !style.faded) {
    const floor = frame.y(frame.base);
    const outlines = stretches
      .map((stretch) => stretch.map(place))
      .map((line) => `${pathThrough([[line[0][0], floor], ...line, [line[line.length - 1][0], floor]])}Z`);
    marks.push(element('path', { d: outlines.join(''), fill: colour, opacity: 0.12 }));
  }
  if (style.dash) {
    const d = stretches.map((stretch) => pathThrough(stretch.map(place))).join('');
    marks.push(element('path', { d, ...strokePaint(style, look) }));
  }
  if (style.marker) {
    const shape = style.marker;
    const shown = stretches.flat();
    const bars = shown.map((point) => errorBar(point, frame.x(point.x), frame));
    marks.push(element('path', { d: bars.join(''), stroke: colour, fill: 'none' }));
    marks.push(
      group(
        markerPaint(style, look),
        shown.map((point) => marker(shape, place(point), look.markerRadius)),
      ),
    );
  }
  return marks;
}

function boxMarks(plot: Plot, index: number, frame: Frame, look: Look): string[] {
  const fill = plot.series[index].style.colour[look.theme];
  return boxesOf(plot, index, frame.base).map((box) => {
    const [left, right] = box.x.map((value) => frame.x(value));
    const [top, bottom] = box.y.map((value) => frame.y(value)).sort((a, b) => a - b);
    const bar = errorBar(box.point, (left + right) / 2, frame);
    const rectangle = element('rect', { x: left, y: top, width: right - left, height: bottom - top, fill });
    return rectangle + (bar && element('path', { d: bar, stroke: look.ink }));
  });
}

function errorBar({ y, ci }: Point, x: number, frame: Frame): string {
  if (y === null || !ci) return '';
  // On a logarithmic axis, an interval that reaches zero runs off the bottom.
  const ends = [y + ci, frame.base > 0 ? Math.max(y - ci, frame.base / 10) : y - ci].map((value) => frame.y(value));
  const whiskers = ends.map((end) =>
    pathThrough([
      [x - WHISKER, end],
      [x + WHISKER, end],
    ]),
  );
  return pathThrough(ends.map((end) => [x, end])) + whiskers.join('');
}
