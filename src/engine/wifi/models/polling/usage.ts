// The use of the medium and of the radios, from the solved chains.
import { byName } from '../../../metric.js';
import { sum } from '../../../numerics/matrices.js';
import type { ByMetric } from '../../metrics.js';
import type { RadioPower, StationGroup } from '../../network.js';
import { linksOfGroup } from '../../topology.js';
import type { Airtime } from '../shared/channel-results.js';
import { NOTHING_DELIVERED, type Missing } from '../shared/flow-results.js';
import type { Chain } from './chain.js';
import { FEWEST_DELIVERIES } from './report.js';
import { overKinds, type Tally } from './tally.js';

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

/** The flows of a station share its radios, so each has the station's energy for a frame of any of them. */
export function energyOf(
  group: StationGroup,
  links: readonly Chain[][],
  power: RadioPower,
): ByMetric<number | Missing> {
  const radios = linksOfGroup(group).map(({ link }) => radioOf(group, links[link], power));
  const delivered = sum(radios.map((radio) => radio.delivered));
  return Object.fromEntries(
    byName(radios[0].watts).map(([metric]) => [
      metric,
      delivered > FEWEST_DELIVERIES
        ? sum(radios.map(({ watts }) => watts[metric] ?? 0)) / delivered
        : NOTHING_DELIVERED,
    ]),
  );
}

function radioOf(
  { name }: StationGroup,
  chains: readonly Chain[],
  power: RadioPower,
): { watts: ByMetric<number>; delivered: number } {
  const own = chains.filter(({ setting }) => setting.queueClass.members.some(({ group }) => group.name === name));
  const each = (value: (tally: Tally) => number): number =>
    sum(own.map(({ tally, setting }) => value(tally) / setting.queueClass.radios));
  const { aifs = 0, timeout = 0, slot = 0 } = chains.at(0)?.setting.queueClass.timing ?? {};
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
  return { watts, delivered: each((tally) => overKinds(tally, 'delivered')) };
}
