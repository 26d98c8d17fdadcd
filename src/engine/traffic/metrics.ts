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
  label: 'Window',
  unit: 's',
  logarithmic: true,
  grid: times((gap, longest) => [gap / 10, 3 * longest]),
};

export const TRAFFIC_METRICS = {
  rate: { unit: '1/s', label: 'Frame rate', meaning: 'Frames a second' },
  batchRate: { unit: '1/s', label: 'Batch rate', meaning: 'Batches a second' },
  meanBatch: { unit: '', label: 'Mean batch size (frames)', meaning: 'The mean number of frames in a batch' },
  gapMean: { unit: 's', label: 'Mean gap', meaning: 'The mean gap between batches' },
  gapMoment2: { unit: 's^2', label: 'Mean square of a gap', meaning: 'The mean square of a gap' },
  gapMoment3: { unit: 's^3', label: 'Mean cube of a gap', meaning: 'The mean cube of a gap' },
  scv: { unit: '', label: 'SCV of the gaps', meaning: 'The squared coefficient of variation of a gap' },
  lag1: { unit: '', label: 'Lag-1 correlation', meaning: 'The correlation of successive gaps' },
  idc: {
    unit: '',
    label: 'Index of dispersion',
    meaning: 'The variance of the count of frames over its mean, in the limit of long windows',
  },
  hurst: { unit: '', label: 'Hurst parameter', meaning: 'The Hurst parameter, from the slope of `varianceTime`' },
  batchDistribution: {
    unit: '',
    label: 'Share of batches',
    meaning: 'The share of the batches that hold this many frames',
    curve: { name: 'frames', label: 'Batch size (frames)', discrete: true, unit: '', grid: batchSizes },
  },
  gapTail: {
    unit: '',
    label: 'Probability of a longer gap',
    meaning: 'The probability that a gap is longer than this',
    logarithmic: true,
    curve: { name: 'gap', label: 'Gap', unit: 's', logarithmic: true, grid: times((gap) => [gap / 100, 30 * gap]) },
  },
  autocorrelation: {
    unit: '',
    label: 'Autocorrelation of the gaps',
    meaning: 'The correlation of two gaps this many batches apart',
    curve: {
      name: 'lag',
      label: 'Lag (batches)',
      unit: '',
      logarithmic: true,
      grid: (source) => wholeLogarithmicGrid(Math.min(longestWindow(source) / meanGap(source) || 1, 1e5)),
    },
  },
  idcAt: {
    unit: '',
    label: 'Index of dispersion',
    meaning: 'IDC(t): the variance over the mean of the frames in a window of this length',
    logarithmic: true,
    curve: windows,
  },
  varianceTime: {
    unit: '1/s^2',
    label: 'Variance of the rate',
    meaning: 'The variance of the frame rate that is measured over a window of this length',
    logarithmic: true,
    curve: windows,
  },
  samplePath: {
    unit: '1/s',
    label: 'Frame rate',
    meaning: 'The frame rate in the bin that starts at this time, in the first run or in a recording',
    curve: {
      name: 'time',
      label: 'Time',
      unit: 's',
      firstRunOnly: true,
      grid: (source) =>
        source.kind === 'saturated' ? [] : linearGrid((PATH_BINS - 1) * pathStep(source), pathStep(source)),
    },
  },
} satisfies Record<string, MetricDefinition<Source>>;

export type TrafficMetric = keyof typeof TRAFFIC_METRICS;
export type TrafficMeasurement = Measurement<TrafficMetric>;
