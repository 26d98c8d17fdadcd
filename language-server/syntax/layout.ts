import { AstUtils, GrammarUtils, type LangiumDocument, type Lexer } from 'langium';
import { syntaxFindings } from '../checks/syntax-checks.js';
import { placeOf } from '../compile/problem.js';
import * as ast from '../generated/ast.js';
import { isType, type Token } from './lexer.js';

// The formatter. It keeps the author's line breaks and comments, and sets the spaces, the indentation and matrices.

const OPENING = ['(', '[', '{'];
const CLOSING = [')', ']', '}'];
const INFIX = ['+', '-', '*', '/', '^', '&&', '||', '==', '!=', '<', '<=', '>', '>=', '~', '=', '->', ':', '?', '%'];
const COMMENTS = ['LINE_COMMENT', 'BLOCK_COMMENT'];

/** Decisions that need the syntax tree, by the offset of the token that they concern. */
interface Marks {
  signs: Set<number>;
  /** Brackets that follow a name or a list without a space. */
  attached: Set<number>;
  /** Those of `? :`. */
  colons: Set<number>;
  breaks: Set<number>;
  padding: Map<number, number>;
}

/** The text laid out afresh, or nothing if it has syntax errors. */
export function layOut(document: LangiumDocument, lexer: Lexer, indentation = '  '): string | undefined {
  if (syntaxFindings(document).length > 0) return undefined;
  const text = document.textDocument.getText();
  const { tokens: code, hidden } = lexer.tokenize(text);
  const tokens = [...code, ...hidden].sort((a, b) => a.startOffset - b.startOffset);
  const marks = marksOf(document.parseResult.value as ast.Scenario, tokens);

  const lines: string[] = [];
  /** For each open bracket, the depth of the line that opened it. */
  const depths: number[] = [];
  let depth = 0;
  let lastCode: Token | undefined;
  tokens.forEach((token, i) => {
    const previous = tokens[i - 1] as Token | undefined;
    const lineBreaks = previous ? (token.startLine ?? 0) - (previous.endLine ?? 0) : 1;
    const closes = isType(token, ...CLOSING);
    if (!previous || lineBreaks > 0 || marks.breaks.has(token.startOffset)) {
      if (lineBreaks > 1 && !closes && !isType(previous, ...OPENING)) lines.push('');
      const continues =
        isType(lastCode, ...INFIX) || (isType(token, ...INFIX, 'while') && !marks.signs.has(token.startOffset));
      depth = (depths.at(-1) ?? -1) + (closes ? 0 : continues ? 2 : 1);
      lines.push(indentation.repeat(depth));
    } else lines[lines.length - 1] += gapBetween(previous, token, marks);
    // A comment is taken from the text, as the lexer replaces characters.
    const image = isType(token, ...COMMENTS)
      ? text.substr(token.startOffset, token.image.length).trimEnd()
      : token.image;
    lines[lines.length - 1] += ' '.repeat(marks.padding.get(token.startOffset) ?? 0) + image;
    if (isType(token, ...OPENING)) depths.push(depth);
    if (closes) depths.pop();
    if (!isType(token, ...COMMENTS)) lastCode = token;
  });
  return lines.map((line) => line + (text.includes('\r\n') ? '\r\n' : '\n')).join('');
}

function gapBetween(left: Token, right: Token, { signs, attached, colons }: Marks): string {
  if (isType(left, ...COMMENTS) || isType(right, ...COMMENTS)) return ' ';
  if (isType(right, '..') && left.image.endsWith('.')) return ' ';
  const isTight =
    isType(left, '(', '[', '.') ||
    isType(right, ')', ']', ',', ';', '.', '..') ||
    (isType(right, ':') && !colons.has(right.startOffset)) ||
    (isType(left, '..') && !right.image.startsWith('.')) ||
    (right.image === '%' && isType(right, 'UNIT')) ||
    signs.has(left.startOffset) ||
    attached.has(right.startOffset);
  return isTight ? '' : ' ';
}

function marksOf(scenario: ast.Scenario, tokens: Token[]): Marks {
  const nodes = AstUtils.streamAllContents(scenario).toArray();
  const offsets = (keep: (node: unknown) => boolean): Set<number> =>
    new Set(nodes.filter(keep).map((node) => placeOf(node).offset));
  const keywords = (keep: (node: unknown) => boolean, keyword: string): number[] =>
    nodes.filter(keep).flatMap((node) => GrammarUtils.findNodeForKeyword(node.$cstNode, keyword)?.offset ?? []);
  const marks: Marks = {
    signs: offsets(ast.isUnary),
    attached: new Set([
      ...keywords((node) => ast.isCall(node) || ast.isPath(node), '('),
      ...keywords(ast.isIndexed, '['),
    ]),
    colons: new Set(keywords(ast.isConditional, ':')),
    breaks: new Set(),
    padding: new Map(),
  };
  const indexAt = new Map(tokens.map((token, i) => [token.startOffset, i]));
  const widthOf = (cell: ast.Expression): number => {
    const { offset, end } = placeOf(cell);
    const first = indexAt.get(offset) ?? 0;
    let width = tokens[first].image.length;
    for (let i = first + 1; i < tokens.length && tokens[i].startOffset < end; i++) {
      width += gapBetween(tokens[i - 1], tokens[i], marks).length + tokens[i].image.length;
    }
    return width;
  };
  for (const list of nodes.filter(ast.isList)) alignMatrix(list, widthOf, marks);
  return marks;
}

/** A matrix that spans lines gets a line for each row, and columns flush right. */
function alignMatrix(list: ast.List, widthOf: (cell: ast.Expression) => number, { breaks, padding }: Marks): void {
  const spansLines = (node: ast.List | ast.ListRow): boolean =>
    placeOf(node).range.start.line < placeOf(node).range.end.line;
  const nested = list.rows.length === 1 ? list.rows[0].items : [];
  const isMatrix = nested.length > 1 && nested.every((item) => ast.isList(item) && item.rows.length === 1);
  const rowNodes: (ast.List | ast.ListRow)[] =
    list.rows.length > 1 ? list.rows : isMatrix ? (nested as ast.List[]) : [];
  if (rowNodes.length === 0 || !spansLines(list)) return;

  for (const row of rowNodes) breaks.add(placeOf(row).offset);
  breaks.add(placeOf(list).end - 1);
  const rows = rowNodes.map((row) => (ast.isList(row) ? row.rows[0] : row).items);
  if (rowNodes.some(spansLines) || rows.flat().some((cell) => ast.isList(cell) || ast.isConstruct(cell))) return;
  const widths = rows.map((row) => row.map(widthOf));
  const widest: number[] = [];
  for (const row of widths) row.forEach((width, column) => (widest[column] = Math.max(width, widest[column] ?? 0)));
  rows.forEach((row, i) => row.forEach((cell, j) => padding.set(placeOf(cell).offset, widest[j] - widths[i][j])));
}
