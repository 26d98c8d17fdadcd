// The model of batch service: each class of queues is a polling system. docs/polling.md derives it.
import { TOTAL, type CurveRequests } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import { delayLawFindings } from '../../../quality/delay-law.js';
import { DELAY_QUANTILES, type NetworkMeasurement, type NetworkMetric } from '../../metrics.js';
import type { Network } from '../../network.js';
import { flowsOfGroup } from '../../topology.js';
import { withDoubts, type Doubt } from '../bianchi/doubts.js';
import { airtimeMeasurements } from '../shared/channel-results.js';
import {
  fairnessMeasurements,
  flowMeasurements,
  measured,
  NOTHING_DELIVERED,
  type Missing,
} from '../shared/flow-results.js';
import { asUnstable, valueOf } from '../unlimited/unstable-rows.js';
import type { Chain } from './chain.js';
import { branchesOf, delayLawOf, type Branch } from './delays.js';
import { solveLinks } from './links.js';
import type { FlowOutcome } from './report.js';
import { airtimeOf, energyOf } from './usage.js';

/** These hardly depend on how long frames wait, so they carry no note. */
const UNDOUBTED = /^(attempt|energy|airtime|fairness)/;
/** From this loss on the throughput carries it too, as it does when a flow is saturated. */
const NOTABLE_LOSS = 0.02;
/** An infinite buffer is solved as a very long one, and is unstable if that overflows. */
const UNSTABLE_OVERFLOW = 1e-5;

/** The network must pass `pollingObjection`. */
export function solvePolling(
  network: Network,
  curves: CurveRequests = {},
): { measurements: NetworkMeasurement[]; warnings: string[] } {
  const { links, outcomes, doubt, neighbours } = solveLinks(network);
  const flows = network.groups.flatMap((group) =>
    flowsOfGroup(group).flatMap(({ name }) => {
      const flow = outcomes.get(name);
      return flow ? { ...flow, values: { ...flow.values, ...energyOf(group, links, network.power) } } : [];
    }),
  );
  const means = flowMeasurements(flows);
  const delaysOf = (subject: string, delays: Branch[] | Missing): NetworkMeasurement[] =>
    delayMeasurements(subject, delays, valueOf(means, subject, 'loss'), curves);
  const rows = [
    ...means,
    ...flows.flatMap((flow) => delaysOf(flow.name, branchesOfFlow(flow))),
    ...delaysOf(TOTAL, pooledDelays(flows)),
    ...airtimeOfLinks(network, links),
    ...(curves.fairness ? fairnessMeasurements(network, means) : []),
  ];

  const loses = flows.some(
    ({ name, offeredRate }) => offeredRate === Infinity || valueOf(means, name, 'loss') > NOTABLE_LOSS,
  );
  const metrics = (metric: NetworkMetric): boolean => (metric === 'throughput' ? loses : !UNDOUBTED.test(metric));
  const doubts: Doubt[] = doubt === undefined ? [] : [{ note: noteOf('here', doubt), metrics }];
  if (neighbours.length > 0) {
    const reason = 'it sees a flow with several links as if that waited for each of them';
    doubts.push({
      note: noteOf(`for \`${neighbours.join('`, `')}\``, reason),
      subjects: [...neighbours, TOTAL],
      metrics,
    });
  }
  const solved = withDoubts({ measurements: rows, warnings: [] }, doubts);
  const overflowing = flows.filter(({ overflow = 0, expires }) => overflow > UNSTABLE_OVERFLOW && !expires);
  const unstable = network.groups
    .flatMap(({ queues }) => queues)
    .filter(
      (queue) =>
        queue.buffer === Infinity && queue.flows.some(({ name }) => overflowing.some((flow) => flow.name === name)),
    );
  return asUnstable(network, unstable, solved);
}

function noteOf(where: string, reason: string): string {
  return `The model may be far off ${where}: ${reason}. Check its delays and losses against the simulation.`;
}

/** The total is the mean over the links. */
function airtimeOfLinks(network: Network, links: readonly Chain[][]): NetworkMeasurement[] {
  const tables = links.map((chains) => airtimeMeasurements(airtimeOf(chains)));
  return [
    ...tables[0].map((row, i) => ({ ...row, value: sum(tables.map((rows) => rows[i].value ?? 0)) / links.length })),
    ...(network.links ?? []).flatMap(({ name }, link) => tables[link].map((row) => ({ ...row, subject: name }))),
  ];
}

function branchesOfFlow({ paths, values: { delay = NOTHING_DELIVERED } }: FlowOutcome): Branch[] | Missing {
  if (typeof delay !== 'number') return delay;
  return paths.length > 0 ? branchesOf(paths, delay) : NOTHING_DELIVERED;
}

function pooledDelays(flows: readonly FlowOutcome[]): Branch[] | Missing {
  const frames = flows.map(({ stations, servedRate, retryDrop = 0 }) => stations * servedRate * (1 - retryDrop));
  const pooled: Branch[] = [];
  for (const [i, delays] of flows.map(branchesOfFlow).entries()) {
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
