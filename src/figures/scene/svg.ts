import { BASELINE, EXPONENT, FONT_SIZE, rounded, type Paint, type Scene, type Shape, type Text } from './shapes.js';

type Attributes = Record<string, string | number | undefined>;

/** Escapes text for XML or HTML, and drops the control characters that XML forbids. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ');
}

function element(name: string, attributes: Attributes, content = ''): string {
  const written = Object.entries(attributes)
    .map(([key, value]) => {
      if (value === undefined) return '';
      return ` ${key}="${typeof value === 'number' ? rounded(value) : escapeMarkup(value)}"`;
    })
    .join('');
  return content ? `<${name}${written}>${content}</${name}>` : `<${name}${written}/>`;
}

function painted({ fill = 'none', fillOpacity, stroke, width, dash }: Paint): Attributes {
  return {
    fill,
    'fill-opacity': fillOpacity,
    stroke,
    'stroke-width': stroke && width,
    'stroke-dasharray': dash?.join(' '),
  };
}

/** Not every SVG reader knows `dominant-baseline`. */
function textMarkup({ at: [x, y], text, exponent, anchor, size, angle, fill }: Text): string {
  const own = size ?? FONT_SIZE;
  const raised = exponent && element('tspan', { dy: -EXPONENT.rise * own, 'font-size': EXPONENT.size * own }, exponent);
  const transform = angle ? `rotate(${-angle} ${rounded(x)} ${rounded(y)})` : undefined;
  const attributes = { x, y: y + BASELINE * own, 'text-anchor': anchor, 'font-size': size, fill, transform };
  return element('text', attributes, escapeMarkup(text) + (raised ?? ''));
}

/** The shapes as SVG elements. */
export function shapesMarkup(all: Shape[]): string {
  let clips = 0;
  const markup = (shape: Shape): string => {
    if (shape.type === 'text') return shape.text && textMarkup(shape);
    if (shape.type === 'path') return shape.d && element('path', { d: shape.d, ...painted(shape) });
    if (shape.type === 'circle')
      return element('circle', { cx: shape.at[0], cy: shape.at[1], r: shape.radius, ...painted(shape) });
    const { shapes, shift, clip, opacity, tip } = shape;
    const id = clip && `area${clips++}`;
    const area =
      clip &&
      element('rect', { x: clip.left, y: clip.top, width: clip.right - clip.left, height: clip.bottom - clip.top });
    const attributes = {
      transform: shift && `translate(${shift.map(rounded).join(' ')})`,
      'clip-path': id && `url(#${id})`,
      opacity,
    };
    const content = (tip ? element('title', {}, escapeMarkup(tip)) : '') + shapes.map(markup).join('');
    return (area ? element('clipPath', { id }, area) : '') + element('g', attributes, content);
  };
  return element('g', { 'stroke-linejoin': 'round' }, all.map(markup).join('\n'));
}

export function svgDocument(
  { width, height, shapes }: Scene,
  ink: string,
  background?: string,
  description?: string,
): string {
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width: `${rounded(width)}pt`,
    height: `${rounded(height)}pt`,
    viewBox: `0 0 ${rounded(width)} ${rounded(height)}`,
    'font-family': 'Helvetica, Arial, Liberation Sans, DejaVu Sans Condensed, sans-serif',
    'font-size': FONT_SIZE,
    fill: ink,
  };
  const parts = [
    description ? element('desc', {}, escapeMarkup(description)) : '',
    background ? element('rect', { width, height, fill: background }) : '',
    shapesMarkup(shapes),
  ];
  return `${element('svg', attributes, parts.join(''))}\n`;
}
