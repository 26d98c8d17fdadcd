// The project's own model. docs/refined.md derives it.
import { TOTAL, type CurveRequests } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import { DELAY_QUANTILES, type NetworkMeasurement, type NetworkMetric } from '../../metrics.js';
import type { Network } from '../../network.js';
import { airtimeMeasurements } from '../shared/channel-results.js';
import { flowMeasurements, measured, NOTHING_DELIVERED, type Missing } from '../shared/flow-results.js';
import { refinedCellOf } from './cell.js';
import { quantileOf, tailOf, type DelayDistribution } from './delay-distribution.js';
import { Report, type FlowOutcome } from './report.js';
import { solveCell } from './solve.js';
import { warningsOf } from './warnings.js';

/** The network must pass `refinedObjection`. `curves.delayTail` lists the delays at which that curve is wanted. */
export function solveRefined(
  network: Network,
  curves: CurveRequests = {},
): { measurements: NetworkMeasurement[]; warnings: string[] } {
  const cell = refinedCellOf(network);
  const solution = solveCell(cell);
  const report = new Report(cell, solution, network.power);
  const flows = cell.contenders.flatMap((_, index) => report.flowsOf(index));
  const tailDelays = curves.delayTail ?? [];
  const measurements = [
    ...flowMeasurements(flows),
    ...flows.flatMap(({ name, delays }) => delayMeasurements(name, delays, tailDelays)),
    ...delayMeasurements(TOTAL, pooledDelays(flows), tailDelays),
    ...airtimeMeasurements(report.airtime),
  ];
  return { measurements, warnings: warningsOf(cell, solution) };
}

function pooledDelays(flows: readonly FlowOutcome[]): DelayDistribution | Missing {
  const frames = flows.map(({ stations, servedRate, retryDrop }) => stations * servedRate * (1 - retryDrop));
  const pooled: DelayDistribution = [];
  for (const [i, { delays }] of flows.entries()) {
    if (delays === NOTHING_DELIVERED) continue;
    if (!Array.isArray(delays)) return delays;
    pooled.push(...delays.map((each) => ({ ...each, probability: (each.probability * frames[i]) / sum(frames) })));
  }
  return pooled.length > 0 ? pooled : NOTHING_DELIVERED;
}

function delayMeasurements(
  subject: string,
  delays: DelayDistribution | Missing,
  tailDelays: readonly number[],
): NetworkMeasurement[] {
  const of = (metric: NetworkMetric, read: (distribution: DelayDistribution) => number): NetworkMeasurement =>
    measured(subject, metric, Array.isArray(delays) ? read(delays) : delays);
  return [
    ...DELAY_QUANTILES.map(({ metric, quantile: share }) => of(metric, (each) => quantileOf(each, share))),
    ...tailDelays.map((at) => ({ ...of('delayTail', (each) => tailOf(each, at)), at })),
  ];
}
