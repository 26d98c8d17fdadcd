import { Command } from 'commander';
import { syntaxFindings } from '../../language-server/checks/syntax-checks.js';
import { Standalone } from '../../language-server/standalone.js';
import { writeAtomically } from '../study/output/write.js';
import { EXIT } from './exit.js';
import { writeOutput } from './output.js';
import { say } from './progress.js';
import { formatFinding } from './scenario.js';

export const formatCommand = new Command('format')
  .description('lay out scenarios in place, with matrices aligned and comments kept')
  .argument('<files...>', '.wlan scenarios')
  .option('--check', 'change nothing; list the files that would change, and exit with 1 if there are any')
  .option('--stdout', 'change nothing; print the formatted text')
  .action(async (files: string[], { check, stdout }: { check?: boolean; stdout?: boolean }) => {
    const language = new Standalone();
    for (const file of files) {
      const document = language.parse(file);
      const formatted = language.format(document);
      if (formatted === undefined) {
        for (const finding of syntaxFindings(document)) say(formatFinding(finding, file));
        process.exitCode = EXIT.badInput;
      } else if (stdout) await writeOutput(undefined, formatted);
      else if (formatted !== document.textDocument.getText()) {
        await (check ? writeOutput(undefined, `${file}\n`) : writeAtomically(file, formatted));
        if (check) process.exitCode ??= EXIT.failedExpectation;
      }
    }
  });
