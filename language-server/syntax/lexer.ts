import { DefaultLexer, type LexerResult, type TokenizeOptions } from 'langium';
import { isTimeUnit, unitNamed } from '../catalogue/units.js';
import { formatCount, LIMITS } from '../limits.js';
import { withSoftKeywords } from './soft-keywords.js';
import { isType, retyped, type Token } from './tokens.js';

export { isType, type Token };

/** What PDFs and word processors put in place of plain characters. Each stands for one, so positions stay true. */
const LOOKALIKES: [RegExp, string][] = [
  [/[\u2010-\u2015\u2212\uFE63\uFF0D]/g, '-'],
  [/[\u00A0\u00AD\u2000-\u200D\u2028\u2029\u202F\u205F\u2060\u3000\uFEFF]/g, ' '],
  [/[\u00B7\u00D7\u2217\u22C5]/g, '*'],
  [/[\u201C\u201D\u201E]/g, '"'],
  [/\u223C/g, '~'],
  [/\u03BC/g, '\u00B5'],
];

/** File names in quotes keep their characters. */
export function withPlainCharacters(text: string): string {
  return text.replace(/"[^"\r\n]*"|[^\0-\x7F]+/g, (piece) =>
    piece.startsWith('"') ? piece : LOOKALIKES.reduce((plain, [pattern, by]) => plain.replace(pattern, by), piece),
  );
}

/** Adds units, lookalike characters and the limits that keep the parser's time and stack bounded. */
export class WlanLexer extends DefaultLexer {
  override tokenize(text: string, options?: TokenizeOptions): LexerResult {
    if (text.length > LIMITS.fileBytes) return refusal(fileTooLarge());
    if (text.includes('\0')) return refusal('This is not a text file.');
    const result = super.tokenize(withPlainCharacters(text), options);
    // Recovery is slow, and after this many errors the text is not a scenario.
    if (result.errors.length > 100) return { tokens: [], hidden: [], errors: result.errors.slice(0, 1) };
    return (
      excess(result.tokens) ?? {
        ...result,
        tokens: this.withUnits(withSoftKeywords(result.tokens, this.tokenTypes.ID)),
      }
    );
  }

  /** After a number and on its line, `ms`, `Mb/s` and `/s` become one UNIT. */
  private withUnits(tokens: Token[]): Token[] {
    const result: Token[] = [];
    for (let i = 0; i < tokens.length; i++) {
      const first = tokens[i];
      const length =
        isType(tokens[i - 1], 'NUMBER') && tokens[i - 1].endLine === first.startLine ? unitLength(tokens, i) : 0;
      if (length === 0) {
        result.push(first);
        continue;
      }
      const pieces = tokens.slice(i, i + length);
      const { endOffset, endColumn } = tokens[(i += length - 1)];
      const image = pieces.map((piece) => piece.image).join('');
      result.push(retyped({ ...first, image, endOffset, endColumn }, this.tokenTypes.UNIT));
    }
    return result;
  }
}

function fileTooLarge(): string {
  return `A scenario may be at most ${formatCount(LIMITS.fileBytes / 1e6)} MB.`;
}

function touches(left: Token, right: Token): boolean {
  return left.startOffset + left.image.length === right.startOffset;
}

function startsNextEntry(tokens: Token[], i: number): boolean {
  return (
    isType(tokens[i + 1], '=') ||
    (isType(tokens[i + 1], 'ID') && isType(tokens[i + 2], '{') && !unitNamed(tokens[i].image))
  );
}

/** After a number, `%` is the operator only where an operand follows on its line: `7 % n`. */
function isRemainder(tokens: Token[], i: number): boolean {
  const next = tokens[i + 1] as Token | undefined;
  if (next?.startLine !== tokens[i].startLine) return false;
  return isType(next, 'NUMBER', '(') || (isType(next, 'ID') && !startsNextEntry(tokens, i + 1));
}

function unitLength(tokens: Token[], i: number): number {
  const isPerTime = (at: number): boolean =>
    isType(tokens[at], '/') &&
    isType(tokens[at + 1], 'ID') &&
    touches(tokens[at], tokens[at + 1]) &&
    isTimeUnit(tokens[at + 1].image) &&
    !isType(tokens[at + 2], '(');
  if (isPerTime(i)) return 2;
  if (isType(tokens[i], '%')) return isRemainder(tokens, i) ? 0 : 1;
  if (!isType(tokens[i], 'ID') || tokens[i].image === '_' || startsNextEntry(tokens, i)) return 0;
  return isPerTime(i + 1) && touches(tokens[i], tokens[i + 1]) ? 3 : 1;
}

const OPERATORS = ['+', '-', '*', '/', '^', '!', '&&', '||', '?'];

function excess(tokens: Token[]): LexerResult | undefined {
  // For each open bracket, the operators that were pending outside it.
  const outer: number[] = [];
  let operators = 0;
  let openChoices = 0;
  for (const [i, token] of tokens.entries()) {
    if (isType(token, '?')) openChoices++;
    if (isType(token, '[') && isType(tokens[i - 1], ']')) operators++;
    if (isType(token, '(', '[', '{')) outer.push(operators);
    else if (isType(token, ')', ']', '}')) operators = outer.pop() ?? 0;
    else if (isType(token, ':') && openChoices > 0) openChoices--;
    else if (isType(token, ',', ';', '=', ':', 'sweep', 'expect')) operators = outer.at(-1) ?? 0;
    else if (isType(token, ...OPERATORS) || (isType(token, '%') && isType(tokens[i + 1], 'NUMBER', 'ID', '(')))
      operators++;
    if (outer.length > LIMITS.nesting) return refusal(`Brackets may nest at most ${LIMITS.nesting} deep.`, token);
    if (operators > LIMITS.operators)
      return refusal(`An expression may have at most ${LIMITS.operators} operators.`, token);
  }
  return undefined;
}

function refusal(message: string, at?: Token): LexerResult {
  const place = { offset: at?.startOffset ?? 0, line: at?.startLine ?? 1, column: at?.startColumn ?? 1, length: 1 };
  return { tokens: [], hidden: [], errors: [{ ...place, message }] };
}
