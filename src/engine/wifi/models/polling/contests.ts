// The contention of a class whose rivals are all light, by the solver of rounds. Solved contests are kept.
import { sum } from '../../../numerics/matrices.js';
import { accessesOf } from './access.js';
import { demandOf, periodsOf } from './adjustment.js';
import { leastAirtimeOf, type QueueClass } from './classes.js';
import { guessedHabitsOf } from './footprint.js';
import type { Interference } from './rivals.js';
import type { Contest, LightRival, Rounds } from './rounds/contest.js';
import { FAR } from './rounds/counters.js';
import { RoundSolver } from './rounds/solver.js';
import { longestOf, meanOf } from './shapes.js';
import type { KindSituation, Setting } from './situation.js';
import { burstinessOf } from './streams.js';

export type Lengths = Pick<Contest['own'], 'duration' | 'opening' | 'together'>;

/** The most airtime that light rivals take, with an access for each batch and all their sources in a burst. */
const LIGHT = 0.2;

interface Contests {
  /** Absent unless all are light. */
  rivals: LightRival[] | undefined;
  solvers: Map<number, RoundSolver>;
  solved: Map<number, Rounds>;
}

const known = new WeakMap<QueueClass, Contests>();

function contestsOf({ queueClass, rivals }: Setting): Contests {
  let contests = known.get(queueClass);
  if (contests) return contests;
  const others = rivals.map((rival) => rival.queueClass);
  contests = {
    rivals: areLight(queueClass, others) ? others.map(rivalOf) : undefined,
    solvers: new Map(),
    solved: new Map(),
  };
  known.set(queueClass, contests);
  return contests;
}

export function hasLightRivals(setting: Setting): boolean {
  return contestsOf(setting).rivals !== undefined;
}

function areLight(own: QueueClass, all: readonly QueueClass[]): boolean {
  // Saturated stations are always busy, so among them rounds are as right as beside light ones.
  const rivals = all.filter(({ saturated, offset }) => !(own.saturated && saturated && offset >= own.offset));
  const airtimes = rivals.flatMap(({ kinds }) =>
    kinds.map(({ count, stream, exchanges }) => {
      const frames = Math.min(stream.batches.mean, exchanges.most);
      return (count * stream.frameRate * burstinessOf(stream) * exchanges.of(frames).duration) / frames;
    }),
  );
  const isLight = (rival: QueueClass): boolean =>
    rival.rule.cwMin <= own.rule.cwMin &&
    rival.offset <= own.offset &&
    rival.kinds.every(({ stream }) => stream.batches.mean < 2) &&
    leastAirtimeOf(rival) < leastAirtimeOf(own);
  return (
    !own.shared &&
    [own, ...all].every(({ rule, offset }) => rule.cwMin < FAR && offset < FAR) &&
    all.every(({ members }) => members[0].group !== own.members[0].group) &&
    rivals.every(isLight) &&
    sum(airtimes) < LIGHT
  );
}

function rivalOf(queueClass: QueueClass): LightRival {
  const { radios, rule, offset, edca, kinds, count, holds } = queueClass;
  const guess = guessedHabitsOf(queueClass);
  const [{ exchanges }] = kinds;
  const { duration, opening } = queueClass.saturated ? exchanges.of(exchanges.most) : guess;
  const { demand } = guess;
  const batchRate = sum(kinds.map((kind) => kind.count * kind.stream.batchRate)) / radios;
  return {
    stations: radios,
    rule,
    offset,
    edca,
    duration: queueClass.saturated ? Math.max(duration, queueClass.txopLimit) : duration,
    opening,
    gap: 1 / (batchRate + 1e-9),
    periodic: count === radios && kinds[0].stream.periodic,
    leastAccesses:
      count > radios && !holds
        ? Math.max(batchRate, demand / exchanges.most)
        : demand / (radios * exchanges.mostInAccess),
  };
}

/** Lengths are rounded to steps of these factors. */
const [ROUGH, FINE] = [Math.log(1.6), Math.log(1.04)];

export type Answer = Omit<Rounds, 'rivals'> & { rivals: Interference[] };

export function contestOf(
  setting: Setting,
  stations: number,
  firstSlots: number,
  noise: number,
  lengths: Lengths,
  isRough: boolean,
): Answer {
  const { queueClass } = setting;
  const { rule, offset, edca, timing } = queueClass;
  const { rivals = [], solvers, solved } = contestsOf(setting);
  const step = isRough ? ROUGH : FINE;
  const openingStep = isRough ? ROUGH : 3 * FINE;
  const windowStep = (rule.cwMin + 1) / (isRough ? 4 : 16);
  // Lengths only matter for the rivals that wake meanwhile.
  const duration = rivals.length > 0 ? Math.round(Math.log(lengths.duration) / step) : 0;
  const opening = rivals.length > 0 ? Math.round(Math.log(lengths.opening / lengths.duration) / openingStep) : 0;
  const window = Math.max(1, Math.round((2 * firstSlots - 1) / windowStep));
  const together = isRough ? 3 * Math.round(lengths.together) : Math.round(3 * lengths.together);
  const percent = Math.round(100 * noise);
  const key =
    (((((stations * 1024 + duration) * 256 + opening) * 32 + window) * 4 + together) * 128 + percent) * 2 + +isRough;
  let rounds = solved.get(key);
  if (!rounds) {
    const own = {
      stations,
      rule,
      offset,
      edca,
      duration: Math.exp(duration * step),
      opening: Math.exp(duration * step + opening * openingStep),
      firstWindow: window * windowStep,
      noise: percent / 100,
      together: together / 3,
    };
    const contest = { own, rivals, ...timing };
    const solver = solvers.get(stations) ?? new RoundSolver(contest);
    solvers.set(stations, solver);
    solved.set(key, (rounds = solver.solve(contest)));
  }
  const { boundaries, collision, isSettled } = rounds;
  return {
    boundaries,
    collision,
    isSettled,
    rivals: rounds.rivals.map((found, j) => interferenceOf(setting, j, found)),
  };
}

function interferenceOf(
  { rivals }: Setting,
  index: number,
  { accesses, attempt, alone, deferrals }: Rounds['rivals'][number],
): Interference {
  const demand = demandOf(rivals[index]);
  const { habits, mostFrames, frameTime, shortest, longest, queueClass } = demand;
  const frames = Math.min(mostFrames, habits.demand / (accesses || 1));
  const duration = Math.min(longest, Math.max(shortest, habits.duration + (frames - habits.frames) * frameTime));
  const opening = (duration * habits.opening) / habits.duration;
  const periods = periodsOf(demand, opening + alone * (duration - opening), opening);
  return { attempt, periods, offset: queueClass.offset, deferrals, ahead: 0, outranks: 0, outranked: 0 };
}

/** The mean lengths of a success and of a collision, from what the busy queues hold. */
export function lengthsOf(queueClass: QueueClass, parts: readonly KindSituation[]): Lengths {
  let [duration, full, single] = [0, 0, 0];
  const openings = parts.flatMap(({ queues, served, attempting, share, busyRate }) => {
    const { exchanges } = queues;
    const frames = meanOf(served, ({ value }) => Math.min(value, exchanges.mostInAccess));
    if (frames > 0)
      duration +=
        share * meanOf(accessesOf(queueClass, queues, Math.max(1, frames), busyRate, 0), (access) => access.duration);
    const top = exchanges.of(exchanges.most).opening;
    return attempting.map(({ probability, value: held }) => {
      const value = exchanges.of(Math.min(held, exchanges.most)).opening;
      if (Math.abs(value - top) < queueClass.timing.slot) full += share * probability;
      else if (held < 1.5) single += share * probability;
      return { probability: share * probability, value };
    });
  });
  const longest = longestOf(
    openings.sort((a, b) => a.value - b.value),
    2,
  );
  return { duration, opening: meanOf(longest, ({ value }) => value), together: full ** 2 + single ** 2 };
}
