import { AstUtils, type URI } from 'langium';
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

export function findingFromProblem(
  { severity, code, message, at, fixes = [], point }: Problem,
  anchor?: Range,
): Finding {
  const document = AstUtils.findRootNode(at.astNode).$document;
  const local = fixes.filter((fix) => fix.at.root === at.root);
  const context = document ? '' : `In the value set for \`${at.root.fullText.replace(/^param /, '')}\`: `;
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
