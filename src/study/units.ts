import type { Params, Axis } from './results.js';

/** For each SI unit, the units that people read it in, from small to large. */
const DISPLAY_UNITS: Record<string, Record<string, number> | undefined> = {
  s: { ns: 1e-9, µs: 1e-6, ms: 1e-3, s: 1 },
  bit: { B: 8, kB: 8e3, MB: 8e6 },
  'bit/s': { 'b/s': 1, 'kb/s': 1e3, 'Mb/s': 1e6, 'Gb/s': 1e9 },
  J: { µJ: 1e-6, mJ: 1e-3, J: 1 },
  W: { mW: 1e-3, W: 1 },
  '1/s': { '/s': 1 },
};

export interface DisplayUnit {
  label: string;
  /** The SI value of one such unit. */
  size: number;
}

/** The largest unit in which `magnitude` is at least 1. */
export function displayUnit(unit: string, magnitude: number): DisplayUnit {
  const units = Object.entries(DISPLAY_UNITS[unit] ?? { [unit]: 1 });
  const fits = (size: number): boolean => size <= (Math.abs(magnitude) || 1) * (1 + 1e-12);
  const [label, size] = units.findLast(([, candidate]) => fits(candidate)) ?? units[0];
  return { label, size };
}

export function formatNumber(value: number, digits = 4): string {
  if (Math.abs(value) === Infinity) return value > 0 ? 'infinite' : '-infinite';
  if (Number.isInteger(value) && Math.abs(value) < 1e9) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e9 ? rounded.toExponential() : String(rounded);
}

/** `0.0071, 's'` reads "7.1 ms". */
export function formatQuantity(value: number, unit: string, digits = 4): string {
  if (!Number.isFinite(value)) return formatNumber(value);
  const { label, size } = displayUnit(unit, value);
  return `${formatNumber(value / size, digits)} ${label}`.trimEnd();
}

/** "load = 300 kb/s, maxBatch = 3". */
export function formatParams(params: Params, axes: readonly Axis[]): string {
  return Object.entries(params)
    .map(([name, value]) => {
      const unit = axes.find((axis) => axis.name === name)?.unit ?? '';
      return `${name} = ${typeof value === 'string' ? value : formatQuantity(value, unit, 6)}`;
    })
    .join(', ');
}
