// The metrics that a simulation gives only when a study names them.
import type { CurveRequests } from '../../measurement.js';
import { sum } from '../../numerics/matrices.js';
import { delayLawFindings, OF_ACCESS_DELAY } from '../../quality/delay-law.js';
import { jainIndex } from '../../quality/fairness.js';
import type { FlowWatch, SourceWatch } from '../../quality/flow-watch.js';
import { finding, type Finding, type Maybe } from '../../quality/metrics.js';
import { meanOf, watchFindings } from '../../quality/watch-findings.js';
import type { NetworkMetric } from '../metrics.js';
import type { StationGroup } from '../network.js';
import type { FlowTally } from './flow-tally.js';

type Value = Finding<NetworkMetric>;

interface WatchedFlow {
  watch: FlowWatch | undefined;
  saturated: boolean;
  owner: { group: StationGroup };
}

const NO_ARRIVALS = 'A saturated queue has no arrivals to measure from.';
const NEED_ARRIVALS: NetworkMetric[] = [
  'burstDelay',
  'burstMiss',
  'queueLengthAt',
  'delayAt',
  'stationDelay',
  'expiry',
];
const COUNT_FROM_HEAD: NetworkMetric[] = ['jitter', 'age', 'delayStd', 'delayPercentile', 'delayCdf', 'deadlineMiss'];

/** Of one flow, or of all for `total`. `tally` pools them. */
export function requestedValues(
  flows: WatchedFlow[],
  tally: FlowTally,
  isTotal: boolean,
  curves: CurveRequests,
): Value[] {
  const values = [...tallyValues(tally, curves), ...(flows[0].watch ? watchedValues(flows, isTotal, curves) : [])];
  if (!flows.some(({ saturated }) => saturated)) return values;
  return values.map((each) => {
    if (NEED_ARRIVALS.includes(each.metric)) return finding(each.metric, { note: NO_ARRIVALS }, each.at);
    return COUNT_FROM_HEAD.includes(each.metric) ? { note: OF_ACCESS_DELAY, ...each } : each;
  });
}

/** Frames that still wait at the end of the run have met no fate yet, and count nowhere. */
function tallyValues({ delivered, delays, overflowed, dropped, expired }: FlowTally, curves: CurveRequests): Value[] {
  const lost = overflowed + dropped + expired;
  const trials = lost + delivered;
  const law = delivered > 0 ? delays : { note: 'No frame was delivered.' };
  return [
    ...delayLawFindings(law, trials > 0 ? lost / trials : 0, curves).map((each) => {
      if (each.metric === 'deadlineMiss') return { ...each, trials };
      const isUnseen =
        each.metric === 'delayPercentile' && each.value !== null && (1 - (each.at ?? 0)) * delivered < 10;
      return isUnseen ? { ...each, note: 'Fewer than ten frames of a run lie beyond it, so it may be too low.' } : each;
    }),
    ...(curves.expiry ? [finding('expiry', meanOf(expired, trials, 'No frame arrived.'))] : []),
  ];
}

function watchedValues(flows: WatchedFlow[], isTotal: boolean, curves: CurveRequests): Value[] {
  const watches = flows.flatMap(({ watch }) => watch ?? []);
  const groups = [...new Set(flows.map(({ owner }) => owner.group))];
  const count = sum(groups.map((group) => group.count));
  const stations = groups.flatMap((group) => {
    const own = flows.flatMap(({ watch, owner }) => (watch && owner.group === group ? [watch.sources] : []));
    const size = group.accessPoint && !isTotal ? own[0].length : group.count;
    // A flow's sources are listed station by station.
    return Array.from({ length: size }, (_, i) =>
      own.flatMap((sources) => sources.slice((i * sources.length) / size, ((i + 1) * sources.length) / size)),
    );
  });
  const over = (sources: SourceWatch[], field: 'deliveredBits' | 'delivered' | 'lost' | 'delay'): number =>
    sum(sources.map((source) => source[field]));
  const throughputOf = (sources: SourceWatch[]): number =>
    over(sources, 'deliveredBits') / (watches[0].end - watches[0].start);
  const byStation = (metric: NetworkMetric, value: (sources: SourceWatch[]) => Maybe<number>): Value[] =>
    (isTotal ? [] : (curves[metric] ?? [])).flatMap((at) =>
      stations[at - 1] ? [finding(metric, value(stations[at - 1]), at)] : [],
    );
  const senders = stations.filter((sources) => sources.some(({ isSilent }) => !isSilent));
  return [
    ...watchFindings(watches, curves, { throughput: isTotal ? 1 : count, queueLength: count }),
    ...(curves.fairness ? [finding('fairness', jainIndex(senders.map(throughputOf)))] : []),
    ...byStation('stationThroughput', throughputOf),
    ...byStation('stationDelay', (sources) => meanOf(over(sources, 'delay'), over(sources, 'delivered'))),
    ...byStation('stationLoss', (sources) =>
      meanOf(over(sources, 'lost'), over(sources, 'lost') + over(sources, 'delivered'), 'No frame arrived.'),
    ),
  ];
}
