// The other classes, as the chain of one class meets them.
import { sum } from '../../../numerics/matrices.js';
import type { QueueClass } from './classes.js';
import { attemptChance, freshHazard } from './retries.js';
import { BusyPeriods, meanOf, type BusyPeriod } from './shapes.js';

/** A chance of sending at each boundary that is open to it, and the busy periods that follow. */
export interface Activity {
  attempt: number;
  periods: BusyPeriod[];
}

export interface Interference extends Activity {
  offset: number;
  /** The share of its attempts that come from a given station of the class, and win or lose there. */
  outranks: number;
  outranked: number;
  /** The share of its ties with the class that it really wins, as it sends early after a busy period. */
  ahead: number;
}

/** How a class uses the medium on average. */
export interface Habits {
  /** The frames a second that it needs to send. */
  demand: number;
  /** Of a successful access. */
  frames: number;
  duration: number;
  durationVariance: number;
  opening: number;
}

export interface Rival {
  queueClass: QueueClass;
  habits: Habits;
  /** What its own chain shows: over all slots, and to a frame that has waited out one of its busy periods. */
  seen?: { usually: Activity; afterWaiting: Activity };
  /** How far it has the time to adjust to the class's backlog, from 0 to 1. */
  adjusts: number;
  /** The airtime that the class takes between two moments at which it is empty. */
  stretch: number;
  /** Factors on its attempts and on their length, which make the chain of the class give it its own airtime. */
  scale: Scale;
}

export interface Scale {
  attempts: number;
  duration: number;
  /** On its attempts while the class is empty. */
  whileEmpty: number;
  /** On the share of its ties with the class that are collisions. */
  clashes: number;
}

/** The class in one state: its chance of sending at a boundary, and for how long it does. */
export interface Presence {
  attempt: number;
  duration: number;
  opening: number;
  /** The airtime that its backlog needs. */
  work: number;
  /** Its stations in backoff, and the chance that their attempts collide with each other. */
  contenders: number;
  collision: number;
}

/**
 * A rival whose busy periods are long beside those of the class is found as its own chain shows it. One that is quick
 * beside them gets its traffic through in every state, as far as its backoff lets it.
 */
export function interferenceOf(own: QueueClass, presence: Presence, rivals: readonly Rival[]): Interference[] {
  if (rivals.length === 0) return [];
  const adjusting = rivals.some(({ adjusts }) => adjusts > 0.005);
  const adjusted = adjusting
    ? adjustedActivities(own, presence, rivals)
    : rivals.map(() => ({ attempt: 0, periods: [] }));
  return rivals.map(({ queueClass, seen, adjusts, scale }, j) => {
    const sameStation = queueClass.members[0].group === own.members[0].group ? 1 / own.radios : 0;
    const found = presence.attempt > 0 ? seen?.afterWaiting : seen?.usually;
    const { attempt, periods } = found ? mixed(found, adjusted[j], adjusting ? adjusts : 0) : adjusted[j];
    return {
      attempt,
      periods,
      offset: queueClass.offset,
      ahead:
        presence.attempt > 0
          ? adjusts * (1 - Math.min(1, scale.clashes * (1 - headStartOf(own, presence, queueClass, adjusted[j]))))
          : 0,
      outranks: queueClass.priority < own.priority ? sameStation : 0,
      outranked: queueClass.priority > own.priority ? sameStation : 0,
    };
  });
}

/**
 * A rival that a long transmission has woken draws its counter then, and so attempts in the first boundaries after it. There
 * the class may still be in its AIFS, and its last sender has just drawn too, or waits for an answer.
 */
function headStartOf(own: QueueClass, presence: Presence, rival: QueueClass, { attempt }: Activity): number {
  const [ownOpen, rivalOpen] = [own, rival].map(
    ({ offset }) => openSharesOf([own.offset, rival.offset], [presence.attempt, attempt])[offset],
  );
  const together = 1 - (rival.radios - 1) * Math.expm1(-presence.duration * rival.kinds[0].stream.batchRate);
  const late = Math.max(0, 1 - Math.max(0, own.offset - rival.offset) / (rival.rule.cwMin + 1)) ** together;
  const inOpen = own.offset > rival.offset ? Math.min(1, (late * rivalOpen) / (ownOpen || 1)) : 1;
  const fresh = freshHazard(own, rival);
  const collided = 1 - (1 - presence.collision / 2) * (1 - attempt);
  const waiting = Math.min(1, (2 * own.timing.timeout) / (rival.rule.cwMin + 1)) * collided;
  const lastSender = fresh < 1 ? (1 - waiting) * fresh : 1;
  return 1 - inOpen * (1 - (1 - lastSender) / presence.contenders);
}

function mixed(first: Activity, second: Activity, share: number): Activity {
  const pool = new BusyPeriods();
  const weights = [(1 - share) * first.attempt, share * second.attempt];
  [first, second].forEach(({ periods }, i) => {
    for (const { probability, duration, opening } of periods) pool.add(weights[i] * probability, duration, opening);
  });
  return { attempt: weights[0] + weights[1], periods: pool.list() };
}

/** The longest time that one access of the class takes. */
export function longestAccessOf({ kinds, txopLimit }: QueueClass): number {
  return Math.max(txopLimit, ...kinds.map(({ exchanges }) => exchanges.of(exchanges.most).duration));
}

/** A rival reduced to what sets the rate and the length of its accesses. */
interface Outline {
  queueClass: QueueClass;
  habits: Habits;
  /** The queues that each need accesses of their own, and the mean time between the batches of one. */
  claimants: number;
  gap: number;
  periodic: boolean;
  mostFrames: number;
  frameTime: number;
  shortest: number;
  longest: number;
}

const outlines = new WeakMap<Habits, Outline>();

function outlineOf({ queueClass, habits }: Rival): Outline {
  let outline = outlines.get(habits);
  if (outline) return outline;
  const { kinds, count, shared, txopLimit, buffer } = queueClass;
  const [{ exchanges }] = kinds.toSorted((a, b) => b.count * b.stream.frameRate - a.count * a.stream.frameRate);
  const claimants = shared && txopLimit > 0 ? 1 : count;
  const needed = kinds.map(({ count: queues, stream, exchanges: { mostInAccess } }) => {
    const accesses = stream.batches.shares.map((share, k) => share * Math.ceil(Math.min(k + 1, buffer) / mostInAccess));
    return queues * stream.batchRate * sum(accesses);
  });
  const [shortest, full] = [exchanges.of(1).duration, exchanges.of(exchanges.most).duration];
  outline = {
    queueClass,
    habits,
    claimants,
    gap: claimants / sum(needed),
    periodic: claimants === count && kinds.every(({ stream }) => stream.periodic),
    mostFrames: Math.max(habits.frames, exchanges.mostInAccess),
    frameTime: exchanges.most > 1 ? (full - shortest) / (exchanges.most - 1) : shortest + exchanges.sifs,
    shortest: Math.min(shortest, habits.duration),
    longest: Math.max(longestAccessOf(queueClass), habits.duration),
  };
  outlines.set(habits, outline);
  return outline;
}

/** The rounds of Bianchi's iteration at each pace, and the secant steps that find the pace. */
const ROUNDS = 3;
const SECANT_STEPS = 12;

/** Finds the pace, the mean length of a slot, at which the accesses that the rivals make at that pace take that long. */
function adjustedActivities(own: QueueClass, presence: Presence, rivals: readonly Rival[]): Activity[] {
  const { slot, aifs } = own.timing;
  const outlined = rivals.map(outlineOf);
  const attempts = rivals.map(() => 0);
  const durations = rivals.map(({ habits }) => habits.duration);
  const offsets = [own.offset, ...rivals.map(({ queueClass }) => queueClass.offset)];
  const stationAttempts = rivals.map(() => 0);
  // A rival can be ahead of its usual self only by what has come to it while the class held the medium.
  const bounds = outlined.map(({ queueClass: { radios, rule }, habits, claimants, gap, mostFrames }, j) => {
    const { seen, stretch } = rivals[j];
    if (!seen || presence.attempt === 0) return { attempt: 0.999, frames: mostFrames };
    const horizon = stretch + presence.work;
    const woken = -Math.expm1((-horizon * claimants) / (gap * radios));
    const usual = 1 - (1 - Math.max(seen.usually.attempt, seen.afterWaiting.attempt)) ** (1 / radios);
    const frames = Math.min(mostFrames, habits.frames + (habits.demand * horizon) / claimants);
    return { attempt: Math.min(0.999, usual + woken * attemptChance(rule, 0)), frames };
  });

  const paceAt = (pace: number): number => {
    attempts.fill(0);
    stationAttempts.fill(0);
    for (let round = 0; round < ROUNDS; round++) {
      const open = openSharesOf(offsets, [presence.attempt, ...attempts]);
      const quiet = attempts.reduce((all, each) => all * (1 - each), 1);
      outlined.forEach(
        ({ queueClass, habits, claimants, gap, periodic, mostFrames, frameTime, shortest, longest }, j) => {
          const { radios, rule, txopLimit } = queueClass;
          const met = presence.attempt * Math.min(1, open[own.offset] / Math.max(1e-9, open[offsets[j + 1]]));
          const failure = Math.min(0.999, Math.max(0, 1 - ((1 - met) * quiet) / (1 - stationAttempts[j])));
          const eager = attemptChance(rule, failure);
          const slotTime = pace / Math.max(1e-9, open[offsets[j + 1]]);
          const backoff = slotTime / (eager * (1 - failure));
          const waits = presence.duration / 2 + (txopLimit > 0 ? durations[j] : 0) + (claimants > radios ? 0 : backoff);
          const wanted = Math.max(
            claimants / (periodic ? Math.max(gap, waits) : gap + waits),
            habits.demand / mostFrames,
          );
          const rate = Math.min(wanted, radios / backoff);
          const frames = Math.min(bounds[j].frames, habits.demand / (rate || 1));
          durations[j] = Math.min(longest, Math.max(shortest, habits.duration + (frames - habits.frames) * frameTime));
          const attempt = Math.min(bounds[j].attempt, (eager * rate * backoff) / radios);
          stationAttempts[j] = round === 1 ? (attempt + stationAttempts[j]) / 2 : attempt;
          attempts[j] = 1 - (1 - stationAttempts[j]) ** radios;
        },
      );
    }
    // Of those who send together the longest opening sets the length of the slot, and one who sends alone goes on.
    const open = openSharesOf(offsets, [presence.attempt, ...attempts]);
    const senders = [
      {
        attempt: presence.attempt,
        duration: presence.duration,
        opening: presence.opening,
        alone: 1 - presence.collision / (2 - presence.collision),
      },
      ...outlined.map(({ queueClass: { radios }, habits }, j) => ({
        attempt: attempts[j],
        duration: durations[j],
        opening: (durations[j] * habits.opening) / habits.duration,
        alone:
          attempts[j] > 0
            ? (radios * stationAttempts[j] * (1 - attempts[j])) / (1 - stationAttempts[j]) / attempts[j]
            : 1,
      })),
    ];
    senders.forEach((each, i) => (each.attempt *= open[offsets[i]]));
    const quiet = senders.reduce((all, { attempt }) => all * (1 - attempt), 1);
    const rests = senders.map(
      ({ attempt, alone, duration, opening }) => ((attempt * alone * quiet) / (1 - attempt)) * (duration - opening),
    );
    senders.sort((a, b) => a.opening - b.opening);
    return sum(rests) + senders.reduce((time, { attempt, opening }) => time + attempt * (opening + aifs - time), slot);
  };

  // Regula falsi in its Illinois form, on logarithms, between an idle medium and one that is always busy.
  const excessAt = (x: number): number => Math.log(paceAt(Math.exp(x))) - x;
  let low = Math.log(slot);
  let high = Math.log(1.01 * (aifs + Math.max(presence.duration, ...outlined.map(({ longest }) => longest))));
  let [atHigh, atLow] = [excessAt(high), excessAt(low)];
  for (let step = 0, excess = atLow; step < SECANT_STEPS && Math.abs(excess) > 3e-3 && atLow * atHigh < 0; step++) {
    const x = (low * atHigh - high * atLow) / (atHigh - atLow);
    excess = excessAt(x);
    if (excess * atHigh < 0) [low, atLow] = [high, atHigh];
    else atLow /= 2;
    [high, atHigh] = [x, excess];
  }
  return outlined.map((outline, j) => {
    const { scale } = rivals[j];
    const [factor, stretch] = presence.attempt > 0 ? [scale.attempts, scale.duration] : [scale.whileEmpty, 1];
    const duration = Math.min(outline.longest, durations[j] * stretch);
    return {
      attempt: (attempts[j] * factor) / (1 + attempts[j] * (factor - 1)),
      periods: periodsOf(outline, duration),
    };
  });
}

/** By offset, the share of all boundaries that come after it. */
function openSharesOf(offsets: readonly number[], attempts: readonly number[]): number[] {
  const last = Math.max(...offsets);
  if (last === 0) return [1];
  const visits: number[] = [];
  for (let boundary = 0, reach = 1; boundary <= last; boundary++) {
    let quiet = 1;
    for (let i = 0; i < offsets.length; i++) if (offsets[i] <= boundary) quiet *= 1 - attempts[i];
    visits.push(boundary < last ? reach : reach / Math.max(1e-12, 1 - quiet));
    reach *= quiet;
  }
  for (let boundary = last - 1; boundary >= 0; boundary--) visits[boundary] += visits[boundary + 1];
  return visits.map((each) => each / visits[0]);
}

/** Two lengths with this mean, which vary as the rival's usually do as far as its limits allow. */
function periodsOf({ habits, shortest, longest }: Outline, mean: number): BusyPeriod[] {
  const period = (probability: number, duration: number): BusyPeriod => ({
    probability,
    duration,
    opening: (duration * habits.opening) / habits.duration,
  });
  const growth = (mean - shortest) / Math.max(1e-9, habits.duration - shortest);
  const variance = Math.min(habits.durationVariance * growth * growth, (mean - shortest) * (longest - mean));
  if (!(variance > 0.01 * mean * mean && mean > shortest)) return [period(1, mean)];
  const above = Math.min(longest - mean, variance / Math.min(Math.sqrt(variance), mean - shortest));
  const below = variance / above;
  return [period(above / (above + below), mean - below), period(below / (above + below), mean + above)];
}

/** The mean length of the busy period in which a random instant of them falls. */
export function lengthBiased(periods: readonly BusyPeriod[]): number {
  return meanOf(periods, ({ duration }) => duration * duration) / (meanOf(periods, ({ duration }) => duration) || 1);
}
