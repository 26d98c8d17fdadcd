import { TOTAL } from '../../engine/measurement.js';
import { ModelError } from '../../engine/model-error.js';
import { deterministicService } from '../../engine/queues/queue.js';
import { solveUnlimitedBuffer } from '../../engine/queues/unlimited-buffer.js';
import type { Arrivals } from '../../engine/traces/arrivals.js';
import { replayedDelay, windowsFor } from '../../engine/traces/comparison.js';
import { extremes } from '../../engine/traces/fit/observations.js';
import { LARGEST_FITTED_BATCH } from '../../engine/traces/fit/sample.js';
import { sampledLoop } from '../../engine/traces/predict/trial-cell.js';
import { BmapStatistics } from '../../engine/traffic/bmap-statistics.js';
import { MeasuredStatistics } from '../../engine/traffic/measured-statistics.js';
import type { TrafficStatistics } from '../../engine/traffic/statistics.js';
import type { MetricInfo, Notice, Results, Row } from '../results.js';
import { VERSION } from '../version.js';
import type { Fit } from './fit-result.js';
import type { Recording } from './recording.js';

const LOADS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const LAGS = [1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 70, 100];
const GAP_POINTS = 40;
const SAMPLED_PICTURES = 500_000;
const FEWEST_WINDOWS = 10;

/** The trace or the model. */
interface Side {
  method: string;
  statistics: TrafficStatistics;
  delay(service: number): number;
}

interface Compared extends MetricInfo {
  grid?: number[];
  of(side: Side, at: number): number | null;
}

function comparedMetrics(arrivals: Arrivals, trace: MeasuredStatistics): Compared[] {
  const [shortest, longest] = extremes(arrivals.gaps);
  const [from, to] = [Math.min(shortest, 0.1 / trace.batchRate), Math.max(longest, 3 / trace.batchRate)];
  const scalar = (
    name: string,
    unit: string,
    meaning: string,
    of: (each: TrafficStatistics) => number | null,
  ): Compared => ({
    name,
    unit,
    meaning,
    of: ({ statistics }) => of(statistics),
  });
  return [
    scalar('rate', '1/s', 'Frames a second', ({ rate }) => rate),
    scalar('meanBatch', '', 'The mean number of frames in a batch', ({ rate, batchRate }) => rate / batchRate),
    scalar('scv', '', 'The squared coefficient of variation of the gaps', ({ scv }) => scv),
    scalar('lag1', '', 'The correlation of successive gaps', (each) => each.autocorrelation(1)),
    {
      name: 'gapTail',
      unit: '',
      meaning: 'The probability that a gap between batches is longer',
      argument: { name: 'gap', unit: 's', logarithmic: true },
      grid: Array.from({ length: GAP_POINTS }, (_, i) => from * (to / from) ** (i / (GAP_POINTS - 1))),
      of: ({ statistics }, gap) => statistics.gapTail(gap),
    },
    {
      name: 'batchDistribution',
      unit: '',
      meaning: 'The probability of a batch of this many frames',
      argument: { name: 'frames', unit: '' },
      grid: Array.from({ length: Math.min(trace.batchSizes.length - 1, LARGEST_FITTED_BATCH) }, (_, k) => k + 1),
      of: ({ statistics }, frames) => statistics.batchSizes.at(frames) ?? 0,
    },
    {
      name: 'autocorrelation',
      unit: '',
      meaning: 'The correlation of two gaps, this many batches apart',
      argument: { name: 'lag', unit: '', logarithmic: true },
      grid: LAGS.filter((lag) => lag < arrivals.gaps.length / 4),
      of: ({ statistics }, lag) => statistics.autocorrelation(lag),
    },
    {
      name: 'idcAt',
      unit: '',
      logarithmic: true,
      meaning: 'The variance over the mean of the frames in a window',
      argument: { name: 'window', unit: 's', logarithmic: true },
      grid: windowsFor(trace, FEWEST_WINDOWS),
      of: ({ statistics }, window) => statistics.idc(window),
    },
    {
      name: 'delay',
      unit: 's',
      logarithmic: true,
      meaning: 'The mean time in an unlimited queue, whose fixed service time gives the trace this load',
      argument: { name: 'load', unit: '' },
      grid: LOADS,
      of: (side, load) => side.delay(load / trace.rate),
    },
  ];
}

function valueOf(metric: Compared, side: Side, at = 0): Pick<Row, 'value' | 'note'> {
  try {
    const value = metric.of(side, at);
    return value === null ? { value, note: 'The trace is too short or too regular to give it.' } : { value };
  } catch (error) {
    if (error instanceof ModelError) return { value: null, note: error.message };
    throw error;
  }
}

/** Pictures have no formulas, so a long sample stands for them. */
function modelSide({ D, pictures }: Fit): Side {
  const sample = pictures && sampledLoop(pictures, SAMPLED_PICTURES, 1);
  const statistics = sample ? new MeasuredStatistics({ ...sample, timeScale: 1 }) : new BmapStatistics(D);
  const delay = (service: number): number => {
    if (statistics.rate * service >= 1) throw new ModelError("The model's rate overloads this queue.");
    return sample ? replayedDelay(sample, service) : solveUnlimitedBuffer(D, deterministicService(service)).means.delay;
  };
  return { method: 'model', statistics, delay };
}

/** The trace beside its model, as the results of a study. */
export function fitView(input: { name: string; file: string; recording: Recording; fit: Fit }): Results {
  const { name, file, recording, fit } = input;
  const { arrivals, assumptions, warnings } = recording;
  const trace = new MeasuredStatistics(arrivals);
  const sides: Side[] = [
    modelSide(fit),
    { method: 'trace', statistics: trace, delay: (service) => replayedDelay(arrivals, service) },
  ];
  const metrics = comparedMetrics(arrivals, trace);
  const rows = sides.flatMap((side) =>
    metrics.flatMap((metric) =>
      (metric.grid ?? [undefined]).map((at): Row => {
        const { method } = side;
        return {
          params: {},
          method,
          subject: TOTAL,
          metric: metric.name,
          at,
          unit: metric.unit,
          ...valueOf(metric, side, at),
        };
      }),
    ),
  );
  const summary = `A ${fit.model.toUpperCase()} of ${fit.D[0].length} phases, with a log-likelihood of ${fit.logLikelihood.toFixed(2)}`;
  const notices = fit.warnings.map((message): Notice => ({
    severity: 'warning',
    method: 'model',
    message,
    params: {},
    points: 1,
  }));
  const study = {
    name,
    of: file,
    line: 1,
    subjectLines: {},
    sweeps: [],
    methods: [
      { name: 'model', simulated: false, assumptions: fit.compared ? fit.notes : [summary, ...fit.notes] },
      { name: 'trace', simulated: true, assumptions: [...assumptions, ...warnings] },
    ],
    metrics: metrics.map(({ grid, of, ...info }) => info),
    charts: metrics
      .filter(({ grid = [] }) => grid.length > 1)
      .map((metric) => ({ title: metric.name, metrics: [metric.name] })),
    rows,
    figures: [],
    notices,
    expectations: [],
  };
  return { schema: 1, version: VERSION, studies: [study] };
}
