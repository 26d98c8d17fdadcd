import { addUnitFixes, fitsDimension } from '../compile/operators.js';
import { fail, failUnknown, mapAll, placeOf } from '../compile/problem.js';
import { listed, withArticle } from '../compile/spelling.js';
import { showQuantity, type Value } from '../compile/value.js';
import { isReference } from '../generated/ast.js';
import { formatCount } from '../limits.js';
import { aboutDimension, PLAIN, POWER, POWER_LEVEL, sameDimension, type Dimension } from './dimensions.js';
import { withoutRoundOff } from './functions.js';
import type { Category, PropertyType } from './kind.js';

/** Bounds in SI units. `above` and `below` exclude their value. */
export interface Range {
  min?: number;
  above?: number;
  max?: number;
  below?: number;
  /** Whether `infinite` is allowed besides. */
  infinite?: boolean;
}

function inRange(
  value: number,
  { min = -Infinity, above = -Infinity, max = Infinity, below = Infinity, infinite }: Range,
): boolean {
  return value === Infinity ? infinite === true : value >= min && value > above && value <= max && value < below;
}

function describeRange({ min, above, max, below, infinite }: Range, show: (value: number) => string): string {
  const bounds = Object.entries({ 'at least': min, above, 'at most': max, below });
  const words = bounds.flatMap(([word, bound]) =>
    bound === undefined ? [] : [`${word} ${bound === 0 ? 0 : show(bound)}`],
  );
  const range = min !== undefined && max !== undefined ? `from ${show(min)} to ${show(max)}` : words.join(' and ');
  return `${range && ` ${range.replace(/^at/, 'of at')}`}${infinite ? ', or `infinite`' : ''}`;
}

/** A number of one dimension, in SI units. */
export function quantity(dimension: Dimension, range: Range = { above: 0 }): PropertyType<number> {
  const { noun, usual } = aboutDimension(dimension);
  const show = (value: number): string => showQuantity({ value, dimension });
  const type: PropertyType<number> = {
    label: `${noun}${describeRange(range, show)}`,
    dimension,
    choices: range.infinite ? ['infinite'] : undefined,
    show,
    read(value, reader) {
      if (value.type !== 'number') return reader.reject(value, type);
      if (!fitsDimension(value, dimension)) {
        if (!sameDimension(value.dimension, PLAIN)) return reader.reject(value, type);
        const example = usual.length > 0 ? `, such as \`${value.value} ${usual[0]}\`` : '';
        fail(
          value.node,
          'missing-unit',
          `${reader.what} is ${noun} and needs a unit${example}.`,
          addUnitFixes(value, dimension),
        );
      }
      if (!inRange(value.value, range))
        fail(value.node, 'range', `${reader.what} must be ${type.label}, but is ${show(value.value)}.`);
      return value.value;
    },
  };
  return type;
}

export function number(range: Range = {}): PropertyType<number> {
  return quantity(PLAIN, range);
}

export const probability = number({ min: 0, max: 1 });

export function integer(range: Range = { min: 1 }): PropertyType<number> {
  const type: PropertyType<number> = {
    ...number(range),
    isWhole: true,
    label: `a whole number${describeRange(range, (bound) => (Math.abs(bound) < 1e4 || bound >= 1e9 ? String(bound) : formatCount(bound)))}`,
    read(value, reader) {
      if (value.type !== 'number' || !sameDimension(value.dimension, PLAIN)) return reader.reject(value, type);
      const whole = withoutRoundOff(value.value);
      if (whole === Math.round(whole) && inRange(whole, range)) return whole;
      return fail(value.node, 'range', `${reader.what} must be ${type.label}, but is ${showQuantity(value)}.`);
    },
  };
  return type;
}

/** A choice wins over a declaration of the same name, so `category = voice` works beside `traffic voice`. */
function chosenName(value: Value, choices: readonly string[]): string | undefined {
  const written = isReference(value.node) ? value.node.target.$refText : undefined;
  return [written, 'name' in value ? value.name : undefined].find((name) => name && choices.includes(name));
}

export function choice<const C extends string>(...choices: C[]): PropertyType<C> {
  const type: PropertyType<C> = {
    label: listed(choices),
    choices,
    read: (value, reader) => (chosenName(value, choices) as C | undefined) ?? reader.reject(value, type),
  };
  return type;
}

export const text: PropertyType<string> = {
  label: 'a text in double quotes',
  show: (value) => `"${value}"`,
  read: (value, reader) => (value.type === 'text' ? value.text : reader.reject(value, text)),
};

/** Pass it to `BuildContext.file`. */
export const filePath: PropertyType<string> = { ...text, label: 'a path in double quotes', isFile: true };

/** Something of the category: a declared one by name, or `kind { … }` in place. */
export function built<T>(category: Category<T>): PropertyType<T> {
  return { label: withArticle(category.name), category, read: (value, reader) => reader.build(value, category) };
}

export function list<T>(item: PropertyType<T>, { min = 1, max = Infinity, label = '' } = {}): PropertyType<T[]> {
  const type: PropertyType<T[]> = {
    ...item,
    label: label || `a list, each entry ${item.label}`,
    isList: true,
    show: (items) => `[${items.map((each) => item.show?.(each) ?? String(each)).join(', ')}]`,
    read(value, reader) {
      if (value.type !== 'list') return reader.reject(value, type);
      const { length } = value.items;
      if (length < min || length > max) {
        const bound = length < min ? `needs at least ${min}` : `may have at most ${formatCount(max)}`;
        fail(
          value.node,
          'shape',
          `${reader.what} ${bound} ${length < min && min === 1 ? 'entry' : 'entries'}, but has ${length}.`,
        );
      }
      const what = reader.what.startsWith('An entry') ? reader.what : `An entry of ${reader.what}`;
      return mapAll(value.items, (entry) => item.read(entry, { ...reader, what }));
    },
  };
  return type;
}

/** Converts what another type reads. */
export function mapped<T, U>(type: PropertyType<T>, convert: (data: T, value: Value) => U): PropertyType<U> {
  return { ...type, show: undefined, read: (value, reader) => convert(type.read(value, reader), value) };
}

/** `first` reads the values that `isFirst` picks, and `second` all others. */
export function either<A, B>(
  first: PropertyType<A>,
  isFirst: (value: Value) => boolean,
  second: PropertyType<B>,
): PropertyType<A | B> {
  const type: PropertyType<A | B> = {
    label: `${first.label}, or ${second.label}`,
    dimension: first.dimension ?? second.dimension,
    isWhole: first.isWhole ?? second.isWhole,
    category: first.category ?? second.category,
    memberKinds: first.memberKinds ?? second.memberKinds,
    choices: [...(first.choices ?? []), ...(second.choices ?? [])],
    read: (value, reader) =>
      (isFirst(value) ? first : second).read(value, {
        ...reader,
        reject: (rejected, inner) => reader.reject(rejected, rejected === value ? type : inner),
      }),
  };
  return type;
}

/** What `type` takes, or one of the words: `mcs = auto`. */
export function orWord<T, const W extends string>(type: PropertyType<T>, ...words: W[]): PropertyType<T | W> {
  const isWord = (value: Value): boolean => value.type === 'word' && words.includes(value.name as W);
  return {
    ...either(type, (value) => !isWord(value), choice(...words)),
    show: (data) => (typeof data === 'string' ? data : (type.show?.(data as T) ?? String(data))),
  };
}

/** A power in dBm, which may be written in watts too. */
export function powerLevel(range: Range = {}): PropertyType<number> {
  const level = quantity(POWER_LEVEL, range);
  return {
    ...level,
    read(value, reader) {
      if (value.type !== 'number' || !sameDimension(value.dimension, POWER)) return level.read(value, reader);
      const milliwatts = 1000 * quantity(POWER).read(value, reader);
      return level.read(
        { ...value, value: withoutRoundOff(10 * Math.log10(milliwatts)), dimension: POWER_LEVEL },
        reader,
      );
    },
  };
}

/** The name of a member of the network, written with one of `kinds`. It wins over a declaration of the same name. */
export function memberName(noun: string, ...kinds: string[]): PropertyType<string> {
  const type: PropertyType<string> = {
    label: `the name of ${withArticle(noun)}`,
    memberKinds: kinds,
    read(value, reader) {
      const names = reader.members(kinds);
      const chosen = chosenName(value, names);
      if (chosen) return chosen;
      if (value.type !== 'word') return reader.reject(value, type);
      return failUnknown(placeOf(value.written), value.name, `This network has no ${noun} \`${value.name}\`.`, names);
    },
  };
  return type;
}
