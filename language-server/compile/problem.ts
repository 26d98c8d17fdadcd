import { AstUtils, GrammarUtils, type AstNode, type CstNode } from 'langium';
import { closest, listed } from './spelling.js';
import { synonymOf } from './synonyms.js';

export type Severity = 'error' | 'warning' | 'info' | 'hint';

/** A quick fix: `text` replaces `at`. */
export interface Fix {
  title: string;
  at: CstNode;
  text: string;
}

export interface Problem {
  severity: Severity;
  /** Stable, for tests and for tools that filter. */
  code: string;
  message: string;
  at: CstNode;
  fixes?: Fix[];
  /** The point of a sweep at which it arose. */
  point?: string;
}

/** Ends an evaluation, with everything found wrong so far. */
export class ScenarioError extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0].message);
  }
}

/** The text of a node, or of one of its properties. */
export function placeOf(node: AstNode, property?: string, index?: number): CstNode {
  const own = property === undefined ? undefined : GrammarUtils.findNodeForProperty(node.$cstNode, property, index);
  const place = own ?? node.$cstNode ?? AstUtils.findRootNode(node).$cstNode;
  if (!place) throw new Error(`A ${node.$type} was not parsed from text.`);
  return place;
}

export function fail(at: AstNode | CstNode, code: string, message: string, fixes?: Fix[]): never {
  throw new ScenarioError([{ severity: 'error', code, message, at: '$type' in at ? placeOf(at) : at, fixes }]);
}

const MAX_LISTED = 16;

/** Follows `message` with the likeliest correction, or else with the choices. */
export function failUnknown(
  at: CstNode,
  name: string,
  message: string,
  candidates: readonly string[],
  list = true,
): never {
  const meant = synonymOf(name, candidates);
  if (meant?.caveat) fail(at, 'unknown-name', `${message} ${meant.caveat}.`);
  const text = meant?.name ?? closest(name, candidates);
  const canList = list && candidates.length > 0 && candidates.length <= MAX_LISTED;
  if (!text) return fail(at, 'unknown-name', canList ? `${message} Choose from ${listed(candidates)}.` : message);
  return fail(at, 'unknown-name', `${message} Did you mean \`${text}\`?`, [{ title: `Change to ${text}`, at, text }]);
}

/** Maps every item before failing, so that one mistake does not hide the next. */
export function mapAll<T, R>(items: readonly T[], convert: (item: T, index: number) => R): R[] {
  const problems = new Set<Problem>();
  const results: R[] = [];
  for (const [index, item] of items.entries()) {
    try {
      results.push(convert(item, index));
    } catch (error) {
      if (!(error instanceof ScenarioError)) throw error;
      for (const problem of error.problems) problems.add(problem);
      if (problems.size >= MAX_PROBLEMS) break;
    }
  }
  if (problems.size > 0) throw new ScenarioError([...problems]);
  return results;
}

const MAX_PROBLEMS = 20;

/** Takes every step before failing. */
export function allOf<T extends unknown[]>(...steps: { [I in keyof T]: () => T[I] }): T {
  return mapAll(steps, (step) => step()) as T;
}
