import path from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { LARGEST_FITTED_BATCH } from '../engine/traces/fit/sample.js';
import { writeAtomically } from '../study/output/write.js';
import { reportPage } from '../figures/draw/report-page.js';
import { declarationOf, isUsableName, nameFor, propertiesOf } from '../study/traces/declaration.js';
import { MODELS, type Fit, type FitOptions } from '../study/traces/fit-result.js';
import { batchLimit, fitArrivals, MOST_PHASES } from '../study/traces/fit.js';
import { loadRecording, type Work } from '../study/traces/load.js';
import type { Recording } from '../study/traces/recording.js';
import { jobsOption, wholeNumber } from './options.js';
import { checkOutput, writeOutput } from './output.js';
import { progressBar } from './progress.js';
import { reading, sayAll, withTraceOptions, type TraceOptions } from './trace-options.js';
import { withWorkers } from './workers.js';

interface Options extends TraceOptions, FitOptions {
  format: 'wlan' | 'json';
  name?: string;
  out?: string;
  report?: string;
  jobs?: number;
}

function jsonOf(
  { candidate, D, samples, logLikelihood, pictures, ...rest }: Fit,
  { arrivals, assumptions, warnings }: Recording,
): string {
  const notes = { payload: arrivals.payload, assumptions, warnings: [...warnings, ...rest.warnings] };
  const members = Object.entries({
    D,
    samples,
    logLikelihood,
    phases: candidate.phases,
    ...rest,
    pictures: pictures && propertiesOf(pictures),
    ...notes,
  });
  const lines = members.flatMap(([name, value]) =>
    value === undefined ? [] : [`  "${name}": ${JSON.stringify(value)}`],
  );
  return `{\n${lines.join(',\n')}\n}\n`;
}

async function fit(file: string, options: Options): Promise<void> {
  const { format, name = nameFor(file), out, report, payload } = options;
  checkOutput(out, file);
  checkOutput(report, file);
  await withWorkers(options.jobs, async ({ executor, signal }) => {
    const doing = (label: string): Work => ({
      executor,
      signal,
      onProgress: (fraction) => progressBar.show(label, fraction),
    });
    const request = { path: file, options, payload, maxBatch: batchLimit(options) };
    const recording = await reading(file, () => loadRecording(request, doing('Reading')));
    const { arrivals, assumptions, warnings } = recording;
    sayAll(file, 'note', assumptions);
    sayAll(file, 'warning', warnings);
    const fitted = await fitArrivals(arrivals, options, doing('Fitting'));
    if (!options.phases && !fitted.compared) {
      const scores = fitted.tried.map(({ phases, bic }) => `${phases}: ${bic.toFixed(1)}`).join(', ');
      sayAll(file, 'note', [`The lowest BIC chose the number of phases (${scores}). \`--phases\` would set it.`]);
    }
    sayAll(file, 'note', fitted.notes);
    sayAll(file, 'warning', fitted.warnings);
    await writeOutput(
      out,
      format === 'json' ? jsonOf(fitted, recording) : declarationOf(fitted, name, file, recording),
    );
    if (report === undefined) return;
    const view = { name, file: path.basename(file), recording, fit: fitted };
    await writeAtomically(report, reportPage(await executor.run('fitView', view, { signal })));
  });
}

function trafficName(text: string): string {
  if (isUsableName(text)) return text;
  throw new InvalidArgumentError('It must be a letter, then letters and digits, and not a keyword.');
}

export const fitCommand = withTraceOptions(new Command('fit'))
  .description('fit a traffic that queues like a trace; with --model, --phases or --interval, by maximum likelihood')
  .option(
    '--phases <n>',
    'fit by likelihood, with this many phases (default with --model: by BIC)',
    wholeNumber(1, MOST_PHASES),
  )
  .option('--max-batch <k>', 'the largest batch of the model', wholeNumber(1, LARGEST_FITTED_BATCH))
  .addOption(new Option('--model <model>', 'fit this kind of process by likelihood').choices(MODELS))
  .option('--starts <n>', 'starting points for each number of phases', wholeNumber(1, 1000))
  .option('--seed <n>', 'the seed of the starting points (default: 1)', wholeNumber(0, 2 ** 31 - 1))
  .option('--name <name>', "the traffic's name (default: from the file's)", trafficName)
  .addOption(new Option('--format <format>', 'how to print the model').choices(['wlan', 'json']).default('wlan'))
  .option('--out <file>', 'write the model to this file')
  .option('--report <page.html>', 'write a page that puts the trace beside the model')
  .addOption(jobsOption())
  .action(fit);
