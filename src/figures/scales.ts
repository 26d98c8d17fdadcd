import { scaleLinear } from 'd3-scale';
import { extent } from './collections.js';
import type { ChartAxis, Plot, Point } from './model.js';
import { formatNumber } from '../study/units.js';

// The extent and the ticks of each axis, so that the panel and every exported format show the same figure.

export interface Scale {
  domain: [number, number];
  logarithmic: boolean;
  /** On a logarithmic axis that spans decades, a tick's label is 10 with this `exponent`. */
  ticks: { at: number; label: string; exponent?: number }[];
  /** The labels fit only at a slant. */
  crowded?: boolean;
}

/** `room` is the most ticks that fit on each axis. */
export function scalesOf(plot: Plot, room: { x: number; y: number }): { x: Scale; y: Scale } {
  const points = plot.series.flatMap((series) => series.points);
  const xs = points.flatMap(({ x, end }) => [x, end ?? x]);
  const ys =
    plot.kind === 'stack'
      ? stackedTops(plot).flat()
      : points.flatMap(({ y, ci = 0 }) => (y === null ? [] : [y < 0 ? y - ci : y, y + ci]));
  return {
    x: scaleOf(plot.x, xDomain(plot.x, xs), room.x),
    y: scaleOf(plot.y, plot.y.logarithmic && plot.y.logRange ? plot.y.logRange : yDomain(ys, room.y), room.y),
  };
}

/** For each series of a stack, the top of each of its bars. */
function stackedTops({ series }: Plot): number[][] {
  let tops: number[] = [];
  return series.map(({ points }) => (tops = points.map(({ y }, bar) => (tops[bar] ?? 0) + (y ?? 0))));
}

/** Whether a point has a place on these axes. */
export function isDrawable({ x, y }: Plot, point: Point): point is Point & { y: number } {
  return point.y !== null && (!y.logarithmic || point.y > 0) && (!x.logarithmic || point.x > 0);
}

/** The stretches of a line between the points that have no place. */
export function stretchesOf(plot: Plot, points: Point[]): (Point & { y: number })[][] {
  const stretches: (Point & { y: number })[][] = [[]];
  for (const point of points) {
    if (isDrawable(plot, point)) stretches[stretches.length - 1].push(point);
    else stretches.push([]);
  }
  return stretches.filter((stretch) => stretch.length > 0);
}

interface Box {
  x: [number, number];
  y: [number, number];
}

/** The rectangles of the bars or spans of series `index`, in the units of the axes. `base` is where bars start. */
export function boxesOf(plot: Plot, index: number, base: number): (Box & { point: Point })[] {
  const { points, style } = plot.series[index];
  const tops = plot.kind === 'stack' ? stackedTops(plot)[index] : [];
  const width = 0.8 / plot.series.length;
  return points.flatMap((point, bar): (Box & { point: Point })[] => {
    if (!isDrawable(plot, point)) return [];
    const { x, y, end = x } = point;
    if (plot.kind === 'stack') return [{ point, x: [x - 0.4, x + 0.4], y: [tops[bar] - y, tops[bar]] }];
    if (plot.kind === 'bars')
      return [{ point, x: [x - 0.4 + index * width, x - 0.4 + (index + 1) * width], y: [base, y] }];
    const half = style.faded ? 0.12 : 0.35;
    return [{ point, x: [x, end], y: [y - half, y + half] }];
  });
}

export function axisTitle({ name, unit }: ChartAxis): string {
  return unit ? `${name} (${unit})` : name;
}

function xDomain({ logarithmic }: ChartAxis, values: number[]): [number, number] {
  const [low, high] = extent(logarithmic ? values.filter((value) => value > 0) : values);
  if (low > high) return [1, 10];
  if (logarithmic) {
    const margin = low === high ? 2 : (high / low) ** 0.025;
    return [low / margin, high * margin];
  }
  const margin = low === high ? Math.abs(low) / 2 || 1 : (high - low) * 0.025;
  return [low - margin, high + margin];
}

function yDomain(values: number[], room: number): [number, number] {
  const [least, greatest] = extent([0, ...values]);
  // Shares that sum to 1 but for rounding should not add a tick.
  const top = least === greatest ? 1 : Number(greatest.toPrecision(6));
  const [low, high] = scaleLinear([least, top], [0, 1]).nice(room).domain();
  return [low, high];
}

/** The ticks for any extent, such as one that is being zoomed to. */
export function scaleOf(axis: ChartAxis, whole: [number, number], room: number): Scale {
  const { categories, logarithmic } = axis;
  if (categories) {
    // Numbers can be thinned out, but every name must show.
    const named = categories.some((label) => Number.isNaN(Number(label)));
    const every = named ? 1 : Math.ceil(categories.length / room);
    const ticks = categories.map((label, at) => ({ at, label })).filter(({ at }) => at % every === 0);
    return {
      domain: [-0.5, Math.max(categories.length, 1) - 0.5],
      logarithmic: false,
      ticks,
      crowded: ticks.length > room,
    };
  }
  const domain = axis.range ?? whole;
  const decades = logarithmic ? decadeTicks(domain, room) : [];
  if (decades.length >= 2) return { domain, logarithmic, ticks: decades };
  const all = scaleLinear(domain, [0, 1]).ticks(room);
  const integers = all.filter(Number.isInteger);
  const ticks = (axis.integer && integers.length > 1 ? integers : all).map((at) => ({
    at,
    label: formatNumber(at, 10),
  }));
  return { domain, logarithmic, ticks };
}

function decadeTicks([low, high]: [number, number], room: number): Scale['ticks'] {
  const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
  const every = Math.ceil((last - first + 1) / (room + 2));
  const plain = first >= -2 && last <= 4;
  const ticks: Scale['ticks'] = [];
  for (let exponent = last; exponent >= first; exponent -= every) {
    const at = Number(`1e${exponent}`);
    ticks.unshift(plain ? { at, label: String(at) } : { at, label: '10', exponent });
  }
  return ticks;
}
