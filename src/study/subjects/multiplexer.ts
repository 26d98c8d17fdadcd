import { capacityOf, offeredRate, loadObjection, type Multiplexer } from '../../engine/multiplexer/multiplexer.js';
import { simulateMultiplexer, type Spacing } from '../../engine/multiplexer/simulate.js';
import { exactObjection, sizeObjection, solveExact, solveTwoState } from '../../engine/multiplexer/solve.js';
import type { OverloadTime } from '../../engine/multiplexer/two-state.js';
import type { Metric, SubjectType } from '../subject.js';
import { wholeNumbers } from './chains/grids.js';

/** The curves of an unlimited buffer end here. */
const PLOTTED_CELLS = 200;
const DEFAULT_CELLS = 1e6;

function lengthCurve(name: string, meaning: string, lastBelowBuffer: number): Metric<Multiplexer> {
  const grid = ({ buffer }: Multiplexer): number[] =>
    wholeNumbers(0, buffer < Infinity ? buffer - lastBelowBuffer : PLOTTED_CELLS);
  return { name, unit: '', meaning, logarithmic: true, curve: { name: 'cells', unit: '', grid } };
}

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
            "The length of an overload: Wang's bound, the exact mean passage time, or Baiocchi's asymptotic match",
          choices: ['bound', 'passage', 'asymptotic'],
        },
      },
      objection: (subject) => loadObjection(subject) ?? sizeObjection(subject, 2),
      solve: (subject, { options, curves }) => solveTwoState(subject, options.overloadTime as OverloadTime, curves),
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
  metrics: [
    { name: 'queueLength', unit: '', meaning: 'The mean number of cells in the buffer, the one in service included' },
    { name: 'delay', unit: 's', meaning: 'The mean time from arrival to the end of service, of accepted cells' },
    { name: 'wait', unit: 's', meaning: 'The delay less the time of one cell on the link' },
    { name: 'loss', unit: '', logarithmic: true, meaning: 'The share of offered cells that find no room' },
    { name: 'utilization', unit: '', meaning: 'The share of time that the link is busy' },
    { name: 'offeredLoad', unit: '', meaning: "The offered cells, as a share of the link's capacity" },
    { name: 'capacity', unit: 'bit/s', meaning: "The link's rate, cell headers included" },
    { name: 'tailDecay', unit: '', meaning: 'The limit of lengthTail(n + 1) / lengthTail(n), for an unlimited buffer' },
    lengthCurve('lengthDistribution', 'The share of time with this many cells in the buffer', 0),
    lengthCurve('lengthTail', 'The share of time with more than this many cells in the buffer', 1),
    lengthCurve('lengthAsymptote', 'The geometric asymptote of lengthTail, for an unlimited buffer', 1),
  ],
  charts: [{ title: 'lengthTails', metrics: ['lengthTail', 'lengthAsymptote'] }],
  defaultPlots: ['loss', 'queueLength', 'delay'],
  defaultDuration: (subject) =>
    Number(
      Math.max(DEFAULT_CELLS / (offeredRate(subject) || capacityOf(subject)), 50 * slowestTime(subject)).toPrecision(1),
    ),
  slowestTime,
};

export const multiplexerSubjects: SubjectType<unknown>[] = [multiplexer];
