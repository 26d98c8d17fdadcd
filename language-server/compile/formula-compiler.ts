import { AstUtils, type AstNode } from 'langium';
import { isOperator, type Formula, type Operator } from '../../src/engine/chains/formula.js';
import { aboutDimension, PLAIN, sameDimension, type Dimension } from '../catalogue/dimensions.js';
import { quantity } from '../catalogue/property-types.js';
import { unitNamed } from '../catalogue/units.js';
import * as ast from '../generated/ast.js';
import type { Evaluator } from './evaluator.js';
import { applyBinary, applyFunction, applyUnary, asList, commonDimension, entryOf, isTrue } from './operators.js';
import { fail, mapAll, placeOf } from './problem.js';
import { describeValue, type Quantity, type Value } from './value.js';

/** A compiled expression. Where it depends on an unknown, `sample` is 1 in its dimension, for the checks of units. */
export interface Term {
  formula: Formula;
  sample: Quantity;
}

/** What has a value only later: a chain's state variables or measures, or a study's metrics. */
export interface Unknowns {
  /** With its article: "a state variable". */
  noun: string;
  has(node: AstNode): boolean;
  term(node: ast.Expression): Term;
  /** Fails for an undeclared name that was meant as one of them. */
  checkName?(node: ast.Reference): void;
}

export function variableTerm(variable: number, dimension: Dimension, node: AstNode): Term {
  return { formula: { variable }, sample: { type: 'number', value: 1, dimension, node, isSample: true } };
}

/** Compiles expressions to formulas. Whatever does not depend on an unknown becomes a number. */
export class FormulaCompiler {
  constructor(
    private readonly unknowns: Unknowns,
    private readonly evaluator: Evaluator,
  ) {}

  /** `what` names the expression in messages. */
  formula(node: ast.Expression, dimension: Dimension, what: string): Formula {
    const { formula, sample } = this.term(node);
    if (typeof formula === 'number') return this.evaluator.read(quantity(dimension, {}), sample, what);
    if (sameDimension(sample.dimension, dimension)) return formula;
    const [wanted, found] = [dimension, sample.dimension].map(aboutDimension);
    const at = placeOf(node);
    const units = sameDimension(sample.dimension, PLAIN) ? wanted.usual : [];
    const fixes = units.map((unit) => ({ title: `Multiply by 1 ${unit}`, at, text: `(${at.text}) * 1 ${unit}` }));
    const advice = units.length > 0 ? ` Give it a unit, as in \`${fixes[0].text}\`.` : '';
    const message = `${what} needs ${wanted.noun}, but this is ${found.noun}.${advice}`;
    return fail(node, units.length > 0 ? 'missing-unit' : 'unit', message, fixes);
  }

  term(node: ast.Expression, isDivisor = false): Term {
    if (this.unknowns.has(node)) return this.unknowns.term(node);
    if (!this.varies(node)) return this.constant(node, isDivisor);
    switch (node.$type) {
      case 'Parenthesized':
        return this.term(node.inner);
      case 'Unary':
        return this.unary(node);
      case 'Binary':
        return this.binary(node);
      case 'Call':
        return this.call(node);
      case 'Conditional':
        return this.conditional(node);
      case 'Indexed':
        return this.indexed(node);
      default:
        return fail(node, 'type', `Only an expression of numbers can hold ${this.unknowns.noun}.`);
    }
  }

  private varies(node: ast.Expression): boolean {
    return AstUtils.streamAst(node).some((inner) => this.unknowns.has(inner));
  }

  private constant(node: ast.Expression, isDivisor: boolean): Term {
    for (const reference of AstUtils.streamAst(node).filter(ast.isReference)) this.unknowns.checkName?.(reference);
    const value = this.evaluator.evaluate(node);
    const unit = isDivisor && value.type === 'word' && unitNamed(value.name);
    if (unit)
      return { formula: unit.size, sample: { type: 'number', value: unit.size, dimension: unit.dimension, node } };
    return this.number(value);
  }

  private conditional(node: ast.Conditional): Term {
    const condition = this.term(node.condition);
    const holds = isTrue(condition.sample);
    if (typeof condition.formula === 'number') return this.term(holds ? node.whenTrue : node.whenFalse);
    const choices = [this.term(node.whenTrue), this.term(node.whenFalse)];
    return oneOf(
      { operator: '?', operands: [condition, ...choices].map(({ formula }) => formula) },
      choices,
      node,
      '`? :`',
    );
  }

  /** `matrix[i][j]` chooses among the rows' own choices. */
  private indexed(node: ast.Indexed): Term {
    const indices: Term[] = [];
    let list: ast.Expression = node;
    for (; list.$type === 'Indexed'; list = list.list) indices.unshift(this.term(list.index));
    if (this.varies(list)) fail(list, 'type', `A list cannot hold ${this.unknowns.noun}; choose with \`? :\`.`);
    const select = (value: Value, depth: number): Term => {
      if (depth === indices.length) return this.number(value);
      const { formula: index, sample } = indices[depth];
      if (typeof index === 'number') return select(entryOf(value, sample), depth + 1);
      if (!sameDimension(sample.dimension, PLAIN)) fail(sample.node, 'type', 'An index needs a plain number.');
      const entries = asList(value).items.map((item) => select(item, depth + 1));
      if (entries.length === 0) fail(value.node, 'shape', 'This list is empty.');
      return oneOf({ index, entries: entries.map(({ formula }) => formula) }, entries, node, 'A list');
    };
    return select(this.evaluator.evaluate(list), 0);
  }

  private number(value: Value): Term {
    if (value.type === 'number') return { formula: value.value, sample: value };
    if (value.type === 'word') return this.evaluator.failUndeclared(value);
    return fail(value.node, 'type', `A number is needed, but this is ${describeValue(value)}.`);
  }

  private unary(node: ast.Unary): Term {
    const { formula, sample } = this.term(node.operand);
    const result = applyUnary(node, sample);
    if (node.operator === '!') return varying({ operator: '!', operands: [formula] }, result);
    return varying({ operator: node.operator, operands: [0, formula] }, result);
  }

  private binary(node: ast.Binary): Term {
    const [left, right] = [this.term(node.left), this.term(node.right, node.operator === '/')];
    if (node.operator === '^' && typeof right.formula !== 'number' && !sameDimension(left.sample.dimension, PLAIN)) {
      fail(node.left, 'unit', `A power that depends on ${this.unknowns.noun} needs a plain number as its base.`);
    }
    const result = applyBinary(node, left.sample, right.sample);
    return varying({ operator: node.operator, operands: [left.formula, right.formula] }, result);
  }

  private call(node: ast.Call): Term {
    const terms = mapAll(node.operands, (operand) => this.term(operand));
    const result = applyFunction(
      node,
      terms.map(({ sample }) => sample),
    );
    const operator = node.callee === 'mod' ? '%' : node.callee;
    if (!isOperator(operator)) return fail(node, 'type', `\`${operator}\` cannot take ${this.unknowns.noun}.`);
    const operands = terms.map(({ formula }) => formula);
    return varying(
      operator === 'min' || operator === 'max' ? pairwise(operator, operands) : { operator, operands },
      result,
    );
  }
}

function varying(formula: Formula, result: Value): Term {
  const dimension = result.type === 'number' ? result.dimension : PLAIN;
  return { formula, sample: { type: 'number', value: 1, dimension, node: result.node, isSample: true } };
}

function oneOf(formula: Formula, choices: Term[], node: AstNode, what: string): Term {
  const dimension = commonDimension(
    choices.map(({ sample }) => sample),
    node,
    what,
  );
  return { formula, sample: { type: 'number', value: 1, dimension, node, isSample: true } };
}

/** A balanced tree, so that many operands make no deep one. */
function pairwise(operator: Operator, operands: Formula[]): Formula {
  if (operands.length === 1) return operands[0];
  const halves = [operands.slice(0, operands.length >> 1), operands.slice(operands.length >> 1)];
  return { operator, operands: halves.map((half) => pairwise(operator, half)) };
}
