import { unitNamed, type WrittenUnit } from './units.js';

const NUMBER = /^([-+−–]?)(\d[\d.,'’ ]*?|[.,]\d+)((?:[eE][-+−]?\d+)?) ?([\p{L}%/]*)$/u;
/** Reads as a whole number with one group of thousands, or as a fraction. */
const EITHER_WAY = /^[1-9]\d{0,2}[.,]\d{3}$/;

export type DecimalMark = '.' | ',';

/** The marks that some of these cells can only be using for decimals. */
export function decimalMarksIn(cells: string[]): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    const digits = NUMBER.exec(cell)?.[2] ?? '';
    const separators = digits.replace(/[^.,]/g, '');
    const last = separators.at(-1);
    if (!last || EITHER_WAY.test(digits)) continue;
    const repeated = separators.indexOf(last) < separators.length - 1;
    marks.add((last === '.') === repeated ? ',' : '.');
  }
  return marks;
}

/** Whether nothing but a known decimal mark could tell what the comma in this cell means. */
export function hasDoubtfulComma(cell: string): boolean {
  const digits = NUMBER.exec(cell)?.[2] ?? '';
  return digits.includes(',') && EITHER_WAY.test(digits);
}

export function readNumber(cell: string, mark: DecimalMark): { value: number; unit?: WrittenUnit } | undefined {
  const [, sign, digits, exponent, unitName] = NUMBER.exec(cell) ?? [];
  if (digits === undefined) return undefined;
  const [whole, fraction = '', ...more] = digits.split(mark);
  const grouped = /^(\d*|\d{1,3}([.,'’ ]\d{3})+)$/.test(whole);
  const unit = unitName ? unitNamed(unitName) : undefined;
  if (!grouped || more.length > 0 || /\D/.test(fraction) || (unitName && !unit)) return undefined;
  const size = Number(`0${whole.replace(/\D/g, '')}.${fraction}${exponent.replace('−', '-')}`);
  return Number.isFinite(size) ? { value: sign && sign !== '+' ? -size : size, unit } : undefined;
}
