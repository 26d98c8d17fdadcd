// How any table is written, whatever it holds.
import { splitCells, type Delimiter } from './cells.js';
import { isClockTime } from './clock.js';
import type { Line } from './rows.js';

const DELIMITERS: Delimiter[] = ['\t', ';', '|', ',', ' '];

/**
 * The first delimiter that sets a value apart in most rows; a tab for a single column. `commaSplitsPairs` is asked
 * when rows like `3,25` may hold one number or two.
 */
export function delimiterOf(
  content: readonly Line[],
  isValue: (cell: string) => boolean,
  commaSplitsPairs: () => boolean,
): Delimiter {
  const withDigits = content.map(({ text }) => text).filter((text) => /\d/.test(text));
  const texts = withDigits.slice(withDigits.length >> 1);
  const holdsInMost = (test: (text: string) => boolean): boolean => 2 * texts.filter(test).length > texts.length;
  const separates = (delimiter: Delimiter): boolean =>
    holdsInMost((text) => {
      const cells = splitCells(text, delimiter);
      // Tabs may only line up a table: beside spaces, or in runs, as in video traces.
      const isPadding =
        delimiter === '\t' &&
        (/\t\t[IPB]+\t|\t[IPB]+\t\t/.test(text) ||
          cells.some((cell) => /^[\d.]+ +[\d.]+$/.test(cell) && !isValue(cell)));
      return cells.length > 1 && cells.some(isValue) && !isPadding;
    });
  const found = DELIMITERS.find(separates);
  // A single column keeps its spaces, as between a date and a time.
  if (holdsInMost((text) => isClockTime(text.trim()))) return '\t';
  if (found !== ',') return found ?? '\t';
  const commasAreInNumbers = (text: string): boolean =>
    splitCells(text, ' ').every((cell) => !cell.includes(',') || isValue(cell));
  if (!holdsInMost(commasAreInNumbers)) return ',';
  if (separates(' ')) return ' ';
  return commaSplitsPairs() ? ',' : '\t';
}
