import { Command } from 'commander';
import { mergeShards } from '../study/campaign/merge.js';
import { formatOption, writeResults, type FormatOptions } from './formats.js';
import { checkOutput } from './output.js';

export const mergeCommand = new Command('merge')
  .description('join the shards of a run into its results')
  .argument('<shards...>', 'the files that `wlan run --shard` wrote, in any order')
  .addOption(formatOption())
  .option('--out <file>', 'write the results here, and not to standard output')
  .action(async (shards: string[], options: FormatOptions) => {
    checkOutput(options.out, ...shards);
    const results = await mergeShards(shards);
    await writeResults(results, results.head.scenario?.file ?? shards[0], options);
  });
