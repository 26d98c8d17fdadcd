import { scaleLinear } from 'd3-scale';
import type { Colour, Marker } from './model.js';

/** After Okabe and Ito, "Color Universal Design", with the lightness set to stand out from either background. */
export const COLOURS = {
  blue: { light: '#0072b2', dark: '#56b4e9' },
  vermilion: { light: '#d55e00', dark: '#ff8a47' },
  green: { light: '#009e73', dark: '#2fd0a0' },
  purple: { light: '#b5578b', dark: '#e59cc5' },
  amber: { light: '#d99b00', dark: '#e8cf4a' },
  indigo: { light: '#332288', dark: '#9d90ff' },
  grey: { light: '#8c8c8c', dark: '#8c8c8c' },
} satisfies Record<string, Colour>;

export const INK: Colour = { light: '#333333', dark: '#d4d4d4' };

const PALETTE = Object.values(COLOURS);
export const DISTINCT_COLOURS = PALETTE.length;

const STOPS = [0, 1 / 3, 2 / 3, 1];
const LIGHT_RAMP = scaleLinear(STOPS, ['#440154', '#31688e', '#21a179', '#c9a400']);
const DARK_RAMP = scaleLinear(STOPS, ['#b48cf0', '#56a8e0', '#3fcf8e', '#fde725']);

/** Past the distinct colours, all series take their place on a ramp like viridis. */
export function colourOf(index: number, count: number): Colour {
  if (count <= DISTINCT_COLOURS) return PALETTE[index];
  const place = index / (count - 1);
  return { light: hexOf(LIGHT_RAMP(place)), dark: hexOf(DARK_RAMP(place)) };
}

function hexOf(rgb: string): string {
  return `#${(rgb.match(/\d+/g) ?? []).map((channel) => Number(channel).toString(16).padStart(2, '0')).join('')}`;
}

const DASHES = [[], [7, 4], [2, 3], [9, 3, 2, 3], [13, 5]];
const MARKERS: Marker[] = ['circle', 'square', 'triangle', 'diamond', 'cross'];

export function dashOf(index: number): number[] {
  return DASHES[index % DASHES.length];
}

export function markerOf(index: number): Marker {
  return MARKERS[index % MARKERS.length];
}
