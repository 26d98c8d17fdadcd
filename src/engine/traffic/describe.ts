import { TOTAL, type CurveRequests, type RunSettings } from '../measurement.js';
import { byName } from '../metric.js';
import { ModelError } from '../model-error.js';
import { Random } from '../numerics/random.js';
import { BmapStatistics } from './bmap-statistics.js';
import { MeasuredStatistics } from './measured-statistics.js';
import { memoryTime } from './memory-time.js';
import type { TrafficMeasurement, TrafficMetric } from './metrics.js';
import { framesPerPicture, type PictureSource } from './pictures.js';
import { samplerFactory } from './sampler.js';
import type { Source } from './source.js';
import {
  batchDispersion,
  hurstEstimate,
  periodicStatistics,
  rateVariance,
  type TrafficStatistics,
} from './statistics.js';
import { hurstWindows, meanGap, pathStep } from './time-scales.js';

/** A run is held in memory, at 12 bytes a batch. */
export const MOST_SAMPLED_BATCHES = 2e7;

const TOO_SHORT = 'The sequence is too short for it.';
const NO_LIMIT = 'A recording has no limit for long windows; see `idcAt`.';

/** Whether pictures are strictly periodic, with independent sizes. */
export function isRenewal({ jitter, pattern, levels }: PictureSource): boolean {
  return jitter === 0 && pattern.length === 1 && !levels;
}

/** The exact statistics of a model, or those of a recording as it stands. */
export function describeTraffic(source: Source, curves: CurveRequests): TrafficMeasurement[] {
  switch (source.kind) {
    case 'bmap': {
      const statistics = new BmapStatistics(source.D);
      return measurementsOf(source, statistics, statistics.idcLimit(), curves);
    }
    case 'cbr':
    case 'pictures': {
      if (source.kind === 'pictures' && !isRenewal(source)) throw new ModelError('These pictures can only be sampled.');
      const batch = source.kind === 'cbr' ? (source.batch ?? [1]) : framesPerPicture(source);
      return measurementsOf(source, periodicStatistics(source.interval, batch), batchDispersion(batch), curves);
    }
    case 'trace':
      return measureSequence(source, new MeasuredStatistics(source), curves);
    case 'saturated':
      throw new ModelError('A saturated source has no arrivals to describe.');
  }
}

/** The statistics of one sample. It is stationary from the start, so it needs no warm-up. */
export function simulateTraffic(source: Source, settings: RunSettings, curves: CurveRequests): TrafficMeasurement[] {
  const expected = settings.duration / meanGap(source);
  if (expected > MOST_SAMPLED_BATCHES) {
    throw new ModelError(
      `A run of this traffic would hold ${expected.toPrecision(2)} batches; the limit is ` +
        `${MOST_SAMPLED_BATCHES.toExponential()}. Shorten the duration, and add runs.`,
    );
  }
  const sampler = samplerFactory(source)(new Random(settings.seed, settings.run));
  let gaps = new Float64Array(Math.ceil(1.05 * expected) + 16);
  let batches = new Uint32Array(gaps.length);
  let count = 0;
  for (const end = sampler.time + settings.duration; count === 0 || sampler.time < end; count++) {
    if (count === gaps.length) {
      const held = { gaps, batches };
      (gaps = new Float64Array(2 * count)).set(held.gaps);
      (batches = new Uint32Array(2 * count)).set(held.batches);
    }
    const before = sampler.time;
    sampler.advance();
    gaps[count] = sampler.time - before;
    batches[count] = sampler.frames;
  }
  const sample = { gaps: gaps.subarray(0, count), batches: batches.subarray(0, count), timeScale: 1 };
  return measureSequence(source, new MeasuredStatistics(sample), curves);
}

function measureSequence(source: Source, statistics: MeasuredStatistics, curves: CurveRequests): TrafficMeasurement[] {
  const idc = source.kind === 'trace' ? null : idcSlope(source, statistics);
  const times = curves.samplePath ?? [];
  const step = times.length > 0 ? pathStep(source) : 0;
  const before = statistics.framesBy(times);
  const path = statistics.framesBy(times.map((time) => time + step)).map((frames, i) => {
    const rate = times[i] + step <= statistics.duration ? (frames - before[i]) / step : null;
    return measured('samplePath', rate, TOO_SHORT, times[i]);
  });
  return [...measurementsOf(source, statistics, idc, curves), ...path];
}

/** The slope of the variance of the count, once the source has forgotten its phase. Its offset would bias IDC(t). */
function idcSlope(source: Source, statistics: TrafficStatistics): number | null {
  if (source.kind === 'cbr' && !source.batch) return 0;
  // A periodic source ripples within its cycle, so the window is whole cycles.
  const cycle = meanGap(source) * (source.kind === 'pictures' ? source.pattern.length : 1);
  const least = Math.max(5 * memoryTime(source), cycle);
  const window = source.kind === 'bmap' ? least : Math.ceil(least / cycle) * cycle;
  const [near, far] = [statistics.idc(window), statistics.idc(2 * window)];
  return near === null || far === null ? null : 2 * far - near;
}

function measurementsOf(
  source: Source,
  statistics: TrafficStatistics,
  idc: number | null,
  curves: CurveRequests,
): TrafficMeasurement[] {
  const { rate, batchRate, scv, batchSizes } = statistics;
  const noCorrelation = scv === 0 ? 'The gaps do not vary.' : TOO_SHORT;
  const curve = (
    metric: TrafficMetric,
    valueAt: (at: number) => number | null,
    note: (at: number) => string = () => '',
  ): TrafficMeasurement[] => (curves[metric] ?? []).map((at) => measured(metric, valueAt(at), note(at), at));
  const overWindows = (metric: TrafficMetric, valueAt: (window: number) => number | null): TrafficMeasurement[] =>
    curve(
      metric,
      (window) => (window > 0 ? valueAt(window) : null),
      (window) => (window > 0 ? TOO_SHORT : 'A window must be longer than zero.'),
    );
  const hurst = source.kind === 'cbr' ? null : hurstEstimate(statistics, hurstWindows(source));
  const [gapMean, gapMoment2, gapMoment3] = [1, 2, 3].map((order) => statistics.gapMoment(order));
  const plain = { rate, batchRate, meanBatch: rate / batchRate, gapMean, gapMoment2, gapMoment3, scv };
  return [
    ...byName(plain).map(([metric, value]) => ({ subject: TOTAL, metric, value })),
    measured('lag1', statistics.autocorrelation(1), noCorrelation),
    measured('idc', idc, source.kind === 'trace' ? NO_LIMIT : TOO_SHORT),
    measured('hurst', hurst, noCorrelation),
    ...curve('batchDistribution', (frames) => batchSizes[frames] ?? 0),
    ...curve('gapTail', (time) => statistics.gapTail(time)),
    ...curve(
      'autocorrelation',
      (lag) => (!Number.isInteger(lag) ? null : lag === 0 && scv > 0 ? 1 : statistics.autocorrelation(lag)),
      (lag) => (Number.isInteger(lag) ? noCorrelation : 'A lag is a whole number.'),
    ),
    ...overWindows('idcAt', (window) => statistics.idc(window)),
    ...overWindows('varianceTime', (window) => rateVariance(statistics, window)),
  ];
}

function measured(metric: TrafficMetric, value: number | null, whyNot: string, at?: number): TrafficMeasurement {
  return { subject: TOTAL, metric, value, at, note: value === null ? whyNot : undefined };
}
