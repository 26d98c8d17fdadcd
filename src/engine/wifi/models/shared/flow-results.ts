import { TOTAL } from '../../../measurement.js';
import { byName } from '../../../metric.js';
import { sum } from '../../../numerics/matrices.js';
import { jainIndex } from '../../../quality/fairness.js';
import { NETWORK_METRICS, type ByMetric, type NetworkMeasurement, type NetworkMetric } from '../../metrics.js';
import type { Flow, Network } from '../../network.js';

/** What a model found for one flow. Rates are per second at one station, all copies of the flow together. */
export interface FlowResult {
  name: string;
  stations: number;
  meanPayloadBits: number;
  /** Frames; infinite for a saturated flow. */
  offeredRate: number;
  /** Frames that enter service. */
  servedRate: number;
  attemptRate: number;
  /** The share of the served frames that use up their attempts. Absent for a model with no retry limit. */
  retryDrop?: number;
  /** The share of the offered frames that find no room. Absent for a saturated flow, or a model with no buffer limit. */
  overflow?: number;
  /** Further metrics by name. */
  values: ByMetric<number | Missing>;
}

/** A value that does not exist. */
export interface Missing {
  note: string;
}

export const SATURATED: Missing = { note: 'A saturated queue has no arrivals to measure from.' };
export const NOTHING_DELIVERED: Missing = { note: 'No frame is delivered.' };

const served = (flow: FlowResult): number => flow.servedRate;
const offered = (flow: FlowResult): number => (flow.offeredRate < Infinity ? flow.offeredRate : flow.servedRate);
const delivered = (flow: FlowResult): number => flow.servedRate * (1 - (flow.retryDrop ?? 0));
const attempted = (flow: FlowResult): number => flow.attemptRate;

const FRAME_RATES = { offered, served, attempted, delivered };

/** The measurements of each flow and of `total`, whose rates are sums and whose other values are weighted by frames. */
export function flowMeasurements(flows: readonly FlowResult[]): NetworkMeasurement[] {
  const tables = flows.map(tableOf);
  const metrics = [...new Set(tables.flatMap((table) => byName(table).map(([metric]) => metric)))];
  return metrics.flatMap((metric) =>
    weightedByFrames(
      metric,
      flows,
      tables.map((table) => table[metric]),
    ),
  );
}

/** One metric of each flow that has it, and its total if all do. */
export function weightedByFrames(
  metric: NetworkMetric,
  flows: readonly FlowResult[],
  values: readonly (number | Missing | undefined)[],
): NetworkMeasurement[] {
  const rows = values.flatMap((value, i) => (value === undefined ? [] : [measured(flows[i].name, metric, value)]));
  return values.every((value) => value !== undefined)
    ? [...rows, measured(TOTAL, metric, totalOf(metric, flows, values))]
    : rows;
}

/** A model gives the stations of a group equal shares, so only the whole cell can be unfair. */
export function fairnessMeasurements({ groups }: Network, rows: readonly NetworkMeasurement[]): NetworkMeasurement[] {
  const throughputOf = ({ name }: Flow): number =>
    rows.find(({ subject, metric }) => subject === name && metric === 'throughput')?.value ?? 0;
  const senders = groups
    .map(({ count, queues }) => ({ count, flows: queues.flatMap(({ flows }) => flows) }))
    .filter(({ count, flows }) => count > 0 && flows.length > 0);
  const throughputs = senders.map(({ flows }) => sum(flows.map(throughputOf)));
  const counts = senders.map(({ count }) => count);
  return [
    ...senders.flatMap(({ flows }) =>
      flows.map((flow) => measured(flow.name, 'fairness', jainIndex([throughputOf(flow)]))),
    ),
    measured(TOTAL, 'fairness', jainIndex(throughputs, counts)),
  ];
}

export function measured(subject: string, metric: NetworkMetric, value: number | Missing): NetworkMeasurement {
  return typeof value === 'number' ? { subject, metric, value } : { subject, metric, value: null, note: value.note };
}

function tableOf(flow: FlowResult): ByMetric<number | Missing> {
  const { meanPayloadBits, offeredRate, retryDrop, overflow = 0 } = flow;
  const saturated = offeredRate === Infinity;
  return {
    throughput: delivered(flow) * meanPayloadBits,
    offered: saturated ? SATURATED : offeredRate * meanPayloadBits,
    loss: overflow + (1 - overflow) * (retryDrop ?? 0),
    overflow: saturated ? SATURATED : flow.overflow,
    retryDrop,
    ...flow.values,
  };
}

function totalOf(
  metric: NetworkMetric,
  flows: readonly FlowResult[],
  values: readonly (number | Missing)[],
): number | Missing {
  const { total: over = 'delivered' } = NETWORK_METRICS[metric];
  const isSum = over === 'sum';
  const byFrames = flows.map((flow) => flow.stations * (isSum ? 1 : FRAME_RATES[over](flow)));
  const weights = sum(byFrames) === 0 ? flows.map(({ stations }) => stations) : byFrames;
  let total = 0;
  for (const [i, value] of values.entries()) {
    if (typeof value === 'number') total += weights[i] * value;
    else if (weights[i] > 0) return value;
  }
  return isSum ? total : total / sum(weights);
}
