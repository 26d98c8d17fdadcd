import type { Axis } from '../../../src/study/results.js';
import type { PropertyType } from '../../catalogue/kind.js';
import { list, quantity } from '../../catalogue/property-types.js';
import type * as ast from '../../generated/ast.js';
import type { Evaluator } from '../evaluator.js';
import { fail, mapAll, placeOf } from '../problem.js';
import type { Value } from '../value.js';
import { checkPointCount, rangeValues } from './ranges.js';
import { axisOf, dimensionOf, paramValue, variableFrom, type Variable } from './variables.js';

export interface Sweep {
  /** Several change together. */
  variables: Variable[];
  /** At each step, a value for each variable. */
  steps: Value[][];
  axis: Axis;
}

const anyValue: PropertyType<Value> = { label: 'a value', read: (value) => value };

export function compileSweeps(study: ast.Study, subjects: ast.Declaration[], evaluator: Evaluator): Sweep[] {
  let size = subjects.length;
  return mapAll(study.sweeps, (node) => {
    const variables = mapAll(node.targets, (target) => variableFrom(target, subjects, evaluator));
    const sweep = sweepOf(variables, node.span, evaluator);
    checkPointCount(size * sweep.steps.length, node);
    size *= sweep.steps.length;
    return sweep;
  });
}

/** A variable that is set from outside is pinned to that value. */
export function sweepOf(variables: Variable[], span: ast.Span, evaluator: Evaluator): Sweep {
  const written = variables.every(({ pinned }) => pinned) ? [[]] : stepsOf(variables, span, evaluator);
  let steps = written.map((values: Value[]) => variables.map(({ pinned }, i) => pinned ?? values[i]));
  if (variables.some(({ pinned }) => pinned))
    steps = [...new Map(steps.map((values) => [values.map(paramValue).join('\n'), values])).values()];
  const [axis, ...paired] = variables.map((variable, i) =>
    axisOf(
      variable,
      steps.map((values) => values[i]),
    ),
  );
  return {
    variables,
    steps,
    axis: { ...axis, ...(span.log && { logarithmic: true }), ...(paired.length > 0 && { paired }) },
  };
}

function stepsOf(variables: Variable[], span: ast.Span, evaluator: Evaluator): Value[][] {
  const count = variables.length;
  const pairs = `a list of ${count} values for each step, as in \`in [[1, 2], [3, 4]]\``;
  if (span.to) {
    if (count > 1) fail(span, 'type', `Values that change together need ${pairs}.`);
    return rangeValues(span, span.to, variables[0], evaluator).map((value) => [value]);
  }
  const extra = span.step ?? span.points ?? (span.log ? placeOf(span, 'log') : undefined);
  if (extra) fail(extra, 'type', '`step`, `points` and `log` belong to a range, such as `from 1 to 9`.');
  const written = evaluator.evaluate(span.from);
  const steps =
    count === 1
      ? evaluator
          .read(list(anyValue, { label: 'a list such as `[1, 2, 5]`, or a range such as `1..5`' }), written, '`in`')
          .map((value) => [value])
      : evaluator.read(
          list(list(anyValue, { min: count, max: count, label: `${count} values` }), { label: pairs }),
          written,
          '`in`',
        );
  variables.forEach((variable, i) =>
    checkValues(
      variable,
      steps.map((values) => values[i]),
      evaluator,
    ),
  );
  return steps;
}

/** A word such as `auto` may stand among numbers; the property that gets it judges it. */
function checkValues(variable: Variable, values: Value[], evaluator: Evaluator): void {
  const type = quantity(dimensionOf(variable, values), { infinite: true });
  for (const value of values) {
    if (value.type === 'word') {
      if (!evaluator.isKnown(value)) evaluator.failUndeclared(value, variable.destination?.property.type);
    } else if (
      value.type === 'number'
        ? !variable.declared || variable.declared.type === 'number'
        : variable.declared?.type === 'number' && value.type !== 'recipe'
    )
      evaluator.read(type, value, `\`${variable.name}\``);
  }
}

/** Refuses to vary one thing twice. */
export function checkDistinct(swept: readonly Variable[], searched: readonly Variable[], goal = ''): void {
  const all = [...swept, ...searched];
  const isSame = (a: Variable, b: Variable): boolean =>
    a.name === b.name ||
    (a.destination?.path.join('.') === b.destination?.path.join('.') &&
      (a.destination?.declarations.some((each) => b.destination?.declarations.includes(each)) ?? false));
  mapAll(all, (variable, i) => {
    const first = all.findIndex((other) => isSame(other, variable));
    if (first === i) return;
    const how = i < swept.length ? 'swept twice' : first < swept.length ? `both swept and ${goal}d` : 'listed twice';
    fail(variable.at, 'duplicate', `\`${variable.name}\` is ${how}.`);
  });
}

/** The step of each sweep at a point; the first sweep varies fastest. */
export function stepsAt(sizes: readonly number[], index: number): number[] {
  let stride = 1;
  return sizes.map((size) => {
    const step = Math.floor(index / stride) % size;
    stride *= size;
    return step;
  });
}
