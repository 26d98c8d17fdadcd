/**
 * The powers of seconds, bits, joules, metres, dB and dBm. The last two differ, so that a level is never taken for a
 * ratio.
 */
export type Dimension = readonly number[];

export const PLAIN: Dimension = [0, 0, 0, 0, 0, 0];
export const TIME: Dimension = [1, 0, 0, 0, 0, 0];
export const SIZE: Dimension = [0, 1, 0, 0, 0, 0];
export const ENERGY: Dimension = [0, 0, 1, 0, 0, 0];
export const RATE: Dimension = [-1, 0, 0, 0, 0, 0];
export const BIT_RATE: Dimension = [-1, 1, 0, 0, 0, 0];
export const POWER: Dimension = [-1, 0, 1, 0, 0, 0];
export const LENGTH: Dimension = [0, 0, 0, 1, 0, 0];
/** Values stay in dB and dBm. */
export const DECIBELS: Dimension = [0, 0, 0, 0, 1, 0];
export const POWER_LEVEL: Dimension = [0, 0, 0, 0, 0, 1];

interface NamedDimension {
  dimension: Dimension;
  noun: string;
  /** As result rows spell it. */
  si: string;
  /** The units to suggest, the likeliest first. */
  usual: string[];
}

const NAMED: NamedDimension[] = [
  { dimension: PLAIN, noun: 'a plain number', si: '', usual: [] },
  { dimension: TIME, noun: 'a time', si: 's', usual: ['s', 'ms', 'us'] },
  { dimension: SIZE, noun: 'a size', si: 'bit', usual: ['B', 'bit'] },
  { dimension: ENERGY, noun: 'an energy', si: 'J', usual: ['J', 'mJ'] },
  { dimension: RATE, noun: 'a rate', si: '1/s', usual: ['/s'] },
  { dimension: BIT_RATE, noun: 'a bit rate', si: 'bit/s', usual: ['Mbps', 'kbps'] },
  { dimension: POWER, noun: 'a power', si: 'W', usual: ['W', 'mW'] },
  { dimension: LENGTH, noun: 'a length', si: 'm', usual: ['m'] },
  { dimension: DECIBELS, noun: 'a ratio in decibels', si: 'dB', usual: ['dB'] },
  { dimension: POWER_LEVEL, noun: 'a power level', si: 'dBm', usual: ['dBm'] },
];

const BASE_SYMBOLS = ['s', 'bit', 'J', 'm', 'dB', 'dBm'];

export function sameDimension(a: Dimension, b: Dimension): boolean {
  return a === b || a.every((power, i) => power === b[i]);
}

/** The dimension of a · b^power. */
export function combine(a: Dimension, b: Dimension, power: number): Dimension {
  return a.map((own, i) => own + power * b[i]);
}

export function aboutDimension(dimension: Dimension): NamedDimension {
  const named = NAMED.find((candidate) => sameDimension(candidate.dimension, dimension));
  if (named) return named;
  const factors = (sign: number): string =>
    BASE_SYMBOLS.flatMap((symbol, i) => {
      const power = sign * dimension[i];
      return power > 0 ? [power === 1 ? symbol : `${symbol}^${power}`] : [];
    }).join('·');
  const si = factors(-1) ? `${factors(1) || 1}/${factors(-1)}` : factors(1);
  return { dimension, noun: `a value in ${si}`, si, usual: [] };
}

/** The inverse of `aboutDimension(…).si`. A word that is no SI symbol, such as "frames", is a plain count. */
export function dimensionFromSi(unit: string): Dimension {
  const factorsOf = (product: string, sign: number): [Dimension, number][] =>
    product.split('·').map((factor) => {
      const [symbol, power = '1'] = factor.replace('²', '^2').replace('³', '^3').split('^');
      return [NAMED.find(({ si }) => si === symbol)?.dimension ?? PLAIN, sign * Number(power)];
    });
  const [above, below = ''] = unit.split('/');
  return [...factorsOf(above, 1), ...factorsOf(below, -1)].reduce(
    (total, [dimension, power]) => combine(total, dimension, power),
    PLAIN,
  );
}
