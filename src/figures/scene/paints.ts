import type { Plot, Style } from '../model.js';
import type { Look, Paint } from './shapes.js';

export const MARKER_RADIUS = 1.9;
export const FADED = 0.4;
export const SHADING = 0.12;
export const HAIRLINE = 0.5;

export function linePaint({ colour, dash = [], thin }: Style, { theme }: Pick<Look, 'theme'>): Paint {
  return { stroke: colour[theme], width: thin ? 0.7 : 1.1, dash: dash.length > 0 ? dash : undefined };
}

export function markerPaint({ colour, hollow }: Style, { theme, paper }: Look): Paint {
  return { fill: hollow ? paper : colour[theme], stroke: colour[theme], width: 0.7 };
}

/** A bar is outlined in its colour. The parts of a stack or a timeline are parted by the ink. */
export function boxPaint({ colour, tint, faded }: Style, { theme, ink }: Look, kind?: Plot['kind']): Paint {
  if (tint !== undefined) return { fill: colour[theme], fillOpacity: tint, stroke: colour[theme], width: HAIRLINE };
  return { fill: colour[theme], stroke: faded && kind === 'spans' ? undefined : ink, width: 0.25 };
}
