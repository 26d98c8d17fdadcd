import { Command, Option } from 'commander';
import { formatCount } from '../../language-server/limits.js';
import { ModelError } from '../engine/model-error.js';
import { Random } from '../engine/numerics/random.js';
import { samplerFactory } from '../engine/traffic/sampler.js';
import type { Source } from '../engine/traffic/source.js';
import { drawRate, meanGap } from '../engine/traffic/time-scales.js';
import { setOption, wholeNumber } from './options.js';
import { checkOutput, writeOutput } from './output.js';
import { amountIn } from './quantity-option.js';
import { loadTraffic, type TrafficOptions } from './traffic.js';
import { withWorkers } from './workers.js';

const DEFAULT_BATCHES = 10_000;
/** Batches and changes of phase. */
const MOST_DRAWS = 1e9;

interface GenerateOptions extends TrafficOptions {
  /** In seconds. */
  duration?: number;
  batches?: number;
  /** In bytes. */
  payload?: number;
  seed: number;
  out?: string;
}

export const generateCommand = new Command('generate')
  .description('write a synthetic trace of a traffic as CSV')
  .argument('<file>', 'a .wlan scenario')
  .option('--traffic <name>', 'the traffic, if the scenario has several')
  .addOption(
    new Option('--duration <time>', "its length, in seconds or as in '10 min'")
      .argParser(amountIn('s', '10 min'))
      .conflicts('batches'),
  )
  .option('--batches <n>', `its length in batches (default: ${DEFAULT_BATCHES})`, wholeNumber(1, MOST_DRAWS))
  .option(
    '--payload <size>',
    "write a row for each frame, of this size in bytes or as in '1.5 kB'",
    amountIn('B', '500 B'),
  )
  .option('--seed <n>', 'the same seed gives the same trace', wholeNumber(0, 2 ** 32 - 1), 1)
  .addOption(setOption())
  .option('--out <file>', 'write the trace here, and not to standard output')
  .action((file: string, options: GenerateOptions) =>
    withWorkers(undefined, async (context) => {
      checkOutput(options.out, file);
      const { name, source } = await loadTraffic(file, options, context);
      if (source.kind === 'saturated')
        throw new ModelError(`\`${name}\` is saturated, so it has no arrivals to write.`);
      const { duration = Infinity, batches = duration < Infinity ? Infinity : DEFAULT_BATCHES } = options;
      const draws = Math.min(duration, batches * meanGap(source)) * drawRate(source);
      if (draws > MOST_DRAWS) {
        throw new ModelError(
          `This trace would take about ${formatCount(draws)} events; the limit is ${formatCount(MOST_DRAWS)}.`,
        );
      }
      await writeOutput(options.out, traceLines(source, { ...options, duration, batches }));
    }),
  );

function* traceLines(
  source: Source,
  { duration, batches, payload, seed }: GenerateOptions & { duration: number; batches: number },
): Generator<string> {
  const sampler = samplerFactory(source)(new Random(seed));
  yield payload === undefined ? 'time_s,frames\n' : 'time_s,size_bytes\n';
  for (let written = 0; written < batches && sampler.time <= duration; written++, sampler.advance()) {
    const { time, frames } = sampler;
    yield payload === undefined ? `${time},${frames}\n` : `${time},${payload}\n`.repeat(frames);
  }
}
