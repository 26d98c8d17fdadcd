import type { Weighted } from './access.js';
import { backoffOf, type Backoff } from './backoff.js';
import type { Contender } from './cell.js';
import { failureProbability } from './contention.js';
import type { ChannelView } from './slots.js';

/** The means of one service of one kind: from the head of the queue to a success, or to the last failure. */
export interface MeanService extends Weighted {
  backoff: Backoff;
  time: number;
  /** The time if it ends in a success: Najjari's Tc·φ + σ′·δ + Ts, (4.4) and (4.5). */
  timeIfDelivered: number;
  /** In frames. */
  delivered: number;
  dropped: number;
}

export function servicesOf({ rule, accesses }: Contender, take: number, view: ChannelView): MeanService[] {
  const { collision, slotTime, deferral } = view;
  return accesses(take).map(({ weight, flow, access }) => {
    const failure = failureProbability(collision, access.error);
    const backoff = backoffOf(rule, failure);
    const timeInFailures = collision * view.collisionTime + (1 - collision) * access.error * access.errorTime;
    const failureTime = (failure > 0 ? timeInFailures / failure : 0) + deferral;
    const successTime = access.successTime + deferral;
    const successes = backoff.attempts * (1 - failure);
    // Each frame of an A-MPDU counts its own attempts. One transmission in `perFrame.attempts` is a frame's first.
    const perFrame =
      access.frameError === access.error ? backoff : backoffOf(rule, failureProbability(collision, access.frameError));
    return {
      weight,
      flow,
      access,
      backoff,
      time: backoff.attempts * failure * failureTime + backoff.slots * slotTime + successes * successTime,
      timeIfDelivered: backoff.failuresIfDelivered * failureTime + backoff.slotsIfDelivered * slotTime + successTime,
      delivered: successes * access.frames,
      dropped: (backoff.attempts * access.framesAtStake * perFrame.drop) / perFrame.attempts,
    };
  });
}

/** Σ weight × value: the mean over all of a queue's services. */
export function meanOver(services: readonly MeanService[], value: (service: MeanService) => number): number {
  return services.reduce((total, service) => total + service.weight * value(service), 0);
}

export function meanTime(services: readonly MeanService[]): number {
  return meanOver(services, ({ time }) => time);
}

/** The mean number of frames that leave the buffer in a service. */
export function meanDepartures(services: readonly MeanService[]): number {
  return meanOver(services, ({ delivered, dropped }) => delivered + dropped);
}

/** The mean time of a delivered frame from the head of the queue to the end of its ACK. */
export function accessDelayOf(services: readonly MeanService[]): number {
  const time = meanOver(services, (each) => (each.delivered * each.timeIfDelivered) / each.access.exchanges);
  return time / meanOver(services, ({ delivered }) => delivered);
}

/** How long before the end of its TXOP the mean frame has its ACK. The frames are taken as spread evenly over it. */
export function meanLeadOf(services: readonly MeanService[]): number {
  const lead = meanOver(services, ({ delivered, access: { successTime, releaseTime, exchanges } }) => {
    return delivered * (releaseTime + ((successTime - releaseTime) * (1 - 1 / exchanges)) / 2);
  });
  return lead / meanOver(services, ({ delivered }) => delivered);
}
