import { BYTES_IN, SECONDS_IN, type SizeUnit, type TimeUnit } from '../../engine/traces/trace.js';
import { splitCells, type Delimiter } from '../table/cells.js';
import { unitOfWord } from '../units.js';

/** What a column can hold. `gap` is the time since the row before, and `gapAfter` the time to the next. */
export const ROLES = ['time', 'gap', 'gapAfter', 'size', 'count'] as const;
export type Role = (typeof ROLES)[number];

/** The first pattern that fits a name gives its role. */
const ROLE_WORDS: [RegExp, Role | undefined][] = [
  [/\b(ttl|live|duration|psnr|jitter|delay|latency|rtt|window|cumulative|rate|zone)\b/, undefined],
  [/\b(time ?)?(to|until) ?next|\bgap after\b/, 'gapAfter'],
  [/\b(gaps?|delta|dt|inter ?arrivals?|inter (packet|frame)|iats?|ipg|previous|diff)\b|^interval( \w{1,2})?$/, 'gap'],
  [/\b(\w*size|length|len|\w*bytes?|bits|octets|größe|länge|taille)\b/, 'size'],
  [/\b(\w*time(stamp)?s?|ts|pts|dts|epoch|zeit|temps|tiempo)\b|^(t|arrival|date|sec(ond)?s?|[mun]s)\b/, 'time'],
  [/\b(counts?|batch(es)?|frames|packets|pkts|arrivals)\b/, 'count'],
];

/** `burstSizeBytes`, `frame.len` and `Time [µs]` as lower-case words. */
export function wordsOf(name: string): string {
  const spaced = name
    .slice(0, 200)
    .normalize('NFKC')
    .replace(/[µμ]/g, 'u')
    .replace(/(?<=\p{Ll})(?<!\bk)(?=\p{Lu})/gu, ' ');
  return spaced
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}

export function roleNamedBy(name: string): Role | undefined {
  const words = wordsOf(name);
  if (words === 'batch size') return 'count';
  return ROLE_WORDS.find(([pattern]) => pattern.test(words))?.[1];
}

/** The last word that is a unit decides: of those that `sizes` lists, each in multiples of `size` of `si`. */
function unitNamedBy<U extends string>(name: string, sizes: Record<U, number>, si: string, size = 1): U | undefined {
  const written = wordsOf(name).split(' ').map(unitOfWord).reverse();
  const known = Object.keys(sizes) as U[];
  return written.flatMap((unit) => known.filter((each) => unit?.si === si && unit.factor === size * sizes[each])).at(0);
}

export function timeUnitNamedBy(name: string): TimeUnit | undefined {
  return unitNamedBy(name, SECONDS_IN, 's') ?? (/seconds?\b|\b[pd]ts time\b/.test(wordsOf(name)) ? 's' : undefined);
}

export function sizeUnitNamedBy(name: string): SizeUnit | undefined {
  return unitNamedBy(name, BYTES_IN, 'bit', 8);
}

/** The columns' names from the last line before the data that has them, which may be a comment. */
export function namesIn(preamble: readonly string[], delimiter: Delimiter, width: number): string[] | undefined {
  const readings = preamble.slice(-50).map((text) => readingsOf(text, delimiter, width));
  const isUnit = (name: string): boolean => wordsOf(name) === '' || unitOfWord(wordsOf(name)) !== undefined;
  const hasRoles = (names: string[]): boolean => names.some(roleNamedBy) && !names.every(isUnit);
  const row = readings.findLastIndex((ways) => ways.some(hasRoles));
  const names = readings[row]?.find(hasRoles);
  if (!names) return width > 1 ? readings.at(-1)?.find((way) => way.length === width) : undefined;
  const units = readings.at(row + 1)?.find((way) => way.every(isUnit));
  return names.map((name, index) => `${name} ${units?.[index] ?? ''}`.trim());
}

/** The ways to cut a line into a name for each column, those with exactly as many first. */
function readingsOf(line: string, delimiter: Delimiter, width: number): string[][] {
  const text = line.slice(0, 20_000).replace(/^ *(#|%|\/\/)+ */, '');
  const unlabelled = text.replace(/^[\w ]*(format|columns|fields) *: */i, '');
  const ways = [
    // "Frame No." and "Time [ms]" are one name each.
    ...(delimiter === ' ' ? [] : [splitCells(unlabelled, delimiter), splitCells(line, delimiter)]),
    unlabelled.trim().split(/\s{2,}|\t/),
    splitCells(unlabelled, ','),
    unlabelled.trim().split(/\s+(?![\s[(]|n[or]\b|number\b)/i),
  ].map((names) => names.map((name) => name.replace(/\p{Cf}/gu, '')));
  if (width === 1) return [[ways[0].length === 1 ? ways[0][0] : text]];
  // A header may name columns that the rows leave out; prose cut at every space is no header.
  const longer = ways.slice(0, -1).filter((names) => names.length > width);
  return [...ways.filter((names) => names.length === width), ...longer];
}
