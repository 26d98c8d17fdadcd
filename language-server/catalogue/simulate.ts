import type { RareEvent } from '../../src/engine/rare/splittable.js';
import { LIMITS } from '../limits.js';
import { TIME } from './dimensions.js';
import { defaulted, defineKind, optional, type Category, type Kind, type PropertyType } from './kind.js';
import { integer, number, quantity } from './property-types.js';

export interface SimulateSettings {
  duration?: number;
  warmup?: number;
  runs: number;
  seed: number;
  precision?: number;
  maxRuns: number;
  rare?: RareEvent;
}

const SIMULATE: Category<SimulateSettings> = { name: 'simulation setting' };

const DEFAULT_RUNS = 5;
/** A rule that stops on the sample variance needs a fair first estimate of it, or it stops early by luck. */
const DEFAULT_FIRST_RUNS = 10;

/** Split runs give skewed values, whose mean needs more of them to be near normal. */
export const DEFAULT_RARE_RUNS = 20;

export const DEFAULT_SETTINGS: SimulateSettings = { runs: DEFAULT_RUNS, seed: 1, maxRuns: 200 };

/** The compiler reads it from the text, as its value is a metric and not an expression. */
const rareEvent: PropertyType<RareEvent> = {
  label: '`loss` or `deadlineMiss(d)`',
  choices: ['loss', 'deadlineMiss(10 ms)'],
  read: (value, reader) => reader.reject(value, rareEvent),
};

function simulateKind(duration: PropertyType<number>, warmup: PropertyType<number>): Kind {
  const runs = integer({ min: 1, max: LIMITS.runs });
  return defineKind({
    name: 'simulate',
    category: SIMULATE,
    meaning: 'How the simulated methods of a study are run. For a chain in discrete time, times are numbers of steps',
    properties: {
      duration: optional(
        duration,
        'The measured time of each run, after the warm-up',
        'set by the subject; `200 s` for a network',
      ),
      warmup: optional(
        warmup,
        'The time before measuring starts',
        'chosen from the slowest time scale and the duration',
      ),
      runs: optional(
        runs,
        'Independent runs; with `precision`, the least number',
        `\`${DEFAULT_RUNS}\`, or \`${DEFAULT_FIRST_RUNS}\` with \`precision\`, or \`${DEFAULT_RARE_RUNS}\` with \`rare\``,
      ),
      seed: defaulted(
        integer({ min: 0, max: 2 ** 32 - 1 }),
        DEFAULT_SETTINGS.seed,
        'The same seed gives the same results',
      ),
      precision: optional(
        number({ above: 0, below: 1 }),
        'Adds runs until the 95% intervals of the plotted and expected metrics are this tight, as in `2%`',
      ),
      rare: optional(
        rareEvent,
        'Estimates this small probability by splitting, in a queue, a multiplexer or a single cell',
      ),
      maxRuns: defaulted(runs, DEFAULT_SETTINGS.maxRuns, 'The budget of runs at each point, for `precision`'),
    },
    build(values, context): SimulateSettings {
      if (values.precision === undefined) {
        if (context.has('maxRuns'))
          context.fail('maxRuns', '`maxRuns` is the budget of `precision`; without it, set `runs`.');
        if (values.runs === 1) context.report('info', 'runs', 'One run gives no confidence interval.');
        return { ...values, runs: values.runs ?? DEFAULT_RUNS };
      }
      const first = values.runs ?? Math.min(DEFAULT_FIRST_RUNS, values.maxRuns);
      if (first < 2) context.fail(context.has('runs') ? 'runs' : 'maxRuns', '`precision` needs at least two runs.');
      if (context.has('maxRuns') && values.maxRuns < first) context.fail('maxRuns', '`maxRuns` is below `runs`.');
      return { ...values, runs: first, maxRuns: Math.max(first, values.maxRuns) };
    },
  });
}

export const simulateInTime = simulateKind(quantity(TIME), quantity(TIME, { min: 0 }));
export const simulateInSteps = simulateKind(integer(), integer({ min: 0 }));
