// The factors that make two chains agree on what they both count.
import { sum } from '../../../numerics/matrices.js';
import type { Chain, ChainState } from './chain.js';
import type { ClassSolution } from './class-solution.js';
import { hasLightRivals } from './contests.js';
import type { Scale } from './rivals.js';
import { meanOf } from './shapes.js';

export const UNSCALED: Scale = { attempts: 1, duration: 1, whileEmpty: 1, clashes: 1, met: 1, eagerness: 1 };
const LARGEST_SCALE = 3;
const DAMPING = 0.8;

/**
 * A sparse rival takes the accesses and the airtime that its own chain finds. Any other takes what the contention leaves
 * it, or is seen as it is, and gets no `trust`.
 */
export function scaleOf({ chain: own, footprint }: ClassSolution, rival: Chain, trust: number): Scale {
  const index = own.setting.rivals.findIndex(({ queueClass }) => queueClass === rival.setting.queueClass);
  const { scale } = own.setting.rivals[index];
  if (hasLightRivals(rival.setting) && !own.setting.queueClass.saturated) return scaleBesideRounds(own, rival, index);
  const { aifs } = own.setting.queueClass.timing;
  let [periods, collided, time, whileEmpty] = [0, 0, 0, 0];
  // The rival's frames meet the class if they come in a step that leaves it busy.
  let met = footprint.leavesBusy;
  for (const { frequency, holding, busy, situation, steps } of own.states) {
    if (holding) continue;
    if (busy === 0) {
      whileEmpty += frequency * situation.contention.rivals[index];
      continue;
    }
    met += frequency * meanOf(steps, ({ outcome, idle, duration }) => idle + (outcome === 'deferred' ? duration : 0));
    const { contention, rivals } = situation;
    const share = contention.rivals[index] / (sum(contention.rivals) || 1);
    periods += frequency * contention.rivals[index];
    collided += frequency * share * contention.collidedWithRival;
    time += frequency * contention.rivals[index] * (aifs + meanOf(rivals[index].periods, ({ duration }) => duration));
  }
  const { tally } = rival;
  const alone =
    tally.periods -
    sum(
      rival.states.map((state) => (state.holding ? 0 : state.frequency * state.situation.contention.collidedWithRival)),
    );
  const factor = (applied: number, ratio: number, largest = LARGEST_SCALE): number =>
    trust > 0 && ratio > 0 && ratio < Infinity
      ? Math.min(largest, Math.max(1 / LARGEST_SCALE, applied * ratio ** DAMPING)) ** trust
      : 1;
  const airtime = tally.successTime + tally.collisionTime + tally.sharedCollisionTime;
  const whileIdle = factor(scale.whileEmpty, (Math.max(0, 1 - met) * tally.periods) / whileEmpty, LARGEST_SCALE ** 3);
  if (hasLightRivals(own.setting)) return { ...UNSCALED, whileEmpty: whileIdle };
  return {
    attempts: factor(scale.attempts, (met * tally.periods) / (periods + collided)),
    clashes: factor(scale.clashes, clashesOf(rival, own) / clashesOf(own, rival)),
    whileEmpty: whileIdle,
    eagerness: 1,
    // A class that is mostly busy cannot give the rival more airtime than that takes.
    met: Math.min(1, Math.max(1e-3, scale.met * (airtime / time) ** DAMPING || 1)),
    duration: factor(scale.duration, ((tally.successTime + tally.collisionTime) * periods) / (alone * time)),
  };
}

/**
 * The rival's rounds follow the counters of the light class, which therefore takes over what they find: its collisions
 * for each access, and the busy periods that it waits out for each collision.
 */
function scaleBesideRounds(own: Chain, rival: Chain, index: number): Scale {
  const { scale } = own.setting.rivals[index];
  const place = rival.setting.rivals.findIndex(({ queueClass }) => queueClass === own.setting.queueClass);
  const perSecond = ({ states }: Chain, value: (state: ChainState) => number): number =>
    sum(states.map((state) => (state.holding ? 0 : state.frequency * value(state))));
  const [clashes, wanted] = [clashesOf(own, rival), clashesOf(rival, own)];
  const odds = wanted / perSecond(rival, ({ situation }) => situation.contention.rivals[place]);
  const waits = perSecond(
    own,
    ({ busy, situation }) =>
      (own.setting.queueClass.shared ? Math.min(1, busy) : busy) * situation.contention.rivals[index],
  );
  const wantedWaits = perSecond(rival, ({ situation }) => situation.rivals[place].deferrals);
  const factor = (applied: number, ratio: number): number =>
    ratio > 0 && ratio < Infinity ? Math.min(2, Math.max(0.5, applied * ratio ** DAMPING)) : 1;
  return {
    ...UNSCALED,
    met: factor(scale.met, (odds * (own.tally.periods - clashes)) / clashes),
    // With a shorter AIFS its waits fall faster than its attempts rise.
    eagerness: factor(scale.eagerness, Math.sqrt(waits / clashes / (wantedWaits / wanted))),
  };
}

/** The collisions a second that one chain finds with the class of another. */
function clashesOf({ states, setting }: Chain, other: Chain): number {
  const index = setting.rivals.findIndex(({ queueClass }) => queueClass === other.setting.queueClass);
  const clashes = states.map(({ holding, frequency, situation: { contention, rivals } }) =>
    holding
      ? 0
      : (frequency * contention.collidedWithRival * rivals[index].attempt) /
        (sum(rivals.map(({ attempt }) => attempt)) || 1),
  );
  return sum(clashes);
}
