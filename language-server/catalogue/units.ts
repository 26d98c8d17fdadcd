import {
  BIT_RATE,
  combine,
  DECIBELS,
  ENERGY,
  LENGTH,
  PLAIN,
  POWER,
  POWER_LEVEL,
  RATE,
  SIZE,
  TIME,
  type Dimension,
} from './dimensions.js';

export interface Unit {
  dimension: Dimension;
  /** Its value in SI units. */
  size: number;
}

function family(dimension: Dimension, sizes: Record<string, number>): [string, Unit][] {
  return Object.entries(sizes).map(([name, size]) => [name, { dimension, size }]);
}

const TIME_UNITS = new Map(family(TIME, { ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600 }));

export const UNITS = new Map([
  ...TIME_UNITS,
  ...family(SIZE, { bit: 1, kbit: 1e3, Mbit: 1e6, Gbit: 1e9, B: 8, kB: 8e3, MB: 8e6, GB: 8e9 }),
  ...family(BIT_RATE, { bps: 1, kbps: 1e3, Mbps: 1e6, Gbps: 1e9, 'b/s': 1, 'kb/s': 1e3, 'Mb/s': 1e6, 'Gb/s': 1e9 }),
  ...family(RATE, { '/s': 1, Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9 }),
  ...family(POWER, { mW: 1e-3, W: 1 }),
  ...family(ENERGY, { uJ: 1e-6, µJ: 1e-6, mJ: 1e-3, J: 1 }),
  ...family(LENGTH, { cm: 0.01, m: 1, km: 1e3 }),
  ...family(DECIBELS, { dB: 1 }),
  ...family(POWER_LEVEL, { dBm: 1 }),
  ...family(PLAIN, { '%': 0.01 }),
]);

export function isTimeUnit(name: string): boolean {
  return TIME_UNITS.has(name);
}

/** Any unit, or none, may stand over a time: `Mbit/s`, `kB/ms`, `/h`. */
export function unitNamed(name: string): Unit | undefined {
  const [above, below] = name.split('/');
  const numerator = above ? UNITS.get(above) : { dimension: PLAIN, size: 1 };
  const time = TIME_UNITS.get(below);
  return (
    UNITS.get(name) ??
    (numerator && time && { dimension: combine(numerator.dimension, TIME, -1), size: numerator.size / time.size })
  );
}
