import { unitNamed, type WrittenUnit } from './units.js';

export type DecimalMark = '.' | ',';

const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(,\d{2})*([,'’\s]\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};
const LONGEST_NUMBER = 64;

/** The number as JavaScript spells it, or an empty string if the cell is not one. */
export function plainNumber(cell: string, mark: DecimalMark): string {
  if (cell.length > LONGEST_NUMBER) return '';
  if (mark === '.' && PLAIN_NUMBER.test(cell)) return cell;
  // Spreadsheets keep a number as text behind an apostrophe or in a formula.
  let text = cell
    .normalize('NFKC')
    .replace(/^'|^="|["']$|\p{Cf}/gu, '')
    .replace(/[−–]/g, '-')
    .trim();
  if (GROUPED[mark].test(text)) text = text.replace(mark === '.' ? /[,'’\s]/g : /[.'’\s]/g, '');
  else if (mark === ',' && text.includes('.')) return '';
  if (mark === ',') text = text.replace(',', '.');
  return PLAIN_NUMBER.test(text) ? text : '';
}

/** NaN if the cell is not a number. */
export function numberIn(cell: string, mark: DecimalMark): number {
  return parseFloat(plainNumber(cell, mark));
}

/** The mark that more of the cells can only be read with, if there is one. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark | undefined {
  const lead = cells.reduce((total, cell) => total + +!!plainNumber(cell, '.') - +!!plainNumber(cell, ','), 0);
  return lead === 0 ? undefined : lead > 0 ? '.' : ',';
}

/** A number that may have a unit behind it, such as `2,5 ms`. */
export function quantityIn(cell: string, mark: DecimalMark): { value: number; unit?: WrittenUnit } | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  const [, digits = '', name] = /^(.*[\d.,]) ?([\p{L}%/]*)$/u.exec(cell) ?? [];
  const [value, unit] = [numberIn(digits, mark), name ? unitNamed(name) : undefined];
  return Number.isFinite(value) && (unit || !name) ? { value, unit } : undefined;
}
