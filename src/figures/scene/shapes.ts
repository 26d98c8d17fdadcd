import type { Colour, Marker, Position } from '../model.js';

// A chart as plain shapes, which SVG, PDF, TikZ and the panel all draw alike. Lengths are in points, with y downward.

export const FONT_SIZE = 8;

export interface Paint {
  fill?: string;
  fillOpacity?: number;
  stroke?: string;
  width?: number;
  dash?: number[];
}

export interface Text {
  type: 'text';
  /** It is centred vertically on this. */
  at: Position;
  text: string;
  /** Follows the text, raised. */
  exponent?: string;
  anchor: 'start' | 'middle' | 'end';
  size?: number;
  /** Anticlockwise, in degrees. */
  angle?: number;
  /** The ink, where absent. */
  fill?: string;
}

export interface Group {
  type: 'group';
  shapes: Shape[];
  shift?: Position;
  clip?: Rectangle;
  opacity?: number;
  /** What pointing at it shows. */
  tip?: string;
}

/** A path's `d` is as in SVG, with only the absolute commands M, L, C and Z. */
export type Shape =
  ({ type: 'path'; d: string } & Paint) | ({ type: 'circle'; at: Position; radius: number } & Paint) | Text | Group;

export interface Rectangle {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** Shapes in a box with its top left corner at the origin. */
export interface Scene {
  width: number;
  height: number;
  shapes: Shape[];
}

/** How a chart is drawn: for paper, for the panel, or small for a hover. */
export interface Look {
  width: number;
  height: number;
  ink: string;
  /** What lies behind it, if that is known. */
  paper?: string;
  theme: keyof Colour;
  /** The most rows of a legend below the axes. */
  legendRows: number;
}

export const EXPONENT = { size: 0.75, rise: 0.4 };
/** From the middle of a line of text down to its baseline, in font sizes. */
export const BASELINE = 0.35;

export function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}

export function through(...points: Position[]): string {
  return points.map(([x, y], index) => `${index ? 'L' : 'M'}${rounded(x)} ${rounded(y)}`).join('');
}

export function path(d: string, paint: Paint): Shape {
  return { type: 'path', d, ...paint };
}

export function rectangle({ left, top, right, bottom }: Rectangle, paint: Paint): Shape {
  return path(`${through([left, top], [right, top], [right, bottom], [left, bottom])}Z`, paint);
}

export function text(at: Position, words: string, anchor: Text['anchor'] = 'middle', more: Partial<Text> = {}): Text {
  return { type: 'text', at, text: words, anchor, ...more };
}

export function group(shapes: Shape[], more: Partial<Group> = {}): Group {
  return { type: 'group', shapes, ...more };
}

export function textsOf(shapes: Shape[]): Text[] {
  return shapes.flatMap((shape) =>
    shape.type === 'group' ? textsOf(shape.shapes) : shape.type === 'text' ? [shape] : [],
  );
}

/** In font sizes. Helvetica and DejaVu Sans Condensed are both a little narrower. */
const WIDTHS: [RegExp, number][] = [
  [/[ijl.,:;'| ]/, 0.28],
  [/[ftrI()[\]/-]/, 0.36],
  [/[mwMW%жшщюмЖШЩЮ]/, 0.88],
  [/[=+−×<>]/, 0.75],
  [/\p{Lu}/u, 0.68],
  [/[\u2e80-\u{10ffff}]/u, 1],
];

export function textWidth(words: string, size = FONT_SIZE): number {
  return size * [...words].reduce((sum, letter) => sum + (WIDTHS.find(([kind]) => kind.test(letter))?.[1] ?? 0.57), 0);
}

export function shortened(words: string, width: number, size = FONT_SIZE): string {
  if (textWidth(words, size) <= width) return words;
  const letters = [...words].slice(0, (4 * width) / size);
  while (letters.length > 1 && textWidth(`${letters.join('')}…`, size) > width) letters.pop();
  return `${letters.join('')}…`;
}

/** In lines of about equal length, as few as fit the width. */
export function wrapped(words: string, width: number, size = FONT_SIZE): string[] {
  const total = textWidth(words, size);
  const aim = total / Math.ceil(total / width);
  const lines: string[] = [];
  for (const word of words.split(' ').filter(Boolean)) {
    const last = lines.at(-1);
    const fits =
      last !== undefined &&
      textWidth(last, size) + textWidth(word, size) / 2 < aim &&
      textWidth(`${last} ${word}`, size) <= width;
    if (fits) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** How many corners each polygon has, how far out they lie, and the angle of the first from the top. */
const POLYGONS = {
  square: [4, 1.25, 45],
  triangle: [3, 1.35, 0],
  diamond: [4, 1.3, 0],
  wedge: [3, 1.35, 180],
  star: [6, 1.35, 0],
  cross: [4, 1.35, 45],
  plus: [4, 1.35, 0],
};

export function markerOutline(shape: Exclude<Marker, 'circle'>, [x, y]: Position, radius: number): string {
  const [count, reach, turn] = POLYGONS[shape];
  const corners = Array.from({ length: count }, (_, index): Position => {
    const angle = 2 * Math.PI * (index / count + turn / 360);
    return [x + radius * reach * Math.sin(angle), y - radius * reach * Math.cos(angle)];
  });
  if (!['star', 'cross', 'plus'].includes(shape)) return `${through(...corners)}Z`;
  return corners
    .slice(count / 2)
    .map((corner, index) => through(corners[index], corner))
    .join('');
}

export function marker(shape: Marker, at: Position, radius: number, paint: Paint): Shape {
  return shape === 'circle' ? { type: 'circle', at, radius, ...paint } : path(markerOutline(shape, at, radius), paint);
}

/** An upper bound: a bar, with an arrow that hangs from it. */
export function boundOutline([x, y]: Position, size: number): string {
  const tip: Position = [x, y + 3.2 * size];
  return (
    through([x - size, y], [x + size, y]) +
    through([x, y], tip) +
    through([x - size, y + 2 * size], tip, [x + size, y + 2 * size])
  );
}
