import type { Rows } from '../numerics/matrices.js';
import { ChainError, stateLabel, type Chain, type ChainPart } from './chain.js';
import { evaluatorOf, type Evaluator, type State } from './formula.js';

/** Room for rounding, in a sum of probabilities and in an update that should be whole. */
const ROUNDING = 1e-9;

/** Receives one way out of a state. `next` is reused, so copy what must last. */
export type Visitor = (next: State, weight: number) => void;

/** Visits the ways out of a state that have a positive weight. Some may lead back to it. */
export type Dynamics = (state: State, visit: Visitor) => void;

export function dynamicsOf(chain: Chain): Dynamics {
  return chain.matrix ? matrixDynamics(chain.matrix, chain.variables[0].low) : ruleDynamics(chain);
}

function matrixDynamics(matrix: Rows, low: number): Dynamics {
  const next = new Int32Array(1);
  const targets = matrix.map((row) => [...row.keys()].filter((to) => row[to] > 0));
  return (state, visit) => {
    const from = state[0] - low;
    for (const to of targets[from]) {
      next[0] = to + low;
      visit(next, matrix[from][to]);
    }
  };
}

function ruleDynamics(chain: Chain): Dynamics {
  const discrete = chain.time === 'discrete';
  const rules = chain.rules.map(({ guard, weight }, rule) => ({
    guard: checked(chain, evaluatorOf(guard), 'the guard', { rule, place: 'guard' }),
    weight: checked(chain, evaluatorOf(weight), discrete ? 'the probability' : 'the rate', { rule, place: 'rate' }),
    update: updaterOf(chain, rule),
  }));
  const next = new Int32Array(chain.variables.length);
  return (state, visit) => {
    let total = 0;
    for (let rule = 0; rule < rules.length; rule++) {
      if (rules[rule].guard(state) === 0) continue;
      const weight = rules[rule].weight(state);
      // A remainder such as 1 − 0.9 − 0.1 comes out a rounding error below zero.
      if (weight < (discrete ? -ROUNDING : 0)) {
        throw errorAt(chain, state, `the ${discrete ? 'probability' : 'rate'} is negative: ${shown(weight)}`, {
          rule,
          place: 'rate',
        });
      }
      if (weight <= 0) continue;
      total += weight;
      if (discrete && total > 1 + ROUNDING) {
        throw errorAt(chain, state, `the probabilities add up to ${shown(total)} here, which is above 1`, {
          rule,
          place: 'rate',
        });
      }
      rules[rule].update(state, next);
      visit(next, weight);
    }
  };
}

function updaterOf(chain: Chain, rule: number): (state: State, next: State) => void {
  const updates = chain.rules[rule].updates.map(({ variable, value }) => ({ variable, value: evaluatorOf(value) }));
  return (state, next) => {
    for (let i = 0; i < state.length; i++) next[i] = state[i];
    for (let update = 0; update < updates.length; update++) {
      const { variable, value } = updates[update];
      const { name, low, high } = chain.variables[variable];
      const exact = value(state);
      const whole = Math.round(exact);
      const isWhole = Math.abs(exact - whole) < ROUNDING;
      if (!isWhole || whole < low || whole > high) {
        const flaw = isWhole ? `outside ${low}..${high}` : 'not a whole number';
        throw errorAt(chain, state, `\`${name}\` would become ${shown(exact)}, which is ${flaw}`, {
          rule,
          place: update,
        });
      }
      next[variable] = whole;
    }
  };
}

export function measureEvaluators(chain: Chain): Evaluator[] {
  return chain.measures.map(({ name, value }, measure) =>
    checked(chain, evaluatorOf(value), `\`${name}\``, { measure }),
  );
}

function checked(chain: Chain, evaluate: Evaluator, what: string, part: ChainPart): Evaluator {
  return (state) => {
    const value = evaluate(state);
    if (!Number.isFinite(value)) throw errorAt(chain, state, `${what} is ${shown(value)}`, part);
    return value;
  };
}

function errorAt(chain: Chain, state: ArrayLike<number>, flaw: string, part: ChainPart): ChainError {
  return new ChainError(`In the state (${stateLabel(chain, state)}), ${flaw}.`, part);
}

function shown(value: number): string {
  if (Number.isNaN(value)) return 'undefined';
  return Number.isFinite(value) ? String(Number(value.toPrecision(10))) : 'infinite';
}
