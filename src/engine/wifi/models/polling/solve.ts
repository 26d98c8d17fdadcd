// Solves the classes in turn, each against what the others last showed.
import { sum } from '../../../numerics/matrices.js';
import { solveChain, type Chain } from './chain.js';
import { leastAirtimeOf, type QueueClass } from './classes.js';
import { Footprint, guessedHabitsOf } from './footprint.js';
import { Lattice, type Resolution } from './lattice.js';
import { loadOf } from './load-levels.js';
import { attemptChance } from './retries.js';
import { meanOf } from './shapes.js';
import { lengthBiased, type Rival, type Scale } from './rivals.js';
import type { Setting } from './situation.js';
import { overKinds, type Tally } from './tally.js';

export interface ClassSolution {
  chain: Chain;
  footprint: Footprint;
  /** The relative change in its backlog or its throughput that the last pass made. */
  change: number;
  /** What its backlog and its overflow are multiplied by on the way to a lattice with no gaps. */
  limit: { area: number; overflow: number };
}

const STEADY: Resolution = { backlog: 1.25, busy: 1.3, levels: 1 };
/** A modulated class has more states, and so a coarser lattice. If it is large, it settles on a rough one first. */
const MODULATED: Resolution = { backlog: 1.35, busy: 1.45, levels: 6 };
const ROUGH: Resolution = { backlog: 1.7, busy: 1.8, levels: 4 };
const FEW_STATES = 60;
const TOLERANCE = 0.02;
const MOST_PASSES = 10;

export function solveClasses(classes: readonly QueueClass[]): ClassSolution[] {
  const solutions = new Map<QueueClass, ClassSolution>();
  const heaviestFirst = classes.toSorted((a, b) => leastAirtimeOf(b) - leastAirtimeOf(a));
  const large = new Set(classes.filter(isModulated));
  const solveAll = (rough: boolean): void => {
    for (const own of heaviestFirst) {
      const rivals = heaviestFirst.filter((other) => other !== own).map((other) => rivalOf(other, own, solutions));
      const resolution = rough && large.has(own) ? ROUGH : isModulated(own) ? MODULATED : STEADY;
      const solution = solveClass(own, rivals, resolution, solutions.get(own));
      solutions.set(own, solution);
      if (solution.chain.states.length < FEW_STATES && solutions.size > 1) large.delete(own);
    }
  };
  const [first] = classes;
  const passes =
    classes.length > 1 || first.kinds.length > 1 || (first.shared && first.txopLimit > 0) ? MOST_PASSES : 1;
  const changes = (): number[] => classes.map((each) => (passes > 1 ? (solutions.get(each)?.change ?? Infinity) : 0));
  for (let pass = 0; pass < passes && (pass === 0 || Math.max(...changes()) > TOLERANCE); pass++) solveAll(true);
  const lastChanges = changes();
  if (large.size > 0) solveAll(false);
  return classes.flatMap((each, i) => {
    const solution = solutions.get(each);
    return solution
      ? { ...solution, change: lastChanges[i], limit: large.has(each) ? extrapolated(solution.chain) : solution.limit }
      : [];
  });
}

const NO_CHANGE = { area: 1, overflow: 1 };
/** The share of the mean backlog that must be deep, and the largest factor that extrapolation may bring. */
const DEEP_SHARE = 0.15;
const LARGEST_EXTRAPOLATION = 1.6;

/**
 * A deep backlog under a slow overload moves steadily, while the chain hops from one lattice point to the next at random
 * times. That adds variance in proportion to the gaps, which Richardson's extrapolation from twice the gaps removes.
 */
function extrapolated({ setting, states, tally, ceiling }: Chain): ClassSolution['limit'] {
  const { kinds, count } = setting.queueClass;
  const deep = Math.max(16, 2 * Math.sqrt(count) * Math.max(...kinds.map(({ exchanges }) => exchanges.most)));
  const deepArea = sum(
    states.map((state) => (state.backlog > deep ? state.frequency * state.tally.time * state.backlog : 0)),
  );
  if (!(deepArea > DEEP_SHARE * overKinds(tally, 'area'))) return NO_CHANGE;
  const coarse = solveChain(setting, new Lattice(setting.queueClass, MODULATED, deep), ceiling).tally;
  const factorOf = (value: (each: Tally) => number): number =>
    Math.min(LARGEST_EXTRAPOLATION, Math.max(1 / LARGEST_EXTRAPOLATION, value(tally) / value(coarse) || 1));
  return {
    area: factorOf((each) => overKinds(each, 'area')),
    overflow: factorOf((each) => Math.max(0, overKinds(each, 'offered') - overKinds(each, 'accepted'))),
  };
}

function isModulated({ kinds }: QueueClass): boolean {
  return kinds.some(({ stream }) => stream.modulations.length > 0);
}

function rivalOf(queueClass: QueueClass, own: QueueClass, solutions: Map<QueueClass, ClassSolution>): Rival {
  const solution = solutions.get(queueClass);
  if (!solution)
    return {
      queueClass,
      habits: guessedHabitsOf(queueClass),
      adjusts: 1,
      sparse: 0,
      stretch: Infinity,
      scale: UNSCALED,
    };
  const { footprint } = solution;
  const previous = solutions.get(own);
  const { held, moreSlots } = previous
    ? stretchOf(previous.chain)
    : { held: guessedHabitsOf(own).duration, moreSlots: 0 };
  const adjusts = 1 / (1 + (lengthBiased(footprint.usually.periods) / (held || 1e-12)) ** 2);
  const sparse = sparsenessOf(solution.chain, previous ? lengthBiased(previous.footprint.usually.periods) : held);
  return {
    queueClass,
    habits: footprint.habits,
    seen: { usually: footprint.usually, afterWaiting: footprint.afterWaiting(own, moreSlots) },
    sparse,
    stretch: held,
    adjusts,
    scale: previous ? scaleOf(previous, solution.chain, Math.max(0, 2 * adjusts - 1) * sparse) : UNSCALED,
  };
}

/** Near 1 for a class that does not overflow, and whose queues seldom get a second batch in `time`. */
function sparsenessOf({ setting, tally }: Chain, time: number): number {
  const { kinds, count, shared, txopLimit } = setting.queueClass;
  const rate = sum(kinds.map((each) => each.count * each.stream.batchRate)) / (shared && txopLimit > 0 ? 1 : count);
  const overflow = 1 - overKinds(tally, 'accepted') / overKinds(tally, 'offered') || 0;
  return Math.max(0, 1 - 10 * overflow) / (1 + (rate * time) ** 2);
}

const UNSCALED: Scale = { attempts: 1, duration: 1, whileEmpty: 1, clashes: 1 };
const LARGEST_SCALE = 3;
const DAMPING = 0.8;

/**
 * A sparse rival takes the accesses and the airtime that its own chain finds. Any other takes what the contention leaves
 * it, or is seen as it is, and gets no `trust`.
 */
function scaleOf({ chain: own, footprint }: ClassSolution, rival: Chain, trust: number): Scale {
  const index = own.setting.rivals.findIndex(({ queueClass }) => queueClass === rival.setting.queueClass);
  const { scale } = own.setting.rivals[index];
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
  return {
    attempts: factor(scale.attempts, (met * tally.periods) / (periods + collided)),
    clashes: factor(scale.clashes, clashesOf(rival, own) / clashesOf(own, rival)),
    whileEmpty: factor(scale.whileEmpty, (Math.max(0, 1 - met) * tally.periods) / whileEmpty, LARGEST_SCALE ** 3),
    duration: factor(scale.duration, ((tally.successTime + tally.collisionTime) * periods) / (alone * time)),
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

/** The airtime that a class takes between two moments at which all its queues are empty, and its slots beyond one backoff. */
function stretchOf({ states, tally, setting }: Chain): { held: number; moreSlots: number } {
  let [starts, contests, clashes, slots] = [0, 0, 0, 0];
  for (const { busy, holding, frequency, moves, targets, situation, tally: step } of states) {
    if (busy > 0) slots += frequency * step.openSlots;
    if (busy > 0 && !holding) clashes += frequency * situation.contention.collidedWithRival;
    if (busy > 0 || holding) continue;
    const filled = sum(moves.probabilities.filter((_, i) => targets[i].busy > 0));
    starts += frequency * Math.max(step.accesses, filled);
    contests += frequency * filled;
  }
  // A collision with a rival begins a new contest.
  const backoff = 1 / attemptChance(setting.queueClass.rule, clashes / (contests + clashes || 1));
  return {
    held: starts > 0 ? (tally.successTime + tally.collisionTime) / starts : Infinity,
    moreSlots: Math.min(LONGEST_STRETCH, Math.max(0, slots / (contests + clashes || 1e-12) - backoff)),
  };
}

/** In slots. A rival has long forgotten how the stretch began. */
const LONGEST_STRETCH = 64;

function solveClass(
  queueClass: QueueClass,
  rivals: Rival[],
  resolution: Resolution,
  previous: ClassSolution | undefined,
): ClassSolution {
  const { kinds, count, saturated } = queueClass;
  const lattice = new Lattice(queueClass, resolution);
  const step = previous
    ? sum(previous.chain.states.map(({ frequency, busy, tally }) => (busy > 0 ? frequency * tally.time ** 2 : 0)))
    : 0;
  const setting: Setting = {
    queueClass,
    load: loadOf(queueClass, resolution.levels, step),
    rivals,
    urgency: previous?.chain.setting.urgency ?? 1,
    txopTime: previous ? lengthBiased(previous.footprint.usually.periods) : 0,
    propensities: previous ? propensitiesAfter(previous.chain) : kinds.map(() => 1),
    txopsCut: previous?.footprint.txopsCut ?? 0.5,
  };
  const ceiling =
    previous?.chain.ceiling ?? 4 * (count + 2) * Math.max(...kinds.map(({ stream }) => stream.batches.mean));
  const periodic = !saturated && kinds.some(({ stream }) => stream.periodic);
  const chain = periodic ? withPeriodicRate(setting, lattice, ceiling) : solveChain(setting, lattice, ceiling);
  const changeIn = (key: 'area' | 'delivered'): number =>
    previous
      ? Math.abs(Math.log((overKinds(chain.tally, key) + 1e-9) / (overKinds(previous.chain.tally, key) + 1e-9)))
      : Infinity;
  return {
    chain,
    footprint: new Footprint(chain),
    limit: NO_CHANGE,
    change: Math.max(saturated ? 0 : changeIn('area'), changeIn('delivered')),
  };
}

/** By kind, the frames taken in over those that leave. */
function imbalancesOf({ tally, setting }: Chain): number[] {
  return tally.kinds.map(({ accepted, delivered, dropped }) =>
    !setting.queueClass.saturated && accepted > 0 && delivered > 0 ? accepted / (delivered + dropped) : 1,
  );
}

const LARGEST_PROPENSITY = 1e3;

function propensitiesAfter(chain: Chain): number[] {
  return imbalancesOf(chain).map((imbalance, k) =>
    Math.min(LARGEST_PROPENSITY, Math.max(1 / LARGEST_PROPENSITY, chain.setting.propensities[k] * imbalance ** 1.5)),
  );
}

const RATE_TOLERANCE = 1e-3;
const RATE_STEPS = 10;

/** Finds the urgency at which periodic sources offer their true rate, by the secant method on logarithms. */
function withPeriodicRate(setting: Setting, lattice: Lattice, ceiling: number): Chain {
  const { kinds } = setting.queueClass;
  const periodicSum = (value: (kind: number) => number): number =>
    sum(kinds.map(({ stream }, k) => (stream.periodic ? value(k) : 0)));
  const wanted = periodicSum((k) => kinds[k].count * kinds[k].stream.frameRate);
  let [x, slope] = [Math.log(setting.urgency), 0.8];
  let last: { x: number; excess: number } | undefined;
  for (let step = 0; ; step++) {
    const chain = solveChain({ ...setting, urgency: Math.exp(x) }, lattice, ceiling);
    const excess = Math.log(periodicSum((k) => chain.tally.kinds[k].offered) / wanted);
    if (!(Math.abs(excess) > RATE_TOLERANCE) || step === RATE_STEPS) return chain;
    if (last) slope = Math.max(0.01, (excess - last.excess) / (x - last.x));
    [last, ceiling] = [{ x, excess }, chain.ceiling];
    x = Math.min(4, Math.max(-1, x - Math.min(1, Math.max(-1, excess / slope))));
    if (x === last.x) return chain;
  }
}
