/** The least of 1, 2, 5, 10, 20, … and their tenths that is not below a positive value. */
export function roundUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return tidy(decade * ([1, 2, 5].find((digit) => digit * decade >= tidy(value)) ?? 10));
}

/** 0, step, 2·step, … up to `end`. */
export function linearGrid(end: number, step: number): number[] {
  return Array.from({ length: Math.floor(tidy(end / step)) + 1 }, (_, i) => tidy(i * step));
}

/** Numbers of three digits that are evenly spaced in each decade, from `low` or just below to `high` or just below. */
export function logarithmicGrid(low: number, high: number, perDecade: number): number[] {
  const [first, last] = [low, high].map((end) => Math.floor(Math.log10(end) * perDecade + 1e-9));
  return Array.from({ length: last - first + 1 }, (_, i) => Number((10 ** ((first + i) / perDecade)).toPrecision(3)));
}

/** Whole numbers from 1 to about `high`: all the small ones, and then evenly in the logarithm. */
export function wholeLogarithmicGrid(high: number): number[] {
  return [...new Set(logarithmicGrid(1, high, 12).map(Math.round))];
}

function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

/** The whole numbers from `low` to `high`, or an even selection of about `most` of them that includes both ends. */
export function wholeNumbers(low: number, high: number, most = 1000): number[] {
  const step = Math.max(Math.ceil((high - low) / most), 1);
  return [...Array.from({ length: Math.ceil((high - low) / step) }, (_, i) => low + i * step), high];
}
