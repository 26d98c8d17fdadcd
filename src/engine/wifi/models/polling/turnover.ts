import { sum } from '../../../numerics/matrices.js';
import type { QueueClass } from './classes.js';
import type { Prompts } from './contention.js';
import type { Outline } from './outline.js';
import { ratedParts, wakeRateOf, type Rated } from './rates.js';
import { attemptChance, postBackoffOf } from './retries.js';
import type { Interference } from './rivals.js';
import { meanOf } from './shapes.js';
import type { Setting, Situation, State } from './situation.js';

/** How queues wake and empty. */
export interface Turnover extends Prompts, Pick<Situation, 'postBackoff' | 'lag' | 'sameQueue'> {
  rated: Rated[];
  /** The chance that a success empties its queue, and the mean of the first backoff of a frame. */
  empties: number;
  firstSlots: number;
  /** The chance that no batch goes at once at a boundary. */
  promptsQuiet: number;
}

/** The chance that a rival attempts at a boundary that is open to the class. */
export function openAttemptOf(own: QueueClass, outline: Outline, { attempt, offset }: Interference): number {
  return attempt * (1 - outline.attempt) ** Math.max(0, offset - own.offset);
}

export function turnoverOf(
  setting: Setting,
  { busy, level }: State,
  outline: Outline,
  rivals: readonly Interference[],
): Turnover {
  const { queueClass, load } = setting;
  const { shared, rule, timing, txopLimit } = queueClass;
  const { occupancies, exchangeTime, accessTime, turns, visits, eachAttempt, contenders } = outline;
  const rivalsQuiet = rivals.reduce((all, rival) => all * (1 - openAttemptOf(queueClass, outline, rival)), 1);
  const rivalTime = sum(rivals.map(({ attempt, periods }) => attempt * meanOf(periods, ({ duration }) => duration)));

  // What a station sees in each slot while it is not sending.
  const othersAttempt = 1 - (1 - eachAttempt) ** Math.max(0, contenders - 1);
  const othersTime = othersAttempt * accessTime + rivalTime;
  const failure = 1 - (1 - outline.collision) * rivalsQuiet;
  const attempts = (1 - failure ** rule.maxAttempts) / Math.max(1e-9, 1 - failure);
  const backoffTime = ((timing.slot + othersTime) * attempts) / attemptChance(rule, failure);
  const sojourn = shared
    ? turns * visits * (exchangeTime + (txopLimit > 0 ? 0 : backoffTime + timing.aifs))
    : turns * exchangeTime + backoffTime * Math.max(1, (turns * exchangeTime) / accessTime);
  const rated = occupancies.flatMap((each, k) => ratedParts(setting, each, load.levels[level].batchRates[k], sojourn));

  const idleRate = sum(rated.map(wakeRateOf));
  const overWakes = (value: (each: Rated) => number): number =>
    idleRate > 0 ? sum(rated.map((each) => wakeRateOf(each) * value(each))) / idleRate : value(rated[0]);
  const stationRate = shared ? idleRate : overWakes((each) => each.idleRate * each.urgency);
  const sameQueue = shared
    ? 1 / queueClass.count
    : overWakes((each) => Math.min(1, wakeRateOf(each) / (idleRate * Math.max(1, each.idle) || 1)));
  const busyShare = 1 - (1 - outline.attempt) * rivalsQuiet;
  const busyTime = outline.attempt * accessTime + rivalTime;
  const wakes = busyShare > 0 ? -busyShare * Math.expm1((-stationRate * busyTime) / busyShare) : 0;
  const postBackoff = postBackoffOf(rule, wakes + stationRate * timing.slot);
  const afterAifs = Math.exp(-stationRate * (timing.aifs + queueClass.offset * timing.slot));
  const lag = timing.slot * (afterAifs * postBackoff.left + ((1 - afterAifs) * rule.cwMin) / 2);
  const expired = afterAifs * postBackoff.expired;

  // A station that was left with frames counts from a fresh draw, and one that another's transmission woke may not.
  const empties =
    (txopLimit > 0 ? 1 : sum(rated.map(({ share, busyRate }) => share * Math.exp(-busyRate * accessTime)))) *
    Math.min(1, accessTime / (turns * exchangeTime)) ** 2;
  const woken = (empties * othersTime) / (othersTime + timing.slot);
  const afterWaking = postBackoff.left + (postBackoff.expired * rule.cwMin) / 2;
  const promptRate = busy === 0 ? idleRate : shared ? 0 : idleRate * expired;
  return {
    rated,
    empties,
    firstSlots: 1 + (shared ? rule.cwMin / 2 : woken * afterWaking + ((1 - woken) * rule.cwMin) / 2),
    postBackoff: { expired, left: postBackoff.left },
    lag: busy === 0 ? lag : 0,
    sameQueue,
    promptRate,
    promptClash: (shared ? 0 : 1 - sameQueue) * (busy === 0 ? expired * expired : 1),
    promptsQuiet: Math.exp(-promptRate * (timing.slot + busyShare * timing.aifs)),
  };
}
