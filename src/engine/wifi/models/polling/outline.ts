import { sum } from '../../../numerics/matrices.js';
import { accessesOf } from './access.js';
import { attemptAmong } from './attempts.js';
import { occupanciesOf, type Occupancy } from './contents.js';
import { ratedParts } from './rates.js';
import type { Presence } from './rivals.js';
import { meanOf } from './shapes.js';
import type { Setting, State } from './situation.js';

/** The class in a state, as if every busy queue held the mean. */
export interface Outline extends Presence {
  occupancies: Occupancy[];
  exchangeTime: number;
  accessTime: number;
  /** The exchanges that a queue needs, and those in which each is served once. */
  turns: number;
  visits: number;
  /** Of one station, with no rivals. */
  eachAttempt: number;
  /** Of two who collide, the one with the shorter frame has its timeout behind it when the medium is free again. */
  lateShare: number;
}

export function outlineOf(setting: Setting, { busy, backlog, level }: State): Outline {
  const { queueClass, load } = setting;
  const { shared, txopLimit } = queueClass;
  const { batchRates } = load.levels[level];
  const contenders = shared ? Math.min(1, busy) : busy;
  const occupancies = occupanciesOf(queueClass, batchRates, setting.propensities, busy, backlog);
  const overKinds = (value: (each: Occupancy) => number): number =>
    sum(occupancies.map((each) => (busy > 0 ? each.share : 1 / occupancies.length) * value(each)));
  const [exchangeTime, opening, noise] = (['duration', 'opening', 'failure'] as const).map((key) =>
    overKinds(({ queues: { exchanges }, content }) => exchanges.of(Math.min(content, exchanges.most))[key]),
  );
  const turns = overKinds(({ queues: { exchanges }, content }) => Math.max(1, content / exchanges.most));
  const visits = Math.max(1, busy) / occupancies[0].queues.exchanges.users;
  const work = busy > 0 ? exchangeTime * turns * visits : 0;
  const txopTime = shared
    ? Math.max(work, setting.txopTime)
    : txopLimit > 0
      ? meanTxopOf(setting, occupancies[0], batchRates[0])
      : 0;
  const accessTime = Math.max(exchangeTime, Math.min(txopLimit, txopTime));
  const lateShare = overKinds(
    ({ queues, content }) => 0.5 + 0.5 * Math.min(1, Math.max(content ** -2, (content / queues.exchanges.most) ** 2)),
  );
  const { attempt, collision } = attemptAmong(queueClass, contenders, 1, noise, lateShare);
  return {
    occupancies,
    exchangeTime,
    accessTime,
    turns,
    visits,
    eachAttempt: attempt,
    lateShare,
    attempt: 1 - (1 - attempt) ** contenders,
    duration: busy > 0 ? accessTime : 0,
    opening,
    work,
    contenders,
    collision,
    noise,
  };
}

/** In a station's TXOP the frames that come meanwhile follow. */
function meanTxopOf(setting: Setting, occupancy: Occupancy, batchRate: number): number {
  const { queues, content } = occupancy;
  const parts = ratedParts(setting, occupancy, batchRate, setting.queueClass.txopLimit);
  const busyRate = sum(parts.map((each) => each.share * each.busyRate));
  return meanOf(accessesOf(setting.queueClass, queues, Math.max(1, content), busyRate, 0), ({ duration }) => duration);
}
