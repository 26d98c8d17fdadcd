import type { LangiumDocument } from 'langium';
import type { Range } from 'vscode-languageserver';
import { DECLARATION_KEYWORDS } from '../syntax/messages.js';
import { mistakeIn } from '../syntax/mistakes.js';
import { findPastedMatrices } from '../syntax/pasted-matrices.js';
import type { Finding } from './finding.js';

const DECLARATION_START = new RegExp(`^(?:${DECLARATION_KEYWORDS.join('|')})\\b`, 'gm');
const MAX_FINDINGS = 25;
const LONGEST_SEARCHED_LINE = 300;

const cache = new WeakMap<object, Finding[]>();

/** After its first error the parser only guesses, so each declaration reports one. */
export function syntaxFindings(document: LangiumDocument): Finding[] {
  const known = cache.get(document.parseResult) ?? findSyntaxErrors(document);
  cache.set(document.parseResult, known);
  return known;
}

function findSyntaxErrors(document: LangiumDocument): Finding[] {
  const { textDocument, parseResult, uri } = document;
  const text = textDocument.getText();
  const rangeOf = (start: number, end: number): Range => ({
    start: textDocument.positionAt(start),
    end: textDocument.positionAt(end),
  });
  const finding = (start: number, end: number, message: string, code = 'syntax'): Finding => {
    return { uri, range: rangeOf(start, end), severity: 'error', code, message, fixes: [] };
  };

  const lexical = parseResult.lexerErrors
    .slice(0, MAX_FINDINGS)
    .map((error) => finding(error.offset, error.offset + error.length, error.message));
  if (lexical.length > 0 && !parseResult.value.$cstNode?.text.trim()) return lexical;

  const pasted = findPastedMatrices(text).map(({ start, end, converted }): Finding => {
    const message =
      'This looks pasted from MATLAB or NumPy. Entries need commas between them, as in `[[1, -2], [3, 4]]`.';
    const fixes = [{ title: 'Convert the matrix', range: rangeOf(start, end), text: converted }];
    return { ...finding(start, end, message, 'pasted-matrix'), fixes };
  });
  const grammatical = parseResult.parserErrors.slice(0, 5 * MAX_FINDINGS).map(({ token, message }) => {
    const end = text.trimEnd().length;
    if (Number.isNaN(token.startOffset)) return finding(end, end, message);
    const isOpenComment = text.startsWith('/*', token.startOffset) || text.startsWith('/*', token.startOffset - 1);
    return finding(
      token.startOffset,
      token.startOffset + token.image.length,
      isOpenComment ? 'This comment is never closed.' : message,
    );
  });

  const starts = [...text.matchAll(DECLARATION_START)].map(({ index }) => index);
  const firstOfEach = new Map<number, Finding>();
  for (const each of [...pasted, ...lexical, ...grammatical]) {
    // An error on a declaration's first word belongs to the unfinished one before it.
    const declaration = starts.findLastIndex((start) => start < textDocument.offsetAt(each.range.start));
    if (!firstOfEach.has(declaration) && firstOfEach.size < MAX_FINDINGS) firstOfEach.set(declaration, each);
  }
  const explained = (error: Finding): Finding => {
    const { line } = error.range.start;
    // A statement that is cut short fails on the line after it.
    const isFirst = lineAt(textDocument, line).slice(0, error.range.start.character).trim() === '';
    for (const at of isFirst && line > 0 ? [line, line - 1] : [line]) {
      const mistake = error.code === 'syntax' && mistakeIn(lineAt(textDocument, at));
      if (!mistake) continue;
      const range = { start: { line: at, character: mistake.start }, end: { line: at, character: mistake.end } };
      const { message, text: by } = mistake;
      const title = by ? `Change to ${by.trim()}` : 'Remove it';
      return { ...error, range, message, fixes: by === undefined ? [] : [{ title, range, text: by }] };
    }
    return error;
  };
  return [...new Set([...pasted, ...firstOfEach.values()])].map(explained);
}

/** With its texts blanked and without its comment; nothing of a line that is too long to search. */
function lineAt(document: LangiumDocument['textDocument'], line: number): string {
  const text = document.getText({ start: { line, character: 0 }, end: { line: line + 1, character: 0 } });
  if (text.length > LONGEST_SEARCHED_LINE) return '';
  return text
    .replace(/"[^"]*"|\/\*.*?\*\//g, (piece) => ' '.repeat(piece.length))
    .replace(/(\/\/|#).*/s, '')
    .trimEnd();
}
