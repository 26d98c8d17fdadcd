import { TOTAL, type CurveRequests, type RunSettings } from '../measurement.js';
import { byName, type MetricDefinition } from '../metric.js';
import { ModelError } from '../model-error.js';
import { LogHistogram } from '../numerics/log-histogram.js';
import { delayLawFindings } from '../quality/delay-law.js';
import { FlowWatch, needsWatch } from '../quality/flow-watch.js';
import type { Finding } from '../quality/metrics.js';
import { watchFindings } from '../quality/watch-findings.js';
import { delayLawOf } from './delay-law.js';
import { solveFiniteBuffer } from './finite-buffer.js';
import { QUEUE_METRICS, type QueueMeasurement, type QueueMetric } from './metrics.js';
import { isStable, offeredLoad, type Queue } from './queue.js';
import { sampleQueue } from './simulate.js';
import type { CurvePoint, QueueCurves, QueueMeans } from './solution.js';
import { solveUnlimitedBuffer } from './unlimited-buffer.js';

export interface QueueOutcome {
  measurements: QueueMeasurement[];
  warnings?: string[];
  residual?: number;
}

const MEANS = byName<QueueMetric, MetricDefinition<Queue>>(QUEUE_METRICS).flatMap(([name, { curve, onRequest }]) =>
  curve || onRequest || name === 'load' ? [] : [name as keyof QueueMeans],
);

const NOTHING_ACCEPTED = { note: 'No frame was accepted during the run.' };

const ofTotal = (each: Finding): QueueMeasurement => ({ subject: TOTAL, ...each });

/** Why the queue has no steady state, or nothing if it has one. */
export function instability(queue: Queue): string | undefined {
  if (isStable(queue)) return undefined;
  const load = Number(offeredLoad(queue).toPrecision(6));
  return `The queue is unstable: its load is ${load}, and an unlimited buffer needs a load below 1.`;
}

export function solveQueue(queue: Queue, requests: CurveRequests): QueueOutcome {
  const { arrivals, service, buffer } = queue;
  if (arrivals.kind !== 'bmap') throw new ModelError('Only Markovian arrivals can be solved exactly.');
  const note = instability(queue);
  if (note) return unstableOutcome(queue, requests, note);
  const { means, curves, residual } =
    buffer === Infinity ? solveUnlimitedBuffer(arrivals.D, service) : solveFiniteBuffer(arrivals.D, service, buffer);
  // The work accepted must equal the work done.
  if (!(residual < 1e-6))
    throw new ModelError('The queue could not be solved accurately: its rates lie too far apart.');
  const requested = delayLawFindings(delayLawOf(means, curves), means.loss, requests).map(ofTotal);
  return { measurements: [...measurementsOf(offeredLoad(queue), means, curves, requests), ...requested], residual };
}

export function simulateQueue(queue: Queue, settings: RunSettings, requests: CurveRequests): QueueOutcome {
  const note = instability(queue);
  if (note) return unstableOutcome(queue, requests, note);
  const { delayTail = [], delayCdf = [], deadlineMiss = [], delayPercentile } = requests;
  const tailTimes = [...new Set([...delayTail, ...delayCdf, ...deadlineMiss])].sort((a, b) => a - b);
  const delays = delayPercentile && new LogHistogram();
  const flow = needsWatch(requests) ? new FlowWatch(settings) : undefined;
  const { means, curves, offeredFrames, acceptedFrames } = sampleQueue(queue, settings, tailTimes, {
    delays,
    watch: flow?.addSource(),
  });
  const load = (offeredFrames / settings.duration) * (means.delay - means.wait);
  // Each frame is a look at the queue, so a value that was never seen gets an upper bound, unless it cannot occur.
  const trialsOf = ({ metric, at }: QueueMeasurement): number | undefined => {
    if (at === undefined) return metric === 'loss' && queue.buffer < Infinity ? offeredFrames : undefined;
    return metric === 'delayTail' || at < queue.buffer ? acceptedFrames : undefined;
  };
  const measurements = measurementsOf(load, means, curves, requests).map((measurement) =>
    Number.isNaN(measurement.value)
      ? { ...measurement, value: null, ...NOTHING_ACCEPTED }
      : { ...measurement, trials: trialsOf(measurement) },
  );
  const law = { ...delayLawOf(means, curves), quantile: (share: number) => delays?.quantile(share) ?? NaN };
  const requested = [
    ...delayLawFindings(acceptedFrames > 0 ? law : NOTHING_ACCEPTED, means.loss, requests).map((each) =>
      each.metric === 'deadlineMiss' ? { ...each, trials: offeredFrames } : each,
    ),
    ...(flow ? watchFindings([flow], requests, { throughput: 1, queueLength: 1 }) : []),
  ];
  return { measurements: [...measurements, ...requested.map(ofTotal)] };
}

function unstableOutcome(queue: Queue, requests: CurveRequests, note: string): QueueOutcome {
  const none = { subject: TOTAL, value: null, note };
  const measurements: QueueMeasurement[] = [
    { subject: TOTAL, metric: 'load', value: offeredLoad(queue) },
    ...MEANS.map((metric) => ({ ...none, metric })),
    ...byName<QueueMetric, readonly number[]>(requests).flatMap(([metric, grid]) =>
      grid.length > 0 ? grid.map((at) => ({ ...none, metric, at })) : { ...none, metric },
    ),
  ];
  return { measurements, warnings: [note] };
}

function measurementsOf(
  load: number,
  means: QueueMeans,
  curves: QueueCurves,
  requests: CurveRequests,
): QueueMeasurement[] {
  const { lengthDistribution, departureDistribution, lengthTail, lengthAsymptote, delayTail } = curves;
  const pointsAt: Partial<Record<QueueMetric, ((at: number) => CurvePoint) | undefined>> = {
    lengthDistribution: (at) => (Number.isInteger(at) ? lengthDistribution(at) : 0),
    departureDistribution: (at) => (Number.isInteger(at) ? departureDistribution(at) : 0),
    lengthTail: (at) => lengthTail(Math.floor(at)),
    lengthAsymptote,
    delayTail: (at) => (at > 0 ? delayTail(at) : 1),
  };
  const points = byName(pointsAt).flatMap(([metric, pointAt]) =>
    pointAt ? (requests[metric] ?? []).map((at) => ({ metric, at, point: pointAt(at) })) : [],
  );
  return [
    { subject: TOTAL, metric: 'load', value: load },
    ...MEANS.flatMap((metric) =>
      means[metric] === undefined ? [] : [{ subject: TOTAL, metric, value: means[metric] }],
    ),
    ...points.map(({ point, ...place }) => ({
      subject: TOTAL,
      ...place,
      ...(typeof point === 'number' ? { value: point } : { value: null, ...point }),
    })),
  ];
}
