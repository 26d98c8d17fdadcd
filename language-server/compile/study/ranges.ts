import { DECIBELS, PLAIN, POWER_LEVEL, sameDimension, type Dimension } from '../../catalogue/dimensions.js';
import { withoutRoundOff } from '../../catalogue/functions.js';
import { integer, quantity } from '../../catalogue/property-types.js';
import { unitNamed } from '../../catalogue/units.js';
import type * as ast from '../../generated/ast.js';
import { formatCount, LIMITS } from '../../limits.js';
import type { Evaluator } from '../evaluator.js';
import { fail, placeOf } from '../problem.js';
import type { Quantity } from '../value.js';
import { dimensionOf, type Variable } from './variables.js';

// The numbers of `from a to b` and of `in a..b`.

/** A default step that makes this many points was most likely not meant. */
const SUSPICIOUS_POINTS = 1000;
const SUGGESTED_STEPS = 10;

export interface Ends {
  from: number;
  to: number;
  dimension: Dimension;
  /** The unit that they are written in; of two, the first. */
  unit?: string;
}

export function endsOf(span: ast.Span, last: ast.Expression, variable: Variable, evaluator: Evaluator): Ends {
  const what = `\`${variable.name}\``;
  const written = [span.from, last].map((end) => evaluator.evaluate(end));
  const { declared, destination } = variable;
  const isNumber = destination
    ? destination.property.type.dimension !== undefined
    : declared?.type === 'number' || declared?.type === 'word';
  if (!isNumber || destination?.property.type.isList)
    fail(variable.at, 'type', `${what} is not a number; give its values with \`in [ … ]\`.`);
  const step = span.step && evaluator.evaluate(span.step);
  const dimension = dimensionOf(variable, step ? [...written, step] : written);
  const [from, to] = written.map((end) => evaluator.read(quantity(dimension, {}), end, what));
  return {
    from,
    to,
    dimension,
    unit: written.map((end) => (end.type === 'number' ? end.literal?.unit : undefined)).find(Boolean),
  };
}

export function rangeValues(
  span: ast.Span,
  last: ast.Expression,
  variable: Variable,
  evaluator: Evaluator,
): Quantity[] {
  const ends = endsOf(span, last, variable, evaluator);
  const { dimension } = ends;
  if (span.log && !span.points)
    fail(placeOf(span, 'log'), 'missing-property', '`log` needs a number of points, as in `points 10 log`.');
  const values = span.points
    ? spaced(ends, span, span.points, variable, evaluator)
    : stepped(ends, stepOf(ends, span, variable, evaluator), span);
  if (!span.points && !span.step) adviseOnDefaultStep(ends, values.length, span, last, evaluator);
  return values.map((value) => ({ type: 'number', value, dimension, node: span }));
}

/** The default step is 1 in the unit that the ends are written in. */
function stepOf({ dimension, unit }: Ends, span: ast.Span, variable: Variable, evaluator: Evaluator): number {
  if (!span.step) return unitNamed(unit ?? '')?.size ?? 1;
  const step = evaluator.evaluate(span.step);
  const isGain =
    sameDimension(dimension, POWER_LEVEL) && step.type === 'number' && sameDimension(step.dimension, DECIBELS);
  return evaluator.read(quantity(isGain ? DECIBELS : dimension, {}), step, `\`${variable.name}\``);
}

function stepped({ from, to }: Ends, step: number, span: ast.Span): number[] {
  if (step === 0) fail(placeOf(span, 'step'), 'range', 'The step cannot be 0.');
  const steps = Math.floor((to - from) / step + 1e-9);
  if (steps < 0)
    fail(span, 'range', `This sweep never reaches its end; it needs a ${step > 0 ? 'negative' : 'positive'} step.`);
  checkPointCount(steps + 1, span, span.step ? '' : ' Give it a `step`.');
  return Array.from({ length: steps + 1 }, (_, i) => (i === 0 ? from : rounded(from + i * step, [from, to, step])));
}

/** Rounding is at the scale of the ends, so that a sweep through zero meets it exactly. */
function rounded(value: number, scale: number[]): number {
  const digits = 13 - Math.floor(Math.log10(Math.max(...scale.map(Math.abs))));
  return digits > 0 && digits <= 100 ? Number(value.toFixed(digits)) + 0 : withoutRoundOff(value);
}

/** What takes only whole numbers gets the nearest ones, each once. */
function spaced(
  { from, to }: Ends,
  span: ast.Span,
  points: ast.Expression,
  variable: Variable,
  evaluator: Evaluator,
): number[] {
  const count = evaluator.read(integer({ min: 2 }), evaluator.evaluate(points), '`points`');
  checkPointCount(count, span);
  if (span.log && Math.min(from, to) <= 0)
    fail(from <= 0 ? span.from : span, 'range', 'Both ends of a logarithmic sweep must be above 0.');
  const at = (share: number): number =>
    span.log ? Number((from * (to / from) ** share).toPrecision(13)) : rounded(from + share * (to - from), [from, to]);
  const values = Array.from({ length: count }, (_, i) => (i === 0 ? from : i === count - 1 ? to : at(i / (count - 1))));
  return [...new Set(variable.about.discrete ? values.map(Math.round) : values)];
}

function adviseOnDefaultStep(
  { from, to, dimension, unit }: Ends,
  count: number,
  span: ast.Span,
  last: ast.Expression,
  evaluator: Evaluator,
): void {
  // `in 1..5000` says that it counts.
  const counts = sameDimension(dimension, PLAIN) && !unit && placeOf(span).text.startsWith('in');
  if (from === to || (count > 1 && (count < SUSPICIOUS_POINTS || counts))) return;
  const rough = (to - from) / SUGGESTED_STEPS / (unitNamed(unit ?? '')?.size ?? 1);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = withoutRoundOff(decade * ([1, 2, 5].find((factor) => factor * decade >= rough * 0.999) ?? 10));
  const suffix = unit ? `${unit === '%' ? '' : ' '}${unit}` : '';
  const at = placeOf(last);
  const ways = [
    ...(unit || sameDimension(dimension, PLAIN) ? [`step ${step}${suffix}`] : []),
    `points ${SUGGESTED_STEPS + 1}`,
  ];
  const made = count === 1 ? 'only one point' : `${formatCount(count)} points`;
  evaluator.context.report({
    severity: 'warning',
    code: 'default-step',
    message: `The default step of 1${suffix} leaves ${made}. Add \`${ways[0]}\`.`,
    at: placeOf(span.$container),
    fixes: ways.map((way) => ({ title: `Add ${way}`, at, text: `${at.text} ${way}` })),
  });
}

export function checkPointCount(count: number, node: ast.Sweep | ast.Span, advice = ''): void {
  if (count <= LIMITS.sweepPoints) return;
  fail(
    node,
    'limit',
    `This makes ${formatCount(count)} points; a study may have at most ${formatCount(LIMITS.sweepPoints)}.${advice}`,
  );
}
