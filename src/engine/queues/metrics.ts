import type { Measurement } from '../measurement.js';
import type { MetricDefinition } from '../metric.js';
import { qualityMetrics } from '../quality/metrics.js';
import type { Queue } from './queue.js';
import { plottedDelays, plottedLengths } from './scales.js';

const scalar = (label: string, unit: string, meaning: string, logarithmic?: true): MetricDefinition<Queue> => ({
  label,
  unit,
  meaning,
  logarithmic,
});

const byLength = (label: string, meaning: string): MetricDefinition<Queue> => ({
  ...scalar(label, '', meaning, true),
  curve: { name: 'frames', label: 'Queue length (frames)', discrete: true, unit: '', grid: plottedLengths },
});

export const QUEUE_METRICS = {
  load: scalar('Load', '', 'The work offered in a unit of time: the frame rate times the mean service'),
  queueLength: scalar(
    'Mean queue length (frames)',
    '',
    'The time average of the frames present, the one in service included',
  ),
  delay: scalar('Mean delay', 's', 'The mean time from arrival to the end of service, of accepted frames'),
  wait: scalar('Mean wait', 's', 'The mean time from arrival to the start of service, of accepted frames'),
  loss: scalar('Loss probability', '', 'The share of the offered frames that find no room', true),
  utilization: scalar('Utilization', '', 'The share of time that the server is busy'),
  virtualWait: scalar(
    'Mean virtual wait',
    's',
    'The time average of the work present: the wait of a frame that came at a random time',
  ),
  departureLength: scalar(
    'Mean length at departures (frames)',
    '',
    'The mean number of frames that a departure leaves behind',
  ),
  queueLengthMoment2: scalar('Mean square of the length', '', 'The mean square of the frames present'),
  delayMoment2: scalar('Mean square of the delay', 's^2', 'The mean square of the delay'),
  waitMoment2: scalar('Mean square of the wait', 's^2', 'The mean square of the wait'),
  virtualWaitMoment2: scalar('Mean square of the virtual wait', 's^2', 'The mean square of the work present'),
  departureLengthMoment2: scalar(
    'Mean square of the length at departures',
    '',
    'The mean square of the frames that a departure leaves behind',
  ),
  tailDecay: scalar(
    'Decay factor of the tail',
    '',
    'The factor by which `lengthTail` falls with each frame, far out in an unlimited buffer',
  ),
  lengthDistribution: byLength('Probability', 'The share of time with this many frames present'),
  departureDistribution: byLength(
    'Probability at a departure',
    'The share of the departures that leave this many frames behind',
  ),
  lengthTail: byLength('Probability of a longer queue', 'The share of time with more than this many frames present'),
  lengthAsymptote: byLength('Asymptote of the tail', 'The geometric asymptote of `lengthTail` in an unlimited buffer'),
  delayTail: {
    ...scalar('Share of frames that are later', '', 'The share of the accepted frames whose delay exceeds this', true),
    curve: { name: 'delay', label: 'Delay', unit: 's', grid: plottedDelays },
  },
  ...qualityMetrics<Queue>({ name: 'delay', label: 'Delay', unit: 's', grid: plottedDelays }, '1/s'),
} satisfies Record<string, MetricDefinition<Queue>>;

export type QueueMetric = keyof typeof QUEUE_METRICS;
export type QueueMeasurement = Measurement<QueueMetric>;
