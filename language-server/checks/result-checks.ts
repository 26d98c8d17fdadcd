import type { StudyResult } from '../../src/study/results.js';
import { describeNotice } from '../../src/study/run/summary.js';
import { placeOf, type Problem } from '../compile/problem.js';
import { lineOf } from '../compile/study/index.js';
import { writtenText } from '../compile/study/metrics.js';
import type { Study } from '../generated/ast.js';

const MAX_NOTICES = 5;

/** What a study's result says against its text. `known` are the diagnostics that the study has already. */
export function problemsInResult(node: Study, result: StudyResult, known: readonly string[]): Problem[] {
  const failures = result.expectations.flatMap(({ passed, line, text, message }): Problem[] => {
    const written = node.expectations.find((each) => lineOf(each) === line && writtenText(each.condition) === text);
    return passed || !written
      ? []
      : [{ severity: 'error', code: 'expect', message: `Not met: ${message}.`, at: placeOf(written) }];
  });
  const isKnown = (message: string): boolean =>
    known.some((other) => other.includes(message.replace(/^`[^`]+` does not apply/, '')));
  const notices = result.notices
    .filter(({ severity, message }) => severity !== 'info' && !isKnown(message))
    .slice(0, MAX_NOTICES);
  return [
    ...failures,
    ...notices.map((notice): Problem => ({
      severity: notice.severity,
      code: 'result',
      message: describeNotice(notice, result),
      at: placeOf(node, 'name'),
    })),
  ];
}
