import { rm } from 'node:fs/promises';
import { Command } from 'commander';
import { REPEATED_BY_RUNS } from '../../language-server/checks/study-checks.js';
import { ModelError } from '../engine/model-error.js';
import { CampaignRun } from '../study/campaign/campaign.js';
import { openJournal } from '../study/campaign/journal.js';
import { parseShard } from '../study/campaign/shard.js';
import { isSpecialFile } from '../study/output/write.js';
import type { RunContext } from '../study/run/run-jobs.js';
import { formatOption, writeResults, type FormatOptions } from './formats.js';
import { withScenarioOptions, type ScenarioOptions } from './options.js';
import { checkOutput, writeOutput } from './output.js';
import { progressBar, say } from './progress.js';
import { headOf, loadScenario, selectStudies } from './scenario.js';
import { withWorkers } from './workers.js';

interface RunOptions extends ScenarioOptions, FormatOptions {
  shard?: string;
  resume?: boolean;
}

export const runCommand = withScenarioOptions(new Command('run'))
  .description("evaluate a scenario's studies")
  .argument('<file>', 'a .wlan scenario')
  .addOption(formatOption())
  .option('--out <file>', 'write the results here, and not to standard output')
  .option('--shard <i/n>', 'compute only part i of n, for `wlan merge`')
  .option('--resume', 'keep the points that an interrupted run with this --out had finished')
  .action((file: string, options: RunOptions) => withWorkers(options.jobs, (context) => run(file, options, context)));

async function run(file: string, options: RunOptions, context: RunContext): Promise<void> {
  const { out, resume = false, format = 'json' } = options;
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  if (shard && format !== 'json')
    throw new ModelError(`A shard is always JSON; give --format ${format} to \`wlan merge\`.`);
  if (resume && out === undefined)
    throw new ModelError('--resume needs --out, beside which the finished points are kept.');
  checkOutput(out, file);

  const prepared = await loadScenario(file, options, context, shard ? [] : REPEATED_BY_RUNS);
  const campaign = new CampaignRun(headOf(prepared), selectStudies(prepared, options.study), shard);
  const keepsJournal = out !== undefined && !(await isSpecialFile(out));
  const journal = keepsJournal ? await openJournal(out, campaign.campaign, resume) : undefined;
  const total = campaign.jobCount;
  if (journal?.size) say(`Resuming: ${journal.size} of ${total} evaluations are done.`);
  let done = 0;
  const progress = { journal, onJob: () => progressBar.show(`${++done} of ${total}`, done / total) };
  try {
    if (shard) await writeOutput(out, campaign.log(context, progress));
    else await writeResults(campaign.results(context, progress), file, options);
  } catch (error) {
    if (journal?.size)
      say(
        `Stopped with ${journal.size} of ${total} evaluations done. The same command with --resume goes on from there.`,
      );
    else if (journal) await rm(journal.path);
    throw error;
  }
  if (journal) await rm(journal.path);
}
