// Where the medium's time and the stations' energy go, by the same accounting as the simulator's.
import { sum } from '../../../numerics/matrices.js';
import type { ByMetric } from '../../metrics.js';
import type { RadioPower } from '../../network.js';
import { ackTimeout } from '../../phy/airtime.js';
import type { Access, RadioTimes } from '../shared/access.js';
import type { Airtime } from '../shared/channel-results.js';
import type { CellState } from './backlog-chain.js';
import type { RefinedCell, RefinedContender } from './cell.js';
import type { Activity } from './contention.js';
import { ratio } from './ratio.js';
import type { Usage } from './usage.js';

export function airtimeOf(
  { contenders, aifs }: RefinedCell,
  { uses, collisions, collisionTime, backoffTime }: Usage,
): Airtime {
  const overLone = (value: (access: Access) => number): number =>
    sum(uses.map((use, i) => (use.attempts - use.collided) * meanAccess(contenders[i], value)));
  const payload = overLone(({ error, payloadTime }) => (1 - error) * payloadTime);
  return {
    airtimePayload: payload,
    airtimeHeaders: overLone(({ error, successTime }) => (1 - error) * successTime) - payload,
    airtimeBackoff: backoffTime,
    airtimeCollisions: collisionTime + collisions * aifs + overLone(({ error, errorTime }) => error * errorTime),
  };
}

/** Watts, by metric, of the group whose contenders are `members`. `emptyShare` is the share of the time without a frame. */
export function powerOf(
  cell: RefinedCell,
  usage: Usage,
  states: readonly CellState[],
  members: readonly number[],
  emptyShare: number,
  power: RadioPower,
): ByMetric<number> {
  const { group } = cell.contenders[members[0]];
  const radios = cell.contenders.map((contender, i) => radioOf(contender, usage.uses[i]));
  const [success, failure] = (['success', 'failure'] as const).map((kind) =>
    totalOf(members.map((i) => radios[i][kind])),
  );
  const own = totalOf([success, failure]);
  const onAir = Math.min(1, sum(radios.map(({ lone }) => lone)) + collisionAirtime(cell, usage));
  const overheard = Math.max(0, group.count * onAir - own.transmit - own.receive);
  const byState = {
    energyTransmit: power.transmit * own.transmit,
    energyReceive: power.receive * own.receive,
    energyOverhear: power.overhear * overheard,
    energyIdle: power.idle * group.count * (1 - onAir),
  };
  const energy = sum(Object.values(byState));
  const watts = ({ transmit, receive, idle }: RadioTimes): number =>
    power.transmit * transmit + power.receive * receive + power.idle * idle;
  const emptyTime = group.count * emptyShare;
  const heard = Math.min(overheard, emptyTime * onAir * quietWhileEmpty(cell, states, members));
  const byCause = {
    energySuccess: watts(success),
    energyCollision: watts(failure),
    energyEmpty: power.overhear * heard + power.idle * (emptyTime - heard),
  };
  return { energy, ...byCause, energyBackoff: Math.max(0, energy - sum(Object.values(byCause))), ...byState };
}

function meanAccess(contender: RefinedContender, value: (access: Access) => number): number {
  return sum(contender.accesses(1).map(({ weight, access }) => weight * value(access)));
}

/** Seconds a second. A failure lasts until its timeout; `lone` is the time on the air outside collisions. */
function radioOf(
  contender: RefinedContender,
  use: Activity,
): { success: RadioTimes; failure: RadioTimes; lone: number } {
  const mean = (value: (access: Access) => number): number => meanAccess(contender, value);
  const lone = use.attempts - use.collided;
  const [transmit, receive, idle] = (['transmit', 'receive', 'idle'] as const).map(
    (state) => lone * mean(({ error, success }) => (1 - error) * success[state]),
  );
  const lost = (state: keyof RadioTimes): number =>
    lone * mean(({ error, failedExchange }) => error * failedExchange[state]);
  const failure = {
    transmit: lost('transmit') + use.collided * mean(({ collision }) => collision.transmit),
    receive: lost('receive'),
    idle: (use.collided + lone * mean(({ error }) => error)) * ackTimeout(contender.group.phy),
  };
  return {
    success: { transmit, receive, idle },
    failure,
    lone: transmit + receive + lost('transmit') + lost('receive'),
  };
}

/** A collision holds the medium beyond its frames when EIFS follows it. */
function collisionAirtime({ contenders: [first], aifs }: RefinedCell, { collisions, collisionTime }: Usage): number {
  const [{ access }] = first.accesses(1);
  return collisionTime - collisions * (access.collisionTime - aifs - access.collision.transmit);
}

/** How often the cell has a backlog while a station of these queues is empty, over how often it has one at all. */
function quietWhileEmpty(
  { contenders }: RefinedCell,
  states: readonly CellState[],
  members: readonly number[],
): number {
  let active = 0;
  let empty = 0;
  let both = 0;
  for (const { probability, occupancies, medium } of states) {
    let share = probability;
    for (const i of members) share *= 1 - occupancies[i].busy / contenders[i].count;
    empty += share;
    if (!medium) continue;
    active += probability;
    both += share;
  }
  return ratio(both, empty * active);
}

function totalOf(parts: RadioTimes[]): RadioTimes {
  const [transmit, receive, idle] = (['transmit', 'receive', 'idle'] as const).map((state) =>
    sum(parts.map((part) => part[state])),
  );
  return { transmit, receive, idle };
}
