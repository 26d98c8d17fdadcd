import { byName } from '../../../metric.js';
import type { ByMetric } from '../../metrics.js';
import type { RadioPower } from '../../network.js';
import type { RadioTimes } from './access.js';
import type { QueueState } from './channel.js';
import { meanOver } from './service.js';
import type { Variant } from './solution.js';

/** Joules for each delivered frame of a station with one queue: Najjari's (4.24) to (4.30). */
export function energyOf(
  { services, view, busy }: QueueState,
  serviceTime: number,
  slot: number,
  power: RadioPower,
  variant: Variant,
): ByMetric<number> {
  const joules = ({ transmit, receive, idle }: RadioTimes): number =>
    power.transmit * transmit + power.receive * receive + power.idle * idle;
  const emptyTime = view.empty * slot;
  const perSlot = power.idle * emptyTime + power.overhear * (view.slotTime - emptyTime);
  const original = variant === 'original';
  // The original leaves dropped frames out, and weights the power of an empty station by slots instead of by time.
  const frames = meanOver(services, ({ access, delivered }) => (original ? access.frames : delivered));
  const emptyPower = original ? power.idle * view.empty + power.overhear * (1 - view.empty) : perSlot / view.slotTime;
  const parts = {
    energySuccess: meanOver(
      services,
      ({ access, backoff }) => (original ? 1 : 1 - backoff.drop) * joules(access.success),
    ),
    energyCollision: meanOver(services, ({ access, backoff: { drop, attempts, failuresIfDelivered } }) => {
      const errors = (1 - view.collision) * access.error;
      const errorShare = errors > 0 ? errors / (errors + view.collision) : 0;
      const perFailure = (1 - errorShare) * joules(access.collision) + errorShare * joules(access.failedExchange);
      return perFailure * (original ? failuresIfDelivered * (1 - drop) : Math.max(0, attempts - 1 + drop));
    }),
    energyBackoff: meanOver(services, ({ backoff: { drop, attempts, slots, slotsIfDelivered } }) => {
      return perSlot * (original ? slotsIfDelivered * (1 - drop) : slots) + power.overhear * view.deferral * attempts;
    }),
    energyEmpty: (emptyPower * serviceTime * (1 - busy)) / busy,
  };
  const energy = parts.energySuccess + parts.energyCollision + parts.energyBackoff + parts.energyEmpty;
  return Object.fromEntries(byName({ energy, ...parts }).map(([metric, value]) => [metric, value / frames]));
}
