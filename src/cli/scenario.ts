import path from 'node:path';
import { hasErrors } from '../../language-server/checks/analysis.js';
import { findingFromProblem, type Finding } from '../../language-server/checks/finding.js';
import { REPEATED_BY_RUNS } from '../../language-server/checks/study-checks.js';
import { unusedOverrides } from '../../language-server/checks/use-checks.js';
import { didYouMean, listed } from '../../language-server/compile/spelling.js';
import { noStudyAdvice } from '../../language-server/compile/study/subjects.js';
import type { Prepared } from '../../language-server/prepare.js';
import { Standalone } from '../../language-server/standalone.js';
import { ModelError } from '../engine/model-error.js';
import type { ResultsHead } from '../study/output/result-stream.js';
import type { Results } from '../study/results.js';
import { jobCount, type RunContext } from '../study/run/run-jobs.js';
import { runStudy } from '../study/run/run-study.js';
import type { Study } from '../study/study.js';
import { VERSION } from '../study/version.js';
import { Exit, EXIT } from './exit.js';
import type { ScenarioOptions } from './options.js';
import { progressBar, say } from './progress.js';

let language: Standalone | undefined;

export function prepareFile(file: string, { set }: ScenarioOptions, context: RunContext): Promise<Prepared> {
  language ??= new Standalone();
  return language.prepare(language.parse(file), {
    ...context,
    overrides: set,
    onProgress: (label, done) => progressBar.show(label, done),
  });
}

/** `file:line:column: severity: message`, with `file` as the user wrote it. */
export function formatFinding({ uri, range: { start }, severity, message }: Finding, file: string): string {
  if (!uri) return `--set: ${severity}: ${message}`;
  const where = path.join(path.dirname(file), path.relative(path.dirname(path.resolve(file)), uri.fsPath));
  const isItself = path.relative(where, file) === '';
  return `${isItself ? file : where}:${start.line + 1}:${start.character + 1}: ${severity}: ${message}`;
}

/** A scenario without errors. Its errors and warnings go to standard error, but for those that its results will repeat. */
export async function loadScenario(
  file: string,
  options: ScenarioOptions,
  context: RunContext,
  repeated: readonly string[] = [],
): Promise<Prepared> {
  const prepared = await prepareFile(file, options, context);
  const { evaluator, findings } = prepared;
  const chosen = [...prepared.studies.keys()].filter(({ name }) => name === options.study);
  const isSaid = findings.some(({ code, uri }) => code === 'unused' && !uri);
  const unused = chosen.length > 0 && !isSaid ? unusedOverrides(evaluator, chosen) : [];
  for (const finding of [...findings, ...unused.map((problem) => findingFromProblem(problem))]) {
    if (finding.severity === 'error' || (finding.severity === 'warning' && !repeated.includes(finding.code)))
      say(formatFinding(finding, file));
  }
  if (hasErrors(prepared)) throw new Exit(EXIT.badInput);
  return prepared;
}

/** The study that `--study` names, or all of them. */
export function selectStudies({ studies, scenario, evaluator }: Prepared, name: string | undefined): Study[] {
  const all = [...studies.values()];
  if (all.length === 0) throw new ModelError(`${scenario.file} ${noStudyAdvice(evaluator)}`);
  const chosen = all.filter(({ header }) => name === undefined || header.name === name);
  if (chosen.length > 0) return chosen;
  const names = all.map(({ header }) => header.name);
  throw new ModelError(
    `${scenario.file} has no study \`${name}\`.${didYouMean(name ?? '', names) || ` It has ${listed(names, 'and')}.`}`,
  );
}

export function headOf({ scenario }: Prepared): ResultsHead {
  return { schema: 1, version: VERSION, scenario };
}

/** Evaluates a scenario's studies and holds the results in memory, as a page or a figure needs them. */
export async function evaluateScenario(file: string, options: ScenarioOptions, context: RunContext): Promise<Results> {
  const prepared = await loadScenario(file, options, context, REPEATED_BY_RUNS);
  const studies = selectStudies(prepared, options.study);
  const total = studies.reduce((jobs, study) => jobs + jobCount(study), 0);
  let done = 0;
  const results: Results = { ...headOf(prepared), studies: [] };
  for (const study of studies) {
    results.studies.push(await runStudy(study, context, () => progressBar.show(study.header.name, ++done / total)));
  }
  return results;
}
