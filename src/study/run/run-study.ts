import type { StudyResult } from '../results.js';
import type { Study } from '../study.js';
import type { JobResult } from './job.js';
import { jobIndices, jobsInOrder, runJob, type RunContext } from './run-jobs.js';
import { resultFromJobs } from './summary.js';

/** The jobs of a study that `keep` picks, in order. */
export function studyJobs(
  study: Study,
  context: RunContext,
  keep?: (index: number) => boolean,
): AsyncGenerator<JobResult> {
  return jobsInOrder(jobIndices(study, keep), context, (index, inner) => runJob(study, index, inner));
}

/** A whole study, held in memory. */
export async function runStudy(
  study: Study,
  context: RunContext,
  onJob?: (job: JobResult) => void,
): Promise<StudyResult> {
  const jobs: JobResult[] = [];
  for await (const job of studyJobs(study, context)) {
    jobs.push(job);
    onJob?.(job);
  }
  return resultFromJobs(study.header, jobs, true);
}
