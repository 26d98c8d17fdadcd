import { inputsOf, type Comparison, type Condition, type MetricInput } from '../../../src/study/study.js';
import { PLAIN } from '../../catalogue/dimensions.js';
import { quantity } from '../../catalogue/property-types.js';
import * as ast from '../../generated/ast.js';
import { commonDimension } from '../operators.js';
import { fail, mapAll, placeOf } from '../problem.js';
import { mentionOf, writtenText } from './metrics.js';
import type { Questions } from './questions.js';

const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];

export function compileCondition(node: ast.Expression, questions: Questions): Condition {
  const condition = conditionOf(node, questions, node.$container);
  if (inputsOf(condition).length > 0) return condition;
  const left = ast.isBinary(node) || ast.isNear(node) ? node.left : undefined;
  if (ast.isReference(left)) questions.metrics.failUnknown(mentionOf(left));
  return fail(node, 'type', 'This condition names no metric.');
}

function conditionOf(node: ast.Expression, questions: Questions, statement: unknown): Condition {
  const inner = (operand: ast.Expression): Condition => conditionOf(operand, questions, statement);
  if (ast.isParenthesized(node)) return inner(node.inner);
  if (ast.isUnary(node) && node.operator === '!') return negated(inner(node.operand), node);
  if (ast.isBinary(node) && (node.operator === '&&' || node.operator === '||'))
    return { operator: node.operator, operands: mapAll([node.left, node.right], inner) };
  if (!ast.isNear(node) && !(ast.isBinary(node) && COMPARISONS.includes(node.operator))) {
    questions.formula(node, { leads: true, seesAnswers: true });
    return fail(node, 'type', 'A condition compares with `<`, `>` or `~`, as in `delay < 5 ms`.');
  }
  const operator = ast.isNear(node) ? '~' : (node.operator as Comparison['operator']);
  if (ast.isSearch(statement) && statement.span && !/^[<>]/.test(operator))
    fail(node, 'type', `\`${statement.goal}\` needs a bound with \`<\` or \`>\`.`);
  return comparisonOf(node, operator, questions, ast.isExpectation(statement));
}

const OPPOSITES = {
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  '==': '!=',
  '!=': '==',
  '&&': '||',
  '||': '&&',
} as const;

/** By De Morgan's laws, so that a value that does not exist fails either way. */
function negated(condition: Condition, node: ast.Unary): Condition {
  if ('operands' in condition)
    return { operator: OPPOSITES[condition.operator], operands: condition.operands.map((each) => negated(each, node)) };
  if (condition.operator === '~') return fail(node, 'type', '`~` cannot be negated; use `<` and `>`.');
  return { ...condition, operator: OPPOSITES[condition.operator] };
}

function comparisonOf(
  node: ast.Binary | ast.Near,
  operator: Comparison['operator'],
  questions: Questions,
  seesAnswers: boolean,
): Comparison {
  const { evaluator } = questions.site;
  const { sample: leftSample, ...left } = questions.formula(node.left, { leads: true, seesAnswers });
  const { sample: rightSample, ...right } = questions.formula(node.right, { isBound: true, seesAnswers });
  if (left.inputs.length > 0 && right.inputs.length === 0)
    evaluator.read(quantity(leftSample.dimension, { infinite: true }), rightSample, `\`${left.text}\``);
  const dimension = commonDimension([leftSample, rightSample], node, `\`${operator}\``);
  if (!ast.isNear(node)) return { operator, left, right };
  const written = evaluator.evaluate(node.tolerance);
  const relative =
    written.type === 'number' && (written.literal?.unit === '%' || placeOf(node.tolerance).text.includes('%'));
  const tolerance = evaluator.read(
    quantity(relative ? PLAIN : dimension, { min: 0 }),
    written,
    'A tolerance without `%`',
  );
  return { operator, left, right, tolerance, relative };
}

/** What a search makes best. An expression becomes a metric, named as it is written. */
export function compileObjective(node: ast.Expression, questions: Questions): MetricInput {
  const { formula, inputs } = questions.formula(node, { leads: true });
  if (inputs.length === 0) {
    const advice = ast.isReference(node)
      ? ` For a parameter itself, leave out \`over\`: \`${writtenText(node)} in low..high while …\`.`
      : '';
    fail(node, 'type', `A search with \`over\` needs a metric.${advice}`);
  }
  if (typeof formula === 'object' && 'variable' in formula) return inputs[0];
  return { metric: questions.derive(writtenText(node), node, node, {}).name };
}
