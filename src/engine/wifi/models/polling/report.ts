// The metrics of the flows, from the solved chain of their class.
import { meanFrameRate } from '../../../traffic/source.js';
import { meanPayloadBits } from '../shared/cell.js';
import { NOTHING_DELIVERED, SATURATED, type FlowResult, type Missing } from '../shared/flow-results.js';
import type { ClassSolution } from './class-solution.js';
import { pathsOf, type Path } from './delays.js';
import { delaysByKind } from './receivers.js';
import { deliveredSlotsShare } from './retries.js';
import { overKinds } from './tally.js';

export interface FlowOutcome extends FlowResult {
  /** The ways that its frames take, which give the shape of the delay's distribution. */
  paths: Path[];
  /** Whether its buffer stands for a lifetime. */
  expires: boolean;
  /** The mean length of a frame's own exchange, and the share of the frames that cannot go at once. */
  sending: number;
  blocked: number;
  /** The share of the time for which its class holds the medium or backs off. */
  occupancy: number;
}

/** A queue that delivers fewer frames a second is starved or silent: its delays mean nothing. */
export const FEWEST_DELIVERIES = 1e-4;
const ROUNDING = 1e-9;

export function flowsOf({ chain, limit, regimes = [{ share: 1, chain }] }: ClassSolution): FlowOutcome[] {
  const { tally, setting } = chain;
  const { members, kinds, radios, saturated, shared, expires, rule } = setting.queueClass;
  const paths = saturated
    ? []
    : regimes.flatMap(({ share, chain }) => pathsOf(chain).map((path) => ({ ...path, frames: share * path.frames })));
  const delays = delaysByKind(chain);
  const attempts = tally.exchanges + tally.colliders;
  return members.flatMap(({ group, queue }) => {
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
      const retryDrop = left > 0 ? Math.min(1, Math.max(0, own.dropped) / left) : 0;
      const sojourn = limit.area * delays[k];
      const atHead = Math.min(
        saturated ? Infinity : sojourn,
        tally.headArea / (overKinds(tally, 'delivered') + overKinds(tally, 'dropped')),
      );
      // Little's law counts the frames that are dropped too, which stay longest.
      const accessDelay = atHead * deliveredSlotsShare(rule, retryDrop);
      const delay = sojourn - atHead + accessDelay;
      const collided = shared ? 0 : tally.framesSent - own.framesSent;
      const aggregate = (own.framesSent + collided) / (own.exchanges + (shared ? 0 : tally.colliders));
      const ifDelivered = (value: number): number | Missing => (delivers ? value : NOTHING_DELIVERED);
      const ifArriving = (value: number): number | Missing => (saturated ? SATURATED : ifDelivered(value));
      const attemptRate =
        attempts > 0 && tally.exchanges > 0
          ? (share * own.exchanges * attempts) / tally.exchanges / radios
          : attempts / radios;
      return {
        name: flow.name,
        stations: group.count,
        meanPayloadBits: meanPayloadBits(flow),
        offeredRate,
        servedRate: saturated ? (share * left) / radios : offeredRate * (1 - overflow),
        attemptRate,
        retryDrop,
        overflow: saturated ? undefined : overflow,
        paths,
        expires,
        sending: own.sendingArea / own.framesSent || 0,
        blocked: 1 - Math.min(1, own.prompt / own.accepted || 0),
        occupancy: tally.successTime + tally.collisionTime + tally.sharedCollisionTime + tally.backoffTime,
        values: {
          delay: ifArriving(delay),
          accessDelay: ifDelivered(accessDelay),
          queueDelay: ifArriving(delay - accessDelay),
          queueLength: saturated ? SATURATED : offeredRate * (1 - overflow) * (sojourn || 0),
          collision: attempts > 0 ? tally.colliders / attempts : 0,
          attempt: attemptRate / tally.slots,
          ...(group.aggregation && { aggregateSize: ifDelivered(aggregate) }),
        },
      };
    });
  });
}
