// Rivals that have the time to adjust to a state of the class: a mean-field fixed point among them.
import { sum } from '../../../numerics/matrices.js';
import type { QueueClass } from './classes.js';
import { attemptChance, freshHazard } from './retries.js';
import type { Activity, Habits, Presence, Rival } from './rivals.js';
import type { BusyPeriod } from './shapes.js';

/** A rival reduced to what sets the rate and the length of its accesses. */
interface Demand {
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

const known = new WeakMap<Habits, Demand>();

export function demandOf({ queueClass, habits }: Rival): Demand {
  let demand = known.get(habits);
  if (demand) return demand;
  const { kinds, count, holds, multiUser, txopLimit, buffer } = queueClass;
  const [{ exchanges }] = kinds.toSorted((a, b) => b.count * b.stream.frameRate - a.count * a.stream.frameRate);
  const claimants = holds ? 1 : count;
  const needed = kinds.map(({ count: queues, stream, exchanges: { mostInAccess } }) => {
    const accesses = stream.batches.shares.map((share, k) => share * Math.ceil(Math.min(k + 1, buffer) / mostInAccess));
    return queues * stream.batchRate * sum(accesses);
  });
  const [shortest, full] = [exchanges.of(1).duration, exchanges.of(exchanges.most).duration];
  const widest = exchanges.among(count);
  const longest = Math.max(txopLimit, full, widest.of(widest.most).duration, habits.duration);
  const inAggregate = exchanges.most > 1 ? (full - shortest) / (exchanges.most - 1) : shortest + exchanges.sifs;
  // In an access point's TXOP a further frame needs an exchange of its own, unless its receiver has others.
  const alone = claimants < count && !multiUser ? Math.min(1, habits.exchanges / habits.frames) ** 2 : 0;
  const frameTime = inAggregate + alone * (shortest + exchanges.sifs - inAggregate);
  demand = {
    queueClass,
    habits,
    claimants,
    gap: claimants / (sum(needed) + 1e-12),
    periodic: claimants === count && kinds.every(({ stream }) => stream.periodic),
    mostFrames: Math.max(
      habits.frames,
      Math.min(exchanges.mostInAccess, habits.frames + 1 + (longest - habits.duration) / frameTime),
    ),
    frameTime,
    shortest: Math.min(shortest, habits.duration),
    longest,
  };
  known.set(habits, demand);
  return demand;
}

/** The stations of one class in the fixed point. */
interface Party {
  offset: number;
  stations: number;
  /** The chance that one of them attempts at a boundary that is open to it, and that any does. */
  each: number;
  any: number;
  /** The share of all boundaries that are open to it. */
  open: number;
  duration: number;
  opening: number;
  /** Of a rival: the share of its ties with the class that it wins. */
  ahead: number;
}

/** The rounds of Bianchi's iteration at each pace, and the secant steps that find the pace. */
const ROUNDS = 3;
const DAMPING = 0.65;
const SECANT_STEPS = 14;
const ALMOST_ALWAYS = 0.999;

/** Finds the pace, the mean length of a slot, at which the accesses that the rivals make at that pace take that long. */
export function adjustedActivities(
  own: QueueClass,
  presence: Presence,
  rivals: readonly Rival[],
): (Activity & { ahead: number })[] {
  const { slot, aifs } = own.timing;
  const demands = rivals.map(demandOf);
  const bounds = rivals.map((rival, j) => boundsOf(rival, demands[j], presence));
  const self = partyOf(own.offset, presence.contenders, presence);
  setAttempt(self, 1 - (1 - presence.attempt) ** (1 / Math.max(1, presence.contenders)));
  const others = rivals.map(({ queueClass, habits }) => partyOf(queueClass.offset, queueClass.radios, habits));
  const parties = [self, ...others];

  const settleAt = (pace: number, damping: number): void => {
    shareOutBoundaries(parties);
    let unopposed = 1;
    others.forEach((party, j) => {
      const { queueClass, habits, claimants, gap, periodic, mostFrames, frameTime, shortest, longest } = demands[j];
      const { radios, rule, txopLimit } = queueClass;
      party.ahead = self.any > 0 ? headStartOf(own, presence, self, rivals[j], party) : 0;
      const { sparse } = rivals[j];
      let quiet = sparse * (1 - habits.siblingCollision) + ((1 - sparse) * (1 - party.any)) / (1 - party.each);
      for (const other of parties) {
        if (other !== party) quiet *= 1 - meets(party, other) * (other === self ? 1 - party.ahead : 1);
      }
      const eager = attemptChance(rule, 1 - quiet);
      const backoff = pace / (party.open * eager * Math.max(1e-3, quiet));
      const waits = presence.duration / 2 + (txopLimit > 0 ? party.duration : 0) + (claimants > radios ? 0 : backoff);
      const wanted = Math.max(claimants / (periodic ? Math.max(gap, waits) : gap + waits), habits.demand / mostFrames);
      const rate = Math.min(wanted, radios / backoff);
      const frames = Math.min(bounds[j].frames, habits.demand / (rate || 1));
      party.duration = Math.min(longest, Math.max(shortest, habits.duration + (frames - habits.frames) * frameTime));
      party.opening = (party.duration * habits.opening) / habits.duration;
      setAttempt(
        party,
        party.each + damping * (Math.min(bounds[j].attempt, (eager * rate * backoff) / radios) - party.each),
      );
      unopposed *= 1 - meets(self, party) * (1 - party.ahead);
    });
    if (self.stations === 0) return;
    const succeeds = (unopposed * (1 - presence.noise) * (1 - self.any)) / (1 - self.each);
    setAttempt(self, self.each + DAMPING * (attemptChance(own.rule, 1 - succeeds) - self.each));
  };
  const excessAt = (x: number): number => {
    for (let round = 0; round < ROUNDS; round++) settleAt(Math.exp(x), round === 0 ? 1 : DAMPING);
    shareOutBoundaries(parties);
    return Math.log(paceOf(parties, slot, aifs)) - x;
  };

  // The secant method on logarithms, kept between an idle medium and one that is always busy.
  let low = Math.log(slot);
  let high = Math.log(1.01 * (aifs + Math.max(presence.duration, ...demands.map(({ longest }) => longest))));
  shareOutBoundaries(parties);
  for (
    let step = 0, x = Math.log(paceOf(parties, slot, aifs)), slope = -1, lastX = x, last = 0;
    step < SECANT_STEPS;
    step++
  ) {
    const excess = excessAt(x);
    if (Math.abs(excess) < 2e-3 && step > 0) break;
    // The first rounds have not settled, so they do not narrow the bracket.
    if (Math.abs(excess) > 0.05 && step > 0) [low, high] = excess > 0 ? [x, high] : [low, x];
    if (step > 0 && x !== lastX) slope = Math.min(-0.05, Math.max(-1.5, (excess - last) / (x - lastX)));
    const next = x - excess / slope;
    [lastX, last, x] = [x, excess, next > high ? (x + high) / 2 : next < low ? (x + low) / 2 : next];
  }
  return others.map((party, j) => {
    const { scale } = rivals[j];
    const [factor, stretch] = presence.attempt > 0 ? [scale.attempts, scale.duration] : [scale.whileEmpty, 1];
    const duration = party.opening + aloneShareOf(party) * (party.duration - party.opening);
    return {
      attempt: (party.any * factor) / (1 + party.any * (factor - 1)),
      periods: periodsOf(demands[j], Math.min(demands[j].longest, duration * stretch), party.opening),
      ahead: party.ahead,
    };
  });
}

function partyOf(offset: number, stations: number, { duration, opening }: Pick<Habits, 'duration' | 'opening'>): Party {
  return { offset, stations, each: 0, any: 0, open: 1, duration, opening, ahead: 0 };
}

function setAttempt(party: Party, attempt: number): void {
  party.each = Math.min(ALMOST_ALWAYS, attempt);
  party.any = Math.min(1 - 1e-9, 1 - (1 - party.each) ** party.stations);
}

/** The chance that `other` attempts at a boundary that is open to `party`. */
function meets(party: Party, other: Party): number {
  return other.any * Math.min(1, other.open / party.open);
}

/** The share of its busy periods in which only one of its stations sends. */
function aloneShareOf({ stations, each, any }: Party): number {
  return any > 0 ? Math.min(1, (stations * each * (1 - any)) / ((1 - each) * any)) : 1;
}

/** A rival can be ahead of its usual self only by what has come to it while the class held the medium. */
function boundsOf(
  { queueClass: { radios, rule }, habits, seen, stretch }: Rival,
  { claimants, gap, mostFrames }: Demand,
  presence: Presence,
): { attempt: number; frames: number } {
  if (!seen || presence.attempt === 0) return { attempt: 1, frames: mostFrames };
  const horizon = stretch + presence.work;
  const woken = -Math.expm1((-horizon * claimants) / (gap * radios));
  const usual = 1 - (1 - Math.max(seen.usually.attempt, seen.afterWaiting.attempt)) ** (1 / radios);
  return {
    attempt: usual + woken * attemptChance(rule, 0),
    frames: Math.min(mostFrames, habits.frames + (habits.demand * horizon) / claimants),
  };
}

/**
 * A rival that a long transmission has woken draws its counter then, and so attempts in the first boundaries after it. There
 * the class may still be in its AIFS, and its last sender has just drawn too, or waits for an answer.
 */
function headStartOf(
  own: QueueClass,
  presence: Presence,
  self: Party,
  { queueClass, scale }: Rival,
  party: Party,
): number {
  const { radios, kinds, rule } = queueClass;
  let inOpen = 1;
  if (self.offset > party.offset) {
    const together = 1 - (radios - 1) * Math.expm1(-presence.duration * kinds[0].stream.batchRate);
    const late = Math.max(0, 1 - (self.offset - party.offset) / (rule.cwMin + 1)) ** together;
    inOpen = Math.min(1, (late * party.open) / self.open);
  }
  const fresh = freshHazard(own, queueClass);
  const collided = 1 - (1 - presence.collision / 2) * (1 - party.any);
  const waiting = Math.min(1, (2 * own.timing.timeout) / (rule.cwMin + 1)) * collided;
  const lastSender = fresh < 1 ? (1 - waiting) * fresh : 1;
  return 1 - Math.min(1, scale.clashes * inOpen * (1 - (1 - lastSender) / self.stations));
}

function shareOutBoundaries(parties: readonly Party[]): void {
  let last = 0;
  for (const party of parties) {
    last = Math.max(last, party.offset);
    party.open = 1e-12;
  }
  let all = 0;
  for (let boundary = 0, reach = 1; boundary <= last; boundary++) {
    let quiet = 1;
    for (const { offset, any } of parties) if (offset <= boundary) quiet *= 1 - any;
    const visits = boundary < last ? reach : reach / Math.max(1e-12, 1 - quiet);
    for (const party of parties) if (party.offset <= boundary) party.open += visits;
    all += visits;
    reach *= quiet;
  }
  for (const party of parties) party.open /= all;
}

/** Of those who send together the longest opening sets the length of the slot, and one who sends alone goes on. */
function paceOf(parties: readonly Party[], slot: number, aifs: number): number {
  const [self] = parties;
  let overtaken = 0;
  for (const party of parties) overtaken += meets(self, party) * party.ahead;
  const sends = (party: Party): number => party.any * party.open * (party === self ? Math.max(0, 1 - overtaken) : 1);
  let quiet = 1;
  for (const party of parties) quiet *= 1 - sends(party);
  let pace = slot * quiet;
  parties.forEach((party, i) => {
    let longest = sends(party);
    parties.forEach((other, j) => {
      if (other.opening > party.opening || (other.opening === party.opening && j < i)) longest *= 1 - sends(other);
    });
    const alone = (sends(party) * aloneShareOf(party) * quiet) / (1 - sends(party));
    pace += longest * (party.opening + aifs) + alone * (party.duration - party.opening);
  });
  return Math.max(slot, pace);
}

/** Two lengths with this mean, which vary as the rival's usually do as far as its limits allow. */
export function periodsOf({ habits, shortest, longest }: Demand, mean: number, opening: number): BusyPeriod[] {
  const period = (probability: number, duration: number): BusyPeriod => ({
    probability,
    duration,
    opening: duration * Math.min(1, opening / mean),
  });
  const growth = (mean - shortest) / Math.max(1e-9, habits.duration - shortest);
  const variance = Math.min(habits.durationVariance * growth * growth, (mean - shortest) * (longest - mean));
  if (!(variance > 0.01 * mean * mean && mean > shortest)) return [period(1, mean)];
  const above = Math.min(longest - mean, variance / Math.min(Math.sqrt(variance), mean - shortest));
  const below = variance / above;
  return [period(above / (above + below), mean - below), period(below / (above + below), mean + above)];
}
