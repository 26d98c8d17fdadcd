import type { Marker, Plot, Series, Step, Style } from '../model.js';
import { boxesOf, intervalOf, markedPoints, stretchesOf, type Placed, type Scale } from '../scales.js';
import type { Frame } from '../scene/frame.js';
import { FADED, HAIRLINE, linePaint, MARKER_RADIUS, SHADING } from '../scene/paints.js';
import { baseOf } from '../scene/plot.js';
import { rounded } from '../scene/shapes.js';
import { colourName } from './tex-text.js';
import { dashPattern } from './tikz.js';

/** Each marker's name, its size beside a circle's, and its turn. */
const MARKS: Record<Marker, [name: string, size: number, turn?: number]> = {
  circle: ['*', 1],
  square: ['square*', 0.9],
  triangle: ['triangle*', 1.35],
  diamond: ['square*', 0.9, 45],
  wedge: ['triangle*', 1.35, 180],
  star: ['asterisk', 1.35],
  cross: ['x', 1.35],
  plus: ['+', 1.35],
};

const STEPS: Record<Step, string> = {
  hold: 'const plot mark left',
  jump: 'const plot mark right',
  middle: 'const plot mark mid',
};

/** TeX's arithmetic overflows on points very far outside the axes, so they are moved in to this many axis lengths. */
const OVERSHOOT = 10;

function common({ colour, faded }: Style): string {
  return colourName(colour.light) + (faded ? `, opacity=${FADED}` : '');
}

function lineOptions(style: Style): string {
  const { width, dash } = linePaint(style, { theme: 'light' });
  return `line width=${width}pt${dash ? `, ${dashPattern(dash)}` : ''}`;
}

function markOptions({ marker = 'circle', hollow }: Style): string {
  const [name, size, turn] = MARKS[marker];
  const options = `solid, line width=0.7pt${hollow ? ', fill=white' : ''}${turn ? `, rotate=${turn}` : ''}`;
  return `mark=${name}, mark size=${rounded(size * MARKER_RADIUS)}pt, mark options={${options}}`;
}

function boxOptions({ colour, tint, faded }: Style): string {
  const name = colourName(colour.light);
  const paint =
    tint === undefined ? `draw=black, line width=0.25pt, fill=${name}` : `draw=${name}, fill=${name}!${100 * tint}`;
  return paint + (faded ? `, opacity=${FADED}` : '');
}

export function legendImage(style: Style): string {
  if (!style.dash && !style.marker) return `${boxOptions(style)}, area legend`;
  return [common(style), style.dash ? lineOptions(style) : 'only marks', style.marker && markOptions(style)]
    .filter(Boolean)
    .join(', ');
}

export function curveLines(plot: Plot, series: Series, { scales }: Frame): string[] {
  const { points, style, shaded } = series;
  const place = ({ x, y }: Placed): string => `${within(scales.x, x)} ${within(scales.y, y)}`;
  const table = (options: string, head: string, rows: string[], columns = '', ending = ''): string[] =>
    rows.length === 0
      ? []
      : [
          `\\addplot[${options}, forget plot]`,
          `table[row sep=\\\\${columns}] {`,
          ...[head, ...rows].map((row) => `  ${row}\\\\`),
          `}${ending};`,
        ];
  const step = style.step ? `, ${STEPS[style.step]}` : '';
  const stretches = style.dash ? stretchesOf(plot, points) : [];
  const shading = `draw=none, fill=${colourName(style.colour.light)}, fill opacity=${SHADING}${step}`;
  const line = stretches.flatMap((stretch, index) => [
    ...(index ? [`${within(scales.x, stretch[0].x)} nan`] : []),
    ...stretch.map(place),
  ]);
  const lone = style.marker ? [] : stretches.filter(({ length }) => length === 1).flat();

  const marked = markedPoints(plot, series);
  const [bounds, values] = [marked.filter(({ isBound }) => isBound), marked.filter(({ isBound }) => !isBound)];
  const [hasY, hasX] = [values.some(({ ci }) => ci), values.some(({ xCi }) => xCi)];
  const rowOf = (point: Placed): string => {
    const [y, below, above] = [point.y, ...(intervalOf(plot, point) ?? [point.y, point.y])].map((value) =>
      within(scales.y, value),
    );
    return `${place(point)}${hasY ? ` ${tidy(above - y)} ${tidy(y - below)}` : ''}${hasX ? ` ${point.xCi ?? 0}` : ''}`;
  };
  const bars = [...(hasY ? ['y'] : []), ...(hasX ? ['x'] : [])].map(
    (name) => `, error bars/${name} dir=both, error bars/${name} explicit`,
  );
  return [
    ...(shaded ? stretches : []).flatMap((stretch) => table(shading, 'x y', stretch.map(place), '', ' \\closedcycle')),
    ...table(`${common(style)}, ${lineOptions(style)}${step}`, 'x y', line),
    ...table(`${common(style)}, only marks, mark=*, mark size=1pt`, 'x y', lone.map(place)),
    ...table(
      `${common(style)}, only marks, ${markOptions(style)}${bars.join('')}`,
      `x y${hasY ? ' plus minus' : ''}${hasX ? ' across' : ''}`,
      values.map(rowOf),
      `${hasY ? ', y error plus=plus, y error minus=minus' : ''}${hasX ? ', x error=across' : ''}`,
    ),
    ...bounds.map(
      (point) =>
        `\\draw[${common(style)}, |->, line width=${HAIRLINE}pt] (axis cs:${place(point).replace(' ', ',')}) -- ([yshift=-6pt]axis cs:${place(point).replace(' ', ',')});`,
    ),
  ];
}

export function boxLines(plot: Plot, index: number, frame: Frame): string[] {
  const at = (x: number, y: number): string => `(axis cs:${within(frame.scales.x, x)},${within(frame.scales.y, y)})`;
  return boxesOf(plot, index, baseOf(frame)).flatMap(({ x, y, point }) => {
    const ends = intervalOf(plot, point)?.map((end) => at((x[0] + x[1]) / 2, end));
    return [
      `\\path[${boxOptions(plot.series[index].style)}${point.band ? ', draw=none' : ''}] ${at(x[0], y[0])} rectangle ${at(x[1], y[1])};`,
      ...(ends ? [`\\draw[|-|] ${ends.join(' -- ')};`] : []),
    ];
  });
}

function within({ domain: [low, high], logarithmic }: Scale, value: number): number {
  const reach = logarithmic ? (high / low) ** OVERSHOOT : OVERSHOOT * (high - low);
  const [least, most] = logarithmic ? [low / reach, high * reach] : [low - reach, high + reach];
  return tidy(Math.min(Math.max(value, least), most));
}

export function tidy(value: number): number {
  return Number(value.toPrecision(10));
}
