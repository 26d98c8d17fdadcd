import { remainder } from '../../src/engine/chains/formula.js';

export interface MathFunction {
  meaning: string;
  /** Whether it takes any number of arguments of one dimension, or a list of them, instead of exactly one. */
  variadic?: boolean;
  /** Whether it takes exactly two. */
  binary?: boolean;
  /** The power to which it raises its argument's dimension. Without one, it takes only plain numbers. */
  power?: number;
  apply(values: readonly number[]): number;
}

const ofOne =
  (apply: (x: number) => number): MathFunction['apply'] =>
  ([x]) =>
    apply(x);

export const FUNCTIONS = new Map<string, MathFunction>([
  [
    'min',
    {
      meaning: 'The smallest of its arguments',
      variadic: true,
      power: 1,
      apply: (xs) => xs.reduce((a, b) => Math.min(a, b)),
    },
  ],
  [
    'max',
    {
      meaning: 'The largest of its arguments',
      variadic: true,
      power: 1,
      apply: (xs) => xs.reduce((a, b) => Math.max(a, b)),
    },
  ],
  [
    'mod',
    { meaning: 'The remainder of a division, as `a % b`', binary: true, power: 1, apply: ([a, b]) => remainder(a, b) },
  ],
  ['abs', { meaning: 'The absolute value', power: 1, apply: ofOne(Math.abs) }],
  ['floor', { meaning: 'Rounds down to a whole number', apply: ofOne((x) => Math.floor(withoutRoundOff(x))) }],
  ['ceil', { meaning: 'Rounds up to a whole number', apply: ofOne((x) => Math.ceil(withoutRoundOff(x))) }],
  ['exp', { meaning: 'e to the power of its argument', apply: ofOne(Math.exp) }],
  ['log', { meaning: 'The natural logarithm', apply: ofOne(Math.log) }],
  ['sqrt', { meaning: 'The square root', power: 0.5, apply: ofOne(Math.sqrt) }],
]);

/** Drops the last digit of a double, so that 0.3 / 0.1 is 3 and 0.1 + 0.2 is 0.3. */
export function withoutRoundOff(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}
