import { ModelError } from '../model-error.js';
import type { Rows } from '../numerics/matrices.js';
import type { Formula, State } from './formula.js';

/** A whole number from `low` to `high`. */
export interface Variable {
  name: string;
  low: number;
  high: number;
  initial: number;
}

/** While `guard` holds, all `updates` happen at once, at a rate or with a probability of `weight`. */
export interface Rule {
  guard: Formula;
  weight: Formula;
  updates: { variable: number; value: Formula }[];
}

export interface Measure {
  name: string;
  unit: string;
  value: Formula;
}

export interface Chain {
  time: 'discrete' | 'continuous';
  variables: Variable[];
  rules: Rule[];
  /** In place of rules: a row for each value of the only variable. */
  matrix?: Rows;
  measures: Measure[];
  /** Measures of measures. Their variables number `measures`, and then those before them in this list. */
  derived?: Measure[];
  /** The time of the transient distribution, and the end of the transient curves. */
  horizon?: number;
}

/** The part of a chain that an error lies in, by its index. A number as `place` is an update. */
export type ChainPart = { rule: number; place: 'guard' | 'rate' | number } | { measure: number };

export class ChainError extends ModelError {
  constructor(
    message: string,
    readonly part?: ChainPart,
  ) {
    super(message);
  }
}

export function initialState({ variables }: Chain): State {
  return Int32Array.from(variables, ({ initial }) => initial);
}

export function stateLabel({ variables }: Chain, state: ArrayLike<number>): string {
  return variables.map(({ name }, i) => `${name} = ${state[i]}`).join(', ');
}

export function allMeasures({ measures, derived = [] }: Chain): Measure[] {
  return [...measures, ...derived];
}
