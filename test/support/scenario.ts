import { readFileSync } from 'node:fs';
import { Standalone } from '../../language-server/standalone.js';
import type { Executor } from '../../src/study/executor.js';
import type { Row, StudyResult } from '../../src/study/results.js';
import { runStudy } from '../../src/study/run/run-study.js';
import { perform } from '../../src/study/tasks.js';

/** Runs tasks on this thread. Inputs are cloned, as they would be for a worker. */
export const inlineExecutor: Executor = {
  size: 1,
  run: async (task, input, options) => perform(task, structuredClone(input), options?.onProgress ?? (() => undefined)),
};

const language = new Standalone();

interface Options {
  /** The file that the text pretends to be, for imports and paths. */
  file?: string;
  overrides?: Record<string, string>;
  executor?: Executor;
}

export function prepareText(text: string, { file = 'test.wlan', overrides, executor = inlineExecutor }: Options = {}) {
  return language.prepare(language.parse(file, text), { executor, overrides });
}

/** Each diagnostic as `line:column severity code: message`. */
export async function diagnose(text: string, options?: Options) {
  const { findings } = await prepareText(text, options);
  return findings.map(
    ({ range: { start }, severity, code, message }) =>
      `${start.line + 1}:${start.character + 1} ${severity} ${code}: ${message}`,
  );
}

/** Runs every study of a scenario that must have no errors. */
export async function runText(text: string, options?: Options) {
  const { findings, studies } = await prepareText(text, options);
  const errors = findings.filter(({ severity }) => severity === 'error');
  if (errors.length > 0)
    throw new Error(errors.map(({ range, message }) => `${range.start.line + 1}: ${message}`).join('\n'));
  const results: StudyResult[] = [];
  const executor = options?.executor ?? inlineExecutor;
  for (const study of studies.values()) results.push(await runStudy(study, { executor }));
  return results;
}

export function runFile(file: string, overrides?: Record<string, string>) {
  return runText(readFileSync(file, 'utf8'), { file, overrides });
}

type RowFilter = Partial<Pick<Row, 'method' | 'subject' | 'metric' | 'at' | 'params'>>;

export function rowsOf({ rows }: Pick<StudyResult, 'rows'>, { params = {}, ...fields }: RowFilter) {
  const matches = (wanted: object, actual: object) =>
    Object.entries(wanted).every(([name, value]) => (actual as Record<string, unknown>)[name] === value);
  return rows.filter((row) => matches(fields, row) && matches(params, row.params));
}

/** The one row that matches. */
export function rowOf(study: Pick<StudyResult, 'rows'>, filter: RowFilter) {
  const rows = rowsOf(study, filter);
  if (rows.length !== 1) throw new Error(`${rows.length} rows match ${JSON.stringify(filter)}.`);
  return rows[0];
}
