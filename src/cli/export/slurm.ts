import path from 'node:path';
import { Option } from 'commander';
import { MAX_SHARDS } from '../../study/campaign/shard.js';
import { slurmScript } from '../../export/slurm.js';
import { wholeNumber } from '../options.js';
import { loadScenario, selectStudies } from '../scenario.js';
import type { ExportOptions, ExportTarget } from './target.js';

const DEFAULT_SHARDS = 32;

export const slurmTarget: ExportTarget<ExportOptions & { shards?: number; throttle?: number }> = {
  names: ['slurm'],
  options: [
    new Option(
      '--shards <n>',
      `slurm: parts to split the points into (default: one a point, up to ${DEFAULT_SHARDS})`,
    ).argParser(wholeNumber(1, MAX_SHARDS)),
    new Option('--throttle <n>', 'slurm: the most tasks that run at once').argParser(wholeNumber(1, MAX_SHARDS)),
  ],
  async export(file, options, context) {
    const studies = selectStudies(await loadScenario(file, options, context), options.study);
    const runArguments = [
      file.startsWith('-') ? `./${file}` : file,
      ...(options.study === undefined ? [] : ['--study', options.study]),
      ...Object.entries(options.set ?? {}).flatMap(([name, value]) => ['--set', `${name}=${value}`]),
    ];
    const shards = options.shards ?? Math.min(DEFAULT_SHARDS, Math.max(...studies.map(({ size }) => size)));
    return slurmScript({ name: path.parse(file).name, runArguments, shards, throttle: options.throttle });
  },
};
