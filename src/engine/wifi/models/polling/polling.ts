// The model of batch service: each class of queues is a polling system. docs/polling.md derives it.
import { TOTAL, type CurveRequests } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import { delayLawFindings } from '../../../quality/delay-law.js';
import { DELAY_QUANTILES, type NetworkMeasurement, type NetworkMetric } from '../../metrics.js';
import type { Network } from '../../network.js';
import { withDoubts } from '../bianchi/doubts.js';
import { airtimeMeasurements } from '../shared/channel-results.js';
import {
  fairnessMeasurements,
  flowMeasurements,
  measured,
  NOTHING_DELIVERED,
  type Missing,
} from '../shared/flow-results.js';
import { asUnstable, valueOf } from '../unlimited/unstable-rows.js';
import { classesOf } from './classes.js';
import { delayLawOf, type Branch } from './delays.js';
import { doubtOf } from './doubts.js';
import { airtimeOf, flowsOf, type FlowOutcome } from './report.js';
import { solveClasses } from './solve.js';

/** These hardly depend on how long frames wait, so they carry no note. */
const UNDOUBTED = /^(attempt|energy|airtime|fairness)/;
/** From this loss on the throughput carries it too. */
const NOTABLE_LOSS = 0.02;
/** An infinite buffer is solved as a very long one, and is unstable if that overflows. */
const UNSTABLE_OVERFLOW = 1e-5;

/** The network must pass `pollingObjection`. */
export function solvePolling(
  network: Network,
  curves: CurveRequests = {},
): { measurements: NetworkMeasurement[]; warnings: string[] } {
  const solutions = solveClasses(classesOf(network));
  const chains = solutions.map(({ chain }) => chain);
  const order = network.groups.flatMap(({ queues }) => queues.flatMap(({ flows }) => flows.map(({ name }) => name)));
  const flows = solutions
    .flatMap((solution) => flowsOf(solution, chains, network.power))
    .sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  const means = flowMeasurements(flows);
  const delaysOf = (subject: string, delays: Branch[] | Missing): NetworkMeasurement[] =>
    delayMeasurements(subject, delays, valueOf(means, subject, 'loss'), curves);
  const rows = [
    ...means,
    ...flows.flatMap(({ name, delays }) => delaysOf(name, delays)),
    ...delaysOf(TOTAL, pooledDelays(flows)),
    ...airtimeMeasurements(airtimeOf(chains)),
    ...(curves.fairness ? fairnessMeasurements(network, means) : []),
  ];

  const doubt = doubtOf(solutions);
  const note = `The model may be far off here: ${doubt}. Check its delays and losses against the simulation.`;
  const loses = flows.some(({ name }) => valueOf(means, name, 'loss') > NOTABLE_LOSS);
  const metrics = (metric: NetworkMetric): boolean => (metric === 'throughput' ? loses : !UNDOUBTED.test(metric));
  const solved = withDoubts({ measurements: rows, warnings: [] }, doubt === undefined ? [] : [{ note, metrics }]);
  const unstable = flows
    .filter(({ overflow = 0, chain }) => overflow > UNSTABLE_OVERFLOW && !chain.setting.queueClass.expires)
    .flatMap(({ chain }) => chain.setting.queueClass.members.map(({ queue }) => queue))
    .filter(({ buffer }) => buffer === Infinity);
  return asUnstable(network, [...new Set(unstable)], solved);
}

function pooledDelays(flows: readonly FlowOutcome[]): Branch[] | Missing {
  const frames = flows.map(({ stations, servedRate, retryDrop = 0 }) => stations * servedRate * (1 - retryDrop));
  const pooled: Branch[] = [];
  for (const [i, { delays }] of flows.entries()) {
    if (delays === NOTHING_DELIVERED) continue;
    if (!Array.isArray(delays)) return delays;
    pooled.push(...delays.map((each) => ({ ...each, probability: (each.probability * frames[i]) / sum(frames) })));
  }
  return pooled.length > 0 ? pooled : NOTHING_DELIVERED;
}

function delayMeasurements(
  subject: string,
  delays: Branch[] | Missing,
  loss: number,
  curves: CurveRequests,
): NetworkMeasurement[] {
  const law = Array.isArray(delays) ? delayLawOf(delays) : delays;
  const of = (metric: NetworkMetric, read: 'tail' | 'quantile', at: number): NetworkMeasurement =>
    measured(subject, metric, 'note' in law ? law : law[read](at));
  return [
    ...DELAY_QUANTILES.map(({ metric, quantile }) => of(metric, 'quantile', quantile)),
    ...(curves.delayTail ?? []).map((at) => ({ ...of('delayTail', 'tail', at), at })),
    ...delayLawFindings(law, loss, curves).map((finding) => ({ subject, ...finding })),
  ];
}
