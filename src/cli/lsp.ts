import { createRequire } from 'node:module';
import { Command } from 'commander';

export const lspCommand = new Command('lsp')
  .description('run the language server, for any editor')
  .option('--stdio', 'talk over standard input and output (the default)')
  .option('--clientProcessId <pid>', 'end when this process does')
  .action(({ stdio }: { stdio?: boolean }) => {
    if (!stdio) process.argv.push('--stdio');
    // Its own bundle, which the other commands need not load.
    createRequire(__filename)('./server.cjs');
  });
