import { TOTAL, type CurveRequests } from '../measurement.js';
import type { CurvePoint } from '../queues/solution.js';
import type { Backlog } from './backlog.js';
import type { MultiplexerMeasurement, MultiplexerMetric } from './metrics.js';
import { capacityOf, offeredRate, type Multiplexer } from './multiplexer.js';

const CURVES = ['lengthDistribution', 'lengthTail', 'lengthAsymptote'] as const;

function measurement(metric: MultiplexerMetric, point: CurvePoint, at?: number): MultiplexerMeasurement {
  return { subject: TOTAL, metric, at, ...(typeof point === 'number' ? { value: point } : { value: null, ...point }) };
}

function linkMeasurements(multiplexer: Multiplexer): MultiplexerMeasurement[] {
  const capacity = capacityOf(multiplexer);
  return [
    measurement('capacity', capacity * multiplexer.cellSize),
    measurement('offeredLoad', offeredRate(multiplexer) / capacity),
  ];
}

/** Delays are of accepted cells, by Little's law. `trials` is the number of cells that a simulation offered. */
export function backlogMeasurements(
  multiplexer: Multiplexer,
  { means, curves }: Backlog,
  requests: CurveRequests,
  trials?: number,
): MultiplexerMeasurement[] {
  const { queueLength, loss, utilization, tailDecay } = means;
  const timeOf = (cells: number): CurvePoint =>
    utilization > 0 ? cells / (utilization * capacityOf(multiplexer)) : { note: 'No cell arrives.' };
  const points = CURVES.flatMap((name) => {
    const curve = curves[name];
    // Between whole lengths the tail is flat, and the distribution zero.
    const pointAt = (at: number): CurvePoint | undefined =>
      name === 'lengthDistribution' && !Number.isInteger(at) ? 0 : curve?.(Math.floor(at));
    return (requests[name] ?? []).flatMap((at) => {
      const point = pointAt(at);
      return point === undefined ? [] : [measurement(name, point, at)];
    });
  });
  return [
    measurement('queueLength', queueLength),
    measurement('delay', timeOf(queueLength)),
    measurement('wait', timeOf(Math.max(queueLength - utilization, 0))),
    { ...measurement('loss', loss), trials: multiplexer.buffer < Infinity ? trials : undefined },
    measurement('utilization', utilization),
    ...(tailDecay === undefined ? [] : [measurement('tailDecay', tailDecay)]),
    ...linkMeasurements(multiplexer),
    ...points,
  ];
}

export function unstableMeasurements(multiplexer: Multiplexer, requests: CurveRequests): MultiplexerMeasurement[] {
  const none = { note: 'The queue is unstable: the calls offer at least what the link can carry.' };
  return [
    ...(['queueLength', 'delay', 'wait'] as const).map((metric) => measurement(metric, none)),
    measurement('loss', 0),
    measurement('utilization', 1),
    ...linkMeasurements(multiplexer),
    ...CURVES.flatMap((name) => (requests[name] ?? []).map((at) => measurement(name, none, at))),
  ];
}
