// The results that follow from the channel alone, once a model has said how many frames each queue serves.
import { TOTAL, type Measurement } from '../../measurement.js';
import { sum } from '../../numerics/matrices.js';
import { meanFrameRate } from '../../traffic/source.js';
import { meanPayloadBits } from './cell.js';
import type { Channel, QueueState } from './channel.js';
import { NOTHING_DELIVERED, SATURATED, type FlowResult } from './flow-results.js';
import { accessDelayOf, meanDepartures, meanOver, meanTime, type Service } from './service.js';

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
function servicesOfFlow({ services, contender }: QueueState, flow: number): Service[] {
  const share = contender.flowShares[flow];
  // A flow that offers nothing has no services of its own to weigh.
  if (share === 0) return services;
  return services.filter((each) => each.flow === flow).map((each) => ({ ...each, weight: each.weight / share }));
}

export function flowResultOf(state: QueueState, index: number, servedRate: number): FlowResult {
  const { group, queue, flowShares } = state.contender;
  const flow = queue.flows[index];
  const services = servicesOfFlow(state, index);
  const departures = meanDepartures(services);
  const attempts = meanOver(services, ({ backoff }) => backoff.attempts);
  const allAttempts = meanOver(state.services, ({ backoff }) => backoff.attempts);
  const starved = isStarved(state);
  const aggregateSize = meanOver(services, ({ backoff, access }) => backoff.attempts * access.framesAtStake) / attempts;
  return {
    name: flow.name,
    stations: group.count,
    meanPayloadBits: meanPayloadBits(flow),
    offeredRate: flow.count * meanFrameRate(flow.source),
    servedRate,
    attemptRate: (servedRate * attempts) / departures,
    retryDrop: meanOver(services, ({ dropped }) => dropped) / departures,
    values: {
      ...(flow.source.kind === 'saturated' && { delay: SATURATED }),
      accessDelay: starved ? NOTHING_DELIVERED : accessDelayOf(services),
      collision: state.view.collision,
      attempt: (state.contention.attempt * flowShares[index] * attempts) / allAttempts,
      ...(group.aggregation && { aggregateSize }),
    },
  };
}

/** `servedRates` are the frames a second that each queue serves at one station. */
export function airtimeOf({ cell, slots, queues }: Channel, servedRates: readonly number[]): Airtime {
  const perSecond = (value: (service: Service, collision: number) => number): number =>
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
  // The attempts tie the slots to time.
  const slot = slots.ofCell();
  const slotRate = slot.attempts > 0 ? perSecond(({ backoff }) => backoff.attempts) / slot.attempts : 0;
  const allEmpty = Math.exp(sum(queues.map(({ contender, busy }) => contender.group.count * Math.log1p(-busy))));
  return {
    airtimePayload: payload,
    airtimeHeaders: successes - payload,
    airtimeBackoff: slotRate * Math.max(0, slot.empty - allEmpty) * cell.slot,
    airtimeCollisions: slotRate * slot.collisionTime + errors,
  };
}

/** What is left is idle. A model that books more than all of the time has its shares scaled to sum to 1. */
export function airtimeMeasurements(airtime: Airtime): Measurement[] {
  const used = sum(Object.values(airtime));
  return Object.entries({ ...airtime, airtimeIdle: used < 1 - 1e-9 ? 1 - used : 0 }).map(([metric, share]) => ({
    subject: TOTAL,
    metric,
    value: share / Math.max(1, used),
  }));
}
