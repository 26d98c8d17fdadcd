// What is known of a subject's arrivals before it is simulated, and sharpens or widens its intervals.
import { TOTAL, type Measurement } from '../engine/measurement.js';
import { offeredRate, type Multiplexer } from '../engine/multiplexer/multiplexer.js';
import { dot, sum } from '../engine/numerics/matrices.js';
import { offeredLoad, type Queue } from '../engine/queues/queue.js';
import { flowsWithStations } from '../engine/rare/cell.js';
import { clumpSize } from '../engine/traffic/burstiness.js';
import { meanFrameRate } from '../engine/traffic/source.js';
import { meanGap } from '../engine/traffic/time-scales.js';
import { expectedSwing } from '../engine/wifi/buffer/load-meter.js';
import { meanBitsOf } from '../engine/wifi/flow-sizes.js';
import type { Network } from '../engine/wifi/network.js';
import type { Subject } from './subject.js';

/** A metric of `total` whose true mean is known. */
export interface Control {
  metric: string;
  mean: number;
  /** A second control: the true mean of that metric's `swing`, in runs that have this many `loadWindows`. */
  swing?: { windows: number; variance: number };
}

export function controlOf({ type, data }: Subject, duration: number): Control | undefined {
  if (type === 'queue') return { metric: 'load', mean: offeredLoad(data as Queue) };
  if (type !== 'network') return undefined;
  const flows = flowsWithStations(data as Network).filter(({ group }) => group.count > 0);
  const rates = flows.map(
    ({ flow, group }) => group.count * flow.count * meanFrameRate(flow.source) * meanBitsOf(flow.payloads),
  );
  return { metric: 'offered', mean: sum(rates), swing: expectedSwing(data as Network, duration) };
}

/** The system counts as idle for at least this share of the time. */
const LEAST_IDLE = 0.05;

/**
 * How many of a metric's events come together, for the bound on one that was never seen. An episode of congestion takes
 * in about a clump of arrivals over the idle share of the time, as the busy period of a queue does.
 */
export function clusterSizes(subject: Subject, run: readonly Measurement[]): (metric: string) => number {
  const total = (name: string): number | undefined =>
    run.find((each) => each.subject === TOTAL && each.metric === name)?.value ?? undefined;
  const idle = Math.max(LEAST_IDLE, total('airtimeIdle') ?? 1 - (total('utilization') ?? 0));
  let known: { frames: number; batches: number } | undefined;
  return (metric) => {
    if (['collision', 'retryDrop'].includes(metric)) return 1;
    known ??= clumpOf(subject);
    return Math.max(1, metric === 'burstMiss' ? known.batches : known.frames) / idle;
  };
}

function clumpOf({ type, data }: Subject): { frames: number; batches: number } {
  if (!['multiplexer', 'queue', 'network'].includes(type)) return { frames: 1, batches: 1 };
  if (type === 'multiplexer') return { frames: multiplexerClump(data as Multiplexer), batches: 1 };
  const streams =
    type === 'queue'
      ? [{ source: (data as Queue).arrivals, copies: 1 }]
      : flowsWithStations(data as Network).map(({ flow, group }) => ({
          source: flow.source,
          copies: group.count * flow.count,
        }));
  const arriving = streams.filter(
    ({ source, copies }) => copies * meanFrameRate(source) > 0 && source.kind !== 'saturated',
  );
  const rates = arriving.map(({ source, copies }) => copies * meanFrameRate(source));
  if (arriving.length === 0) return { frames: 1, batches: 1 };
  const dispersion = dot(
    rates,
    arriving.map(({ source }) => clumpSize(source)),
  );
  const batchRate = sum(arriving.map(({ source, copies }) => copies / meanGap(source)));
  return { frames: dispersion / sum(rates), batches: (dispersion * batchRate) / sum(rates) ** 2 };
}

/** The limiting variance of the cells in a second, over their mean. */
function multiplexerClump(multiplexer: Multiplexer): number {
  const { voice, video, data } = multiplexer;
  const modulated = [voice, video].map(({ count, rate, turnOn, turnOff }) =>
    count > 0 ? (2 * count * rate ** 2 * turnOn * turnOff) / (turnOn + turnOff) ** 3 : 0,
  );
  const batched = data.rate * sum(data.sizes.map((share, n) => share * n * (n + 1)));
  return 1 + (sum(modulated) + batched) / (offeredRate(multiplexer) || 1);
}
