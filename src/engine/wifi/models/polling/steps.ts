// The steps of the chain. Each is an idle period and the busy period that ends it.
import { sum } from '../../../numerics/matrices.js';
import { accessesOf, waiting, type Access } from './access.js';
import type { QueueClass } from './classes.js';
import { multiUserServings } from './multi-user.js';
import { wakeRateOf } from './rates.js';
import type { KindSituation, Setting, Situation, State } from './situation.js';
import { BusyPeriods, Histogram, longestOf, meanOf, twoPoints, type BusyPeriod, type Point } from './shapes.js';

/** The queue that sends in a step. */
export interface Holder {
  kind: number;
  access: Access;
  /** The frames that it held before the step, which are none if they came on an idle medium. */
  held: number;
  /** The frames that came before it began to send, those of them that it took in, and their mean wait. */
  offered: number;
  gained: number;
  wait: number;
  /** Under OFDMA it stands for several queues: their A-MPDUs, and those of them that it empties. */
  users?: { parts: number; emptied: number };
}

/** `owned` is an access point's gain of the medium, which takes no time, and `released` its CF-End. */
export type Outcome = 'sent' | 'owned' | 'collided' | 'collidedWithRival' | 'deferred' | 'released';

/** The idle period of a step. */
interface Pause {
  idle: number;
  /** The part of it in which a batch that finds its queue empty has to back off. */
  exposed: number;
  /** Batches that came with no backoff to run, and are still there after the step. */
  joiners: number;
}

export interface Step extends Pause {
  probability: number;
  outcome: Outcome;
  duration: number;
  holder: Holder | undefined;
  /** In a collision: the attempts, and the frames of each. */
  colliders: number;
  frames: number;
  /** Filled in when it is played: the means after it, and the frames that came in it and wait for a later one. */
  busyAfter: number;
  backlogAfter: number;
  arrivals: number;
}

const NO_PAUSE: Pause = { idle: 0, exposed: 0, joiners: 0 };
/** Outcomes that are less likely than this get two points, not all. */
const RARE = 0.05;

function stepOf(
  probability: number,
  outcome: Outcome,
  { idle, exposed, joiners }: Pause,
  duration: number,
  holder?: Holder,
): Step {
  return {
    probability,
    outcome,
    idle,
    exposed,
    joiners,
    duration,
    holder,
    colliders: 0,
    frames: 0,
    busyAfter: 0,
    backlogAfter: 0,
    arrivals: 0,
  };
}

export function stepsOf(setting: Setting, state: State, situation: Situation): Step[] {
  const { timing, edca, shared, holds } = setting.queueClass;
  const { contention, rivals, postBackoff } = situation;
  const counted = edca || situation.countsSlots;
  const steps: Step[] = [];
  const exposure = state.busy === 0 ? 0 : shared ? 1 : 1 - postBackoff.expired;
  const pauseOf = (probability: number, slots: number, joiners: number): Pause => {
    const idle = timing.aifs + (timing.slot * slots) / probability;
    return { idle, exposed: exposure * idle, joiners: joiners / probability };
  };

  const { won, prompt } = contention;
  if (won > 0) {
    // Under DCF no counter falls in a busy period, so among others each attempt takes an idle slot more.
    const pause = pauseOf(won, contention.wonSlots + (counted || shared ? 0 : won * (1 - 1 / state.busy)), 0);
    if (holds) steps.push(stepOf(won, 'owned', pause, 0));
    else addServings(steps, setting, state, situation, won, pause, 0);
  }
  if (prompt > (state.busy > 0 ? 1e-5 : 0)) {
    addPrompts(steps, setting, state, situation, pauseOf(prompt, contention.promptSlots, contention.promptExtras));
  }

  const rivalPeriods = new BusyPeriods();
  rivals.forEach(({ periods }, j) => {
    for (const each of periods) rivalPeriods.add(contention.rivals[j] * each.probability, each.duration, each.opening);
  });
  const periods = rivalPeriods.list();
  const collided = contention.collided + contention.collidedWithRival;
  if (collided > 1e-9) {
    const colliders = contention.colliders / collided;
    const pause = pauseOf(collided, contention.collidedSlots, contention.promptColliders);
    const { openings, frames } = openingsOf(setting, state, situation, Math.min(1, pause.joiners / colliders));
    const inClass = Math.max(2, (contention.colliders - contention.collidedWithRival) / (contention.collided || 1));
    const collide = (outcome: Outcome, probability: number, lengths: Point[]): void => {
      for (const each of twoPoints(lengths)) {
        const step = stepOf(probability * each.probability, outcome, pause, each.value + timing.collisionWait);
        step.colliders = colliders;
        step.frames = frames;
        steps.push(step);
      }
    };
    if (contention.collided > 1e-9) collide('collided', contention.collided, longestOfSeveral(openings, inClass));
    if (contention.collidedWithRival > 1e-9)
      collide('collidedWithRival', contention.collidedWithRival, longerOfTwo(openings, periods));
  }

  const deferred = sum(contention.rivals);
  const pause = pauseOf(
    deferred,
    contention.rivalSlots + (counted || state.busy === 0 ? 0 : deferred),
    contention.promptsOvertaken,
  );
  const lengths = periods.map(({ probability, duration }) => ({ probability, value: duration }));
  for (const { probability, value } of state.backlog > FEW_FRAMES ? twoPoints(lengths) : lengths) {
    steps.push(stepOf(deferred * probability, 'deferred', pause, value));
  }
  return steps;
}

/** Whether the access point still has the medium after a step. */
export function keepsMedium({ txopLimit }: QueueClass, { holding }: State, { outcome }: Step): boolean {
  return outcome === 'owned' || (holding && outcome === 'sent' && txopLimit > 0);
}

/** Up to this backlog the shape of a rival's busy periods matters beyond three moments. */
const FEW_FRAMES = 2;

/** A batch finds its queue empty and the medium idle. */
function addPrompts(steps: Step[], setting: Setting, { busy }: State, situation: Situation, before: Pause): void {
  const { queueClass } = setting;
  const { timing, edca, holds, offset, buffer } = queueClass;
  const { contention, kinds, lag, sameQueue } = situation;
  const { expired } = situation.postBackoff;
  const inAifs = contention.promptInAifs;
  // Under EDCA it goes at the next boundary, and under DCF a DIFS after it came.
  const delay = lag + (edca ? 0 : timing.aifs * (1 - inAifs / 2) * expired);
  const wait = edca
    ? lag + (inAifs * (timing.aifs + offset * timing.slot) + (1 - inAifs) * timing.slot) / 2
    : lag + timing.aifs * (expired + (inAifs * (1 - expired)) / 2);
  const pause = {
    idle: before.idle + delay,
    exposed: before.exposed + delay,
    joiners: before.joiners * (1 - sameQueue),
  };
  const total = sum(kinds.map(wakeRateOf));
  kinds.forEach((each, kind) => {
    const share = total > 0 ? wakeRateOf(each) / total : 1 / kinds.length;
    if (share < 1e-6) return;
    const { batches, periodic } = each.queues.stream;
    const rate = periodic ? Math.min(each.busyRate, each.idleRate) : each.idleRate;
    const more = (before.joiners * sameQueue + rate * pause.exposed) * batches.mean;
    const sizes = batchPointsOf(setting, each);
    for (const { probability, value } of busy > 0 && contention.prompt < RARE ? twoPoints(sizes) : sizes) {
      const gained = Math.min(buffer, value + more);
      const weight = contention.prompt * share * probability;
      const holderOf = (access: Access): Holder => {
        return {
          kind,
          access,
          held: 0,
          offered: batches.mean + more,
          gained,
          wait: (wait * (value + more / 2)) / (value + more),
        };
      };
      if (holds) {
        steps.push(stepOf(weight, 'owned', pause, 0, holderOf(waiting(gained))));
        continue;
      }
      for (const access of accessesOf(queueClass, each.queues, gained, rate, 0)) {
        steps.push(stepOf(weight * access.probability, 'sent', pause, access.duration, holderOf(access)));
      }
    }
  });
}

/** A busy queue is served, with what it has gained in the idle time before. */
function addServings(
  steps: Step[],
  { queueClass }: Setting,
  { backlog }: State,
  { kinds }: Situation,
  probability: number,
  pause: Pause,
  after: number,
): void {
  const { shared, buffer } = queueClass;
  const arriving = sum(
    kinds.map((each) => (each.busy * each.busyRate + wakeRateOf(each)) * each.queues.stream.batches.mean),
  );
  const admitted = shared ? Math.min(1, Math.max(0, buffer - backlog) / (arriving * pause.idle || 1)) : 1;
  kinds.forEach(({ queues, served, share, busyRate }, kind) => {
    const batches = busyRate * pause.idle;
    const offered = batches * queues.stream.batches.mean;
    for (const { probability: chance, value: held } of served) {
      const room = Math.max(0, buffer - held);
      const gained = Math.min(room, admitted * batches * queues.stream.batches.within(room).mean);
      for (const access of accessesOf(queueClass, queues, held + gained, busyRate, after)) {
        const holder = { kind, access, held, offered, gained, wait: pause.idle / 2 };
        steps.push(stepOf(probability * share * chance * access.probability, 'sent', pause, access.duration, holder));
      }
    }
  });
}

/**
 * An access point sends to one receiver after another, and with nothing left it sends a CF-End. `waste` is an exchange's share
 * of the time that is lost where TXOPs are cut short.
 */
export function stepsInTxop(setting: Setting, state: State, situation: Situation, waste: number): Step[] {
  const { kinds, txopLimit, multiUser } = setting.queueClass;
  const { cfEnd, sifs } = kinds[0].exchanges;
  if (state.busy === 0) return [stepOf(1, 'released', NO_PAUSE, cfEnd)];
  const after = txopLimit > 0 ? sifs + waste : 0;
  if (multiUser) {
    return multiUserServings(state, situation.kinds, after).map((holder) =>
      stepOf(holder.access.probability, 'sent', NO_PAUSE, holder.access.duration, holder),
    );
  }
  const steps: Step[] = [];
  addServings(steps, setting, state, situation, 1, NO_PAUSE, after);
  return steps;
}

/** The chance that an access point's TXOP runs out with this exchange, and the time that is lost if it does. */
export function txopEndOf(
  { queueClass, txopsCut }: Setting,
  { busy }: State,
  { kinds }: Situation,
): { chance: number; waste: number } {
  const { txopLimit } = queueClass;
  let [rate, waste, work] = [0, 0, 0];
  for (const { kind, queues, served, share, content } of kinds) {
    const { exchanges } = queues;
    const frames = meanOf(served, ({ value }) => Math.min(value, exchanges.most));
    const spacing = exchanges.of(frames).duration + exchanges.sifs;
    // Under OFDMA the rest of a TXOP goes to fewer receivers, down to one frame on the whole channel.
    const unused = exchanges.users > 1 ? queueClass.kinds[kind].exchanges.of(1).duration / 2 : txopLimit;
    const count = Math.max(exchanges.inTxop(frames), (txopLimit - unused) / spacing);
    rate += share / count;
    waste += (share * Math.max(0, txopLimit - count * spacing + exchanges.sifs)) / count;
    work += (share * busy * spacing * Math.max(1, content / exchanges.most)) / exchanges.users;
  }
  const certain = Math.min(1, Math.max(0, work / txopLimit - 1));
  return { chance: rate * (txopsCut + (1 - txopsCut) * certain), waste: waste / (rate || 1) };
}

const batchPoints = new WeakMap<object, Point[]>();

/** The frames of a batch that fit in an empty queue. */
function batchPointsOf({ queueClass: { buffer } }: Setting, { queues }: KindSituation): Point[] {
  let points = batchPoints.get(queues);
  if (points) return points;
  const { batches } = queues.stream;
  const { mean } = batches.within(buffer);
  const edges = [0.4, 0.8, 1.2, 1.6, 2.3, 3.5, 6].map((edge) => edge * mean);
  const histogram = new Histogram([...edges, queues.exchanges.mostInAccess].sort((a, b) => a - b));
  batches.shares.forEach((share, k) => histogram.addPoint(share, Math.min(buffer, k + 1)));
  batchPoints.set(queues, (points = histogram.points()));
  return points;
}

/** What one collider sends. `promptShare` of them have just had their batch. */
function openingsOf(
  setting: Setting,
  { busy }: State,
  { kinds }: Situation,
  promptShare: number,
): { openings: BusyPeriod[]; frames: number } {
  const pool = new BusyPeriods(1.2);
  let frames = 0;
  for (const kind of kinds) {
    const { exchanges } = kind.queues;
    const add = (points: Point[], weight: number): void => {
      for (const { probability, value } of weight > 1e-9 ? points : []) {
        const { opening } = exchanges.of(Math.min(value, exchanges.most));
        pool.add(weight * probability, opening, opening);
        frames += weight * probability * Math.min(value, exchanges.most);
      }
    };
    add(kind.attempting, kind.share * (1 - promptShare));
    add(batchPointsOf(setting, kind), (busy > 0 ? promptShare : 1) / kinds.length);
  }
  return { openings: pool.list(), frames };
}

function longestOfSeveral(sorted: readonly BusyPeriod[], count: number): Point[] {
  return longestOf(
    sorted.map(({ probability, opening }) => ({ probability, value: opening })),
    count,
  );
}

function longerOfTwo(own: readonly BusyPeriod[], rivals: readonly BusyPeriod[]): Point[] {
  if (rivals.length === 0) return longestOfSeveral(own, 1);
  const points: Point[] = [];
  for (const a of own) {
    for (const b of rivals)
      points.push({ probability: a.probability * b.probability, value: Math.max(a.opening, b.opening) });
  }
  return points;
}
