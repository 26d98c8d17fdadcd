import { roundUp } from '../../engine/numerics/grids.js';
import { simulateQueue, solveQueue } from '../../engine/queues/measure.js';
import { QUEUE_METRICS } from '../../engine/queues/metrics.js';
import { isStable, stageCount, type Queue } from '../../engine/queues/queue.js';
import { relaxationTime } from '../../engine/queues/scales.js';
import { sizeObjection } from '../../engine/queues/size.js';
import { meanFrameRate } from '../../engine/traffic/source.js';
import { drawRate } from '../../engine/traffic/time-scales.js';
import { listMetrics, type SubjectType } from '../subject.js';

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
  metrics: listMetrics(QUEUE_METRICS),
  charts: [{ title: 'lengthTails', metrics: ['lengthTail', 'lengthAsymptote'] }],
  defaultPlots: ['queueLength', 'delay', 'loss'],
  defaultDuration,
  slowestTime: relaxationTime,
};

export const queueSubjects: SubjectType<unknown>[] = [queueSubject];
