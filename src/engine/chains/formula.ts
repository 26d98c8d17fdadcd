import { ModelError } from '../model-error.js';

/** An expression over numbered variables, as plain data. Parameters and units are already folded into its numbers. */
export type Formula =
  number | { variable: number } | { operator: Operator; operands: Formula[] } | { index: Formula; entries: Formula[] };

/** The value of each of a chain's variables. */
export type State = Int32Array;
export type Evaluator = (variables: ArrayLike<number>) => number;

type Builder = (...operands: Evaluator[]) => Evaluator;

/** Values that differ only in the last digit are equal, as they are everywhere in the language. */
function difference(a: number, b: number): number {
  return a === b || Math.abs(a - b) < 2e-15 * Math.abs(a) ? 0 : a - b;
}

function snapped(value: number): number {
  return difference(value, Math.round(value)) === 0 ? Math.round(value) : value;
}

/** It has the sign of the divisor, so that `(n - 1) % size` goes round a ring. */
export function remainder(a: number, b: number): number {
  const quotient = snapped(a / b);
  return Number.isInteger(quotient) ? 0 : a - b * Math.floor(quotient);
}

export function outsideList(index: number, length: number): string {
  return `The index ${index} is outside a list of ${length}, whose entries count from 0.`;
}

// A closure for each operator keeps every call site monomorphic.
const BUILDERS = {
  '+': (a, b) => (s) => a(s) + b(s),
  '-': (a, b) => (s) => a(s) - b(s),
  '*': (a, b) => (s) => a(s) * b(s),
  '/': (a, b) => (s) => a(s) / b(s),
  '%': (a, b) => (s) => remainder(a(s), b(s)),
  '?': (a, b, c) => (s) => (a(s) !== 0 ? b(s) : c(s)),
  '^': (a, b) => (s) => a(s) ** b(s),
  '<': (a, b) => (s) => +(difference(a(s), b(s)) < 0),
  '<=': (a, b) => (s) => +(difference(a(s), b(s)) <= 0),
  '>': (a, b) => (s) => +(difference(a(s), b(s)) > 0),
  '>=': (a, b) => (s) => +(difference(a(s), b(s)) >= 0),
  '==': (a, b) => (s) => +(difference(a(s), b(s)) === 0),
  '!=': (a, b) => (s) => +(difference(a(s), b(s)) !== 0),
  '&&': (a, b) => (s) => +(a(s) !== 0 && b(s) !== 0),
  '||': (a, b) => (s) => +(a(s) !== 0 || b(s) !== 0),
  '!': (a) => (s) => +(a(s) === 0),
  min: (a, b) => (s) => Math.min(a(s), b(s)),
  max: (a, b) => (s) => Math.max(a(s), b(s)),
  abs: (a) => (s) => Math.abs(a(s)),
  floor: (a) => (s) => Math.floor(snapped(a(s))),
  ceil: (a) => (s) => Math.ceil(snapped(a(s))),
  exp: (a) => (s) => Math.exp(a(s)),
  log: (a) => (s) => Math.log(a(s)),
  sqrt: (a) => (s) => Math.sqrt(a(s)),
} satisfies Record<string, Builder>;

export class FormulaError extends ModelError {}

export type Operator = keyof typeof BUILDERS;

export function isOperator(name: string): name is Operator {
  return Object.hasOwn(BUILDERS, name);
}

export function evaluatorOf(formula: Formula): Evaluator {
  if (typeof formula === 'number') return () => formula;
  if ('variable' in formula) {
    const { variable } = formula;
    return (state) => state[variable];
  }
  if ('index' in formula) {
    const [index, entries] = [evaluatorOf(formula.index), formula.entries.map(evaluatorOf)];
    return (state) => {
      const position = snapped(index(state));
      const entry = entries[position] as Evaluator | undefined;
      if (!entry) throw new FormulaError(outsideList(position, entries.length));
      return entry(state);
    };
  }
  const build: Builder = BUILDERS[formula.operator];
  return build(...formula.operands.map(evaluatorOf));
}
