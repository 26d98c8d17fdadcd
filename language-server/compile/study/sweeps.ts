import type { Reference } from 'langium';
import type { Axis, ParamValue } from '../../../src/study/results.js';
import { aboutDimension, PLAIN, sameDimension, type Dimension } from '../../catalogue/dimensions.js';
import { withoutRoundOff } from '../../catalogue/functions.js';
import { WORDS } from '../../catalogue/index.js';
import type { PropertyType } from '../../catalogue/kind.js';
import { list, quantity } from '../../catalogue/property-types.js';
import { unitNamed } from '../../catalogue/units.js';
import type * as ast from '../../generated/ast.js';
import { formatCount, LIMITS } from '../../limits.js';
import type { Evaluator } from '../evaluator.js';
import { fail, failUnknown, placeOf } from '../problem.js';
import type { Quantity, Value } from '../value.js';

export interface Sweep {
  param: ast.Param;
  axis: Axis;
  values: Value[];
}

const anyValue: PropertyType<Value> = { label: 'a value', read: (value) => value };

export function variedParam(node: ast.Sweep | ast.Maximize, evaluator: Evaluator): ast.Param {
  const name = (node.param as Reference).$refText;
  const declaration = evaluator.lookup(node, name);
  if (declaration?.$type === 'Param') return declaration;
  const params = evaluator.context.environment
    .visible(evaluator.scenarioOf(node))
    .filter((each) => each.$type === 'Param');
  const message = `There is no \`param ${name} = …\` to vary.`;
  return failUnknown(
    placeOf(node, 'param'),
    name,
    message,
    params.map((param) => param.name),
    false,
  );
}

/** A parameter that is set from outside is pinned to that value. */
export function compileSweep(node: ast.Sweep, evaluator: Evaluator): Sweep {
  const param = variedParam(node, evaluator);
  const declared = evaluator.valueOf(param);
  const values = evaluator.context.overrides.has(param) ? [declared] : valuesOf(node, declared, evaluator);
  const unit = declared.type === 'number' ? aboutDimension(dimensionOf(declared, values)).si : '';
  return { param, values, axis: { name: param.name, unit } };
}

/** A declared 0 or `infinite` needs no unit, and so says nothing of the dimension. */
export function dimensionOf(declared: Quantity, others: readonly Value[]): Dimension {
  const isNeutral = sameDimension(declared.dimension, PLAIN) && (declared.value === 0 || declared.value === Infinity);
  const other = others.find((value) => value.type === 'number' && !sameDimension(value.dimension, PLAIN));
  return isNeutral && other?.type === 'number' ? other.dimension : declared.dimension;
}

function valuesOf(node: ast.Sweep, declared: Value, evaluator: Evaluator): Value[] {
  const what = `\`${node.param.$refText}\``;
  if (node.values) {
    const values = evaluator.read(
      list(anyValue, { label: 'a list of values' }),
      evaluator.evaluate(node.values),
      '`sweep … in`',
    );
    for (const value of values) {
      if (value.type === 'word' && !WORDS.has(value.name)) evaluator.failUndeclared(value);
      if (declared.type === 'number')
        evaluator.read(quantity(dimensionOf(declared, values), { infinite: true }), value, what);
    }
    return values;
  }
  if (declared.type !== 'number') return fail(node, 'type', `${what} is not a number; sweep it with \`in [ … ]\`.`);
  const ends = [node.from, node.to, node.step].flatMap((end) => (end ? [evaluator.evaluate(end)] : []));
  const dimension = dimensionOf(declared, ends);
  const [from, to, step = writtenUnit(ends)] = ends.map((end) => evaluator.read(quantity(dimension, {}), end, what));
  return range(from, to, step, node).map((value) => ({ type: 'number', value, dimension, node }));
}

/** The default step is 1 in the unit that the ends are written in. */
function writtenUnit(ends: Value[]): number {
  const unit = ends.map((end) => (end.type === 'number' ? end.literal?.unit : undefined)).find(Boolean);
  return unitNamed(unit ?? '')?.size ?? 1;
}

function range(from: number, to: number, step: number, node: ast.Sweep): number[] {
  if (step === 0) fail(placeOf(node, 'step'), 'range', 'The step cannot be 0.');
  const steps = Math.floor((to - from) / step + 1e-9);
  if (steps < 0)
    fail(node, 'range', `This sweep never reaches its end; it needs a ${step > 0 ? 'negative' : 'positive'} step.`);
  checkPointCount(steps + 1, node);
  // Rounding is at the scale of the ends, so that a sweep through zero meets it exactly.
  const digits = 13 - Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to), Math.abs(step))));
  const rounded = (value: number): number =>
    digits > 0 && digits <= 100 ? Number(value.toFixed(digits)) + 0 : withoutRoundOff(value);
  return Array.from({ length: steps + 1 }, (_, i) => (i === 0 ? from : rounded(from + i * step)));
}

export function checkPointCount(count: number, node: ast.Sweep): void {
  if (count <= LIMITS.sweepPoints) return;
  fail(
    node,
    'limit',
    `This makes ${formatCount(count)} points; a study may have at most ${formatCount(LIMITS.sweepPoints)}.`,
  );
}

/** The value of each sweep at a point; the first sweep varies fastest. */
export function valuesAt(sweeps: readonly Sweep[], index: number): Value[] {
  let stride = 1;
  return sweeps.map(({ values }) => {
    const value = values[Math.floor(index / stride) % values.length];
    stride *= values.length;
    return value;
  });
}

/** How a swept value stands in the rows. JSON has no infinity. */
export function paramValue(value: Value): ParamValue {
  if (value.type === 'number') return Number.isFinite(value.value) ? value.value : 'infinite';
  if (value.type === 'text') return value.text;
  return 'name' in value ? value.name : placeOf(value.node).text.replace(/\s+/g, ' ');
}
