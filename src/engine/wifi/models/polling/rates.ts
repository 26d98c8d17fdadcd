// Where the batches of a load level go: to busy or to empty queues, and to those in a burst or between bursts.
import type { Occupancy } from './contents.js';
import type { Setting } from './situation.js';

/** Like queues with their batch rates. */
export interface Rated extends Occupancy {
  busyRate: number;
  /** The empty queues that are getting traffic, which need not be whole, and the mean rate of one. */
  idle: number;
  idleRate: number;
  urgency: number;
}

/** The batches a second that find their queue empty. */
export function wakeRateOf({ idle, idleRate, urgency }: Rated): number {
  return idle * idleRate * urgency;
}

/**
 * The queues in a burst, and the others. A busy queue stays so for `sojourn`. A periodic source sends it nothing for a
 * period.
 */
export function ratedParts(setting: Setting, occupancy: Occupancy, total: number, sojourn: number): Rated[] {
  const { load, queueClass } = setting;
  const { kind, queues, busy, content, share } = occupancy;
  const { count, stream, exchanges } = queues;
  const quiet = Math.min(total / count, load.quietRates[kind]);
  // A whole number of queues are in a burst, although the level lies between such numbers.
  const excess = total - count * quiet;
  const bursting = Math.min(count, Math.max(1, Math.round(excess / (load.burstRates[kind] - quiet || 1))));
  const peak = quiet + excess / bursting;
  const empty = Math.max(0, count - busy);
  const sending = exchanges.of(Math.min(content, exchanges.most)).duration;
  const isGated = queueClass.txopLimit === 0 || queueClass.shared;
  const periodic = stream.periodic && !queueClass.saturated;
  const emptied = isGated ? Math.max(0, 1 - sending * stream.batchRate) : 1;
  const rounds = Math.max(1, content / Math.max(exchanges.mostInAccess, stream.batches.mean));
  // For each periodic source that waits, one on average has been served in the same spell, and is silent too.
  const urgency = setting.urgency * (1 - busy / (count + 1));
  const kept = periodic ? periodicShareOf(sojourn * stream.batchRate, emptied, rounds, urgency) : 1;
  const part = (busyCount: number, held: number, busyRate: number, idle: number, idleRate: number): Rated => ({
    kind,
    queues,
    busy: busyCount,
    content: held,
    share: busy > 0 ? (share * busyCount) / busy : share,
    busyRate: kept * busyRate,
    idle,
    idleRate,
    urgency: periodic ? urgency : 1,
  });
  if (!(excess > 1e-9 * total) || bursting === count) return [part(busy, content, total / count, empty, total / count)];

  const emptying = (isGated ? Math.exp(-peak * sending) : 1) / sojourn;
  const emptyInBurst = emptyInBurstOf(bursting, busy, empty, burstOdds(setting, kind, peak, emptying, 1 / sojourn));
  const inBurst = bursting - emptyInBurst;
  const draining = Math.max(0, busy - inBurst);
  if (queueClass.shared) {
    const busyRate = busy > 0 ? (inBurst * peak + draining * quiet) / busy : peak;
    const idleTotal = emptyInBurst * (peak - quiet) + empty * quiet;
    const idleRate = Math.min(idleTotal, Math.max(idleTotal / (empty || 1), peak));
    return [part(busy, content, busyRate, idleRate > 0 ? idleTotal / idleRate : 0, idleRate)];
  }
  // A queue that needs many accesses to drain has half of its content left on average.
  const left = 1 - ((1 - quiet / peak) * (1 - Math.min(1, exchanges.mostInAccess / content))) / 2;
  const fuller = busy > 0 ? Math.min(queueClass.buffer, (content * busy) / (inBurst + left * draining)) : 0;
  const emptier = draining > 1e-9 ? Math.max(1, (content * busy - inBurst * fuller) / draining) : content;
  const between = part(draining, emptier, quiet, empty - emptyInBurst, quiet);
  if (busy === 0) between.share = 0;
  return [part(inBurst, fuller, peak, emptyInBurst, peak), between];
}

/**
 * The odds ratio of being busy and being in a burst, in the chain of one queue that has these four states. A burst that
 * begins wakes its queue at once.
 */
function burstOdds({ load }: Setting, kind: number, peak: number, emptyingInBurst: number, emptying: number): number {
  const begin = load.beginRates[kind];
  const end = Math.max(1e-9, 1 / load.memory - begin);
  const low = Math.max(0, load.quietRates[kind] - begin);
  // Relative to a busy queue in a burst.
  const emptyInBurst = emptyingInBurst / (peak + end);
  const between = (end * (1 + emptyInBurst)) / begin;
  const draining = (end + low * between) / (emptying + begin + low);
  return Math.max(0, between - draining) / (emptyInBurst * draining + 1e-300);
}

/** Cornfield's approximation to the mean of Fisher's noncentral hypergeometric distribution. */
function emptyInBurstOf(bursting: number, busy: number, empty: number, ratio: number): number {
  const odds = Math.min(1e9, Math.max(1, ratio));
  const linear = bursting + empty + odds * (busy - bursting);
  const root = Math.sqrt(linear ** 2 + 4 * (odds - 1) * bursting * empty);
  const count = linear > 0 ? (2 * bursting * empty) / (linear + root) : (root - linear) / (2 * (odds - 1));
  return Math.min(bursting, empty, Math.max(bursting - busy, count || 0));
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
