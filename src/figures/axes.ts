import type { Axis } from '../study/results.js';
import { displayUnit } from '../study/units.js';
import { extent } from './collections.js';
import type { ChartAxis } from './model.js';

/** Values closer together than this factor read better on a linear axis. */
const LOGARITHMIC_SPREAD = 20;
const LEAST_SHARE = 1e-16;
/** Room on a logarithmic axis for the outermost markers and their intervals. */
const HEADROOM = 1.8;

export interface ScaledAxis {
  axis: ChartAxis;
  /** From SI units to the axis's. */
  scale(value: number): number;
}

/** `floor` cuts a logarithmic axis off where smaller values are of no interest. */
export function numericAxis({ name, unit, logarithmic = false }: Axis, values: number[], floor = 0): ScaledAxis {
  const shown = displayUnit(unit, extent([0, ...values.map(Math.abs)])[1]);
  // Rounding removes the residue of the division, which would show in exported coordinates.
  const scale = (value: number): number => Number((value / shown.size).toPrecision(12));
  const axis: ChartAxis = { name, unit: shown.label, logarithmic: false };
  if (values.every((value) => Number.isInteger(scale(value)))) axis.integer = true;

  const [least, greatest] = extent(values.filter((value) => value > 0));
  if (greatest > 0 && values.every((value) => value >= 0)) {
    const lowest = scale(Math.max(least, floor, greatest * LEAST_SHARE));
    // The range holds at least two powers of ten, for its ticks.
    const decade = Number(`1e${Math.floor(Math.log10(lowest))}`);
    axis.logRange = [Math.min(decade, lowest / HEADROOM), Math.max(10 * decade, scale(greatest) * HEADROOM)];
    axis.logarithmic = logarithmic && greatest / least >= LOGARITHMIC_SPREAD;
  }
  return { axis, scale };
}

export function categoryAxis(name: string, categories: string[]): ChartAxis {
  return { name, unit: '', logarithmic: false, categories };
}
