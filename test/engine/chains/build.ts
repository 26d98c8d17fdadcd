import type { Chain, Rule } from '../../../src/engine/chains/chain.js';
import type { Formula, Operator } from '../../../src/engine/chains/formula.js';
import type { Measurement } from '../../../src/engine/measurement.js';

export const v = (variable: number): Formula => ({ variable });
export const op = (operator: Operator, ...operands: Formula[]): Formula => ({ operator, operands });

/** Adds `steps[i]` to variable i, unless that would leave 0 … `highs[i]`. */
export function move(highs: number[], steps: number[], weight: Formula): Rule {
  const updates = steps.map((step, variable) => ({ variable, value: op('+', v(variable), step) }));
  const inside = updates.map(({ variable, value }) => op('&&', op('>=', value, 0), op('<=', value, highs[variable])));
  return { guard: inside.reduce((a, b) => op('&&', a, b)), weight, updates };
}

/** Variables x, y, z, … from 0, each with a measure of its own name. */
export function chainOf(highs: number[], rest: Partial<Chain>): Chain {
  const variables = highs.map((high, i) => ({ name: 'xyzuw'[i], low: 0, high, initial: 0 }));
  const measures = variables.map(({ name }, i) => ({ name, unit: '', value: v(i) }));
  return { time: 'continuous', variables, rules: [], measures, ...rest };
}

export function valueOf(measurements: Measurement[], metric: string, where: { at?: number; subject?: string } = {}) {
  const { at, subject = 'total' } = where;
  const found = measurements.find((m) => m.metric === metric && m.subject === subject && m.at === at);
  if (!found) throw new Error(`No measurement of ${subject}.${metric}`);
  return found.value!;
}

export function relativeError(value: number, expected: number) {
  return value === expected ? 0 : Math.abs(value / expected - 1);
}

export const run = (duration: number) => ({ duration, warmup: duration / 100, seed: 1, run: 0 });
