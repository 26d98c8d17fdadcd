import { AstUtils } from 'langium';
import { isOperator, type Formula, type Operator } from '../../src/engine/chains/formula.js';
import { aboutDimension, PLAIN, sameDimension, type Dimension } from '../catalogue/dimensions.js';
import { quantity } from '../catalogue/property-types.js';
import { unitNamed } from '../catalogue/units.js';
import * as ast from '../generated/ast.js';
import type { Evaluator } from './evaluator.js';
import { applyBinary, applyFunction, applyUnary } from './operators.js';
import { fail, failUnknown, mapAll, placeOf } from './problem.js';
import { closest } from './spelling.js';
import { describeValue, type Quantity, type Value } from './value.js';

/** A compiled expression. Where it depends on the state, `sample` is 1 in its dimension, for the checks of units. */
interface Term {
  formula: Formula;
  sample: Quantity;
}

/** Compiles the expressions of one chain. Whatever does not depend on the state becomes a number. */
export class FormulaCompiler {
  /** A state variable hides a declaration of its name. */
  constructor(
    private readonly chain: ast.Chain,
    private readonly variables: string[],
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
    if (!AstUtils.streamAst(node).some((inner) => this.variableOf(inner) >= 0)) return this.constant(node, isDivisor);
    switch (node.$type) {
      case 'Reference':
        return varying({ variable: this.variableOf(node) }, { type: 'number', value: 1, dimension: PLAIN, node });
      case 'Parenthesized':
        return this.term(node.inner);
      case 'Unary':
        return this.unary(node);
      case 'Binary':
        return this.binary(node);
      case 'Call':
        return this.call(node);
      default:
        return fail(node, 'type', 'A state variable can stand only in an expression of numbers.');
    }
  }

  private variableOf(node: unknown): number {
    return ast.isReference(node) ? this.variables.indexOf(node.target.$refText) : -1;
  }

  private constant(node: ast.Expression, isDivisor: boolean): Term {
    for (const reference of AstUtils.streamAst(node).filter(ast.isReference)) this.checkName(reference);
    const value = this.evaluator.evaluate(node);
    if (value.type === 'number') return { formula: value.value, sample: value };
    if (value.type !== 'word') return fail(node, 'type', `A number is needed, but this is ${describeValue(value)}.`);
    const unit = isDivisor && unitNamed(value.name);
    if (unit)
      return { formula: unit.size, sample: { type: 'number', value: unit.size, dimension: unit.dimension, node } };
    return this.evaluator.failUndeclared(value);
  }

  /** The evaluator knows neither the variables nor the measures, so it could not say what was meant. */
  private checkName(node: ast.Reference): void {
    const name = node.target.$refText;
    if (this.evaluator.evaluate(node).type !== 'word' || unitNamed(name)) return;
    if (this.chain.measures.some((measure) => measure.name === name)) {
      fail(node, 'type', `\`${name}\` is a measure, an average over all states; write out its expression.`);
    }
    if (closest(name, this.variables)) failUnknown(placeOf(node), name, `\`${name}\` is not declared.`, this.variables);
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
      fail(node.left, 'unit', 'A power that depends on the state needs a plain number as its base.');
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
    const operator = node.callee;
    if (!isOperator(operator)) return fail(node, 'type', `\`${operator}\` cannot take a state variable.`);
    const operands = terms.map(({ formula }) => formula);
    return varying(
      operator === 'min' || operator === 'max' ? pairwise(operator, operands) : { operator, operands },
      result,
    );
  }
}

function varying(formula: Formula, result: Value): Term {
  const dimension = result.type === 'number' ? result.dimension : PLAIN;
  return { formula, sample: { type: 'number', value: 1, dimension, node: result.node } };
}

/** A balanced tree, so that many operands make no deep one. */
function pairwise(operator: Operator, operands: Formula[]): Formula {
  if (operands.length === 1) return operands[0];
  const halves = [operands.slice(0, operands.length >> 1), operands.slice(operands.length >> 1)];
  return { operator, operands: halves.map((half) => pairwise(operator, half)) };
}
