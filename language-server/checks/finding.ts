import { AstUtils, type AstNode, type URI } from 'langium';
import type { Range } from 'vscode-languageserver';
import type { Problem, Severity } from '../compile/problem.js';

/** A problem as the editor and the command line show it. */
export interface Finding {
  /** Absent when it lies in an override. */
  uri?: URI;
  range: Range;
  severity: Severity;
  code: string;
  message: string;
  fixes: { title: string; range: Range; text: string }[];
  /** For one that lies in another file: what was being checked in this one. */
  anchor?: Range;
}

/** For the tree of each value set from outside: `name = value`. */
export const OVERRIDE_TEXTS = new WeakMap<AstNode, string>();

export function findingFromProblem(
  { severity, code, message, at, fixes = [], point }: Problem,
  anchor?: Range,
): Finding {
  const document = AstUtils.findRootNode(at.astNode).$document;
  const local = fixes.filter((fix) => fix.at.root === at.root);
  const context = document ? '' : `In the value set for \`${OVERRIDE_TEXTS.get(AstUtils.findRootNode(at.astNode))}\`: `;
  return {
    uri: document?.uri,
    range: at.range,
    severity,
    code,
    message: `${context}${message}${point ? ` (At ${point}.)` : ''}`,
    fixes: local.map(({ title, at: place, text }) => ({ title, range: place.range, text })),
    anchor,
  };
}
