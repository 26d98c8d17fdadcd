import { scaleLinear } from 'd3-scale';
import type { Colour, Marker } from './model.js';

/** The first six are after Okabe and Ito, "Color Universal Design", with the lightness set for either background. */
export const COLOURS = {
  blue: { light: '#0072b2', dark: '#56b4e9' },
  vermilion: { light: '#d55e00', dark: '#ff8a47' },
  green: { light: '#009e73', dark: '#2fd0a0' },
  purple: { light: '#b5578b', dark: '#e59cc5' },
  amber: { light: '#c48a00', dark: '#e8cf4a' },
  indigo: { light: '#332288', dark: '#9d90ff' },
  brown: { light: '#7a4a1d', dark: '#c79a6b' },
  wine: { light: '#a50f3c', dark: '#ff6b8b' },
  olive: { light: '#6b7d12', dark: '#a9c94a' },
  teal: { light: '#00565c', dark: '#9fe8e8' },
  violet: { light: '#8a3ffc', dark: '#d76bff' },
  slate: { light: '#5c6f82', dark: '#93a5b8' },
} satisfies Record<string, Colour>;

export const INK: Colour = { light: '#222222', dark: '#d4d4d4' };

const fill = (hex: string): Colour => ({ light: hex, dark: hex });

/** The uses of time and energy, and a chain's states, in colours that no curve has. Neighbours in a stack differ in lightness too. */
export const FILLS = {
  payload: fill('#3b5f9e'),
  headers: fill('#a9c4e8'),
  backoff: fill('#e0a83c'),
  collision: fill('#a8322d'),
  idle: fill('#d0d0d0'),
  success: fill('#86c293'),
  empty: fill('#7d7d7d'),
  transmit: fill('#6a4c93'),
  receive: fill('#e9c2dc'),
  overhear: fill('#4f9a9a'),
  data: fill('#7fa6d9'),
  ack: fill('#2f6b3c'),
  blockAck: fill('#5fae4e'),
  rts: fill('#c08bd0'),
  cts: fill('#5a3d5c'),
  error: fill('#f0b9a0'),
  trigger: fill('#8c6d31'),
  state: fill('#4a7fb5'),
  other: fill('#b5b58a'),
} satisfies Record<string, Colour>;

const PALETTE = Object.values(COLOURS);
/** A chart with more groups than this is split, or takes its colours from a ramp. */
export const DISTINCT_COLOURS = 7;

type Ramp = (place: number) => string;

function ramp(...colours: string[]): Ramp {
  const scale = scaleLinear(
    colours.map((_, index) => index / (colours.length - 1)),
    colours,
  ).clamp(true);
  return (place) => {
    const channels = scale(place).match(/\d+/g) ?? [];
    return `#${channels.map((channel) => Number(channel).toString(16).padStart(2, '0')).join('')}`;
  };
}

/** Like viridis and plasma: their lightness rises steadily, so the order shows in greyscale. */
const RAMPS = [
  { light: ramp('#440154', '#31688e', '#21a179', '#c9b400'), dark: ramp('#b48cf0', '#56a8e0', '#3fcf8e', '#fde725') },
  { light: ramp('#0d0887', '#8b0aa5', '#db5c68', '#f5a030'), dark: ramp('#7f7fff', '#d060e0', '#ff8080', '#ffd0a0') },
];

/** The colour of a value at this place, from 0 to 1, on the scale of a heat map or a floor plan. */
export const shadeAt = ramp('#440154', '#3b528b', '#21918c', '#5ec962', '#fde725');

export interface Identity {
  colour: Colour;
  /** Picks the marker and the dash. */
  rank: number;
}

/** Gives each thing that a study's charts show one colour, which then means nothing else in them. */
export class Palette {
  private readonly known = new Map<string, Identity>();
  private singles = 0;
  private ramps = 0;

  /** For the things that one chart tells apart. */
  identify(keys: string[]): Identity[] {
    const fresh = keys.filter((key) => !this.known.has(key));
    const taken = new Set(keys.map((key) => this.known.get(key)?.rank));
    const family = fresh.length > DISTINCT_COLOURS ? RAMPS[this.ramps++ % RAMPS.length] : undefined;
    let rank = 0;
    fresh.forEach((key, index) => {
      while (taken.has(rank)) rank++;
      const place = index / (fresh.length - 1);
      const colour = family ? { light: family.light(place), dark: family.dark(place) } : this.nextSingle();
      this.known.set(key, { colour, rank: rank++ });
    });
    return keys.flatMap((key) => this.known.get(key) ?? []);
  }

  /** Past the palette, steps of the golden ratio along a ramp never meet. */
  private nextSingle(): Colour {
    const index = this.singles++;
    const place = (index * 0.618034) % 1;
    return PALETTE.at(index) ?? { light: RAMPS[1].light(place), dark: RAMPS[1].dark(place) };
  }
}

const DASHES = [[], [5, 2.5], [1.2, 1.8], [6, 2, 1.2, 2], [10, 3], [6, 2, 1.2, 2, 1.2, 2], [2.8, 2.8]];
const MARKERS: Marker[] = ['circle', 'square', 'triangle', 'diamond', 'wedge', 'star', 'cross', 'plus'];
const TINTS = [1, 0.3, 0.65, 0.06];

export function dashOf(index: number): number[] {
  return DASHES[index % DASHES.length];
}

export function markerOf(index: number): Marker {
  return MARKERS[index % MARKERS.length];
}

export function tintOf(index: number): number {
  return TINTS[index % TINTS.length];
}
