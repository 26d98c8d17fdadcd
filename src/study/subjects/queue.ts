import { roundUp } from '../../engine/numerics/grids.js';
import { simulateQueue, solveQueue } from '../../engine/queues/measure.js';
import { isStable, stageCount, type Queue } from '../../engine/queues/queue.js';
import { plottedDelays, plottedLengths, relaxationTime } from '../../engine/queues/scales.js';
import { sizeObjection } from '../../engine/queues/size.js';
import { meanFrameRate } from '../../engine/traffic/source.js';
import { drawRate } from '../../engine/traffic/time-scales.js';
import type { Metric, SubjectType } from '../subject.js';

const scalar = (name: string, unit: string, meaning: string, logarithmic?: true): Metric<Queue> => ({
  name,
  unit,
  meaning,
  logarithmic,
});

const byLength = (name: string, meaning: string): Metric<Queue> => ({
  ...scalar(name, '', meaning, true),
  curve: { name: 'frames', unit: '', grid: plottedLengths },
});

const METRICS: Metric<Queue>[] = [
  scalar('load', '', 'The work offered in a unit of time: the frame rate times the mean service'),
  scalar('queueLength', '', 'The time average of the frames present, the one in service included'),
  scalar('delay', 's', 'The mean time from arrival to the end of service, of accepted frames'),
  scalar('wait', 's', 'The mean time from arrival to the start of service, of accepted frames'),
  scalar('loss', '', 'The share of the offered frames that find no room', true),
  scalar('utilization', '', 'The share of time that the server is busy'),
  scalar('virtualWait', 's', 'The time average of the work present: the wait of a frame that came at a random time'),
  scalar('departureLength', '', 'The mean number of frames that a departure leaves behind'),
  scalar('queueLengthMoment2', '', 'The mean square of the frames present'),
  scalar('delayMoment2', 's^2', 'The mean square of the delay'),
  scalar('waitMoment2', 's^2', 'The mean square of the wait'),
  scalar('virtualWaitMoment2', 's^2', 'The mean square of the work present'),
  scalar('departureLengthMoment2', '', 'The mean square of the frames that a departure leaves behind'),
  scalar('tailDecay', '', 'The factor by which `lengthTail` falls with each frame, far out in an unlimited buffer'),
  byLength('lengthDistribution', 'The share of time with this many frames present'),
  byLength('departureDistribution', 'The share of the departures that leave this many frames behind'),
  byLength('lengthTail', 'The share of time with more than this many frames present'),
  byLength('lengthAsymptote', 'The geometric asymptote of `lengthTail` in an unlimited buffer'),
  {
    ...scalar('delayTail', '', 'The share of the accepted frames whose delay exceeds this', true),
    curve: { name: 'delay', unit: 's', grid: plottedDelays },
  },
];

function objection(queue: Queue): string | undefined {
  const { arrivals, service, buffer } = queue;
  if (arrivals.kind !== 'bmap') {
    return `it needs Markovian arrivals, and these are ${arrivals.kind === 'trace' ? 'a trace' : 'periodic'}`;
  }
  return isStable(queue) ? sizeObjection(arrivals.D, service, buffer) : undefined;
}

function eventRate({ arrivals, service }: Queue): number {
  return drawRate(arrivals) + meanFrameRate(arrivals) * stageCount(service);
}

/** 100,000 frames or more, to outlast the queue's memory, within about 20 million events. */
function defaultDuration(queue: Queue): number {
  const wanted = Math.max(1e5 / meanFrameRate(queue.arrivals), 100 * relaxationTime(queue));
  return roundUp(Math.min(wanted, 2e7 / eventRate(queue)));
}

const DISCIPLINE = 'One server, first come first served, with independent service times.';
const ACCEPTANCE = 'The buffer counts the frame in service, and accepts in part a batch that does not fit.';

const queueSubject: SubjectType<Queue> = {
  name: 'queue',
  methods: [
    {
      name: 'analytic',
      meaning: 'The exact solution of BMAP/G/1 or BMAP/G/1/K',
      assumptions: ['Arrivals are a BMAP.', DISCIPLINE, ACCEPTANCE],
      objection,
      solve: (queue, { curves }) => solveQueue(queue, curves),
    },
    {
      name: 'simulation',
      meaning: 'Plays the queue frame by frame, with any arrivals',
      assumptions: [DISCIPLINE, ACCEPTANCE, 'Each run starts empty.'],
      simulate: (queue, settings, { curves }) => simulateQueue(queue, settings, curves),
      eventRate,
    },
  ],
  defaultMethods: [['analytic'], ['simulation']],
  metrics: METRICS,
  charts: [{ title: 'lengthTails', metrics: ['lengthTail', 'lengthAsymptote'] }],
  defaultPlots: ['queueLength', 'delay', 'loss'],
  defaultDuration,
  slowestTime: relaxationTime,
};

export const queueSubjects: SubjectType<unknown>[] = [queueSubject];
