import { isType, retyped, type Token } from './tokens.js';

// Words that are keywords only where no name could stand, and so stay free as names.

const INFIXES = ['vs', 'over', 'points', 'log'];
const SOFT_KEYWORDS = new Set([...INFIXES, 'extends', 'minimize', 'measure', 'methods']);
const EXTENSIBLE = ['network', 'phy', 'traffic', 'system'];
const VALUE_ENDS = new Set(['ID', 'NUMBER', 'STRING', ')', ']', '}', 'log', ...EXTENSIBLE]);

interface Place {
  /** The declaration whose braces these are, if it has statements. */
  block?: 'study' | 'chain';
  /** Open brackets of all kinds. */
  depth: number;
  /** Whether the token before ends a name or a value. */
  afterValue: boolean;
}

function isKeyword(tokens: readonly Token[], i: number, { block, depth, afterValue }: Place): boolean {
  const { image, startLine } = tokens[i];
  const next = tokens[i + 1] as Token | undefined;
  if (image === 'extends') return depth === 0 && isType(tokens[i - 2], ...EXTENSIBLE) && !isType(next, '=', '{');
  if (depth !== 1 || !(block === 'study' || (block === 'chain' && image === 'measure'))) return false;
  const afterComma = isType(tokens[i - 1], ',');
  const startsStatement = afterValue || isType(tokens[i - 1], '{');
  if (image === 'methods') return isType(next, '=') && (startsStatement || afterComma);
  if (isType(next, '=')) return false;
  if (INFIXES.includes(image)) return afterValue;
  if (!afterComma) return startsStatement;
  // After a comma it may as well go on a list of plots.
  if (image === 'measure') return isType(tokens[i + 2], '=') && !isType(next, 'methods');
  return next?.startLine === startLine && isType(next, 'ID', ...EXTENSIBLE);
}

/** Gives the type `name` to each soft keyword that is not one where it stands. */
export function withSoftKeywords(tokens: readonly Token[], name: Token['tokenType']): Token[] {
  const place: Place = { depth: 0, afterValue: false };
  return tokens.map((written, i) => {
    const token =
      SOFT_KEYWORDS.has(written.tokenType.name) && !isKeyword(tokens, i, place) ? retyped(written, name) : written;
    const type = token.tokenType.name;
    if (type === 'study' || type === 'ctmc' || type === 'dtmc') {
      place.block = type === 'study' ? 'study' : 'chain';
      place.depth = 0;
    } else if (type === '(' || type === '[' || type === '{') place.depth++;
    else if ((type === ')' || type === ']' || type === '}') && place.depth > 0 && --place.depth === 0)
      place.block = undefined;

    if (type === 'from' || type === 'to' || type === 'step') place.afterValue = !place.afterValue;
    else if (type === 'state')
      place.afterValue = place.block !== 'chain' || !(place.afterValue || isType(tokens[i - 1], '{', ','));
    else place.afterValue = VALUE_ENDS.has(type) || (type === '%' && isType(tokens[i - 1], 'NUMBER'));
    return token;
  });
}
