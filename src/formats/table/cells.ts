// Rows into cells, and cells into numbers. A general CSV parser takes longer than the whole budget for reading a trace,
// and knows nothing of columns set apart by spaces.

/** A space stands for any run of white space. */
export type Delimiter = '\t' | ';' | ',' | '|' | ' ';
export type DecimalMark = '.' | ',';

/** Cells are trimmed and unquoted. */
export function splitCells(text: string, delimiter: Delimiter): string[] {
  if (delimiter === ' ') {
    const words = text.match(/"[^"]*"(?!\S)|\S+/g) ?? [];
    return text.includes('"') ? words.map((word) => word.replace(/^"([^"]*)"$/, '$1')) : words;
  }
  const cells: string[] = [];
  for (let start = 0; start <= text.length;) {
    while (text[start] === ' ') start++;
    const close = text[start] === '"' ? closingQuote(text, start) : start;
    const found = text.indexOf(delimiter, close);
    const end = found < 0 ? text.length : found;
    cells.push((close > start ? text.slice(start + 1, close) : text.slice(start, end)).trim());
    start = end + 1;
  }
  return cells;
}

/** Where the quoted cell ends, or `open` when it never does. */
function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return Math.max(close, open);
}

/** Whether a quoted cell goes on in the next line. */
export function endsInsideQuotes(text: string): boolean {
  let isInside = false;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) {
    // Some programs write a quote inside a cell as \" and not as "".
    if (text[at - 1] === '\\' && !'\t;,|'.includes(text[at + 1] ?? ',')) continue;
    if (isInside || at === 0 || '\t;,|"'.includes(text[at - 1])) isInside = !isInside;
  }
  return isInside;
}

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
