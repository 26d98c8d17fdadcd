import { linearGrid, logarithmicGrid, roundUp, wholeLogarithmicGrid } from '../../engine/numerics/grids.js';
import { describeTraffic, MOST_SAMPLED_BATCHES, simulateTraffic } from '../../engine/traffic/describe.js';
import { memoryTime } from '../../engine/traffic/memory-time.js';
import type { Source } from '../../engine/traffic/source.js';
import { drawRate, longestWindow, meanGap, pathStep } from '../../engine/traffic/time-scales.js';
import type { Metric, SubjectType } from '../subject.js';

const PATH_BINS = 200;

function batchSizes(source: Source): number[] {
  const sizes = source.kind === 'trace' ? source.batches : [source.kind === 'bmap' ? source.D.length - 1 : 1];
  let largest = 1;
  for (const size of sizes) largest = Math.max(largest, size);
  return largest > 200 ? wholeLogarithmicGrid(largest) : linearGrid(largest, 1).slice(1);
}

/** Empty for a saturated source, which has no time scale. */
function times(range: (gap: number, longest: number) => [number, number]): (source: Source) => number[] {
  return (source) =>
    source.kind === 'saturated' ? [] : logarithmicGrid(...range(meanGap(source), longestWindow(source)), 5);
}

const windows = {
  name: 'window',
  unit: 's',
  logarithmic: true,
  grid: times((gap, longest) => [gap / 10, 3 * longest]),
};

const METRICS: Metric<Source>[] = [
  { name: 'rate', unit: '1/s', meaning: 'Frames a second' },
  { name: 'batchRate', unit: '1/s', meaning: 'Batches a second' },
  { name: 'meanBatch', unit: '', meaning: 'The mean number of frames in a batch' },
  { name: 'gapMean', unit: 's', meaning: 'The mean gap between batches' },
  { name: 'gapMoment2', unit: 's^2', meaning: 'The mean square of a gap' },
  { name: 'gapMoment3', unit: 's^3', meaning: 'The mean cube of a gap' },
  { name: 'scv', unit: '', meaning: 'The squared coefficient of variation of a gap' },
  { name: 'lag1', unit: '', meaning: 'The correlation of successive gaps' },
  { name: 'idc', unit: '', meaning: 'The variance of the count of frames over its mean, in the limit of long windows' },
  { name: 'hurst', unit: '', meaning: 'The Hurst parameter, from the slope of `varianceTime`' },
  {
    name: 'batchDistribution',
    unit: '',
    meaning: 'The share of the batches that hold this many frames',
    curve: { name: 'frames', unit: '', grid: batchSizes },
  },
  {
    name: 'gapTail',
    unit: '',
    meaning: 'The probability that a gap is longer than this',
    logarithmic: true,
    curve: { name: 'gap', unit: 's', logarithmic: true, grid: times((gap) => [gap / 100, 30 * gap]) },
  },
  {
    name: 'autocorrelation',
    unit: '',
    meaning: 'The correlation of two gaps this many batches apart',
    curve: {
      name: 'lag',
      unit: '',
      logarithmic: true,
      grid: (source) => wholeLogarithmicGrid(Math.min(longestWindow(source) / meanGap(source) || 1, 1e5)),
    },
  },
  {
    name: 'idcAt',
    unit: '',
    meaning: 'IDC(t): the variance over the mean of the frames in a window of this length',
    logarithmic: true,
    curve: windows,
  },
  {
    name: 'varianceTime',
    unit: '1/s^2',
    meaning: 'The variance of the frame rate that is measured over a window of this length',
    logarithmic: true,
    curve: windows,
  },
  {
    name: 'samplePath',
    unit: '1/s',
    meaning: 'The frame rate in the bin that starts at this time, in the first run or in a recording',
    curve: {
      name: 'time',
      unit: 's',
      firstRunOnly: true,
      grid: (source) =>
        source.kind === 'saturated' ? [] : linearGrid((PATH_BINS - 1) * pathStep(source), pathStep(source)),
    },
  },
];

function objection(source: Source): string | undefined {
  return source.kind === 'saturated' ? 'a saturated source has no arrivals to describe' : undefined;
}

/** A recording is played once. A model runs for 100,000 batches or more, to outlast its memory. */
function defaultDuration(source: Source): number {
  if (source.kind === 'saturated') return 1;
  const gap = meanGap(source);
  const wanted =
    source.kind === 'trace' ? gap * source.gaps.length : roundUp(Math.max(1e5 * gap, 200 * longestWindow(source)));
  return Math.min(wanted, roundUp(MOST_SAMPLED_BATCHES / 4 / drawRate(source)));
}

const trafficSubject: SubjectType<Source> = {
  name: 'traffic',
  methods: [
    {
      name: 'analytic',
      meaning: 'The exact statistics of a model, or those of a recording as it stands',
      assumptions: ['The traffic is stationary.', 'Gaps lie between batches; counts are of frames.'],
      objection,
      solve: (source, { curves }) => ({ measurements: describeTraffic(source, curves) }),
    },
    {
      name: 'simulation',
      meaning: 'The statistics of sampled arrivals',
      assumptions: ['Each run starts in the stationary state; a recording starts at a random instant and loops.'],
      objection,
      simulate: (source, settings, { curves }) => ({ measurements: simulateTraffic(source, settings, curves) }),
      eventRate: drawRate,
    },
  ],
  defaultMethods: [['analytic'], ['simulation']],
  metrics: METRICS,
  defaultPlots: ['samplePath', 'idcAt', 'autocorrelation', 'gapTail'],
  defaultDuration,
  slowestTime: memoryTime,
};

export const trafficSubjects: SubjectType<unknown>[] = [trafficSubject];
