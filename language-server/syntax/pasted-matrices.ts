import { unitNamed } from '../catalogue/units.js';
import { withPlainCharacters } from './lexer.js';

/** A matrix in MATLAB's or NumPy's notation, by its offsets in the text, and the same matrix in ours. */
export interface PastedMatrix {
  start: number;
  end: number;
  converted: string;
}

const COMMENT_OR_TEXT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\r\n]*"/g;
const ENTRY = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?:/\d+)?|-?[\p{L}_][\p{L}\d_]*`;
const ENTRIES_APART = new RegExp(`^(?:${ENTRY})(?:\\s+(?:${ENTRY}))+$`, 'u');
const NUMPY_CALL = /\b(?:(?:np|numpy)\.)?(?:array|matrix)\(\s*$/;

/** It works on the text, because such a matrix either does not parse or, like `[1 -2]`, parses as something else. */
export function findPastedMatrices(original: string): PastedMatrix[] {
  const text = withPlainCharacters(original).replace(COMMENT_OR_TEXT, (skipped) => skipped.replace(/[^\r\n]/g, ' '));
  const matrices: PastedMatrix[] = [];
  const opened: number[] = [];
  for (const { 0: bracket, index } of text.matchAll(/[[\]{}]/g)) {
    if (bracket === '[') opened.push(index);
    else if (bracket !== ']') opened.length = 0;
    const start = bracket === ']' ? opened.pop() : undefined;
    if (start === undefined || opened.length > 0) continue;
    const source = text.slice(start, index + 1);
    const converted = convert(source);
    const before = text.slice(Math.max(0, start - 40), start);
    if (converted !== source || NUMPY_CALL.test(before) || /(array|matrix)\(/.test(source)) {
      const call = NUMPY_CALL.exec(before)?.[0].length ?? 0;
      const closing = call ? (/^\s*\)/.exec(text.slice(index + 1, index + 40))?.[0].length ?? 0) : 0;
      matrices.push({ start: start - call, end: index + 1 + closing, converted: tidy(converted) });
    }
  }
  return matrices;
}

function convert(source: string): string {
  const hasGaps = (piece: string): boolean => {
    const entries = piece.trim();
    return ENTRIES_APART.test(entries) && !entries.split(/\s+/).slice(1).some(unitNamed);
  };
  const withCommas = source.replace(/\[([^[\]]*)\]/g, (list, content: string) => {
    const joined = content.replace(/\.\.\.\s*/g, ' ');
    if (!joined.split(/[,;]/).some(hasGaps)) return list;
    // Inside NumPy's nested brackets a line break only wraps a row; in MATLAB it ends one.
    const isWholeMatrix = list === source;
    const rows = joined.split(isWholeMatrix ? /[;\r\n]+/ : ';').filter((row) => row.trim());
    const lists = rows.map(
      (row) =>
        `[${row
          .split(/[\s,]+/)
          .filter(Boolean)
          .join(', ')}]`,
    );
    return lists.length === 1 ? lists[0] : `[${lists.join(', ')}]`;
  });
  return withCommas.replace(/\]\s*\[/g, '], [');
}

function tidy(matrix: string): string {
  return matrix
    .replace(/\b(?:(?:np|numpy)\.)?(?:array|matrix)\((\[[^()]*\])\s*\)/g, '$1')
    .replace(/(\d)\.(?!\d)/g, '$1')
    .replace(/\s+/g, ' ')
    .replace(/\[ | (?=[,\]])/g, (gap) => gap.trim());
}
