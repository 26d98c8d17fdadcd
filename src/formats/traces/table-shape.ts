import { quoted, TraceError } from '../../engine/traces/trace.js';
import { decimalMarkOf, numberIn, type DecimalMark } from '../numbers.js';
import { splitCells, type Delimiter } from '../table/cells.js';
import { isClockTime } from '../table/clock.js';
import { roleNamedBy } from './headers.js';
import { isBlank, isComment, type Line } from '../table/rows.js';
import { delimiterOf } from '../table/sniffer.js';

export interface Column {
  /** From 0. */
  index: number;
  /** Its cells in the first rows. */
  cells: string[];
  mark: DecimalMark;
}

/** How a table is written, as its first lines show. */
export interface TableShape {
  delimiter: Delimiter;
  /** Titles, comments and headers. */
  preamble: string[];
  firstDataLine: number;
  /** Whether more than a header and comments stand before it. */
  hasTitles: boolean;
  columns: Column[];
}

const MOST_COLUMNS = 1000;
/** In rows. */
export const LONGEST_FOOTER = 40;

function isValue(cell: string): boolean {
  return !Number.isNaN(numberIn(cell, '.')) || !Number.isNaN(numberIn(cell, ',')) || isClockTime(cell);
}

function commonest(values: readonly number[]): number {
  const tally = new Map<number, number>();
  for (const value of values) tally.set(value, (tally.get(value) ?? 0) + 1);
  return values.reduce((best, value) => ((tally.get(value) ?? 0) >= (tally.get(best) ?? 0) ? value : best), 0);
}

/** `columnsOption` is what the user said of the columns, if anything. */
export function shapeOf(lines: readonly Line[], columnsOption?: string): TableShape {
  const content = lines.filter(({ text }) => !isComment(text) && !isBlank(text));
  const delimiter = delimiterOf(content, isValue, () => commaSplitsPairs(content, lines, columnsOption));
  const rows = content.map(({ text }) => splitCells(text, delimiter).slice(0, MOST_COLUMNS));
  const withValues = rows.filter((cells) => cells.some(isValue));
  if (withValues.length === 0) throw new TraceError('The file holds no rows of numbers.');
  const width = commonest(withValues.map((cells) => cells.length));
  const indexes = [...Array(width).keys()];
  const numeric = indexes.filter(
    (i) => 2 * withValues.filter((row) => isValue(row[i] ?? '')).length >= withValues.length,
  );
  const first = rows.findIndex((cells, i) => isData(cells, numeric, rows[i - 1] ?? []));
  if (first < 0 || numeric.length === 0) throw new TraceError('The file has no column of numbers.');
  const data = withoutFooter(rows.slice(first), numeric).filter((cells) => cells.some(isValue));
  const cellsAt = (index: number): string[] => data.map((cells) => cells[index] ?? '');
  const usualMark = decimalMarkOf(numeric.flatMap(cellsAt)) ?? unprovenMark(numeric.map(cellsAt), delimiter);
  return {
    delimiter,
    firstDataLine: content[first].line,
    hasTitles: first > 1 || (first === 1 && !rows[0].some(roleNamedBy)),
    preamble: lines.filter(({ text, line }) => line < content[first].line && !isBlank(text)).map(({ text }) => text),
    columns: indexes.map((index) => ({
      index,
      cells: cellsAt(index),
      mark: decimalMarkOf(cellsAt(index)) ?? usualMark,
    })),
  };
}

/** Sums and means would spoil what the columns show. They start where a label, or nothing, stands for the first number. */
function withoutFooter(rows: string[][], [firstNumeric]: readonly number[]): string[][] {
  const from = Math.max(2, rows.length - LONGEST_FOOTER, Math.floor(rows.length / 2));
  const end = rows.findIndex((cells, i) => i >= from && !isValue(cells[firstNumeric] ?? ''));
  return end < 0 ? rows : rows.slice(0, end);
}

/** What stands where a number went wrong: NaN, a spreadsheet's error, or a number with something stuck to it. */
const SPOILED = /^([+-]?(nan|inf(inity)?)|n\/?a|null|none|#.*[!?A]|[^\p{L}\d]?\d[\d.,]*\S{0,3}|\D{1,8}\d+\.\d{3,})$/iu;

/** A title has words, or nothing, where most of the numbers should be. A row with one bad number is still a row. */
function isData(cells: readonly string[], numeric: readonly number[], above: readonly string[]): boolean {
  const others = numeric.map((index) => cells[index] ?? '').filter((cell) => !isValue(cell));
  const followsHeader = above.filter(roleNamedBy).length > 1;
  if (2 * others.length < numeric.length || (followsHeader && others.length < numeric.length)) return true;
  return others.length === 1 && (SPOILED.test(others[0]) || (others[0] === '' && numeric.length > 1));
}

/** When every marked number looks like 1.250 or 1,250, the mark of a column that has it in every cell is decimal. */
function unprovenMark(columns: string[][], delimiter: Delimiter): DecimalMark {
  const marks: DecimalMark[] = delimiter === ';' ? [',', '.'] : ['.', ','];
  return marks.find((mark) => columns.some((cells) => cells.every((cell) => cell.includes(mark)))) ?? marks[0];
}

/** Whether rows like `3,25` hold two whole numbers, not one with a decimal comma. */
function commaSplitsPairs(content: readonly Line[], lines: readonly Line[], columnsOption?: string): boolean {
  if (columnsOption) return /,|=\s*2/.test(columnsOption);
  const pairs = content.filter(({ text }) => /^\s*-?\d+,\d+\s*$/.test(text));
  if (2 * pairs.length < content.length - 1 || pairs.length === 0) return true;
  const header = lines.findLast(({ text, line }) => line < pairs[0].line && !isBlank(text))?.text ?? '';
  const names = splitCells(header, ',');
  if (names.length === 2 && names.some(roleNamedBy)) return true;
  if (roleNamedBy(header) || pairs.some(({ text }) => /,0\d/.test(text))) return false;
  const wholes = pairs.map(({ text }) => parseInt(text, 10));
  if (wholes.every((whole) => whole === wholes[0])) return false;
  if (wholes.filter((whole, i) => whole > wholes[i - 1]).length > 0.8 * (wholes.length - 1)) return true;
  throw new TraceError(
    `${quoted(pairs[0].text)} may be one number with a decimal comma, or two columns. ` +
      'Say which, as in `--columns gap` or `--columns time,size`.',
    { line: pairs[0].line, needs: 'columns' },
  );
}
