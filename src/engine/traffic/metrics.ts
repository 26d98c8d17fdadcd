import type { Measurement } from '../measurement.js';
import type { MetricDefinition } from '../metric.js';
import { linearGrid, logarithmicGrid, wholeLogarithmicGrid } from '../numerics/grids.js';
import { largestBatch, type Source } from './source.js';
import { longestWindow, meanGap, pathStep } from './time-scales.js';

const PATH_BINS = 200;

function batchSizes(source: Source): number[] {
  const largest = largestBatch(source);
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

export const TRAFFIC_METRICS = {
  rate: { unit: '1/s', meaning: 'Frames a second' },
  batchRate: { unit: '1/s', meaning: 'Batches a second' },
  meanBatch: { unit: '', meaning: 'The mean number of frames in a batch' },
  gapMean: { unit: 's', meaning: 'The mean gap between batches' },
  gapMoment2: { unit: 's^2', meaning: 'The mean square of a gap' },
  gapMoment3: { unit: 's^3', meaning: 'The mean cube of a gap' },
  scv: { unit: '', meaning: 'The squared coefficient of variation of a gap' },
  lag1: { unit: '', meaning: 'The correlation of successive gaps' },
  idc: { unit: '', meaning: 'The variance of the count of frames over its mean, in the limit of long windows' },
  hurst: { unit: '', meaning: 'The Hurst parameter, from the slope of `varianceTime`' },
  batchDistribution: {
    unit: '',
    meaning: 'The share of the batches that hold this many frames',
    curve: { name: 'frames', unit: '', grid: batchSizes },
  },
  gapTail: {
    unit: '',
    meaning: 'The probability that a gap is longer than this',
    logarithmic: true,
    curve: { name: 'gap', unit: 's', logarithmic: true, grid: times((gap) => [gap / 100, 30 * gap]) },
  },
  autocorrelation: {
    unit: '',
    meaning: 'The correlation of two gaps this many batches apart',
    curve: {
      name: 'lag',
      unit: '',
      logarithmic: true,
      grid: (source) => wholeLogarithmicGrid(Math.min(longestWindow(source) / meanGap(source) || 1, 1e5)),
    },
  },
  idcAt: {
    unit: '',
    meaning: 'IDC(t): the variance over the mean of the frames in a window of this length',
    logarithmic: true,
    curve: windows,
  },
  varianceTime: {
    unit: '1/s^2',
    meaning: 'The variance of the frame rate that is measured over a window of this length',
    logarithmic: true,
    curve: windows,
  },
  samplePath: {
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
} satisfies Record<string, MetricDefinition<Source>>;

export type TrafficMetric = keyof typeof TRAFFIC_METRICS;
export type TrafficMeasurement = Measurement<TrafficMetric>;
