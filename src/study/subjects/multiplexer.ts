import { MULTIPLEXER_METRICS } from '../../engine/multiplexer/metrics.js';
import { MOST_RATES } from '../../engine/multiplexer/multi-state.js';
import { capacityOf, offeredRate, loadObjection, type Multiplexer } from '../../engine/multiplexer/multiplexer.js';
import { simulateMultiplexer, type Spacing } from '../../engine/multiplexer/simulate.js';
import {
  exactObjection,
  sizeObjection,
  solveExact,
  solveMultiState,
  solveTwoState,
} from '../../engine/multiplexer/solve.js';
import { crossChecked } from '../../engine/multiplexer/two-state-check.js';
import { BULK_SIZES, OVERLOAD_TIMES, type BulkSize, type OverloadTime } from '../../engine/multiplexer/two-state.js';
import { listMetrics, type SubjectType } from '../subject.js';

const DEFAULT_CELLS = 1e6;

/** The calls forget their state at the sum of their two switching rates. */
function slowestTime({ voice, video }: Multiplexer): number {
  return Math.max(...[voice, video].map(({ count, turnOn, turnOff }) => (count > 0 ? 1 / (turnOn + turnOff) : 0)));
}

const MARKOV_CALLS = 'Talkspurts, silences and video levels last exponential times, or geometric ones in discrete time';
const RANDOM_CELLS = 'A source that is on sends cells at random';

const multiplexer: SubjectType<Multiplexer> = {
  name: 'multiplexer',
  methods: [
    {
      name: 'exact',
      meaning: 'The full chain of the buffer, the voice calls and the video levels',
      assumptions: [MARKOV_CALLS, RANDOM_CELLS, 'In discrete time, at most one source switches in a slot'],
      objection: (subject) => loadObjection(subject) ?? exactObjection(subject),
      solve: (subject, { curves }) => solveExact(subject, curves),
    },
    {
      name: 'twoState',
      meaning: "Wang's approximation: voice and video lumped into one phase of underload and one of overload",
      assumptions: [MARKOV_CALLS, RANDOM_CELLS, 'The rate does not vary within an overload, or within an underload'],
      options: {
        overloadTime: {
          meaning:
            "The length of an overload: Wang's bound, the exact mean passage time, Baiocchi's asymptotic match, or the bound with min(1/β, 1/b)",
          choices: [...OVERLOAD_TIMES],
        },
        bulkSize: {
          meaning:
            'The cells of a slot in discrete time: binomial over the most or the mean active sources, or constant',
          choices: [...BULK_SIZES],
        },
      },
      objection: (subject) => loadObjection(subject) ?? sizeObjection(subject, 2),
      solve: (subject, { options, curves }) =>
        crossChecked(subject, (link) =>
          solveTwoState(link, options.overloadTime as OverloadTime, curves, options.bulkSize as BulkSize),
        ),
    },
    {
      name: 'multiState',
      meaning: `Voice and video lumped into up to ${MOST_RATES} rates, for any number of calls`,
      assumptions: [MARKOV_CALLS, RANDOM_CELLS, 'The summed rate of voice and video has one time scale'],
      objection: (subject) => loadObjection(subject) ?? sizeObjection(subject, MOST_RATES),
      solve: (subject, { curves }) => solveMultiState(subject, curves),
    },
    {
      name: 'simulation',
      meaning: 'Every call and every cell, one by one',
      assumptions: [MARKOV_CALLS],
      options: {
        spacing: {
          meaning: 'Whether a source that is on sends its cells at random, as the models assume, or evenly',
          choices: ['random', 'even'],
        },
      },
      objection: loadObjection,
      simulate: (subject, settings, { options, curves }) => ({
        measurements: simulateMultiplexer(subject, settings, options.spacing as Spacing, curves),
      }),
      eventRate: (subject) =>
        offeredRate(subject) + subject.voice.count * subject.voice.turnOn + subject.video.count * subject.video.turnOn,
    },
  ],
  defaultMethods: [['twoState'], ['simulation']],
  metrics: listMetrics(MULTIPLEXER_METRICS),
  charts: [{ title: 'lengthTails', metrics: ['lengthTail', 'lengthAsymptote'] }],
  defaultPlots: ['loss', 'queueLength', 'delay'],
  defaultDuration: (subject) =>
    Number(
      Math.max(DEFAULT_CELLS / (offeredRate(subject) || capacityOf(subject)), 50 * slowestTime(subject)).toPrecision(1),
    ),
  slowestTime,
};

export const multiplexerSubjects: SubjectType<unknown>[] = [multiplexer];
