import { Command, Option } from 'commander';
import { readTraceFile } from '../formats/traces/file.js';
import { summaryOf, summaryText } from '../study/traces/summary.js';
import { writeOutput } from './output.js';
import { reading, sayAll, withTraceOptions, type TraceOptions } from './trace-options.js';

async function trace(file: string, { format, payload, ...options }: TraceOptions & { format: string }): Promise<void> {
  const summary = summaryOf(await reading(file, () => readTraceFile(file, options)), payload);
  sayAll(file, 'note', summary.assumptions);
  sayAll(file, 'warning', summary.warnings);
  await writeOutput(undefined, format === 'json' ? `${JSON.stringify(summary, null, 2)}\n` : summaryText(summary));
}

export const traceCommand = withTraceOptions(new Command('trace'))
  .description('read a trace, and show its totals, statistics and flows')
  .addOption(new Option('--format <format>', 'how to print them').choices(['table', 'json']).default('table'))
  .action(trace);
