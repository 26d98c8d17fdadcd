import type { AstNode } from 'langium';
import { outsideList, remainder } from '../../src/engine/chains/formula.js';
import {
  aboutDimension,
  combine,
  DECIBELS,
  PLAIN,
  POWER_LEVEL,
  sameDimension,
  type Dimension,
} from '../catalogue/dimensions.js';
import { FUNCTIONS, withoutRoundOff } from '../catalogue/functions.js';
import type { Binary, Call, Unary } from '../generated/ast.js';
import { formatCount, LIMITS } from '../limits.js';
import { fail, failUnknown, placeOf, type Fix } from './problem.js';
import { describeValue, type ListValue, type Quantity, type Value } from './value.js';

const ARITHMETIC: Record<Binary['operator'], (a: number, b: number) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': remainder,
  '^': (a, b) => a ** b,
  '==': (a, b) => withoutRoundOff(a) === withoutRoundOff(b),
  '!=': (a, b) => withoutRoundOff(a) !== withoutRoundOff(b),
  '<': (a, b) => withoutRoundOff(a) < withoutRoundOff(b),
  '<=': (a, b) => withoutRoundOff(a) <= withoutRoundOff(b),
  '>': (a, b) => withoutRoundOff(a) > withoutRoundOff(b),
  '>=': (a, b) => withoutRoundOff(a) >= withoutRoundOff(b),
  '&&': (a, b) => a !== 0 && b !== 0,
  '||': (a, b) => a !== 0 || b !== 0,
};

const MAX_LIST_DEPTH = 4;

export function listOf(items: Value[], node: AstNode): ListValue {
  const entries = items.reduce((total, item) => total + (item.type === 'list' ? item.entries : 0) + 1, 0);
  if (entries > LIMITS.listEntries)
    fail(node, 'limit', `A list may hold at most ${formatCount(LIMITS.listEntries)} entries.`);
  const list: ListValue = { type: 'list', items, entries, node };
  if (isDeeperThan(list, MAX_LIST_DEPTH)) fail(node, 'limit', `Lists may nest at most ${MAX_LIST_DEPTH} deep.`);
  return list;
}

function isDeeperThan(value: Value, depth: number): boolean {
  return value.type === 'list' && (depth === 0 || value.items.some((item) => isDeeperThan(item, depth - 1)));
}

/** Zero and infinity are the same in every unit, so they need none. */
export function fitsDimension({ value, dimension }: Quantity, wanted: Dimension): boolean {
  const needsNoUnit = sameDimension(dimension, PLAIN) && (value === 0 || !Number.isFinite(value));
  return needsNoUnit || sameDimension(dimension, wanted);
}

export function addUnitFixes({ literal }: Quantity, wanted: Dimension): Fix[] {
  if (!literal || literal.unit) return [];
  const at = placeOf(literal);
  return aboutDimension(wanted).usual.map((unit) => ({
    title: `Add the unit ${unit}`,
    at,
    text: `${at.text} ${unit}`,
  }));
}

/** The dimension that the operands share. */
export function commonDimension(operands: Quantity[], node: AstNode, what: string): Dimension {
  const leader = operands.find(({ dimension }) => !sameDimension(dimension, PLAIN)) ?? operands[0];
  const odd = operands.find((operand) => !fitsDimension(operand, leader.dimension));
  if (!odd) return leader.dimension;
  const message = `${what} needs values of one dimension, but has ${describeValue(leader)} and ${describeValue(odd)}.`;
  return fail(node, 'unit', message, addUnitFixes(odd, leader.dimension));
}

function asQuantity(value: Value, what: string, plain = false): Quantity {
  if (value.type === 'number' && (!plain || sameDimension(value.dimension, PLAIN))) return value;
  return fail(
    value.node,
    'type',
    `${what} needs a ${plain ? 'plain ' : ''}number, but this is ${describeValue(value)}.`,
  );
}

function result(value: number, dimension: Dimension, node: AstNode, operands: Quantity[]): Quantity {
  if (Number.isNaN(value)) fail(node, 'arithmetic', 'This has no real value.');
  if (!Number.isFinite(value) && operands.every((operand) => Number.isFinite(operand.value))) {
    fail(node, 'arithmetic', 'This has no finite value.');
  }
  return { type: 'number', value, dimension, node };
}

/** A level moves by decibels, and two levels differ by decibels. */
function levelDimension(node: Binary, left: Quantity, right: Quantity): Dimension | undefined {
  const [isLeft, isRight] = [left, right].map(({ dimension }) => sameDimension(dimension, POWER_LEVEL));
  if (isLeft && isRight)
    return node.operator === '-' ? DECIBELS : fail(node, 'unit', 'Two levels in dBm do not add. Add a ratio in `dB`.');
  const other = isLeft ? right : isRight && node.operator === '+' ? left : undefined;
  return other && sameDimension(other.dimension, DECIBELS) ? POWER_LEVEL : undefined;
}

function resultDimension(node: Binary, left: Quantity, right: Quantity): Dimension {
  const what = `\`${node.operator}\``;
  switch (node.operator) {
    case '*':
      return combine(left.dimension, right.dimension, 1);
    case '/':
      return combine(left.dimension, right.dimension, -1);
    case '^':
      asQuantity(right, 'An exponent', true);
      return sameDimension(left.dimension, PLAIN) ? PLAIN : combine(PLAIN, left.dimension, right.value);
    case '+':
    case '-':
      return levelDimension(node, left, right) ?? commonDimension([left, right], node, what);
    case '%':
      return commonDimension([left, right], node, what);
    case '&&':
    case '||':
      return commonDimension([asQuantity(left, what, true), asQuantity(right, what, true)], node, what);
    default:
      commonDimension([left, right], node, what);
      return PLAIN;
  }
}

export function applyBinary(node: Binary, left: Value, right: Value): Value {
  if (left.type === 'list' || right.type === 'list') return applyToLists(node, left, right);
  const [a, b] = [left, right].map((operand) => asQuantity(operand, `\`${node.operator}\``));
  if ('/%'.includes(node.operator) && b.value === 0) fail(node, 'arithmetic', 'This divides by zero.');
  return result(Number(ARITHMETIC[node.operator](a.value, b.value)), resultDimension(node, a, b), node, [a, b]);
}

/** Lists add entry by entry, and scale by a number. A `_` stays a `_`. */
function applyToLists(node: Binary, left: Value, right: Value): Value {
  const { operator } = node;
  const entry = (a: Value, b: Value): Value => [a, b].find(({ type }) => type === 'balance') ?? applyBinary(node, a, b);
  const map = (list: ListValue, convert: (item: Value, i: number) => Value): Value =>
    listOf(list.items.map(convert), node);
  if (operator === '+' || operator === '-') {
    if (left.type === 'list' && right.type === 'list' && left.items.length === right.items.length) {
      return map(left, (item, i) => entry(item, right.items[i]));
    }
    return fail(node, 'shape', `\`${operator}\` needs two lists or matrices of one shape.`);
  }
  if (left.type === 'list' && right.type === 'number' && '*/'.includes(operator))
    return map(left, (item) => entry(item, right));
  if (right.type === 'list' && left.type === 'number' && operator === '*')
    return map(right, (item) => entry(left, item));
  return fail(node, 'type', 'Lists and matrices only add, subtract, and scale by a number.');
}

export function applyUnary(node: Unary, operand: Value): Value {
  if (node.operator === '!') return result(Number(asQuantity(operand, '`!`', true).value === 0), PLAIN, node, []);
  if (operand.type === 'list') {
    return listOf(
      operand.items.map((item) => (item.type === 'balance' ? item : applyUnary(node, item))),
      node,
    );
  }
  const quantity = asQuantity(operand, `\`${node.operator}\``);
  return { ...quantity, value: node.operator === '-' ? 0 - quantity.value : quantity.value, node };
}

export function applyFunction(node: Call, values: Value[]): Quantity {
  const what = `\`${node.callee}\``;
  const known = FUNCTIONS.get(node.callee);
  if (!known)
    return failUnknown(placeOf(node, 'callee'), node.callee, `There is no function ${what}.`, [...FUNCTIONS.keys()]);
  const spread = known.variadic ? values.flatMap((value) => (value.type === 'list' ? value.items : [value])) : values;
  if (known.variadic ? spread.length === 0 : spread.length !== (known.binary ? 2 : 1)) {
    const count = known.binary ? 'two arguments' : `${known.variadic ? 'at least ' : ''}one argument`;
    fail(node, 'arguments', `${what} takes ${count}.`);
  }
  const operands = spread.map((value) => asQuantity(value, what, known.power === undefined));
  const dimension = combine(PLAIN, commonDimension(operands, node, what), known.power ?? 1);
  return result(known.apply(operands.map(({ value }) => value)), dimension, node, operands);
}

export function isTrue(condition: Value): boolean {
  return asQuantity(condition, 'The condition before `?`', true).value !== 0;
}

export function asList(value: Value): ListValue {
  return value.type === 'list'
    ? value
    : fail(value.node, 'type', `Only a list has entries, but this is ${describeValue(value)}.`);
}

export function entryOf(list: Value, index: Value): Value {
  const { items } = asList(list);
  const position = withoutRoundOff(asQuantity(index, 'An index', true).value);
  const entry = items[position] as Value | undefined;
  return entry ?? fail(index.node, 'range', outsideList(position, items.length));
}
