import { DefaultLexerErrorMessageProvider, DefaultValueConverter, LangiumParserErrorMessageProvider } from 'langium';
import type { CstNode, GrammarAST, ValueType } from 'langium';
import { didYouMean } from '../compile/spelling.js';
import { isType, type Token } from './lexer.js';

const CHARACTER_HINTS: Record<string, string | undefined> = {
  '"': 'This text has no closing quote on its line.',
  "'": 'Text goes in double quotes.',
  '#': 'A comment starts with `//`.',
  '&': 'Write `&&` for "and".',
  '|': 'Write `||` for "or".',
  '\uFFFD': 'This character was lost in decoding: reopen the file with its true encoding, such as Latin-1.',
};

export class LexerMessages extends DefaultLexerErrorMessageProvider {
  override buildUnexpectedCharactersMessage(text: string, offset: number): string {
    const code = text.codePointAt(offset) ?? 0;
    const character = String.fromCodePoint(code);
    const shown = /\p{C}/u.test(character)
      ? `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
      : `\`${character}\``;
    return CHARACTER_HINTS[character] ?? `The character ${shown} has no meaning here.`;
  }
}

export const DECLARATION_KEYWORDS = ['import', 'param', 'phy', 'traffic', 'network', 'system', 'ctmc', 'dtmc', 'study'];
const STUDY_KEYWORDS = ['sweep', 'simulate', 'plot', 'expect', 'measure', 'maximize', 'minimize'];

const CHAIN_KEYWORDS = ['state', 'when', 'measure'];

const DECIMALS = 'A number has a decimal point and no commas, as in 1500.5.';

const EXPECTED_IN_RULE: Record<string, string | undefined> = {
  Name: 'a name',
  Sweep: 'a parameter or a property, such as `laptops.count`',
  Span: '`from` or `in`',
  Search: '`over` and the parameters to choose, or `in low..high`',
  Definition: '`=` or `extends`',
  Body: '`name = value`',
  Study: '`name = value`, `sweep`, `simulate`, `measure`, `plot`, `expect`, `minimize` or `maximize`',
  Chain: '`state`, `when`, `measure` or `name = value`',
};

const EXPECTED_TOKEN: Record<string, string | undefined> = { ID: 'a name', STRING: 'a file name in double quotes' };

function found(token: Token): string {
  if (isType(token, 'EOF')) return 'the end of the file';
  if (token.image === '%') return '`%` (a comment starts with `//`)';
  const isKeyword = /^[a-z]+$/.test(token.tokenType.name);
  return `${isKeyword ? 'the keyword ' : ''}\`${token.image.slice(0, 40)}\``;
}

/** Langium ends its rule names with a zero-width space. */
function plain(ruleName: string): string {
  return ruleName.replace('\u200B', '');
}

export class ParserMessages extends LangiumParserErrorMessageProvider {
  override buildMismatchTokenMessage(options: {
    expected: Token['tokenType'];
    actual: Token;
    previous: Token;
    ruleName: string;
  }): string {
    const { expected, actual, previous } = options;
    const rule = plain(options.ruleName);
    if (isType(previous, ',') && isType(actual, 'NUMBER'))
      return `Expected a name, but found ${found(actual)}. ${DECIMALS}`;
    if (rule === 'Study' && isType(actual, '='))
      return 'A condition compares with `<`, `>` or `~`, as in `delay ~ 5 ms within 2%`.';
    if (expected.name === 'EOF') return this.buildNotAllInputParsedMessage({ firstRedundant: actual });
    const alternative = expected.name === '}' ? EXPECTED_IN_RULE[rule] : expected.name === ']' ? '`,`' : undefined;
    const wanted = EXPECTED_TOKEN[expected.name] ?? `\`${expected.name}\``;
    const suspect = rule === 'Study' ? actual : expected.name === '=' ? previous : undefined;
    const hint = suspect ? didYouMean(suspect.image, [...STUDY_KEYWORDS, ...CHAIN_KEYWORDS]) : '';
    return `Expected ${alternative ? `${alternative} or ` : ''}${wanted}, but found ${found(actual)}.${hint}`;
  }

  override buildNoViableAltMessage({ actual: [token], ruleName }: { actual: Token[]; ruleName: string }): string {
    if (isType(token, 'ID') && ['Body', 'Chain'].includes(plain(ruleName))) {
      const member = plain(ruleName) === 'Body' ? ', or a name and `{` for a group' : '';
      return `Expected \`=\` after ${found(token)}${member}.`;
    }
    return `Expected ${EXPECTED_IN_RULE[plain(ruleName)] ?? 'a value'}, but found ${found(token)}.`;
  }

  override buildNotAllInputParsedMessage({ firstRedundant }: { firstRedundant: Token }): string {
    const hint = isType(firstRedundant, ',') ? ` ${DECIMALS}` : didYouMean(firstRedundant.image, DECLARATION_KEYWORDS);
    return `Expected a declaration, such as \`param\`, \`traffic\`, \`network\` or \`study\`, but found ${found(firstRedundant)}.${hint}`;
  }
}

/** Text has no escapes, so that a Windows path reads as it is written. */
export class WlanValueConverter extends DefaultValueConverter {
  protected override runConverter(rule: GrammarAST.AbstractRule, input: string, node: CstNode): ValueType {
    return rule.name === 'STRING' ? input.slice(1, -1) : super.runConverter(rule, input, node);
  }
}
