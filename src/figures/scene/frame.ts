import { scaleLinear, scaleLog } from 'd3-scale';
import type { ChartAxis, Position } from '../model.js';
import { axisTitle, type Scale, type Tick } from '../scales.js';
import { HAIRLINE } from './paints.js';
import { EXPONENT, FONT_SIZE, group, path, rectangle, shortened, text, textWidth, through, wrapped } from './shapes.js';
import type { Look, Rectangle, Shape, Text } from './shapes.js';

const TICK = 3;
const MINOR_TICK = 1.6;
const LINE = 1.2 * FONT_SIZE;
const SLANT = 35;
const LONGEST_CATEGORY = 80;

export interface Axes<T> {
  x: T;
  y: T;
}

/** The box of the axes, and where values lie in it. */
export interface Frame extends Rectangle, Axes<(value: number) => number> {
  axes: Axes<ChartAxis>;
  scales: Axes<Scale>;
  /** With the labels below it. */
  height: number;
}

export interface Room extends Pick<Look, 'width' | 'height'> {
  /** Kept free on the right. */
  spare?: number;
  /** The y axis runs down, as the lanes of a timeline do. */
  downward?: boolean;
  /** The box's height over its width, where that is fixed. */
  aspect?: number;
}

export function tickWidth({ label, exponent }: Tick): number {
  return Math.min(LONGEST_CATEGORY, textWidth(label) + textWidth(String(exponent ?? ''), EXPONENT.size * FONT_SIZE));
}

/** The most ticks that fit on each axis. */
export function tickRoom({ x, y }: Axes<ChartAxis>, { width, height, spare = 0 }: Room): Axes<number> {
  const widest = (x.categories ?? []).reduce((most, name) => Math.max(most, textWidth(name) + 5), 14);
  return {
    x: x.categories ? Math.max(1, Math.floor((width - spare - 42) / widest)) : Math.round((width - spare) / 45),
    y: Math.max(2, Math.round(y.categories ? (height - 30) / LINE : height / 34)),
  };
}

export function mapping({ domain, logarithmic }: Scale, range: number[]): (value: number) => number {
  return logarithmic ? scaleLog(domain, range) : scaleLinear(domain, range);
}

export function frameOf(axes: Axes<ChartAxis>, scales: Axes<Scale>, room: Room): Frame {
  const widest = ({ ticks }: Scale): number => Math.max(0, ...ticks.map(tickWidth));
  const slanted = scales.x.crowded ? widest(scales.x) : 0;
  const [sine, cosine] = [Math.sin, Math.cos].map((of) => of((SLANT * Math.PI) / 180));
  const yLines = wrapped(axisTitle(axes.y), room.height - 32).length;
  const left = Math.max(slanted * cosine - 10, widest(scales.y) + 6 + yLines * (LINE + 1.5));
  const overhang = axes.x.categories ? 0 : Math.max(0, ...scales.x.ticks.slice(-1).map(tickWidth)) / 2;
  const [top, right] = [5, room.width - (room.spare ?? Math.max(8, overhang))];
  const bottom = room.aspect ? top + room.aspect * (right - left) : room.height - 26;
  const xLines = wrapped(axisTitle(axes.x), right - left).length;
  return {
    axes,
    scales,
    left,
    right,
    top,
    bottom,
    height: bottom + 15 + slanted * sine + xLines * (LINE + 1),
    x: mapping(scales.x, [left, right]),
    y: mapping(scales.y, room.downward ? [top, bottom] : [bottom, top]),
  };
}

export function tickText({ label, exponent }: Tick, at: Position, anchor: Text['anchor'], angle?: number): Shape {
  return text(at, shortened(label, LONGEST_CATEGORY), anchor, {
    exponent: exponent?.toString().replace('-', '−'),
    angle,
  });
}

export function gridShapes(frame: Frame, { ink }: Look): Shape[] {
  const { left, right, top, bottom, axes, scales } = frame;
  const lines = [
    ...(axes.x.categories ? [] : scales.x.ticks).map(({ at }) => through([frame.x(at), top], [frame.x(at), bottom])),
    ...(axes.y.categories ? [] : scales.y.ticks).map(({ at }) => through([left, frame.y(at)], [right, frame.y(at)])),
  ];
  return [group([path(lines.join(''), { stroke: ink, width: 0.3 })], { opacity: 0.22 })];
}

/** The box with its ticks, which point inward, and its labels. */
export function frameShapes(frame: Frame, { ink }: Look): Shape[] {
  const { left, right, top, bottom, axes, scales } = frame;
  const marks = (name: 'x' | 'y'): [at: number, length: number][] => [
    ...(axes[name].categories ? [] : scales[name].ticks).map(({ at }): [number, number] => [frame[name](at), TICK]),
    ...scales[name].minorTicks.map((at): [number, number] => [frame[name](at), MINOR_TICK]),
  ];
  const ticks = [
    ...marks('x').map(([x, size]) => through([x, bottom], [x, bottom - size]) + through([x, top], [x, top + size])),
    ...marks('y').map(([y, size]) => through([left, y], [left + size, y]) + through([right, y], [right - size, y])),
  ];
  const xLines = wrapped(axisTitle(axes.x), right - left);
  const yLines = wrapped(axisTitle(axes.y), Math.max(bottom - top, 60));
  const yStart = left - Math.max(0, ...scales.y.ticks.map(tickWidth)) - 6 - yLines.length * (LINE + 1.5);
  return [
    rectangle(frame, { stroke: ink, width: HAIRLINE }),
    path(ticks.join(''), { stroke: ink, width: HAIRLINE }),
    ...scales.x.ticks.map((tick) =>
      scales.x.crowded
        ? tickText(tick, [frame.x(tick.at) + 2, bottom + 6], 'end', SLANT)
        : tickText(tick, [frame.x(tick.at), bottom + 8], 'middle'),
    ),
    ...scales.y.ticks.map((tick) => tickText(tick, [left - 3, frame.y(tick.at)], 'end')),
    ...xLines.map((line, index) =>
      text([(left + right) / 2, frame.height - 6 - (xLines.length - 1 - index) * LINE], line),
    ),
    ...yLines.map((line, index) =>
      text([Math.max(0, yStart) + 5 + index * LINE, (top + bottom) / 2], line, 'middle', { angle: 90 }),
    ),
  ];
}
