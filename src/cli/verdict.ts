import { describeNotice, type StudySummary } from '../study/run/summary.js';
import { EXIT } from './exit.js';
import { say } from './progress.js';

/** Says what went wrong in the studies of `file`, and sets the exit status by it. */
export function reportVerdict(file: string, studies: readonly StudySummary[]): void {
  for (const study of studies) {
    for (const notice of study.notices)
      say(`${file}:${study.line}:1: ${notice.severity}: ${describeNotice(notice, study)}`);
    for (const { passed, line, text, message } of study.expectations) {
      if (!passed) say(`${file}:${line}:1: error: \`expect ${text}\` failed: ${message}.`);
    }
  }
  if (studies.some(({ notices }) => notices.some(({ severity }) => severity === 'error')))
    process.exitCode = EXIT.badInput;
  else if (studies.some(({ expectations }) => expectations.some(({ passed }) => !passed)))
    process.exitCode = EXIT.failedExpectation;
}
