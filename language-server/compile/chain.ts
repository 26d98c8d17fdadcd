import type { CstNode } from 'langium';
import { combinations, transientName } from '../../src/engine/chains/averages.js';
import { ChainError, type Chain, type ChainPart, type Rule, type Variable } from '../../src/engine/chains/chain.js';
import { checkChain } from '../../src/engine/chains/explore.js';
import { FormulaError } from '../../src/engine/chains/formula.js';
import { TOTAL } from '../../src/engine/measurement.js';
import { chainSubjectOf, DISTRIBUTIONS } from '../../src/study/subjects/chains/chain.js';
import { CHAIN_KINDS, type ChainProperties } from '../catalogue/chains.js';
import { PLAIN, RATE } from '../catalogue/dimensions.js';
import type { Facts } from '../catalogue/kind.js';
import { integer } from '../catalogue/property-types.js';
import type { System } from '../catalogue/system.js';
import type * as ast from '../generated/ast.js';
import { formatCount } from '../limits.js';
import { buildBlock } from './build.js';
import { compileMeasures, stateCompiler } from './chain-measures.js';
import type { Evaluator } from './evaluator.js';
import type { FormulaCompiler } from './formula-compiler.js';
import { allOf, fail, failUnknown, mapAll, placeOf } from './problem.js';
import type { Patch } from './value.js';

const MAX_VARIABLES = 64;
const LARGEST_VALUE = 2e9;
/** Exploring at each edit stops after about this many rules have been tried, which takes a few milliseconds. */
const CHECKED_RULES = 40_000;

export function compileChain(node: ast.Chain, evaluator: Evaluator, patches: readonly Patch[]): System {
  const head = placeOf(node, 'name');
  const block = { name: node.name, head, properties: node.properties };
  const { matrix, horizon } = buildBlock(CHAIN_KINDS[node.time], block, evaluator, patches) as ChainProperties;
  const variables = compileVariables(node, matrix?.length, evaluator);
  const names = variables.map(({ name }) => name);
  const compiler = stateCompiler(node, names, evaluator);
  const reserved = [...DISTRIBUTIONS, ...node.measures.map(({ name }) => transientName(name))];
  const [rules, { measures, derived }] = allOf(
    () => mapAll(node.transitions, (transition) => compileRule(transition, names, compiler)),
    () => compileMeasures(node, names, evaluator),
    () => mapAll(node.measures, (measure) => checkName(measure, node.measures, reserved)),
  );
  const time = node.time === 'dtmc' ? 'discrete' : 'continuous';
  const chain: Chain = { time, variables, rules, matrix, measures, horizon, ...(derived.length > 0 && { derived }) };
  try {
    const states = checkChain(chain, matrix?.length ?? CHECKED_RULES / Math.max(rules.length + measures.length, 4));
    return { ...chainSubjectOf(chain), facts: () => factsOf(chain, states) };
  } catch (error) {
    if (error instanceof FormulaError) fail(head, 'chain', error.message);
    if (!(error instanceof ChainError)) throw error;
    return fail(error.part ? placeOfPart(node, chain, error.part) : head, 'chain', error.message);
  }
}

function factsOf(chain: Chain, states: number | undefined): Facts {
  return [
    ['Time', chain.time],
    ['Variables', chain.variables.map(({ name, low, high }) => `${name} in ${low}..${high}`).join(', ')],
    ['States', states ? `${formatCount(states)} reachable` : `at most ${formatCount(combinations(chain))}`],
  ];
}

function placeOfPart({ transitions, measures }: ast.Chain, chain: Chain, part: ChainPart): CstNode {
  if ('measure' in part)
    return placeOf(measures.filter(({ name }) => name === chain.measures[part.measure].name)[0].value);
  const transition = transitions[part.rule];
  return placeOf(typeof part.place === 'number' ? transition.updates[part.place] : transition[part.place]);
}

/** `rows` is the size of the chain's matrix, if it has one. */
function compileVariables(node: ast.Chain, rows: number | undefined, evaluator: Evaluator): Variable[] {
  const { variables, transitions } = node;
  if (rows !== undefined) {
    if (transitions.length > 0) fail(transitions[0], 'invalid', 'A chain has a `matrix` or `when` rules, not both.');
    if (variables.length === 0) return [{ name: 'state', low: 1, high: rows, initial: 1 }];
    if (variables.length > 1)
      fail(variables[1], 'invalid', 'A `matrix` has one state variable, which numbers its rows.');
  }
  if (variables.length === 0) {
    fail(placeOf(node, 'name'), 'missing-property', 'A chain needs `state name in low..high`, or `matrix = …`.');
  }
  if (variables.length > MAX_VARIABLES) {
    fail(variables[MAX_VARIABLES], 'limit', `A chain may have at most ${MAX_VARIABLES} state variables.`);
  }
  return mapAll(variables, (written) => {
    const variable = compileVariable(written, evaluator);
    const values = variable.high - variable.low + 1;
    if (rows === undefined || values === rows) return variable;
    return fail(written, 'shape', `\`${variable.name}\` has ${values} values, but the matrix has ${rows} rows.`);
  });
}

function compileVariable(node: ast.StateVariable, evaluator: Evaluator): Variable {
  const { name } = node;
  checkName(node, node.$container.variables, [TOTAL, '_', 'infinite']);
  const read = (value: ast.Expression, min: number, max: number, what: string): number =>
    evaluator.read(integer({ min, max }), evaluator.evaluate(value), `The ${what} value of \`${name}\``);
  const low = read(node.low, -LARGEST_VALUE, LARGEST_VALUE, 'lowest');
  const high = read(node.high, low, LARGEST_VALUE, 'highest');
  return { name, low, high, initial: node.initial ? read(node.initial, low, high, 'initial') : low };
}

function checkName<T extends ast.StateVariable | ast.Measure>(node: T, siblings: T[], reserved: string[]): void {
  const { name } = node;
  const at = placeOf(node, 'name');
  if (reserved.includes(name)) fail(at, 'reserved-name', `\`${name}\` has a meaning of its own; choose another name.`);
  if (siblings.find((other) => other.name === name) !== node) fail(at, 'duplicate', `\`${name}\` is declared twice.`);
}

function compileRule(node: ast.Transition, variables: string[], compiler: FormulaCompiler): Rule {
  const targets = node.updates.map(({ variable }) => variable.$refText);
  const updates = mapAll(node.updates, (update, i) => {
    const name = targets[i];
    const at = placeOf(update, 'variable');
    if (!variables.includes(name))
      failUnknown(at, name, `\`${name}\` is not a state variable of this chain.`, variables);
    if (targets.indexOf(name) !== i) fail(at, 'duplicate', `\`${name}\` is updated twice.`);
    return { variable: variables.indexOf(name), value: compiler.formula(update.value, PLAIN, `\`${name}\``) };
  });
  const guard = compiler.formula(node.guard, PLAIN, 'A guard');
  const weight =
    node.$container.time === 'dtmc'
      ? compiler.formula(node.rate, PLAIN, 'The probability in a `dtmc`')
      : compiler.formula(node.rate, RATE, 'What stands before `->` in a `ctmc`');
  return { guard, weight, updates };
}
