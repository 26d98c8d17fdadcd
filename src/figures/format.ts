import type { Axis, Params, ParamValue, Row } from '../study/results.js';
import { displayUnit, formatNumber, formatParams, formatQuantity } from '../study/units.js';

/** An interval this much smaller than its value is only rounding. */
const ROUNDING = 1e-9;

/** A simulation that saw no event has an upper bound in place of an interval. */
export function isBound({ value, ci95 }: Pick<Row, 'value' | 'ci95'>): boolean {
  return value === 0 && Boolean(ci95);
}

export function formatEstimate(value: number, unit: string, ci95 = 0, digits = 4): string {
  if (isBound({ value, ci95 })) return `< ${formatQuantity(ci95, unit, 2)}`;
  if (ci95 <= ROUNDING * Math.abs(value)) return formatQuantity(value, unit, digits);
  const { label, size } = displayUnit(unit, value);
  return `${formatNumber(value / size, digits)} ± ${formatNumber(ci95 / size, 2)} ${label}`.trimEnd();
}

export function formatParam(value: ParamValue, unit: string): string {
  return typeof value === 'string' ? value : formatQuantity(value, unit, 6);
}

/** Where a point lies on these axes; its other parameters are left out. */
export function formatPlace(params: Params, axes: Axis[]): string {
  const known = axes.filter(({ name }) => Object.hasOwn(params, name));
  return formatParams(Object.fromEntries(known.map(({ name }) => [name, params[name]])), axes);
}

export function formatPercent(fraction: number): string {
  const percent = 100 * fraction;
  return `${Math.abs(percent) < 0.005 ? 0 : formatNumber(percent, Math.abs(percent) < 10 ? 2 : 3)}%`;
}

export function formatSignedPercent(fraction: number): string {
  const size = formatPercent(Math.abs(fraction));
  return size === '0%' ? size : `${fraction > 0 ? '+' : '−'}${size}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function joined(...labels: string[]): string {
  return labels.filter(Boolean).join(', ');
}
