// The project's own model of cells that send one frame at a time. docs/refined.md derives it.
import { TOTAL, type CurveRequests } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import { delayLawFindings, type DelayLaw } from '../../../quality/delay-law.js';
import { DELAY_QUANTILES, type NetworkMeasurement } from '../../metrics.js';
import type { Network } from '../../network.js';
import { airtimeMeasurements } from '../shared/channel-results.js';
import {
  fairnessMeasurements,
  flowMeasurements,
  measured,
  NOTHING_DELIVERED,
  type Missing,
} from '../shared/flow-results.js';
import { withDoubts } from '../bianchi/doubts.js';
import { valueOf } from '../unlimited/unstable-rows.js';
import { refinedCellOf } from './cell.js';
import { delayLawOf, type DelayDistribution } from './delay-distribution.js';
import { doubtsOf } from './doubts.js';
import { Report, type FlowOutcome } from './report.js';
import { solveCell } from './solve.js';
import { warningsOf } from './warnings.js';

/** The network must pass `refinedObjection`, and its buffers be finite. */
export function solveRefined(
  network: Network,
  curves: CurveRequests = {},
): { measurements: NetworkMeasurement[]; warnings: string[] } {
  const cell = refinedCellOf(network);
  const solution = solveCell(cell);
  const report = new Report(cell, solution, network.power);
  const flows = cell.contenders.flatMap((_, index) => report.flowsOf(index));
  const means = flowMeasurements(flows);
  const rowsOf = (subject: string, delays: DelayDistribution | Missing): NetworkMeasurement[] =>
    delayMeasurements(
      subject,
      Array.isArray(delays) ? delayLawOf(delays) : delays,
      valueOf(means, subject, 'loss'),
      curves,
    );
  const ofFlows = flows.flatMap(({ name, delays }) => rowsOf(name, delays));
  const measurements = [
    ...means,
    ...ofFlows,
    ...(flows.length === 1 ? ofFlows.map((row) => ({ ...row, subject: TOTAL })) : rowsOf(TOTAL, pooledDelays(flows))),
    ...airtimeMeasurements(report.airtime),
    ...(curves.fairness ? fairnessMeasurements(network, means) : []),
  ];
  return withDoubts({ measurements, warnings: warningsOf(cell, solution) }, doubtsOf(cell, solution));
}

function pooledDelays(flows: readonly FlowOutcome[]): DelayDistribution | Missing {
  const frames = flows.map(({ stations, servedRate, retryDrop }) => stations * servedRate * (1 - retryDrop));
  const pooled: DelayDistribution = [];
  for (const [i, { delays }] of flows.entries()) {
    if (delays === NOTHING_DELIVERED) continue;
    if (!Array.isArray(delays)) return delays;
    const share = frames[i] / sum(frames);
    for (const { probability, mean, variance, floor } of delays)
      pooled.push({ probability: probability * share, mean, variance, floor });
  }
  return pooled.length > 0 ? pooled : NOTHING_DELIVERED;
}

function delayMeasurements(
  subject: string,
  law: DelayLaw | Missing,
  loss: number,
  curves: CurveRequests,
): NetworkMeasurement[] {
  const read = (what: 'tail' | 'quantile', at: number): number | Missing => ('note' in law ? law : law[what](at));
  return [
    ...DELAY_QUANTILES.map(({ metric, quantile }) => measured(subject, metric, read('quantile', quantile))),
    ...(curves.delayTail ?? []).map((at) => ({ ...measured(subject, 'delayTail', read('tail', at)), at })),
    ...delayLawFindings(law, loss, curves).map((finding) => ({ subject, ...finding })),
  ];
}
