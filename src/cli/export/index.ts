import { Command, Option } from 'commander';
import { withScenarioOptions } from '../options.js';
import { checkOutput, writeOutput } from '../output.js';
import { withWorkers } from '../workers.js';
import { figureTargets } from './figures.js';
import { matrixTargets } from './matrices.js';
import { ns3Targets } from './ns3.js';
import { slurmTarget } from './slurm.js';
import type { ExportOptions, ExportTarget } from './target.js';

const TARGETS: ExportTarget[] = [...figureTargets, ...matrixTargets, ...ns3Targets, slurmTarget];

export const exportCommand = withScenarioOptions(new Command('export'))
  .description('write a figure, a traffic, an ns-3 program or a Slurm job from a scenario')
  .argument('<file>', 'a .wlan scenario; for a figure, saved results will also do')
  .addOption(
    new Option('--to <target>', 'what to write').choices(TARGETS.flatMap(({ names }) => names)).makeOptionMandatory(),
  )
  .option('--out <file>', 'write here, and not to standard output')
  .action((file: string, options: ExportOptions) =>
    withWorkers(options.jobs, async (context) => {
      checkOutput(options.out, file);
      const content = await TARGETS.find(({ names }) => names.includes(options.to))?.export(file, options, context);
      if (content !== undefined) await writeOutput(options.out, content);
    }),
  );

for (const option of TARGETS.flatMap(({ options = [] }) => options)) exportCommand.addOption(option);
