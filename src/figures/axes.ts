import { unitNamed } from '../formats/units.js';
import type { Axis, FigureSettings } from '../study/results.js';
import { displayUnit, type DisplayUnit } from '../study/units.js';
import { distinct, extent } from './collections.js';
import type { ChartAxis } from './model.js';

/** Values closer together than this factor read better on a linear axis. */
const LOGARITHMIC_SPREAD = 20;
const LEAST_SHARE = 1e-16;
/** Room on a logarithmic axis for the outermost markers and their intervals. */
const HEADROOM = 1.6;

export interface ScaledAxis {
  axis: ChartAxis;
  /** From SI units to the axis's. */
  scale(value: number): number;
}

/** What the scenario says of one axis. */
export interface AxisSettings {
  label?: string;
  scale?: 'linear' | 'log';
  range?: [number, number];
}

export function axisSettings(settings: FigureSettings | undefined, name: 'x' | 'y'): AxisSettings {
  return { label: settings?.[`${name}Label`], scale: settings?.[`${name}Scale`], range: settings?.[`${name}Range`] };
}

/** A label that ends in a unit, as "Loss (%)" does, chooses that unit. */
function writtenUnit(label: string, si: string): { words: string; unit: DisplayUnit } | undefined {
  const [, words, written] = /^(.*?)\s*[([]([^()[\]]+)[)\]]$/.exec(label) ?? [];
  const unit = written === undefined ? undefined : unitNamed(written);
  return unit?.si === si ? { words, unit: { label: written, size: unit.factor } } : undefined;
}

/** `floor` cuts a logarithmic axis off where smaller values are of no interest. */
export function numericAxis(of: Axis, values: number[], settings: AxisSettings = {}, floor = 0): ScaledAxis {
  const { name, logarithmic = false } = of;
  const { label = of.label ?? name, range } = settings;
  const written = writtenUnit(label, of.unit);
  const shown = written?.unit ?? displayUnit(of.unit, extent([0, ...(range ?? values).map(Math.abs)])[1]);
  // Rounding removes the residue of the division, which would show in exported coordinates.
  const scale = (value: number): number => Number((value / shown.size).toPrecision(12));
  const axis: ChartAxis = {
    name,
    label: written?.words ?? label,
    unit: shown.label,
    size: shown.size,
    logarithmic: false,
  };
  if (values.every((value) => Number.isInteger(scale(value)))) axis.integer = true;
  if (range) axis.range = [scale(range[0]), scale(range[1])];

  const [least, greatest] = extent(values.filter((value) => value > 0));
  if (greatest > 0 && (settings.scale === 'log' || values.every((value) => value >= 0))) {
    const lowest = scale(Math.max(least, floor, greatest * LEAST_SHARE));
    // The range holds at least two powers of ten, for its ticks.
    const decade = Number(`1e${Math.floor(Math.log10(lowest))}`);
    axis.logRange = [Math.min(decade, lowest / HEADROOM), Math.max(10 * decade, scale(greatest) * HEADROOM)];
    const suits = logarithmic && greatest / least >= LOGARITHMIC_SPREAD && !(range && range[0] <= 0);
    axis.logarithmic = settings.scale ? settings.scale === 'log' : suits;
  }
  return { axis, scale };
}

/** Values such as 1, 2, 4, 8, 16 and 32 would crowd one end of a linear axis. */
export function growsByFactors(values: number[]): boolean {
  const sorted = distinct(values).sort((a, b) => a - b);
  const [least, median, greatest] = [sorted[0], sorted[Math.floor((sorted.length - 1) / 2)], sorted[sorted.length - 1]];
  return sorted.length > 2 && least > 0 && median < greatest / 4;
}

export function categoryAxis(name: string, label: string, categories: string[]): ChartAxis {
  return { name, label, unit: '', size: 1, logarithmic: false, categories };
}
