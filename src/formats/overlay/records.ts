import { CsvError, parse } from 'csv-parse/sync';
import { ModelError } from '../../engine/model-error.js';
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

const DELIMITERS = ['\t', ';', ',', '|'];
const SNIFFED_LINES = 60;

/** The header and the rows below it, without titles, comments, blank rows or repeated headers. */
export function readRecords(file: string, text: string): { header: CsvRecord; body: CsvRecord[] } {
  const lines = text.split(/\r\n|\r|\n/).map((line) => (/^\s*(\/\/|"?sep=.?"?\s*$)/i.test(line) ? '' : line));
  const delimiter = delimiterOf(lines);
  const records = split(file, delimiter ? lines : lines.map(tabulated), delimiter ?? '\t');
  const uncommented = records.filter(({ cells }) => !cells[0].startsWith('#'));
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

/** Decimal commas can be as many as the true delimiters, so the comma wins only over one that few lines have. */
function delimiterOf(lines: string[]): string | undefined {
  const unquoted = lines
    .filter((line) => /\d/.test(line) && !line.trimStart().startsWith('#'))
    .slice(0, SNIFFED_LINES)
    .map((line) => line.replace(/"[^"]*"/g, '').trim());
  const counts = DELIMITERS.map((delimiter) => unquoted.filter((line) => line.includes(delimiter)).length);
  const most = Math.max(...counts);
  return most > unquoted.length / 3 ? DELIMITERS[counts.findIndex((count) => count >= 0.8 * most)] : undefined;
}

/** Columns set apart by spaces. A unit in brackets stays with its name. */
function tabulated(line: string): string {
  return line
    .trim()
    .replace(/^#\s+/, '#')
    .replace(/\s+(?![\s([])/g, '\t');
}

function split(file: string, lines: string[], delimiter: string): CsvRecord[] {
  const records: CsvRecord[] = [];
  try {
    parse(lines.join('\n'), {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      trim: delimiter !== '\t',
      on_record: (record: string[], { lines: line }) => {
        const cells = record.map(cleaned);
        if (cells.some(Boolean)) records.push({ line, cells });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new OverlayError(file, (records.at(-1)?.line ?? 0) + 1, 'a quotation mark here is not closed properly');
  }
  return records;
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
