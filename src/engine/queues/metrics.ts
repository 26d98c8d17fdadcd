import type { Measurement } from '../measurement.js';
import type { MetricDefinition } from '../metric.js';
import type { Queue } from './queue.js';
import { plottedDelays, plottedLengths } from './scales.js';

const scalar = (unit: string, meaning: string, logarithmic?: true): MetricDefinition<Queue> => ({
  unit,
  meaning,
  logarithmic,
});

const byLength = (meaning: string): MetricDefinition<Queue> => ({
  ...scalar('', meaning, true),
  curve: { name: 'frames', unit: '', grid: plottedLengths },
});

export const QUEUE_METRICS = {
  load: scalar('', 'The work offered in a unit of time: the frame rate times the mean service'),
  queueLength: scalar('', 'The time average of the frames present, the one in service included'),
  delay: scalar('s', 'The mean time from arrival to the end of service, of accepted frames'),
  wait: scalar('s', 'The mean time from arrival to the start of service, of accepted frames'),
  loss: scalar('', 'The share of the offered frames that find no room', true),
  utilization: scalar('', 'The share of time that the server is busy'),
  virtualWait: scalar('s', 'The time average of the work present: the wait of a frame that came at a random time'),
  departureLength: scalar('', 'The mean number of frames that a departure leaves behind'),
  queueLengthMoment2: scalar('', 'The mean square of the frames present'),
  delayMoment2: scalar('s^2', 'The mean square of the delay'),
  waitMoment2: scalar('s^2', 'The mean square of the wait'),
  virtualWaitMoment2: scalar('s^2', 'The mean square of the work present'),
  departureLengthMoment2: scalar('', 'The mean square of the frames that a departure leaves behind'),
  tailDecay: scalar('', 'The factor by which `lengthTail` falls with each frame, far out in an unlimited buffer'),
  lengthDistribution: byLength('The share of time with this many frames present'),
  departureDistribution: byLength('The share of the departures that leave this many frames behind'),
  lengthTail: byLength('The share of time with more than this many frames present'),
  lengthAsymptote: byLength('The geometric asymptote of `lengthTail` in an unlimited buffer'),
  delayTail: {
    ...scalar('', 'The share of the accepted frames whose delay exceeds this', true),
    curve: { name: 'delay', unit: 's', grid: plottedDelays },
  },
} satisfies Record<string, MetricDefinition<Queue>>;

export type QueueMetric = keyof typeof QUEUE_METRICS;
export type QueueMeasurement = Measurement<QueueMetric>;
