// Mo's CSMA graph as a model of networks, averaged over their layouts.
import { TOTAL } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { NetworkMeasurement } from '../../metrics.js';
import type { Flow, Network } from '../../network.js';
import { Layout } from '../../space/layout.js';
import { isRandom } from '../../space/placement.js';
import { allGroups, flowsOfGroup } from '../../topology.js';
import { meanPayloadBits } from '../shared/cell.js';
import { measured, SATURATED, type Missing } from '../shared/flow-results.js';
import type { Solution } from '../shared/solution.js';
import { doubtOf } from './doubts.js';
import { solveLayout, type SolvedLayout } from './solve-layout.js';

/** The layouts are those of the first runs of a simulation with the default seed. */
export const LAYOUT_SEED = 1;
const LAYOUTS = { least: 4, most: 20 };
/** Pairs of senders in all layouts together, to which the work is proportional. */
const PAIRS = 1500;

/** Of one flow at all of its stations, a second. */
interface Rates {
  bits: number;
  attempts: number;
  collisions: number;
}

export function layoutCount(network: Network): number {
  const varies = network.pathLoss?.shadowing || allGroups(network).some(({ at }) => at && isRandom(at));
  const senders = sum(network.groups.map(({ count }) => count));
  return varies ? Math.max(LAYOUTS.least, Math.min(LAYOUTS.most, Math.floor((2 * PAIRS) / senders ** 2))) : 1;
}

export function solveCsmaGraph(network: Network, count = layoutCount(network)): Solution {
  const flows = network.groups
    .filter((group) => group.count > 0)
    .flatMap((group) => flowsOfGroup(group).map((flow) => ({ flow, stations: group.count })));
  const layouts = Array.from({ length: count }, (_, run) => solveLayout(new Layout(network, LAYOUT_SEED, run)));
  const rates = flows.map(({ flow }) => layouts.map((layout) => ratesOf(flow, layout)));
  const offered = flows.map(({ flow, stations }) => {
    return stations * flow.count * meanFrameRate(flow.source) * meanPayloadBits(flow);
  });
  const doubts = flows.map(({ flow }, i) =>
    doubtOf(
      flow,
      layouts,
      rates[i].map(({ bits }) => bits),
    ),
  );
  const totals = layouts.map((_, run) => summed(rates.map((each) => each[run])));
  // The total is in doubt when the flows that are carry a good part of it.
  const doubted = summed(rates.flatMap((each, i) => (doubts[i] ? each : []))).bits >= 0.1 * summed(totals).bits;
  const warnings = [...new Set(doubts.flatMap((doubt) => doubt ?? []))];
  return {
    measurements: [
      ...flows.flatMap(({ flow, stations }, i) => rowsOf(flow.name, rates[i], offered[i], stations, doubts[i])),
      ...rowsOf(TOTAL, totals, sum(offered), 1, doubted ? warnings[0] : undefined),
    ],
    warnings,
    residual: Math.max(...layouts.map(({ residual }) => residual)),
  };
}

function ratesOf(flow: Flow, { senders }: SolvedLayout): Rates {
  return summed(
    senders.flatMap(({ state, rate, collisions }) =>
      state.activity.routes.map(({ route, share, deliveredFrames }, i) => {
        const own = state.sender.frameRate > 0 ? route.flows.find((each) => each.flow === flow) : undefined;
        const attempts = (rate * share * (own?.share ?? 0)) / route.share;
        // The last step of the fixed point may leave it a little above its arrivals.
        const kept = Math.min(1, state.sender.frameRate / (rate * state.activity.departures) || 1);
        const bits = kept * attempts * deliveredFrames * meanPayloadBits(flow);
        return { bits, attempts, collisions: attempts * collisions[i] };
      }),
    ),
  );
}

function summed(all: Rates[]): Rates {
  const total = (key: keyof Rates): number => sum(all.map((each) => each[key]));
  return { bits: total('bits'), attempts: total('attempts'), collisions: total('collisions') };
}

function rowsOf(
  subject: string,
  rates: Rates[],
  offered: number,
  stations: number,
  note?: string,
): NetworkMeasurement[] {
  const sending = rates.filter(({ attempts }) => attempts > 0);
  const collision: number | Missing =
    sending.length > 0
      ? sum(sending.map(({ collisions, attempts }) => collisions / attempts)) / sending.length
      : { note: 'No frame is sent.' };
  return [
    { ...(note && { note }), ...measured(subject, 'throughput', summed(rates).bits / rates.length / stations) },
    measured(subject, 'offered', offered < Infinity ? offered / stations : SATURATED),
    { ...(note && { note }), ...measured(subject, 'collision', collision) },
  ];
}
