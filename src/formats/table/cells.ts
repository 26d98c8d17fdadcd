// Rows into cells, and cells into numbers. A general CSV parser takes longer than the whole budget for reading a trace,
// and knows nothing of columns set apart by spaces.

/** A space stands for any run of white space. */
export type Delimiter = '\t' | ';' | ',' | '|' | ' ';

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
    cells.push((close > start ? text.slice(start + 1, close).replaceAll('""', '"') : text.slice(start, end)).trim());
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
  // Wireshark quotes every cell, and leaves the quotes inside its Info as they are.
  if (text.startsWith('"') && text.endsWith('"') && !text.endsWith(',"') && text.includes('","')) return false;
  let isInside = false;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) {
    // Some programs write a quote inside a cell as \" and not as "".
    if (text[at - 1] === '\\' && !'\t;,|'.includes(text[at + 1] ?? ',')) continue;
    if (isInside || at === 0 || '\t;,|"'.includes(text[at - 1])) isInside = !isInside;
  }
  return isInside;
}
