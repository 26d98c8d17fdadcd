// Books the time of the medium and of the radios in a step.
import type { Setting, Situation, State } from './situation.js';
import type { Step } from './steps.js';
import type { Tally } from './tally.js';

/** The frames that the next exchange would take: of every station, or of an access point's next receiver. */
export function headsOf({ queueClass: { shared } }: Setting, { kinds }: Situation): number {
  let heads = 0;
  for (const { busy, share, served, waiting, queues } of kinds) {
    for (const { probability: chance, value } of shared ? served : waiting) {
      heads += (shared ? share * queues.exchanges.users : busy) * chance * Math.min(value, queues.exchanges.most);
    }
  }
  return heads;
}

export function bookStep(
  { queueClass }: Setting,
  state: State,
  { kinds }: Situation,
  heads: number,
  step: Step,
  tally: Tally,
): void {
  const { timing, shared } = queueClass;
  const { probability, outcome, idle, duration, holder, colliders } = step;
  const idleSlots = state.holding ? 0 : (idle - timing.aifs) / timing.slot;
  tally.time += probability * (idle + duration);
  if (!state.holding) {
    tally.slots += probability * (idleSlots + 1);
    if (state.busy > 0) tally.backoffTime += probability * idleSlots * timing.slot;
    if (outcome !== 'deferred') tally.periods += probability;
    if (outcome === 'sent' || outcome === 'owned') tally.accesses += probability;
  }
  if (outcome === 'collided') tally.collisionTime += probability * (duration + timing.aifs);
  else if (outcome === 'collidedWithRival') tally.sharedCollisionTime += probability * (duration + timing.aifs);
  else if (outcome !== 'deferred') tally.successTime += probability * (duration + (state.holding ? 0 : timing.aifs));
  if (outcome === 'released') tally.sent += probability * duration;
  if (colliders > 0) {
    tally.colliders += probability * colliders;
    tally.framesSent += probability * colliders * step.frames;
    tally.collisionSent += probability * colliders * kinds[0].queues.exchanges.of(step.frames).opening;
  }
  const others = shared ? 0 : 1 - 1 / Math.max(1, state.busy);
  tally.headArea += probability * heads * (idle + duration * (holder && holder.held > 0 ? others : 1));
  if (!holder) return;
  const { access } = holder;
  tally.headArea += probability * (access.sendingArea + holder.gained * holder.wait);
  const pauses = access.framesSent > 0 ? duration - (access.sendingArea * access.exchanges) / access.framesSent : 0;
  tally.headArea +=
    probability *
    pauses *
    Math.min(access.delivered, kinds[holder.kind].queues.exchanges.most) *
    (shared ? 0 : access.stays);
  tally.exchanges += probability * access.exchanges;
  tally.framesSent += probability * access.framesSent;
  tally.sent += probability * access.sent;
  tally.received += probability * access.received;
}
