import type { ChartAxis } from '../model.js';
import { axisTitle, scaleOf, type Scale } from '../scales.js';
import { shadeAt } from '../styles.js';
import { mapping, tickText, tickWidth } from './frame.js';
import { HAIRLINE } from './paints.js';
import { path, rectangle, text, through, wrapped, type Look, type Rectangle, type Shape } from './shapes.js';

const BAR = 7;
const GAP = 6;
const SLICES = 48;
const LINE = 9.5;
const LONGEST_TITLE = 115;

function scaleFor(axis: ChartAxis): Scale {
  return scaleOf(axis, [0, 1], 4);
}

/** Where a value lies on the scale, from 0 to 1. */
export function placeOn(axis: ChartAxis): (value: number) => number {
  const scale = scaleFor(axis);
  const place = mapping(scale, [0, 1]);
  return (value) => (value <= scale.domain[0] ? 0 : Math.min(1, place(value)));
}

function labelsWidth(axis: ChartAxis): number {
  return Math.max(0, ...scaleFor(axis).ticks.map(tickWidth));
}

export function colourBarWidth(axis: ChartAxis): number {
  return GAP + BAR + 7 + labelsWidth(axis) + LINE * wrapped(axisTitle(axis), LONGEST_TITLE).length;
}

/** It stands to the right of `beside`. */
export function colourBarShapes(axis: ChartAxis, beside: Rectangle, { ink }: Look): Shape[] {
  const { top, bottom } = beside;
  const [left, right] = [beside.right + GAP, beside.right + GAP + BAR];
  const scale = scaleFor(axis);
  const y = mapping(scale, [bottom, top]);
  // Each slice reaches to the top, so that no seam shows between two.
  const slices = Array.from({ length: SLICES }, (_, index) =>
    rectangle(
      { left, right, top, bottom: bottom - ((bottom - top) * index) / SLICES },
      { fill: shadeAt((index + 0.5) / SLICES) },
    ),
  );
  const mark = (at: number, length: number): string => through([right, y(at)], [right + length, y(at)]);
  const marks = [...scale.ticks.map(({ at }) => mark(at, 2)), ...scale.minorTicks.map((at) => mark(at, 1))];
  return [
    ...slices,
    rectangle({ left, right, top, bottom }, { stroke: ink, width: HAIRLINE }),
    path(marks.join(''), { stroke: ink, width: HAIRLINE }),
    ...scale.ticks.map((tick) => tickText(tick, [right + 3.5, y(tick.at)], 'start')),
    ...wrapped(axisTitle(axis), LONGEST_TITLE).map((line, index) =>
      text([right + 10.5 + labelsWidth(axis) + index * LINE, (top + bottom) / 2], line, 'middle', { angle: 90 }),
    ),
  ];
}
