import type { LexerResult } from 'langium';

export type Token = LexerResult['tokens'][number];

export function isType(token: Token | undefined, ...names: string[]): boolean {
  return token !== undefined && names.includes(token.tokenType.name);
}

export function retyped(token: Token, tokenType: Token['tokenType']): Token {
  return { ...token, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0 };
}
