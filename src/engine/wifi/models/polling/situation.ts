// All that follows from a state before the medium is next taken: who holds what, who contends, and where batches go.
import { sum } from '../../../numerics/matrices.js';
import { accessesOf } from './access.js';
import type { QueueClass } from './classes.js';
import { contentionOf, type Contention } from './contention.js';
import { contentsOf, occupanciesOf, type Contents, type Occupancy } from './contents.js';
import type { Load } from './load-levels.js';
import { attemptChance, lastFailuresOf, postBackoffOf, roundsOf, type PostBackoff, type Round } from './retries.js';
import { interferenceOf, type Interference, type Rival } from './rivals.js';
import { meanOf } from './shapes.js';

export interface State {
  /** The queues that hold frames, and the frames in all of them. */
  busy: number;
  backlog: number;
  /** Whether an access point is inside its TXOP. */
  holding: boolean;
  level: number;
}

/** What the chain of a class is built from. The last four are refined from one solution to the next. */
export interface Setting {
  queueClass: QueueClass;
  load: Load;
  rivals: Rival[];
  /** How much likelier a periodic source's batch is while its queue is empty, as it cannot come just after the last. */
  urgency: number;
  /** How often an access point's TXOP runs out, as a share of how often it would under a steady backlog. */
  txopsCut: number;
  /** The length of the access point's TXOP in which a random instant of them falls. */
  txopTime: number;
  /** For each kind of queue, what weighs its share of the busy ones so that it is served as fast as it is fed. */
  propensities: number[];
}

/** The queues of one kind, with their batch rates. */
export interface KindSituation extends Occupancy, Contents {
  busyRate: number;
  /** The empty queues that are getting traffic, which need not be whole, and the mean rate of one. */
  idle: number;
  idleRate: number;
  urgency: number;
  /** The share of its frames' failures after which they are dropped. */
  lastFailures: number;
}

/** The batches a second that find their queue empty. */
export function wakeRateOf({ idle, idleRate, urgency }: Pick<KindSituation, 'idle' | 'idleRate' | 'urgency'>): number {
  return idle * idleRate * urgency;
}

export interface Situation {
  kinds: KindSituation[];
  rivals: Interference[];
  contention: Contention;
  rounds: Round[];
  /** The probability that an attempt fails to win the medium. */
  collision: number;
  postBackoff: PostBackoff;
  /** The wait for the rest of that backoff, of a batch that finds the whole class empty. */
  lag: number;
  /** The mean length of an exchange, and of an access. */
  exchangeTime: number;
  accessTime: number;
}

export function situationOf(setting: Setting, { busy, backlog, level, holding }: State): Situation {
  const { queueClass, load } = setting;
  const { shared, rule, timing, txopLimit, radios } = queueClass;
  const { batchRates } = load.levels[level];
  const contenders = shared ? Math.min(1, busy) : busy;
  const occupancies = occupanciesOf(queueClass, batchRates, setting.propensities, busy, backlog);
  const overKinds = (value: (each: Occupancy) => number): number =>
    sum(occupancies.map((each) => (busy > 0 ? each.share : 1 / occupancies.length) * value(each)));
  const exchangeTime = overKinds(
    ({ queues: { exchanges }, content }) => exchanges.of(Math.min(content, exchanges.most)).duration,
  );
  const opening = overKinds(
    ({ queues: { exchanges }, content }) => exchanges.of(Math.min(content, exchanges.most)).opening,
  );
  const turns = overKinds(({ queues: { exchanges }, content }) => Math.max(1, content / exchanges.most));
  const work = exchangeTime * turns * busy;
  const txopTime = shared
    ? Math.max(work, setting.txopTime)
    : txopLimit > 0
      ? meanTxopOf(setting, occupancies[0], batchRates[0])
      : 0;
  const accessTime = Math.max(exchangeTime, Math.min(txopLimit, txopTime));
  const noise = overKinds(
    ({ queues: { exchanges }, content }) => exchanges.of(Math.min(content, exchanges.most)).failure,
  );

  // Of two who collide, the one with the shorter frame has its timeout behind it when the medium is free again.
  const lateShare = overKinds(
    ({ queues, content }) => 0.5 + 0.5 * Math.min(1, Math.max(content ** -2, (content / queues.exchanges.most) ** 2)),
  );
  const alone = attemptAmong(queueClass, contenders, 1, noise, lateShare);
  const anyAttempt = 1 - (1 - alone.attempt) ** contenders;
  const presence = {
    attempt: anyAttempt,
    duration: busy > 0 ? accessTime : 0,
    opening,
    work,
    contenders,
    collision: alone.collision,
    noise,
  };
  const rivals = holding ? [] : interferenceOf(queueClass, presence, setting.rivals);
  let [rivalsQuiet, unopposed] = [1, 1];
  for (const { attempt, offset, ahead, outranked } of rivals) {
    const open = attempt * (1 - anyAttempt) ** Math.max(0, offset - queueClass.offset);
    rivalsQuiet *= 1 - open;
    unopposed *= 1 - open * (1 - ahead) * (1 - outranked);
  }
  const rivalTime = sum(rivals.map(({ attempt, periods }) => attempt * meanOf(periods, ({ duration }) => duration)));

  // What a station sees in each slot while it is not sending.
  const othersAttempt = 1 - (1 - alone.attempt) ** Math.max(0, contenders - 1);
  const othersTime = othersAttempt * accessTime + rivalTime;
  const backoffTime = (timing.slot + othersTime) / (alone.attempt * (1 - alone.collision) * rivalsQuiet);
  const sojourn = shared
    ? turns * Math.max(1, busy) * (exchangeTime + (txopLimit > 0 ? 0 : backoffTime + timing.aifs))
    : turns * exchangeTime + backoffTime * Math.max(1, (turns * exchangeTime) / accessTime);
  const rated = occupancies.map((each, k) => ratesOf(setting, each, k, batchRates[k], sojourn));

  const idleRate = sum(rated.map(wakeRateOf));
  const stationRate = shared ? idleRate : rated[0].idleRate * rated[0].urgency;
  const busyShare = 1 - (1 - anyAttempt) * rivalsQuiet;
  const busyTime = anyAttempt * accessTime + rivalTime;
  const wakes = busyShare > 0 ? -busyShare * Math.expm1((-stationRate * busyTime) / busyShare) : 0;
  const postBackoff = postBackoffOf(rule, wakes + stationRate * timing.slot);
  const afterAifs = Math.exp(-stationRate * (timing.aifs + queueClass.offset * timing.slot));
  const lag = timing.slot * (afterAifs * postBackoff.left + ((1 - afterAifs) * rule.cwMin) / 2);
  const expired = afterAifs * postBackoff.expired;

  // A station that was left with frames counts from a fresh draw, and one that another's transmission woke may not.
  const empties =
    (txopLimit > 0 ? 1 : Math.exp(-rated[0].busyRate * accessTime)) *
    Math.min(1, accessTime / (turns * exchangeTime)) ** 2;
  const woken = (empties * othersTime) / (othersTime + timing.slot);
  const afterWaking = postBackoff.left + (postBackoff.expired * rule.cwMin) / 2;
  const firstSlots = 1 + (shared ? rule.cwMin / 2 : woken * afterWaking + ((1 - woken) * rule.cwMin) / 2);
  const promptRate = busy === 0 ? idleRate : shared ? 0 : idleRate * expired;
  const promptsQuiet = Math.exp(-promptRate * (timing.slot + busyShare * timing.aifs));
  const { attempt, collision } = attemptAmong(
    queueClass,
    contenders,
    unopposed * promptsQuiet,
    noise,
    lateShare,
    firstSlots,
    empties,
  );
  const promptClash = (1 - 1 / radios) * (busy === 0 ? expired * expired : 1);
  const contention = contentionOf(queueClass, { count: contenders, attempt, promptRate, promptClash }, rivals);
  const rounds = roundsOf(rule, 1 - (1 - collision) * (1 - noise), firstSlots);
  return {
    kinds: occupancies.map((each, k) => {
      const { queues, content, share } = each;
      const { busyRate, idle, idleRate: rate, urgency } = rated[k];
      const { served, waiting } =
        busy > 0 ? contentsOf(queueClass, each, busy, backlog, rounds) : { served: [], waiting: [] };
      const lastFailures = lastFailuresOf(rule, 1 - (1 - collision) * (1 - queues.exchanges.frameError));
      return {
        queues,
        busy: each.busy,
        content,
        share,
        busyRate,
        idle,
        idleRate: rate,
        urgency,
        served,
        waiting,
        lastFailures,
      };
    }),
    rivals,
    contention,
    rounds,
    collision,
    postBackoff: { expired, left: postBackoff.left },
    lag: busy === 0 ? lag : 0,
    exchangeTime,
    accessTime,
  };
}

/** In a station's TXOP the frames that come meanwhile follow. */
function meanTxopOf(setting: Setting, occupancy: Occupancy, batchRate: number): number {
  const { queues, content } = occupancy;
  const { busyRate } = ratesOf(setting, occupancy, 0, batchRate, setting.queueClass.txopLimit);
  return meanOf(accessesOf(setting.queueClass, queues, Math.max(1, content), busyRate, 0), ({ duration }) => duration);
}

/** Bianchi's fixed point for so many stations, beside others who leave a boundary free with probability `quiet`. */
function attemptAmong(
  { rule, timing }: QueueClass,
  stations: number,
  quiet: number,
  noise: number,
  lateShare: number,
  firstSlots?: number,
  empties = 0,
): { attempt: number; collision: number } {
  const rivalsInTimeout = 1 - quiet ** timing.timeout;
  const attemptAt = (collision: number): number => {
    // A timeout runs until someone else sends, and matters as far as there is someone: a bystander, or a rival.
    const inClass = collision > 0 ? Math.max(0, 1 - (1 - quiet) / collision) : 0;
    const bystanders = 1 - Math.min(1, 2 / stations) * (1 - inClass * rivalsInTimeout);
    const interrupted = Math.max(1e-6, collision);
    const pause = (inClass * bystanders * lateShare * (1 - (1 - interrupted) ** timing.timeout)) / interrupted;
    // Where a success empties a queue, the last of those who collided retries with one contender fewer.
    const retries = collision * (1 - (inClass * empties) / Math.max(1, stations));
    return attemptChance(rule, 1 - (1 - retries) * (1 - noise), firstSlots, pause);
  };
  const excessAt = (collision: number): number =>
    1 - quiet * (1 - attemptAt(collision)) ** Math.max(0, stations - 1) - collision;
  // The excess falls with a slope of 1 or more, so the secant method is safe between these two.
  let [low, atLow] = [0, excessAt(0)];
  let [high, atHigh] = [atLow, excessAt(atLow)];
  for (let step = 0; step < 20 && Math.abs(atHigh) > 1e-5; step++) {
    const next = Math.min(1, Math.max(0, (low * atHigh - high * atLow) / (atHigh - atLow)));
    [low, atLow, high, atHigh] = [high, atHigh, next, excessAt(next)];
  }
  return { attempt: attemptAt(high), collision: Math.min(high, 1 - 1e-9) };
}

/**
 * Shares a level's batches between the busy queues and the empty ones. A busy queue's source is probably in a burst.
 * A periodic one sends it nothing for a period.
 */
function ratesOf(
  { load: { burstRates, quietRates }, urgency, queueClass }: Setting,
  { queues: { count, stream, exchanges }, busy, content }: Occupancy,
  kind: number,
  total: number,
  sojourn: number,
): Pick<KindSituation, 'busyRate' | 'idle' | 'idleRate' | 'urgency'> {
  const mean = total / count;
  const quiet = Math.min(mean, quietRates[kind]);
  // A whole number of queues are in a burst, although the level lies between such numbers.
  const excess = total - count * quiet;
  const bursting = Math.min(count, Math.max(1, Math.round(excess / (burstRates[kind] - quiet || 1))));
  const peak = quiet + excess / bursting;
  const empty = Math.max(0, count - busy);
  const busyRate =
    busy > 0 ? Math.min((total - empty * quiet) / busy, Math.max(peak, (total - empty * peak) / busy)) : peak;
  const idleTotal = empty > 1e-9 ? Math.max(0, total - busy * busyRate) : 0;
  const idleRate = Math.min(idleTotal, Math.max(idleTotal / (empty || 1), peak));
  const sending = exchanges.of(Math.min(content, exchanges.most)).duration;
  const emptied = queueClass.txopLimit > 0 && !queueClass.shared ? 1 : Math.max(0, 1 - sending * stream.batchRate);
  const rounds = Math.max(1, content / Math.max(exchanges.mostInAccess, stream.batches.mean));
  const periodic = stream.periodic && !queueClass.saturated;
  return {
    busyRate: periodic ? busyRate * periodicShareOf(sojourn * stream.batchRate, emptied, rounds, urgency) : busyRate,
    idle: idleRate > 0 ? idleTotal / idleRate : 0,
    idleRate,
    urgency: periodic ? urgency : 1,
  };
}

/** Past this urgency empty queues are too few to make up a periodic source's rate, and busy ones get the rest. */
const MOST_URGENCY = 4;

/**
 * The share of its rate that a periodic source gives a queue whose frames wait for so many periods: none within the
 * first, and then half a batch less each time that the queue has `emptied`, which it cannot in the `rounds` that a
 * backlog needs.
 */
function periodicShareOf(periods: number, emptied: number, rounds: number, urgency: number): number {
  const share =
    Math.max(0, 1 - emptied / (2 * periods * rounds)) * Math.min(1, Math.max(0, 1 + emptied * (periods / 0.75 - 2)));
  return 1 - (1 - share) * Math.min(1, MOST_URGENCY / urgency);
}
