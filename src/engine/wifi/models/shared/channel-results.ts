// The results that follow from the channel alone, once a model has said how many frames each queue serves.
import { TOTAL } from '../../../measurement.js';
import { byName } from '../../../metric.js';
import { sum } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { NetworkMeasurement } from '../../metrics.js';
import type { Access } from './access.js';
import { ALMOST_ONE } from './backoff.js';
import { meanPayloadBits } from './cell.js';
import type { Channel, QueueState } from './channel.js';
import { NOTHING_DELIVERED, SATURATED, type FlowResult } from './flow-results.js';
import { accessDelayOf, meanDepartures, meanOver, meanTime, type MeanService } from './service.js';

/** Seconds a second that the cell spends on each thing. */
export interface Airtime {
  airtimePayload: number;
  airtimeHeaders: number;
  airtimeBackoff: number;
  airtimeCollisions: number;
}

/** A queue that needs more seconds than this for each frame it delivers is starved: its delays mean nothing. */
const STARVED_AFTER = 1e6;

export function isStarved({ services }: QueueState): boolean {
  return meanTime(services) > STARVED_AFTER * meanOver(services, ({ delivered }) => delivered);
}

/** The services of one flow, with weights that sum to 1. */
function servicesOfFlow({ services, contender }: QueueState, flow: number): MeanService[] {
  const share = contender.flowShares[flow];
  // A flow that offers nothing has no services of its own to weigh.
  if (share === 0) return services;
  return services.filter((each) => each.flow === flow).map((each) => ({ ...each, weight: each.weight / share }));
}

/** The result of each flow of each queue. `servedRates[queue][flow]` are frames a second at one station. */
export function flowResultsOf({ slots, queues }: Channel, servedRates: readonly number[][]): FlowResult[][] {
  const { attempts } = slots.ofCell();
  return queues.map((state, i) => servedRates[i].map((rate, flow) => flowResultOf(state, flow, rate, attempts[i])));
}

/** Splits the frames that each queue serves among its flows, as they offer them. */
export function splitAmongFlows({ queues }: Channel, servedRates: readonly number[]): number[][] {
  return queues.map(({ contender }, i) => contender.flowShares.map((share) => share * servedRates[i]));
}

function flowResultOf(state: QueueState, index: number, servedRate: number, attemptsInSlot: number): FlowResult {
  const { group, queue, flowShares } = state.contender;
  const { collision, internal } = state.contention;
  const flow = queue.flows[index];
  const services = servicesOfFlow(state, index);
  const departures = meanDepartures(services);
  const attempts = meanOver(services, ({ backoff }) => backoff.attempts);
  // The results count what goes on the air: no attempt that lost within its station, and every exchange of a TXOP.
  const onAir = (first: (access: Access) => number, later: (access: Access) => number): number =>
    meanOver(services, ({ backoff, access }) => {
      const bursts = access.exchanges > 1 ? backoff.attempts * (1 - collision) * later(access) : 0;
      return backoff.attempts * Math.max(1 - internal, 1 - ALMOST_ONE) * first(access) + bursts;
    });
  const transmissions = onAir(
    () => 1,
    ({ exchanges }) => exchanges - 1,
  );
  const framesSent = onAir(
    ({ framesAtStake }) => framesAtStake,
    ({ frames, framesAtStake }) => frames - framesAtStake,
  );
  const allAttempts = meanOver(state.services, ({ backoff }) => backoff.attempts);
  return {
    name: flow.name,
    stations: group.count,
    meanPayloadBits: meanPayloadBits(flow),
    offeredRate: flow.count * meanFrameRate(flow.source),
    servedRate,
    attemptRate: (servedRate * transmissions) / departures,
    retryDrop: meanOver(services, ({ dropped }) => dropped) / departures,
    values: {
      ...(flow.source.kind === 'saturated' && { delay: SATURATED }),
      accessDelay: isStarved(state) ? NOTHING_DELIVERED : accessDelayOf(services),
      collision: Math.min(1, (attempts * (collision - internal)) / transmissions),
      attempt: (attemptsInSlot * flowShares[index] * transmissions) / allAttempts,
      ...(group.aggregation && { aggregateSize: framesSent / transmissions }),
    },
  };
}

/** `servedRates` are the frames a second that each queue serves at one station. */
export function airtimeOf({ cell, slots, queues }: Channel, servedRates: readonly number[]): Airtime {
  const perSecond = (value: (service: MeanService, collision: number) => number): number =>
    sum(
      queues.map(({ contender, services, view }, i) => {
        const serviceRate = (contender.group.count * servedRates[i]) / meanDepartures(services);
        return serviceRate * meanOver(services, (each) => value(each, view.collision));
      }),
    );
  const payload = perSecond(({ delivered, access }) => delivered * access.payloadTime);
  const successes = perSecond(({ delivered, access }) => (delivered / access.frames) * access.successTime);
  const errors = perSecond(
    ({ backoff, access }, collision) => backoff.attempts * (1 - collision) * access.error * access.errorTime,
  );
  const lostMpdus = perSecond(
    ({ delivered, access }) => delivered * Math.max(0, access.framesAtStake / access.frames - 1) * access.payloadTime,
  );
  // The attempts tie the slots to time.
  const slot = slots.ofCell();
  const attempts = sum(queues.map(({ contender }, i) => contender.group.count * slot.attempts[i]));
  const slotRate = attempts > 0 ? perSecond(({ backoff }) => backoff.attempts) / attempts : 0;
  const allEmpty = Math.exp(sum(queues.map(({ contender, busy }) => contender.group.count * Math.log1p(-busy))));
  const collisions = slotRate * slot.collisionTime + errors;
  // A channel on which some queue is never empty is never idle.
  const backoff = allEmpty > 0 ? slotRate * (slot.empty - allEmpty) * cell.slot : 1 - successes - collisions;
  return {
    airtimePayload: payload,
    airtimeHeaders: successes - payload - lostMpdus,
    airtimeBackoff: Math.max(0, backoff),
    airtimeCollisions: collisions + lostMpdus,
  };
}

/** What is left is idle. A model that books more than all of the time has its shares scaled to sum to 1. */
export function airtimeMeasurements(airtime: Airtime): NetworkMeasurement[] {
  const used = sum(Object.values(airtime));
  return byName({ ...airtime, airtimeIdle: used < 1 - 1e-9 ? 1 - used : 0 }).map(([metric, share]) => ({
    subject: TOTAL,
    metric,
    value: share / Math.max(1, used),
  }));
}
