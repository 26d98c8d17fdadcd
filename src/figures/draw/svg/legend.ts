import type { Colour, LegendEntry, Style } from '../../model.js';
import { element, group, label, marker, moved, textWidth, type Drawing } from './markup.js';

/** How a plot is drawn: for paper, or small for a hover. */
export interface Look {
  width: number;
  height: number;
  ink: string;
  theme: keyof Colour;
  markerRadius: number;
  /** The most entries of a legend. */
  legendEntries: number;
}

const ROW_HEIGHT = 18;
const SWATCH = 22;
const GAP = 14;

export function strokePaint({ colour, dash = [] }: Style, { theme }: Look): Record<string, string | undefined> {
  return {
    fill: 'none',
    stroke: colour[theme],
    'stroke-width': '1.6',
    'stroke-linejoin': 'round',
    'stroke-dasharray': dash.join(' ') || undefined,
  };
}

export function markerPaint({ colour, hollow }: Style, { theme }: Look): Record<string, string> {
  return { fill: hollow ? 'none' : colour[theme], stroke: colour[theme], 'stroke-width': '1.3' };
}

/** Entries flow into rows, like words. */
export function legendDrawing(entries: LegendEntry[], look: Look, width: number): Drawing {
  const shown = entries.slice(0, look.legendEntries);
  const items = shown.map(({ label: text, style }) => ({
    body: swatch(style, look) + label([SWATCH + 5, 0], text, 'start'),
    width: SWATCH + 5 + textWidth(text),
  }));
  if (entries.length > shown.length) {
    const text = `and ${entries.length - shown.length} more`;
    items.push({ body: label([0, 0], text, 'start'), width: textWidth(text) });
  }
  let [x, y] = [0, ROW_HEIGHT / 2];
  const placed = items.map((item) => {
    if (x > 0 && x + item.width > width) [x, y] = [0, y + ROW_HEIGHT];
    const body = moved([x, y], item.body);
    x += item.width + GAP;
    return body;
  });
  return { width, height: y + ROW_HEIGHT / 2 + 4, body: placed.join('') };
}

function swatch(style: Style, look: Look): string {
  const parts = [
    style.dash ? element('path', { d: `M0 0H${SWATCH}`, ...strokePaint(style, look) }) : '',
    style.marker ? group(markerPaint(style, look), [marker(style.marker, [SWATCH / 2, 0], look.markerRadius)]) : '',
  ];
  const block = element('rect', { x: 4, y: -4, width: SWATCH - 6, height: 8, fill: style.colour[look.theme] });
  return group({ opacity: style.faded ? 0.4 : undefined }, [parts.join('') || block]);
}
