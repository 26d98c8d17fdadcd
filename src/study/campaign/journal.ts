import { existsSync } from 'node:fs';
import { ModelError } from '../../engine/model-error.js';
import { JobLog, type Campaign } from './job-log.js';
import { differenceBetween } from './merge.js';

/** The journal of finished jobs beside a run's output: the one that is there if the run resumes, else a new one. */
export async function openJournal(out: string, campaign: Campaign, resume: boolean): Promise<JobLog> {
  const path = `${out}.partial`;
  const journal = resume && existsSync(path) ? await JobLog.open(path) : undefined;
  if (!journal) return JobLog.create(path, campaign);
  const isOtherShard = journal.campaign.shard?.index !== campaign.shard?.index;
  const difference =
    differenceBetween(journal.campaign, campaign) ?? (isOtherShard ? 'it is of another shard' : undefined);
  if (difference) throw new ModelError(`Cannot resume from ${path}: ${difference}. Leave out --resume to start again.`);
  journal.repair();
  return journal;
}
