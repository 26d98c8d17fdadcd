import type { Axis } from '../../../src/study/results.js';
import { gridSize, MOST_INTERVALS, type SearchRange } from '../../../src/study/search-grid.js';
import { sweptAxes } from '../../../src/study/study.js';
import { PLAIN, sameDimension } from '../../catalogue/dimensions.js';
import * as ast from '../../generated/ast.js';
import { formatCount, LIMITS } from '../../limits.js';
import type { Evaluator } from '../evaluator.js';
import { fail, mapAll, placeOf } from '../problem.js';
import type { Value } from '../value.js';
import { endsOf } from './ranges.js';
import { sweepOf } from './sweeps.js';
import { axisOf, variableFrom, type Variable } from './variables.js';

/** What a search may choose for one variable, or for several that change together. */
export interface Choice {
  variables: Variable[];
  axes: Axis[];
  range: SearchRange;
  /** `position` is a number of an interval, or an index into a list. */
  valuesAt(position: number): Value[];
}

export interface Search {
  node: ast.Search;
  choices: Choice[];
  /** Absent where the variable itself is made as large or as small as the condition allows. */
  objective?: ast.Expression;
}

export function compileSearch(study: ast.Study, subjects: ast.Declaration[], evaluator: Evaluator): Search | undefined {
  const [node, second] = study.searches;
  if (second)
    fail(second, 'duplicate', 'A study has one search. List several parameters after `over`, or sweep the others.');
  if (!node) return undefined;
  const { objective, span, goal } = node;
  if (span) {
    if (!ast.isReference(objective) && !(ast.isPath(objective) && !objective.argument))
      return fail(objective, 'type', `To ${goal} a metric, write \`${goal} metric over parameter in …\`.`);
    const variable = { ...variableFrom(objective, subjects, evaluator), pinned: undefined };
    if (!node.condition)
      fail(node, 'missing-property', `\`${goal}\` needs a condition, as in \`while delay < 20 ms\`.`);
    return { node, choices: [ascending(choiceOf([variable], span, evaluator), span)] };
  }
  const choices = mapAll(node.ranges, (range) =>
    choiceOf(
      mapAll(range.targets, (target) => variableFrom(target, subjects, evaluator)),
      range.span,
      evaluator,
    ),
  );
  const ranges = choices.map(({ range }) => range);
  if (ranges.filter((range) => !range.listed).length > MOST_INTERVALS)
    fail(node, 'limit', `A search may have at most ${MOST_INTERVALS} ranges with no \`step\`.`);
  if (gridSize(ranges) > LIMITS.candidates)
    fail(
      node,
      'limit',
      `This makes ${formatCount(gridSize(ranges))} candidates; a search may have at most ${formatCount(LIMITS.candidates)}.`,
    );
  return { node, choices, objective };
}

function choiceOf(variables: Variable[], span: ast.Span, evaluator: Evaluator): Choice {
  const [variable] = variables;
  if (!span.to || span.step || span.points || span.log || variable.pinned || variables.length > 1) {
    const { steps, axis } = sweepOf(variables, span, evaluator);
    const axes = sweptAxes({ sweeps: [axis] }).map(({ paired: _paired, ...own }) => own);
    return {
      variables,
      axes,
      range: { low: 0, high: steps.length - 1, whole: true, listed: true },
      valuesAt: (index) => steps[index],
    };
  }
  const { from: low, to: high, dimension } = endsOf(span, span.to, variable, evaluator);
  if (low >= high) fail(span.to, 'range', 'The upper end must exceed the lower one.');
  const { declared, destination, about } = variable;
  const hasFraction = [span.from, span.to].some((end) => /[.%]/.test(placeOf(end).text));
  const looksWhole = !hasFraction && (declared?.type !== 'number' || Number.isInteger(declared.value));
  const whole =
    sameDimension(dimension, PLAIN) &&
    [low, high].every(Number.isInteger) &&
    (about.discrete ?? (!destination && looksWhole));
  const valuesAt = (value: number): Value[] => [{ type: 'number', value, dimension, node: span }];
  return { variables, axes: [axisOf(variable, valuesAt(low))], range: { low, high, whole }, valuesAt };
}

/** Bisection needs the values of a list in order. */
function ascending(choice: Choice, span: ast.Span): Choice {
  if (!choice.range.listed) return choice;
  const numbers = Array.from({ length: choice.range.high + 1 }, (_, i) => choice.valuesAt(i)[0]).map((value) =>
    value.type === 'number' ? value : fail(span, 'type', `\`${choice.variables[0].name}\` is not a number.`),
  );
  numbers.sort((a, b) => a.value - b.value);
  return { ...choice, valuesAt: (index) => [numbers[index]] };
}
