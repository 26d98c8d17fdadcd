import { figureKind } from '../../catalogue/figure.js';
import { kindsOf } from '../../catalogue/index.js';
import type { Kind } from '../../catalogue/kind.js';
import { simulateInTime } from '../../catalogue/simulate.js';
import { isType, type Token } from '../../syntax/lexer.js';
import { kindNamed, propertyNamed } from '../meaning.js';

// Where the cursor is. It goes by tokens, as text that is being typed seldom parses.

export interface Frame {
  block: 'file' | 'kind' | 'study' | 'chain' | 'method';
  kind?: Kind;
  /** The name of a method, a chain, a network or a study. */
  name?: string;
  /** What a study is of. */
  subjects?: string[];
  /** Inside a network: the members that lead here. */
  path?: string[];
  /** The tokens of the declaration, property or statement that the cursor is in; none between two. */
  statement: Token[];
  /** The properties given so far. */
  given: Set<string>;
  /** Round and square brackets that are open. */
  depth: number;
}

/** After one of these a statement goes on, whatever line breaks follow. */
const NEEDS_MORE = [
  '=',
  '+',
  '-',
  '*',
  '/',
  '^',
  '!',
  '&&',
  '||',
  '==',
  '!=',
  '<',
  '<=',
  '>',
  '>=',
  '~',
  '->',
  ':',
  '..',
  '.',
  '?',
  '%',
  'while',
  'over',
  'vs',
];
/** Statements whose commas separate their own parts. */
const HAS_COMMAS = ['plot', 'when', 'study', 'minimize', 'maximize'];
const STUDY_STATEMENTS = ['sweep', 'simulate', 'measure', 'plot', 'expect', 'minimize', 'maximize', 'methods'];

function frame(block: Frame['block'], details: Partial<Frame> = {}): Frame {
  return { block, statement: [], given: new Set(), depth: 0, ...details };
}

/** The name of the property that the statement gives. */
export function propertyName({ block, statement }: Frame): string | undefined {
  return block !== 'file' && isType(statement[1], '=') ? statement[0].image : undefined;
}

/** The category of what may be built at the cursor. */
export function expectedCategory(current: Frame): string | undefined {
  const [first] = current.statement;
  if (current.block === 'file') return isType(first, 'phy', 'traffic', 'system') ? first.image : undefined;
  return propertyNamed(current.kind, propertyName(current))?.type.category?.name;
}

function opened(outer: Frame, baseKind: (name: string) => Kind | undefined): Frame {
  const [first, second, third, ...rest] = outer.statement;
  const last = outer.statement.at(-1)?.image ?? '';
  if (outer.block === 'file' && isType(first, 'network'))
    return frame('kind', { kind: kindsOf('network')[0], name: second?.image, path: [] });
  if (outer.block === 'file' && isType(third, 'extends')) return frame('kind', { kind: baseKind(last) });
  if (isType(first, 'plot')) return frame('kind', { kind: figureKind() });
  if (outer.block === 'file' && isType(first, 'study'))
    return frame('study', {
      name: second?.image,
      subjects: rest.filter((token) => !isType(token, ',')).map(({ image }) => image),
    });
  if (outer.block === 'file' && isType(first, 'ctmc', 'dtmc'))
    return frame('chain', { name: second?.image, kind: kindNamed(first.image, undefined) });
  if (isType(first, 'simulate')) return frame('kind', { kind: simulateInTime });
  if (outer.block === 'study' && propertyName(outer)) return frame('method', { name: last });
  const member =
    outer.statement.length === 2 ? outer.kind?.members?.find(({ name }) => name === first.image) : undefined;
  if (member) return frame('kind', { kind: member, path: outer.path && [...outer.path, last] });
  return frame('kind', { kind: kindNamed(last, expectedCategory(outer)) });
}

function endsBefore({ statement, depth }: Frame, line: number): boolean {
  const last = statement.at(-1);
  return last !== undefined && depth === 0 && (last.endLine ?? 0) < line && !isType(last, ...NEEDS_MORE, ',');
}

/** The blocks around a cursor on `line` that follows `tokens`, the innermost last. `baseKind` looks up what is extended. */
export function framesAfter(
  tokens: readonly Token[],
  line: number,
  baseKind: (name: string) => Kind | undefined,
): Frame[] {
  const frames = [frame('file')];
  for (const token of tokens) {
    const current = frames[frames.length - 1];
    if (isType(token, '{')) frames.push(opened(current, baseKind));
    else if (isType(token, '}')) {
      if (frames.length > 1) frames.pop();
      frames[frames.length - 1].statement.push(token);
    } else if (isType(token, ',') && current.depth === 0 && !isType(current.statement[0], ...HAS_COMMAS))
      current.statement = [];
    else {
      const starts = current.block === 'study' && isType(token, ...STUDY_STATEMENTS);
      if (starts || endsBefore(current, token.startLine ?? 0)) current.statement = [];
      if (isType(token, '(', '[')) current.depth++;
      if (isType(token, ')', ']')) current.depth = Math.max(0, current.depth - 1);
      if (current.statement.push(token) === 2 && isType(token, '=')) current.given.add(current.statement[0].image);
    }
  }
  const innermost = frames[frames.length - 1];
  if (endsBefore(innermost, line)) innermost.statement = [];
  return frames;
}
