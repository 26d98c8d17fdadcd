import { ModelError } from '../../engine/model-error.js';
import { streamFromJobs, type ResultStream } from '../output/result-stream.js';
import type { JobResult } from '../run/job.js';
import { JobLog, type Campaign } from './job-log.js';
import { formatShard, shardOf, type Shard } from './shard.js';

const MAX_NAMED = 20;

/** The results that one run would have given. A missing, repeated or foreign shard is refused by name. */
export async function mergeShards(paths: readonly string[]): Promise<ResultStream> {
  const logs: [JobLog, Shard][] = [];
  for (const path of paths) logs.push(await openShard(path));
  const [reference, { count }] = commonest(logs);

  const byIndex = new Map<number, JobLog>();
  for (const [log, shard] of logs) {
    const difference = differenceBetween(log.campaign, reference.campaign);
    if (difference) throw new ModelError(`${log.path} is from another run than ${reference.path}: ${difference}.`);
    const twin = byIndex.get(shard.index);
    if (twin)
      throw new ModelError(`Shard ${formatShard(shard)} is repeated: it is in ${twin.path} and in ${log.path}.`);
    byIndex.set(shard.index, log);
  }
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !byIndex.has(index));
  if (missing.length > 0) {
    const names = missing.slice(0, MAX_NAMED).map((index) => formatShard({ index, count }));
    const more = missing.length > MAX_NAMED ? ` and ${missing.length - MAX_NAMED} more` : '';
    throw new ModelError(
      `${missing.length > 1 ? 'Shards' : 'Shard'} ${names.join(', ')}${more} ${missing.length > 1 ? 'are' : 'is'} missing.`,
    );
  }

  function* jobs(study: number, { header, points }: Campaign['studies'][number]): Generator<JobResult> {
    for (let index = 0; index < points * header.methods.length; index++) {
      const point = Math.floor(index / header.methods.length);
      const log = byIndex.get(shardOf(study, point, count));
      const job = log?.read(study, index);
      if (!job)
        throw new ModelError(`${log?.path} is damaged: it lacks point ${point + 1} of the study \`${header.name}\`.`);
      yield job;
    }
  }
  const { head, studies } = reference.campaign;
  return { head, studies: studies.map((study, number) => streamFromJobs(study.header, jobs(number, study))) };
}

async function openShard(path: string): Promise<[JobLog, Shard]> {
  const log = await JobLog.open(path);
  const shard = log?.campaign.shard;
  if (!log || !shard) throw new ModelError(`${path} is not a shard as \`wlan run --shard\` writes it.`);
  if (!log.finished)
    throw new ModelError(`${path}, shard ${formatShard(shard)}, is unfinished; run it again with --resume.`);
  return [log, shard];
}

/** One from the run that most shards are from, so that it is the odd one out that gets named. */
function commonest(logs: [JobLog, Shard][]): [JobLog, Shard] {
  const runOf = ([log, { count }]: [JobLog, Shard]): string => `${log.campaign.fingerprint}/${count}`;
  const votes = new Map<string, number>();
  for (const log of logs) votes.set(runOf(log), (votes.get(runOf(log)) ?? 0) + 1);
  return logs.reduce((best, log) => ((votes.get(runOf(log)) ?? 0) > (votes.get(runOf(best)) ?? 0) ? log : best));
}

/** Why the jobs of one campaign cannot stand for another's, as a clause. */
export function differenceBetween(one: Campaign, other: Campaign): string | undefined {
  const differ = (part: (campaign: Campaign) => unknown): boolean =>
    JSON.stringify(part(one)) !== JSON.stringify(part(other));
  if (differ(({ shard }) => shard?.count)) return 'the number of shards differs';
  if (one.fingerprint === other.fingerprint) return undefined;
  if (differ(({ head }) => head.version)) return 'the version of WLAN Lab differs';
  if (differ(({ head }) => head.scenario?.overrides)) return 'the --set values differ';
  if (differ(({ studies }) => studies.map(({ header }) => header.name))) return 'the studies differ';
  return 'the scenario, or a file that it reads, differs';
}
