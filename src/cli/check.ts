import { Command } from 'commander';
import { hasErrors } from '../../language-server/checks/analysis.js';
import { ModelError } from '../engine/model-error.js';
import { EXIT } from './exit.js';
import { setOption, type ScenarioOptions } from './options.js';
import { writeOutput } from './output.js';
import { say } from './progress.js';
import { formatFinding, prepareFile } from './scenario.js';
import { withWorkers } from './workers.js';

export const checkCommand = new Command('check')
  .description('print the diagnostics of scenarios, without running their studies')
  .argument('<files...>', '.wlan scenarios')
  .addOption(setOption())
  .action((files: string[], options: ScenarioOptions) =>
    withWorkers(undefined, async (context) => {
      for (const file of files) {
        try {
          const prepared = await prepareFile(file, options, context);
          await writeOutput(
            undefined,
            prepared.findings.map((finding) => `${formatFinding(finding, file)}\n`),
          );
          if (hasErrors(prepared)) process.exitCode = EXIT.badInput;
        } catch (error) {
          if (!(error instanceof ModelError)) throw error;
          say(`wlan: ${error.message}`);
          process.exitCode = EXIT.badInput;
        }
      }
    }),
  );
