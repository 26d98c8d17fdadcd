import type { Results, Row } from '../results.js';
import type { JobResult } from '../run/job.js';
import { Summary, type StudySummary } from '../run/summary.js';
import type { StudyHeader } from '../study.js';

export type ResultsHead = Omit<Results, 'studies'>;

/** Results whose rows pass through once, so that a campaign of any size is written in bounded memory. */
export interface ResultStream {
  head: ResultsHead;
  studies: StudyStream[];
}

export interface StudyStream {
  header: StudyHeader;
  rows: AsyncIterable<Row[]> | Iterable<Row[]>;
  /** Complete once the rows have been read. */
  summary(): StudySummary;
}

export type Format = (results: ResultStream) => AsyncIterable<string>;

export function streamFromJobs(header: StudyHeader, jobs: AsyncIterable<JobResult> | Iterable<JobResult>): StudyStream {
  const summary = new Summary(header);
  async function* rows(): AsyncGenerator<Row[]> {
    for await (const job of jobs) {
      summary.add(job);
      yield job.rows;
    }
  }
  return { header, rows: rows(), summary: () => summary.result(true) };
}

/** Results that are already in memory, as text. */
export async function formatResults({ studies, ...head }: Results, format: Format): Promise<string> {
  const streams = studies.map(({ rows, ...summary }) => ({ header: summary, rows: [rows], summary: () => summary }));
  let text = '';
  for await (const piece of format({ head, studies: streams })) text += piece;
  return text;
}
