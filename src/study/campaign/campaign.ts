import { fingerprint } from '../fingerprint.js';
import { streamFromJobs, type ResultsHead, type ResultStream } from '../output/result-stream.js';
import type { JobResult } from '../run/job.js';
import { jobIndices, jobsInOrder, runJob, type RunContext } from '../run/run-jobs.js';
import { InvalidPoint, pointOrFault, type Study } from '../study.js';
import { LOG_ENDING, logLine, logOpening, type Campaign, type JobLog } from './job-log.js';
import { shardOf, type Shard } from './shard.js';

export interface Progress {
  /** Jobs from an earlier run count at once. */
  onJob?(): void;
  journal?: JobLog;
}

/** A run of some studies from the command line: whole or one shard, fresh or resumed. */
export class CampaignRun {
  readonly campaign: Campaign;

  constructor(
    head: ResultsHead,
    private readonly studies: Study[],
    private readonly shard?: Shard,
  ) {
    // The subjects stand for the content of any trace; the file's name is left out, as copies may be renamed.
    const subjects = studies.map((study) => [
      study.header.name,
      ...[0, study.size - 1].map((index) => {
        const point = pointOrFault(study, index);
        return point instanceof InvalidPoint ? point.message : point.subject;
      }),
    ]);
    const identity = fingerprint([{ ...head, scenario: { ...head.scenario, file: '' } }, subjects]);
    this.campaign = {
      fingerprint: identity,
      shard,
      head,
      studies: studies.map(({ header, size }) => ({ header, points: size })),
    };
  }

  get jobCount(): number {
    return this.studies.reduce((total, _, number) => total + [...this.indices(number)].length, 0);
  }

  results(context: RunContext, progress: Progress): ResultStream {
    const studies = this.studies.map(({ header }, number) =>
      streamFromJobs(header, this.jobs(number, context, progress)),
    );
    return { head: this.campaign.head, studies };
  }

  /** The text of a shard's file. */
  async *log(context: RunContext, progress: Progress): AsyncGenerator<string> {
    yield logOpening(this.campaign);
    let written = 0;
    for (const number of this.studies.keys()) {
      for await (const job of this.jobs(number, context, progress)) yield logLine(number, job, written++ === 0);
    }
    yield LOG_ENDING;
  }

  private indices(number: number): Iterable<number> {
    const { shard } = this;
    const study = this.studies[number];
    return jobIndices(
      study,
      (index) => !shard || shardOf(number, Math.floor(index / study.methods.length), shard.count) === shard.index,
    );
  }

  private jobs(number: number, outer: RunContext, { journal, onJob }: Progress): AsyncGenerator<JobResult> {
    return jobsInOrder(this.indices(number), outer, async (index, context) => {
      let job = journal?.read(number, index);
      if (!job) {
        job = await runJob(this.studies[number], index, context);
        // A failure may be the machine's, such as a worker out of memory, so a resumed run tries it again.
        if (job.remarks.every(({ severity }) => severity !== 'error')) journal?.append(number, job);
      }
      onJob?.();
      return job;
    });
  }
}
