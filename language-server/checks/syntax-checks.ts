import type { LangiumDocument } from 'langium';
import type { Range } from 'vscode-languageserver';
import { DECLARATION_KEYWORDS } from '../syntax/messages.js';
import { findPastedMatrices } from '../syntax/pasted-matrices.js';
import type { Finding } from './finding.js';

const DECLARATION_START = new RegExp(`^(?:${DECLARATION_KEYWORDS.join('|')})\\b`, 'gm');
const MAX_FINDINGS = 20;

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
  const grammatical = parseResult.parserErrors.slice(0, MAX_FINDINGS).map(({ token, message }) => {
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
  return [...new Set([...pasted, ...firstOfEach.values()])];
}
