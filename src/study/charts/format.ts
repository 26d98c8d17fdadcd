import type { Axis, Params, ParamValue } from '../results.js';

export interface DisplayUnit {
  name: string;
  /** Its size in SI units. */
  factor: number;
}

/** For each SI unit, the units to show, each with the smallest magnitude that it is used for. */
const LADDERS: Record<string, [name: string, factor: number, from: number][] | undefined> = {
  s: [
    ['ns', 1e-9, 0],
    ['µs', 1e-6, 1e-6],
    ['ms', 1e-3, 1e-3],
    ['s', 1, 3],
  ],
  'bit/s': [
    ['bps', 1, 0],
    ['kbps', 1e3, 1e3],
    ['Mbps', 1e6, 1e5],
    ['Gbps', 1e9, 3e9],
  ],
  bit: [
    ['B', 8, 0],
    ['kB', 8e3, 8e4],
    ['MB', 8e6, 8e7],
  ],
  J: [
    ['nJ', 1e-9, 0],
    ['µJ', 1e-6, 1e-6],
    ['mJ', 1e-3, 1e-3],
    ['J', 1, 3],
  ],
  W: [
    ['mW', 1e-3, 0],
    ['W', 1, 0.5],
  ],
};

/** The unit in which values up to `magnitude` read best. */
export function displayUnit(unit: string, magnitude: number): DisplayUnit {
  const rung = magnitude > 0 ? LADDERS[unit]?.findLast(([, , from]) => magnitude >= from) : undefined;
  return rung ? { name: rung[0], factor: rung[1] } : { name: unit, factor: 1 };
}

export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

export function formatQuantity(value: number, unit: string, { digits = 4, ci95 = NaN } = {}): string {
  const { name, factor } = displayUnit(unit, Math.abs(value));
  const interval = Number.isNaN(ci95) ? '' : ` ± ${formatNumber(ci95 / factor, 2)}`;
  return `${formatNumber(value / factor, digits)}${interval} ${name}`.trimEnd();
}

export function formatParam(value: ParamValue, unit: string): string {
  return typeof value === 'string' ? value : formatQuantity(value, unit, { digits: 6 });
}

export function formatParams(params: Params, axes: Axis[]): string {
  return axes
    .filter(({ name }) => name in params)
    .map(({ name, unit }) => `${name} = ${formatParam(params[name], unit)}`)
    .join(', ');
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
