#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { ModelError } from '../engine/model-error.js';
import { VERSION } from '../study/version.js';
import { checkCommand } from './check.js';
import { Exit, EXIT } from './exit.js';
import { exportCommand } from './export/index.js';
import { fitCommand } from './fit.js';
import { formatCommand } from './format.js';
import { generateCommand } from './generate.js';
import { lspCommand } from './lsp.js';
import { mergeCommand } from './merge.js';
import { say } from './progress.js';
import { reportCommand } from './report.js';
import { runCommand } from './run.js';
import { traceCommand } from './trace.js';

const COMMANDS = [
  runCommand,
  checkCommand,
  reportCommand,
  exportCommand,
  mergeCommand,
  traceCommand,
  fitCommand,
  generateCommand,
  formatCommand,
  lspCommand,
];

function exitStatusOf(error: unknown): number {
  if (error instanceof Exit) return error.status;
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  const message = error instanceof Error ? error.message : String(error);
  say(error instanceof ModelError ? `wlan: ${message}` : `wlan: internal error: ${message} (WLAN_DEBUG=1 shows where)`);
  if (process.env.WLAN_DEBUG) console.error(error);
  return EXIT.badInput;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? EXIT.ok : exitStatusOf(error)),
);

const program = new Command('wlan')
  .description('Analytic models and simulation of Wi-Fi under bursty traffic')
  .version(VERSION)
  .exitOverride();
for (const command of COMMANDS) program.addCommand(command.exitOverride());
program.parseAsync().catch((error: unknown) => (process.exitCode = exitStatusOf(error)));
