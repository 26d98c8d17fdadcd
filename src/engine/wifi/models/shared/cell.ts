import { sum } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../../network.js';
import { eifs } from '../../phy/airtime.js';
import { accessOf, largestTakeOf, type Access, type Sender, type Weighted } from './access.js';
import type { BackoffRule } from './backoff.js';

/** A network as the analytic models see it. */
export interface Cell {
  slot: number;
  /** Every transmit queue of every group, in the network's order. */
  contenders: Contender[];
  /** `members` are the indices of a station's contenders, the highest priority first. */
  groups: { count: number; members: number[] }[];
  /** One more than the largest `offset`. */
  zones: number;
}

/** One transmit queue of each station of a group. */
export interface Contender {
  group: StationGroup;
  groupIndex: number;
  queue: TransmitQueue;
  rule: BackoffRule;
  /** The slots by which its AIFS exceeds the cell's shortest. */
  offset: number;
  /** Frames a second offered to one such queue; infinite when it is saturated. */
  frameRate: number;
  /** Each flow's share of the frames. */
  flowShares: number[];
  /** The most frames that it takes into one access. */
  largestTake: number;
  /** The accesses that it makes when it takes `take` frames on average. Their weights sum to 1. */
  accesses(take: number): Weighted[];
}

/** Groups of no stations are left out. */
export function cellOf(network: Network, eifsTime = eifs(network.phy)): Cell {
  const groups = network.groups.filter(({ count }) => count > 0);
  const aifs = Math.min(...groups.flatMap(({ queues }) => queues.map((queue) => queue.aifs)));
  const collisionWait = aifs + (network.collisionWait === 'eifs' ? eifsTime - network.phy.difs : 0);
  const contenders = groups.flatMap((group, groupIndex) =>
    group.queues.map((queue) => contenderOf({ network, group, queue, aifs, collisionWait }, groupIndex)),
  );
  return {
    slot: network.phy.slot,
    contenders,
    groups: groups.map((group) => ({
      count: group.count,
      members: contenders.flatMap((contender, i) => (contender.group === group ? [i] : [])),
    })),
    zones: 1 + Math.max(...contenders.map(({ offset }) => offset)),
  };
}

export function meanPayloadBits({ payloads }: Flow): number {
  return sum(payloads.map(({ bits, probability }) => bits * probability));
}

export function flowsOf({ groups }: Network): Flow[] {
  return groups.flatMap(({ count, queues }) => (count > 0 ? queues.flatMap(({ flows }) => flows) : []));
}

function contenderOf(sender: Sender, groupIndex: number): Contender {
  const { network, group, queue } = sender;
  const rates = queue.flows.map(({ count, source }) => count * meanFrameRate(source));
  const flowShares = sharesOf(queue.flows, rates);
  return {
    group,
    groupIndex,
    queue,
    rule: { cwMin: queue.cwMin, cwMax: queue.cwMax, maxAttempts: network.maxAttempts },
    offset: Math.round((queue.aifs - sender.aifs) / network.phy.slot),
    frameRate: sum(rates),
    flowShares,
    ...accessesOf(sender, flowShares),
  };
}

/** Single frames keep their sizes. A queue that can send several at once is given frames of its mean size. */
function accessesOf(sender: Sender, flowShares: number[]): Pick<Contender, 'largestTake' | 'accesses'> {
  const { flows } = sender.queue;
  const meanBits = sum(flows.map((flow, i) => flowShares[i] * meanPayloadBits(flow)));
  const largestTake = largestTakeOf(sender, meanBits);
  if (largestTake === 1) {
    const singles = flows.flatMap(({ payloads }, flow) =>
      payloads.map(({ bits, probability }) => ({
        weight: flowShares[flow] * probability,
        flow,
        access: accessOf(sender, bits, 1),
      })),
    );
    return { largestTake, accesses: () => singles };
  }
  const known: Access[] = [];
  const ofTake = (take: number, weight: number): Weighted[] => {
    if (weight === 0) return [];
    const access = (known[take] ??= accessOf(sender, meanBits, take));
    return flowShares.map((share, flow) => ({ weight: weight * share, flow, access }));
  };
  // A fractional take mixes the two whole numbers around it.
  const accesses = (take: number): Weighted[] => {
    const fewer = Math.floor(take);
    return [...ofTake(fewer, fewer + 1 - take), ...ofTake(fewer + 1, take - fewer)];
  };
  return { largestTake, accesses };
}

/** Saturated flows share their queue by their number of copies, and so do flows that offer nothing. */
function sharesOf(flows: readonly Flow[], rates: readonly number[]): number[] {
  const total = sum(rates);
  const weights = total > 0 && total < Infinity ? rates : flows.map(({ count }) => count);
  return weights.map((weight) => weight / sum(weights));
}
