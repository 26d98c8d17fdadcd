// The measures of service quality that networks and queues share. Each is computed only when a study names it.
import type { Measurement } from '../measurement.js';
import type { MetricDefinition } from '../metric.js';
import { linearGrid } from '../numerics/grids.js';

const PERCENTILES = [0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999];
export const SERIES_BINS = 200;

export function seriesStep(duration: number): number {
  return duration / SERIES_BINS;
}

/** `delays` is the curve along which the subject plots its delay. */
export function qualityMetrics<S>(
  delays: NonNullable<MetricDefinition<S>['curve']>,
  throughputUnit: string,
): Record<QualityMetric, MetricDefinition<S>> {
  const time = (label: string, meaning: string): MetricDefinition<S> => ({
    unit: 's',
    label,
    meaning,
    logarithmic: true,
    onRequest: true,
  });
  const missed = (label: string, meaning: string): MetricDefinition<S> => ({
    unit: '',
    label,
    meaning,
    logarithmic: true,
    curve: { ...delays, name: 'deadline', label: 'Deadline' },
  });
  const series = (unit: string, label: string, what: string): MetricDefinition<S> => ({
    unit,
    label,
    meaning: `${what} in that one of the first run's ${SERIES_BINS} bins which holds this time`,
    curve: {
      name: 'time',
      label: 'Time',
      unit: 's',
      firstRunOnly: true,
      grid: (_, duration = SERIES_BINS) => linearGrid((SERIES_BINS - 1) * seriesStep(duration), seriesStep(duration)),
    },
  });
  return {
    jitter: time('Jitter', 'Mean absolute difference between the delays of successive delivered frames of one source'),
    delayStd: time('Standard deviation of the delay', 'Standard deviation of the delay of delivered frames'),
    delayPercentile: {
      unit: 's',
      label: 'Delay',
      meaning: 'The delay that this share of the delivered frames keep to',
      logarithmic: true,
      curve: { name: 'share', label: 'Share of frames', unit: '', grid: () => PERCENTILES },
    },
    delayCdf: {
      unit: '',
      label: 'Share of frames',
      meaning: 'Share of the delivered frames whose delay is at most this',
      curve: delays,
    },
    deadlineMiss: missed(
      'Share of frames lost or late',
      'Share of the offered frames that are lost, or later than this',
    ),
    burstDelay: time(
      'Mean delay of a burst',
      "Mean time from a batch's arrival to the delivery of its last frame, over batches delivered whole",
    ),
    burstMiss: missed(
      'Share of bursts lost or late',
      'Share of the offered batches that lose a frame, or are later than this',
    ),
    age: time('Mean age of information', "Time average of the age of a source's newest delivered frame"),
    throughputAt: series(throughputUnit, 'Throughput', 'Throughput'),
    queueLengthAt: series('', 'Queue length (frames)', 'Mean frames in the buffer'),
    delayAt: series('s', 'Mean delay', 'Mean delay of the frames delivered'),
  };
}

export type QualityMetric =
  | ('jitter' | 'delayStd' | 'delayPercentile' | 'delayCdf' | 'deadlineMiss')
  | ('burstDelay' | 'burstMiss' | 'age' | 'throughputAt' | 'queueLengthAt' | 'delayAt');

/** A measurement before it has a subject. */
export type Finding<Name extends string = QualityMetric> = Omit<Measurement<Name>, 'subject'>;

/** A value, or the reason why there is none. */
export type Maybe<Value> = Value | { note: string };

export function finding<Name extends string>(metric: Name, value: Maybe<number>, at?: number): Finding<Name> {
  return {
    metric,
    ...(at !== undefined && { at }),
    ...(typeof value === 'number' ? { value } : { value: null, ...value }),
  };
}
