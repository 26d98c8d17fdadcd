// The metrics of the flows, and the use of the medium, from the solved chains.
import { sum } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { ByMetric } from '../../metrics.js';
import type { RadioPower, StationGroup } from '../../network.js';
import { meanPayloadBits } from '../shared/cell.js';
import type { Airtime } from '../shared/channel-results.js';
import { NOTHING_DELIVERED, SATURATED, type FlowResult, type Missing } from '../shared/flow-results.js';
import type { Chain } from './chain.js';
import { branchesOf, pathsOf, type Branch } from './delays.js';
import { delaysByKind } from './receivers.js';
import type { ClassSolution } from './solve.js';
import { overKinds, type Tally } from './tally.js';

export interface FlowOutcome extends FlowResult {
  chain: Chain;
  delays: Branch[] | Missing;
}

/** A queue that delivers fewer frames a second is starved or silent: its delays mean nothing. */
const FEWEST_DELIVERIES = 1e-4;
const ROUNDING = 1e-9;

export function flowsOf({ chain, limit }: ClassSolution, chains: readonly Chain[], power: RadioPower): FlowOutcome[] {
  const { tally, setting } = chain;
  const { members, kinds, radios, saturated, shared } = setting.queueClass;
  const paths = saturated ? [] : pathsOf(chain);
  const delays = delaysByKind(chain);
  const attempts = tally.exchanges + tally.colliders;
  return members.flatMap(({ group, queue }) => {
    const energy = energyOf(group, chains, power);
    return queue.flows.flatMap((flow, index) => {
      const k = shared ? kinds.findIndex(({ stream }) => stream.flows[0] === flow) : 0;
      if (k < 0) return [];
      const own = tally.kinds[k];
      const share = shared ? 1 : kinds[0].stream.flowShares[index];
      const offeredRate = flow.count * meanFrameRate(flow.source);
      const refused = own.offered > 0 ? 1 - own.accepted / own.offered : 0;
      const overflow = refused > ROUNDING ? (refused * limit.overflow) / (1 + refused * (limit.overflow - 1)) : 0;
      const left = own.delivered + own.dropped;
      const delivers = offeredRate > 0 && own.delivered > FEWEST_DELIVERIES;
      const delay = limit.area * delays[k];
      const accessDelay = Math.min(
        saturated ? Infinity : delay,
        tally.headArea / (overKinds(tally, 'delivered') + overKinds(tally, 'dropped')),
      );
      const ifDelivered = (value: number): number | Missing => (delivers ? value : NOTHING_DELIVERED);
      const ifArriving = (value: number): number | Missing => (saturated ? SATURATED : ifDelivered(value));
      const attemptRate =
        attempts > 0 && tally.exchanges > 0
          ? (share * own.exchanges * attempts) / tally.exchanges / radios
          : attempts / radios;
      return {
        chain,
        name: flow.name,
        stations: group.count,
        meanPayloadBits: meanPayloadBits(flow),
        offeredRate,
        servedRate: saturated ? (share * left) / radios : offeredRate * (1 - overflow),
        attemptRate,
        retryDrop: left > 0 ? Math.min(1, own.dropped / left) : 0,
        overflow: saturated ? undefined : overflow,
        delays: saturated ? SATURATED : delivers && paths.length > 0 ? branchesOf(paths, delay) : NOTHING_DELIVERED,
        values: {
          delay: ifArriving(delay),
          accessDelay: ifDelivered(accessDelay),
          queueDelay: ifArriving(delay - accessDelay),
          queueLength: saturated ? SATURATED : offeredRate * (1 - overflow) * (delay || 0),
          collision: attempts > 0 ? tally.colliders / attempts : 0,
          attempt: attemptRate / tally.slots,
          ...(group.aggregation && { aggregateSize: ifDelivered(own.framesSent / own.exchanges) }),
          ...energy,
        },
      };
    });
  });
}

/** A collision between classes is in the chains of both. */
function collisionShare(chains: readonly Chain[]): number {
  return sum(chains.map(({ tally }) => tally.collisionTime + tally.sharedCollisionTime / 2));
}

export function airtimeOf(chains: readonly Chain[]): Airtime {
  const payloadOf = (key: 'delivered' | 'framesSent'): number =>
    sum(
      chains.flatMap(({ tally, setting: { queueClass } }) =>
        queueClass.kinds.map(
          ({ stream }, k) => (tally.kinds[k][key] * stream.meanBits) / queueClass.members[0].group.phy.dataRate,
        ),
      ),
    );
  const [payload, sent] = [payloadOf('delivered'), payloadOf('framesSent')];
  const successes = sum(chains.map(({ tally }) => tally.successTime));
  const collisions = collisionShare(chains);
  // The classes count down side by side in the silence.
  const silence = Math.max(1e-12, 1 - successes - collisions);
  const unused = chains.reduce((all, { tally }) => all * Math.max(0, 1 - tally.backoffTime / silence), 1);
  const saturated = chains.some(({ setting }) => setting.queueClass.saturated);
  return {
    airtimePayload: payload,
    airtimeHeaders: successes - sent,
    airtimeBackoff: silence * (saturated ? 1 : 1 - unused),
    airtimeCollisions: collisions + sent - payload,
  };
}

/** The flows of a station share its radio, so each has the station's energy for a frame of any of them. */
function energyOf(group: StationGroup, chains: readonly Chain[], power: RadioPower): ByMetric<number | Missing> {
  const own = chains.filter(({ setting }) => setting.queueClass.members.some((member) => member.group === group));
  const each = (value: (tally: Tally) => number): number =>
    sum(own.map(({ tally, setting }) => value(tally) / setting.queueClass.radios));
  const { aifs, timeout, slot } = chains[0].setting.queueClass.timing;
  const collisions = sum(chains.map(({ tally }) => tally.periods - tally.accesses));
  const onAir = Math.min(
    1,
    sum(chains.map(({ tally }) => tally.sent + tally.received)) +
      Math.max(0, collisionShare(chains) - collisions * aifs),
  );
  const [sent, received, collided] = [each((t) => t.sent), each((t) => t.received), each((t) => t.collisionSent)];
  const overheard = Math.max(0, onAir - sent - received - collided);
  const byState = {
    energyTransmit: power.transmit * (sent + collided),
    energyReceive: power.receive * received,
    energyOverhear: power.overhear * overheard,
    energyIdle: power.idle * (1 - onAir),
  };
  const energy = sum(Object.values(byState));
  const holding = each((t) => t.successTime - t.accesses * aifs);
  const empty = own.reduce(
    (all, { tally, setting }) => all * Math.max(0, 1 - tally.busyRadioTime / setting.queueClass.radios),
    1,
  );
  const heard = Math.min(1, overheard / Math.max(1e-12, 1 - holding - collided));
  const energySuccess = power.transmit * sent + power.receive * received + power.idle * (holding - sent - received);
  const energyCollision = power.transmit * collided + power.idle * each((t) => t.colliders) * timeout * slot;
  const waiting = Math.max(0, energy - energySuccess - energyCollision);
  // The smaller of the two is found by itself. A station with a frame hears the medium but for its backoff.
  const backingOff = Math.max(0, 1 - empty - holding - collided);
  const counting = Math.min(backingOff, each((t) => (t.accesses + t.colliders) * aifs) + each((t) => t.backoffTime));
  const inBackoff = power.idle * counting + power.overhear * (backingOff - counting);
  const whileEmpty = empty * (power.overhear * heard + power.idle * (1 - heard));
  const energyEmpty = Math.max(0, Math.min(waiting, empty < backingOff ? whileEmpty : waiting - inBackoff));
  const watts = {
    energy,
    energySuccess,
    energyCollision,
    energyBackoff: waiting - energyEmpty,
    energyEmpty,
    ...byState,
  };
  const delivered = each((tally) => overKinds(tally, 'delivered'));
  return Object.fromEntries(
    Object.entries(watts).map(([metric, value]) => [
      metric,
      delivered > FEWEST_DELIVERIES ? value / delivered : NOTHING_DELIVERED,
    ]),
  );
}
