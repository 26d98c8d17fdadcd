// Mollaei Gharehajlu, Zokaei and Darmani, "Statistical Analysis of Different Traffic Types Effect on QoS of Wireless
// Ad Hoc Networks".
import type { CurveRequests } from '../../../measurement.js';
import { bisect } from '../../../numerics/bisection.js';
import { sum } from '../../../numerics/matrices.js';
import { delayLawFindings } from '../../../quality/delay-law.js';
import type { NetworkMeasurement, NetworkMetric } from '../../metrics.js';
import type { Network } from '../../network.js';
import { contestedIn, decouplingDoubts } from '../bianchi/decoupling.js';
import { withDoubts } from '../bianchi/doubts.js';
import { attemptRate } from '../shared/backoff.js';
import { cellOf, meanPayloadBits } from '../shared/cell.js';
import { flowResultsOf, splitAmongFlows } from '../shared/channel-results.js';
import type { Channel, QueueState } from '../shared/channel.js';
import { failureProbability, type Occupancy } from '../shared/contention.js';
import { effectiveBandwidth, effectiveCapacity, type OnOffServer } from './effective-bandwidth.js';
import { solveEquilibrium } from '../shared/equilibrium.js';
import {
  flowMeasurements,
  measured,
  NOTHING_DELIVERED,
  SATURATED,
  weightedByFrames,
  type FlowResult,
  type Missing,
} from '../shared/flow-results.js';
import { meanOver, meanTime } from '../shared/service.js';
import type { Solution } from '../shared/solution.js';

/** One transmit queue as a fluid server under its traffic. */
interface Station {
  state: QueueState;
  server: OnOffServer;
  /** γ, the probability that it holds a frame. */
  utilization: number;
  /** u* and u*·Γ(u*). */
  decay: { perBit: number; perSecond: number } | Missing;
}

const UNSTABLE: Missing = { note: 'The queue is unstable: frames arrive faster than they are served.' };
const TOO_LARGE: Missing = { note: 'The effective bandwidth is too large to represent.' };

/** Each access must carry one frame, and no flow may be a trace. */
export function solveEffectiveCapacity(network: Network, curves: CurveRequests = {}): Solution {
  const { channel, stations, residual } = solveStations(network);
  const servedRates = stations.map(({ utilization, state }) => utilization / meanTime(state.services));
  const byQueue = flowResultsOf(channel, splitAmongFlows(channel, servedRates));
  const entries = stations.flatMap((station, i) => byQueue[i].map((flow) => ({ station, flow })));
  const flows = entries.map(({ flow }) => flow);
  const tails = (curves.delayTail ?? []).flatMap((at) =>
    weightedByFrames(
      'delayTail',
      flows,
      entries.map(({ station }) => delayTail(station, at)),
    ).map((row) => ({ ...row, at })),
  );
  const unstable = entries.filter(({ station }) => station.decay === UNSTABLE).map(({ flow }) => `\`${flow.name}\``);
  const solution: Solution = {
    measurements: [
      ...flowMeasurements(flows).filter(({ metric }) => metric !== 'loss'),
      ...entries.flatMap(({ station, flow }) => exponentMeasurements(station, flow.name, curves)),
      ...tails,
      ...entries.flatMap(({ station, flow }) => lawMeasurements(station, flow, curves)),
    ],
    warnings:
      unstable.length > 0
        ? [`The load of ${unstable.join(', ')} is more than is served, so there is no delay tail.`]
        : [],
    residual,
  };
  return withDoubts(solution, decouplingDoubts(contestedIn(channel)));
}

/** The exponent u* of each queue that has one, per bit. */
export function qosExponents(network: Network): number[] {
  return solveStations(network).stations.flatMap(({ decay }) => ('perBit' in decay ? [decay.perBit] : []));
}

function solveStations(network: Network): { channel: Channel; stations: Station[]; residual: number } {
  const { channel, residual } = solveEquilibrium(cellOf(network), ({ queues }) => queues.map(unsaturatedChain), 'idle');
  return { channel, stations: channel.queues.map(stationOf), residual };
}

function utilizationOf({ contender, services }: QueueState): number {
  return Math.min(1, contender.frameRate * meanTime(services));
}

/**
 * Their backoff chain, (11) to (13), by the slots that one frame takes. A station that is left empty waits in `qEmpty`;
 * a frame that then finds the channel idle is sent at once from `FirstArrival`, and backs off only if that fails.
 * The result is the chain's τ as a share of a saturated station's.
 */
function unsaturatedChain(state: QueueState): Occupancy {
  const { contender, services, view } = state;
  const leftEmpty = 1 - utilizationOf(state);
  const sentAtOnce = leftEmpty * view.empty;
  const failure = meanOver(services, ({ access }) => failureProbability(view.collision, access.error));
  const backsOff = 1 - sentAtOnce * (1 - failure);
  const saturated = {
    attempts: meanOver(services, ({ backoff }) => backoff.attempts),
    slots: meanOver(services, ({ backoff }) => backoff.slots),
  };
  const arrivalInSlot = Math.abs(Math.expm1(-contender.frameRate * view.slotTime));
  const attempt = attemptRate({
    attempts: sentAtOnce + backsOff * saturated.attempts,
    slots: backsOff * saturated.slots + leftEmpty / arrivalInSlot,
  });
  return { busy: Math.min(1, attempt / attemptRate(saturated)), take: 1 };
}

/** The server is on while it sends payload, and off for the rest of the service time: all stages and all overheads. */
function stationOf(state: QueueState): Station {
  const { queue, flowShares, frameRate } = state.contender;
  const bits = sum(queue.flows.map((flow, i) => flowShares[i] * meanPayloadBits(flow)));
  // A dropped frame leaves the queue with no time on, which raises the rate above the PHY's when drops are common.
  const onTime = meanOver(state.services, ({ delivered, access }) => delivered * access.payloadTime);
  const server = { rate: bits / onTime, toOn: 1 / (meanTime(state.services) - onTime), toOff: 1 / onTime };
  const utilization = utilizationOf(state);
  const station = { state, server, utilization };
  if (frameRate === Infinity) return { ...station, decay: SATURATED };
  if (frameRate === 0) return { ...station, decay: NOTHING_DELIVERED };
  if (utilization > 1 - 1e-8) return { ...station, decay: UNSTABLE };
  const perBit = crossing((u) => effectiveBandwidth(queue.flows, u) / effectiveCapacity(server, u), 1 / bits);
  return { ...station, decay: { perBit, perSecond: perBit * effectiveCapacity(server, perBit) } };
}

/** Where a ratio that rises with u, from below 1 at u = 0, reaches 1. */
function crossing(ratio: (u: number) => number, guess: number): number {
  let [low, high] = [guess, guess];
  while (ratio(low) >= 1) [low, high] = [low / 4, low];
  while (ratio(high) < 1) [low, high] = [high, high * 4];
  return bisect((u) => ratio(u) < 1, { low, high }, { relativeWidth: 1e-12 }).low;
}

/** Their (9). */
function delayTail({ utilization, decay }: Station, delay: number): number | Missing {
  return 'perSecond' in decay ? utilization * Math.exp(-decay.perSecond * delay) : decay;
}

/** What follows from the tail (9), which has an atom at 0. */
function lawMeasurements(
  station: Station,
  { name, retryDrop = 0 }: FlowResult,
  curves: CurveRequests,
): NetworkMeasurement[] {
  const { utilization, decay } = station;
  const law =
    'perSecond' in decay
      ? {
          tail: (delay: number) => delayTail(station, delay),
          quantile: (share: number) => Math.max(0, Math.log(utilization / (1 - share))) / decay.perSecond,
          deviation: () => Math.sqrt(utilization * (2 - utilization)) / decay.perSecond,
        }
      : decay;
  return delayLawFindings(law, retryDrop, curves).map((finding) => ({ subject: name, ...finding }));
}

/** These describe a queue, so its flows share them and there is no total. */
function exponentMeasurements(
  { state, server, utilization, decay }: Station,
  subject: string,
  curves: CurveRequests,
): NetworkMeasurement[] {
  const { queue, frameRate } = state.contender;
  const bandwidth = (u: number): number | Missing => {
    const value = effectiveBandwidth(queue.flows, u);
    return value < Infinity ? value : frameRate < Infinity ? TOO_LARGE : SATURATED;
  };
  const curve = (metric: NetworkMetric, value: (u: number) => number | Missing): NetworkMeasurement[] =>
    (curves[metric] ?? []).map((at) => ({ ...measured(subject, metric, value(at)), at }));
  return [
    measured(subject, 'utilization', utilization),
    measured(subject, 'qosExponent', 'perBit' in decay ? decay.perBit : decay),
    measured(subject, 'delayExponent', 'perSecond' in decay ? decay.perSecond : decay),
    ...curve('effectiveBandwidth', bandwidth),
    ...curve('effectiveCapacity', (u) => effectiveCapacity(server, u)),
  ];
}
