import { ModelError } from '../../engine/model-error.js';
import { splitCells, type Delimiter } from '../table/cells.js';
import { isComment, RowSplitter, type Line } from '../table/rows.js';
import { delimiterOf } from '../table/sniffer.js';
import { unitNamed } from '../units.js';

export interface CsvRecord {
  line: number;
  cells: string[];
}

export class OverlayError extends ModelError {
  constructor(file: string, line: number | undefined, cause: string) {
    super(`${file}${line === undefined ? '' : `:${line}`}: ${cause}`);
  }
}

const SNIFFED_LINES = 60;

/** The header and the rows below it, without titles, comments, blank rows or repeated headers. */
export function readRecords(file: string, text: string): { header: CsvRecord; body: CsvRecord[] } {
  const rows = rowsOf(file, text);
  const sniffed = rows.filter((row) => !isComment(row.text)).slice(0, SNIFFED_LINES);
  const delimiter = delimiterOf(
    sniffed,
    (cell) => holdsNumbers([cleaned(cell)]),
    () => true,
  );
  const records = rows.map((row) => recordOf(row, delimiter)).filter(({ cells }) => cells.some(Boolean));
  const uncommented = records.filter(({ cells }) => !isRemark(cells[0]));
  const firstData = uncommented.find(({ cells }) => cells.filter(Boolean).length > 1 && holdsNumbers(cells));
  if (!firstData) throw new OverlayError(file, undefined, 'it has no row of numbers in two or more columns');

  // The header is the last row above the numbers that is as wide as any; gnuplot and NumPy write it as a comment.
  const above = records.filter(({ line }) => line < firstData.line);
  const plain = uncommented.filter(
    (record) => record.line < firstData.line && (widthOf(record) > 1 || holdsUnits(record)),
  );
  const commented = above.map(({ line, cells: [first, ...rest] }) => ({
    line,
    cells: [first.replace(/^#\s*/, ''), ...rest].filter((cell, index) => cell || index > 0),
  }));
  const candidates = plain.length ? plain : commented.filter((record) => widthOf(record) === widthOf(firstData));
  const units = candidates.length > 1 && holdsUnits(candidates[candidates.length - 1]) ? candidates.pop() : undefined;
  const widest = candidates.reduce((most, record) => Math.max(most, widthOf(record)), 0);
  const header = candidates.findLast((record) => widthOf(record) === widest);
  if (!header) {
    throw new OverlayError(file, firstData.line, 'it has no header; add a first row such as `load (Mbps), delay (ms)`');
  }
  const isHeader = ({ cells }: CsvRecord): boolean => cells.join() === header.cells.join();
  const body = uncommented.filter((record) => record.line > (units ?? header).line && !isHeader(record));
  const cells = header.cells.map((name, index) => {
    const unit = unbracketed(units?.cells[index] ?? '');
    return unitNamed(unit) && !/[)\]]$/.test(name) ? `${name} (${unit})` : name;
  });
  return { header: { ...header, cells }, body };
}

/** A spreadsheet's error, such as #DIV/0!, also starts with a hash. */
function isRemark(cell: string): boolean {
  return cell.startsWith('#') && isComment(cell);
}

function unbracketed(cell: string): string {
  return cell.replace(/^[([](.*)[)\]]$/, '$1');
}

/** Instruments often write the units in a row of their own, below the names. */
function holdsUnits({ cells }: CsvRecord): boolean {
  const written = cells.map(unbracketed).filter((cell) => cell !== '' && cell !== '-');
  return written.filter((cell) => unitNamed(cell)).length > written.length / 2;
}

function widthOf({ cells }: CsvRecord): number {
  return cells.filter(Boolean).length;
}

function holdsNumbers(cells: string[]): boolean {
  return cells.some((cell) => /^[-+−]?[.,]?\d[\d.,\s']*([eE][-+−]?\d+)?\s*[\p{L}%/]{0,6}$/u.test(cell));
}

function rowsOf(file: string, content: string): Line[] {
  const rows: Line[] = [];
  const splitter = new RowSplitter(
    (text, line) => /^\s*(\/\/|```|"?sep=.?"?\s*$)/i.test(text) || rows.push({ text, line }),
    (message, line) => new OverlayError(file, line, message),
  );
  splitter.write(content);
  splitter.finish(false);
  return rows;
}

/** Where spaces set the columns apart, a unit in brackets stays with its name. */
function recordOf({ text, line }: Line, delimiter: Delimiter): CsvRecord {
  const tabulated = (): string =>
    text
      .trim()
      .replace(/^#\s+/, '#')
      .replace(/\s+(?![\s([])/g, '\t');
  const cells = delimiter === ' ' ? splitCells(tabulated(), '\t') : splitCells(text, delimiter);
  return { line, cells: cells.map(cleaned) };
}

/** Spreadsheets mark a cell as text with a leading apostrophe, or as `="text"`. */
function cleaned(cell: string): string {
  return cell
    .normalize('NFKC')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'(.*?)'?$/, '$1');
}
