import { scaleLinear } from 'd3-scale';
import { extent } from './collections.js';
import type { ChartAxis, Plot, Point, Series, Style } from './model.js';
import { formatNumber } from '../study/units.js';

// The extent and the ticks of each axis, so that the panel and every exported format show the same figure.

/** A very large or small number has a `label` that ends in 10, and an `exponent`. */
export interface Tick {
  at: number;
  label: string;
  exponent?: number;
}

/** Over more decades than this, the ticks from 2 to 9 would run together. */
const MOST_DIVIDED_DECADES = 10;
const MOST_LABELLED_BARS = 6;
const LABEL_ROOM = 1.1;

export interface Scale {
  domain: [number, number];
  logarithmic: boolean;
  ticks: Tick[];
  /** Those of a logarithmic axis that have no label. */
  minorTicks: number[];
  /** The labels fit only at a slant. */
  crowded?: boolean;
}

/** `room` is the most ticks that fit on each axis. */
export function scalesOf(plot: Plot, room: { x: number; y: number }): { x: Scale; y: Scale } {
  const points = plot.series.flatMap((series) => series.points);
  const xs = points.flatMap(({ x, end, xCi = 0 }) => [x - xCi, (end ?? x) + xCi]);
  const ys =
    plot.kind === 'stack'
      ? stackedTops(plot).flat()
      : points.flatMap(({ y, ci = 0 }) => (y === null ? [] : [y < 0 ? y - ci : y, y + ci]));
  return {
    x: scaleOf(plot.x, xDomain(plot.x, xs), room.x),
    y: scaleOf(
      plot.y,
      plot.y.logarithmic && plot.y.logRange
        ? plot.y.logRange
        : yDomain(hasBarLabels(plot) ? ys.map((y) => LABEL_ROOM * y) : ys, room.y, hasLines(plot)),
      room.y,
    ),
  };
}

export function hasLines({ kind }: Plot): boolean {
  return kind === 'curves' || kind === 'region';
}

/** For each series of a stack, the top of each of its bars. */
function stackedTops({ series }: Plot): number[][] {
  let tops: number[] = [];
  return series.map(({ points }) => (tops = points.map(({ y }, bar) => (tops[bar] ?? 0) + (y ?? 0))));
}

export type Placed = Point & { y: number; isBound?: boolean };

/** Where a point is drawn, if anywhere. A zero has no place on a logarithmic axis, but its upper bound has. */
export function placed({ x, y }: Plot, point: Point): Placed | undefined {
  if (point.y === null || (x.logarithmic && point.x <= 0)) return undefined;
  if (!y.logarithmic || point.y > 0) return point as Placed;
  return point.y === 0 && point.ci ? { ...point, y: point.ci, ci: undefined, isBound: true } : undefined;
}

/** The ends of a point's interval. On a logarithmic axis, one that reaches zero runs off the bottom. */
export function intervalOf({ y: axis }: Plot, { y, ci }: Placed): [number, number] | undefined {
  if (!ci) return undefined;
  const least = axis.logarithmic
    ? Math.min(axis.range?.[0] || y, axis.logRange?.[0] ?? y) / 10
    : y === 0
      ? 0
      : -Infinity;
  return [Math.max(y - ci, least), y + ci];
}

/** The stretches of a line between the points that it cannot pass through. */
export function stretchesOf(plot: Plot, points: Point[]): Placed[][] {
  const stretches: Placed[][] = [[]];
  for (const point of points) {
    const at = placed(plot, point);
    if (at && !at.isBound) stretches[stretches.length - 1].push(at);
    else stretches.push([]);
  }
  return stretches.filter((stretch) => stretch.length > 0);
}

export function isMarked({ marker, markEvery = 1 }: Style, index: number): boolean {
  return marker !== undefined && index % markEvery === 0;
}

/** The points of a series that get a marker. */
export function markedPoints(plot: Plot, { points, style }: Series): Placed[] {
  return points.flatMap((point, index) => (isMarked(style, index) && placed(plot, point)) || []);
}

interface Box {
  x: [number, number];
  y: [number, number];
}

/** The rectangles of the bars or spans of series `index`, in the units of the axes. `base` is where bars start. */
export function boxesOf(plot: Plot, index: number, base: number): (Box & { point: Placed })[] {
  const { points, style } = plot.series[index];
  const tops = plot.kind === 'stack' ? stackedTops(plot)[index] : [];
  const half = Math.min(0.38, 0.15 * points.length);
  return points.flatMap((whole, bar): (Box & { point: Placed })[] => {
    const point = placed(plot, whole);
    if (!point || point.isBound) return [];
    const { x, y, end = x, band: [low, high] = [0, 1] } = point;
    if (plot.kind === 'stack') return [{ point, x: [x - half, x + half], y: [tops[bar] - y, tops[bar]] }];
    const { middle, width } = barAt(plot, index, x);
    if (plot.kind === 'bars') return [{ point, x: [middle - width / 2, middle + width / 2], y: [base, y] }];
    const height = style.faded ? 0.24 : 0.74;
    return [{ point, x: [x, end], y: [y + (low - 0.5) * height, y + (high - 0.5) * height] }];
  });
}

/** The values of a few bars, each above its bar or its interval. A zero or a bound would otherwise leave no mark. */
export function barLabels(plot: Plot): { series: number; point: Point; top: number; text: string }[] {
  if (!hasBarLabels(plot)) return [];
  return plot.series.flatMap(({ points }, series) =>
    points.map((point) => {
      const { y, ci = 0 } = point;
      const text = y === null ? 'none' : y === 0 && ci ? `< ${formatNumber(ci, 2)}` : formatNumber(y, 3);
      return { series, point, top: Math.max(0, (y ?? 0) + ci), text };
    }),
  );
}

function hasBarLabels({ kind, series, x, y }: Plot): boolean {
  return kind === 'bars' && !y.logarithmic && series.length * (x.categories?.length ?? 0) <= MOST_LABELLED_BARS;
}

/** The middle of series `index`'s bar in the cluster at `x`, and its width. */
export function barAt({ series, x: axis }: Plot, index: number, x: number): { middle: number; width: number } {
  // A few bars alone would be very wide.
  const width = Math.min(0.8 / series.length, 0.2 * (axis.categories?.length ?? 4));
  return { middle: x + (index - (series.length - 1) / 2) * width, width };
}

export function axisTitle({ label, unit }: ChartAxis): string {
  return unit ? `${label} (${unit.replace(/^\//, '1/').replace('^2', '²').replace('^3', '³')})`.trimStart() : label;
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

function yDomain(values: number[], room: number, withLines: boolean): [number, number] {
  const [least, greatest] = extent([0, ...values]);
  // A curve along the frame could not be seen, so it gets a margin, and may reach into that.
  const margin = withLines ? 0.04 : 0;
  // Shares that sum to 1 but for rounding should not add a tick.
  const top = least === greatest ? 1 : Number((greatest - (margin / 2) * (greatest - least)).toPrecision(6));
  const [low, high] = scaleLinear([least, Math.max(0, top)], [0, 1])
    .nice(room)
    .domain();
  const extra = margin * (high - low);
  return [
    values.some((value) => value < low + extra / 2) ? low - extra : low,
    greatest > high - extra / 2 && withLines ? high + extra : high,
  ];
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
      minorTicks: [],
      crowded: ticks.length > room,
    };
  }
  const domain = axis.range && (!logarithmic || axis.range[0] > 0) ? axis.range : whole;
  const ticks = (logarithmic && logarithmicTicks(domain, room)) || linearTicks(domain, room, axis.integer);
  const minorTicks = logarithmic ? minorTicksOf(domain).filter((value) => !ticks.some(({ at }) => at === value)) : [];
  return { domain, logarithmic, ticks, minorTicks };
}

function linearTicks(domain: [number, number], room: number, integer = false): Tick[] {
  const all = scaleLinear(domain, [0, 1]).ticks(room);
  const integers = all.filter(Number.isInteger);
  return (integer && integers.length > 1 ? integers : all).map((at) =>
    tickAt(at, Math.abs(at) >= 1e-4 && Math.abs(at) < 1e6),
  );
}

function tickAt(at: number, plain: boolean): Tick {
  if (plain || at === 0) return { at, label: formatNumber(at, 10).replace('-', '−') };
  const [digits, exponent] = Number(at.toPrecision(10)).toExponential().split('e');
  return { at, label: digits === '1' ? '10' : `${digits.replace('-', '−')}×10`, exponent: Number(exponent) };
}

/** These multiples of each power of ten, as far as they lie in the domain. */
function multiples([low, high]: [number, number], digits: number[]): number[] {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.floor(Math.log10(high) + 1e-9) - first + 1 }, (_, i) => first + i);
  return decades
    .flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`)))
    .filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
}

/** There are none for a domain so narrow that it looks linear. */
function logarithmicTicks(domain: [number, number], room: number): Tick[] | undefined {
  const [decades, finer] = [multiples(domain, [1]), multiples(domain, [1, 2, 5])];
  const every = Math.ceil(decades.length / (room + 2));
  const chosen =
    decades.length < 2 || (decades.length === 2 && finer.length <= room + 2)
      ? finer
      : decades.filter((_, index) => (decades.length - 1 - index) % every === 0);
  const plain = chosen.every((at) => at >= 1e-2 && at <= 1e4);
  return chosen.length < 2 ? undefined : chosen.map((at) => tickAt(at, plain));
}

function minorTicksOf(domain: [number, number]): number[] {
  const decades = multiples(domain, [1]);
  if (decades.length <= MOST_DIVIDED_DECADES) return multiples(domain, [1, 2, 3, 4, 5, 6, 7, 8, 9]);
  return decades.length <= 4 * MOST_DIVIDED_DECADES ? decades : [];
}
