import type { Marker, Position } from '../../model.js';

type Attributes = Record<string, string | number | undefined>;

export const FONT_SIZE = 12;

/** A piece of SVG with its top left corner at the origin. */
export interface Drawing {
  width: number;
  height: number;
  body: string;
}

/** Escapes text for XML or HTML, and drops the control characters that XML forbids. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ');
}

export function element(name: string, attributes: Attributes, content = ''): string {
  const written = Object.entries(attributes)
    .map(([key, value]) => {
      if (value === undefined) return '';
      return ` ${key}="${typeof value === 'number' ? rounded(value) : escapeMarkup(value)}"`;
    })
    .join('');
  return content ? `<${name}${written}>${content}</${name}>` : `<${name}${written}/>`;
}

export function group(attributes: Attributes, children: string[]): string {
  return element('g', attributes, children.join(''));
}

export function moved([x, y]: Position, body: string): string {
  return element('g', { transform: `translate(${rounded(x)} ${rounded(y)})` }, body);
}

/** Text centred vertically on its position. Not every SVG reader knows `dominant-baseline`. */
export function label([x, y]: Position, text: string, anchor = 'middle', attributes: Attributes = {}): string {
  return element('text', { x, y: y + 0.35 * FONT_SIZE, 'text-anchor': anchor, ...attributes }, escapeMarkup(text));
}

/** An estimate that holds for DejaVu Sans, the widest of the fonts that we name. */
export function textWidth(text: string): number {
  const narrow = text.match(/[ijlft.,:;' ()]/g)?.length ?? 0;
  return FONT_SIZE * (0.66 * text.length - 0.32 * narrow);
}

export function pathThrough(points: Position[]): string {
  return points.map(([x, y], index) => `${index ? 'L' : 'M'}${rounded(x)} ${rounded(y)}`).join('');
}

/** Corners around the origin, for a radius of 1. */
const POLYGONS: Record<'square' | 'triangle' | 'diamond', Position[]> = {
  square: [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  triangle: [
    [0, -1.25],
    [1.1, 0.75],
    [-1.1, 0.75],
  ],
  diamond: [
    [0, -1.25],
    [1.25, 0],
    [0, 1.25],
    [-1.25, 0],
  ],
};

/** It takes its fill and stroke from the group around it. */
export function marker(shape: Marker, [x, y]: Position, radius: number): string {
  const around = (corners: Position[]): string =>
    pathThrough(corners.map(([dx, dy]) => [x + dx * radius, y + dy * radius]));
  if (shape === 'circle') return element('circle', { cx: x, cy: y, r: radius });
  if (shape === 'cross')
    return element('path', {
      d:
        around([
          [-1, -1],
          [1, 1],
        ]) +
        around([
          [-1, 1],
          [1, -1],
        ]),
    });
  return element('path', { d: `${around(POLYGONS[shape])}Z` });
}

export function svgDocument({ width, height, body }: Drawing, ink: string, background?: string): string {
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${rounded(width)} ${rounded(height)}`,
    'font-family': 'Helvetica, Arial, DejaVu Sans, sans-serif',
    'font-size': FONT_SIZE,
    fill: ink,
  };
  return `${element('svg', attributes, (background ? element('rect', { width, height, fill: background }) : '') + body)}\n`;
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}
