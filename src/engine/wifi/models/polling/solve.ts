// Solves the classes in turn, each against what the others last showed.
import { sum } from '../../../numerics/matrices.js';
import { solveChain, type Chain } from './chain.js';
import { leastAirtimeOf, type QueueClass } from './classes.js';
import { Footprint, guessedHabitsOf } from './footprint.js';
import { Lattice, type Resolution } from './lattice.js';
import { loadOf } from './load-levels.js';
import { meanOf } from './shapes.js';
import { lengthBiased, type Rival, type Scale } from './rivals.js';
import type { Setting } from './situation.js';
import { overKinds } from './tally.js';

export interface ClassSolution {
  chain: Chain;
  footprint: Footprint;
  /** The relative change in its backlog or its throughput that the last pass made. */
  change: number;
  /** The same, from the rough lattice to the fine one. */
  refinement?: number;
}

/** The classes settle against each other on a rough lattice. A modulated class has more states, and so a coarser one. */
const ROUGH: Resolution = { backlog: 1.7, busy: 1.8, levels: 4 };
const STEADY: Resolution = { backlog: 1.25, busy: 1.3, levels: 1 };
const MODULATED: Resolution = { backlog: 1.4, busy: 1.45, levels: 6 };
const TOLERANCE = 0.02;
const MOST_PASSES = 8;

export function solveClasses(classes: readonly QueueClass[]): ClassSolution[] {
  const solutions = new Map<QueueClass, ClassSolution>();
  const heaviestFirst = classes.toSorted((a, b) => leastAirtimeOf(b) - leastAirtimeOf(a));
  const solveAll = (resolutionOf: (queueClass: QueueClass) => Resolution): void => {
    for (const queueClass of heaviestFirst) {
      const rivals = heaviestFirst
        .filter((other) => other !== queueClass)
        .map((other) => rivalOf(other, queueClass, solutions));
      solutions.set(queueClass, solveClass(queueClass, rivals, resolutionOf(queueClass), solutions.get(queueClass)));
    }
  };
  const passes = classes.length > 1 ? MOST_PASSES : classes[0].shared && classes[0].txopLimit > 0 ? 2 : 1;
  for (
    let pass = 0;
    pass < passes && (pass === 0 || [...solutions.values()].some(({ change }) => change > TOLERANCE));
    pass++
  ) {
    solveAll(() => ROUGH);
  }
  const rough = new Map(solutions);
  solveAll(({ kinds }) => (kinds.some(({ stream }) => stream.modulations.length > 0) ? MODULATED : STEADY));
  return classes.flatMap((each) => {
    const [fine, settled] = [solutions.get(each), rough.get(each)];
    return fine && settled ? { ...fine, change: classes.length > 1 ? settled.change : 0, refinement: fine.change } : [];
  });
}

function rivalOf(queueClass: QueueClass, own: QueueClass, solutions: Map<QueueClass, ClassSolution>): Rival {
  const solution = solutions.get(queueClass);
  if (!solution)
    return { queueClass, habits: guessedHabitsOf(queueClass), adjusts: 1, stretch: Infinity, scale: UNSCALED };
  const { footprint } = solution;
  const previous = solutions.get(own);
  const held = previous ? heldAtAStretch(previous.chain) : guessedHabitsOf(own).duration;
  const adjusts = 1 / (1 + (lengthBiased(footprint.usually.periods) / (held || 1e-12)) ** 2);
  return {
    queueClass,
    habits: footprint.habits,
    seen: { usually: footprint.usually, afterWaiting: footprint.afterWaiting(own) },
    stretch: held,
    adjusts,
    scale: previous ? scaleOf(previous, solution.chain, adjusts) : UNSCALED,
  };
}

const UNSCALED: Scale = { attempts: 1, duration: 1, whileEmpty: 1, clashes: 1 };
const LARGEST_SCALE = 3;

/**
 * A rival that gets its traffic through takes the accesses and the airtime that its own chain finds. One that overflows
 * takes what the contention leaves it, and one that does not adjust is seen as it is, so neither is scaled.
 */
function scaleOf({ chain: own, footprint }: ClassSolution, rival: Chain, adjusts: number): Scale {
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
  const overflow = 1 - overKinds(tally, 'accepted') / overKinds(tally, 'offered');
  const trust = Math.max(0, 2 * adjusts - 1) * Math.max(0, 1 - 10 * overflow);
  const alone =
    tally.periods -
    sum(
      rival.states.map((state) => (state.holding ? 0 : state.frequency * state.situation.contention.collidedWithRival)),
    );
  const factor = (applied: number, ratio: number): number =>
    trust > 0 && ratio > 0 && ratio < Infinity
      ? Math.min(LARGEST_SCALE, Math.max(1 / LARGEST_SCALE, applied * ratio)) ** trust
      : 1;
  return {
    attempts: factor(scale.attempts, (met * tally.periods) / (periods + collided)),
    clashes: factor(scale.clashes, clashesOf(rival, own) / clashesOf(own, rival)),
    whileEmpty: factor(scale.whileEmpty, (Math.max(0, 1 - met) * tally.periods) / whileEmpty),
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

/** The airtime that a class takes between two moments at which all its queues are empty. */
function heldAtAStretch({ states, tally }: Chain): number {
  const starts = states.map(({ busy, holding, frequency, moves, tally: { accesses } }) => {
    if (busy > 0 || holding) return 0;
    return frequency * Math.max(accesses, sum(moves.probabilities.filter((_, i) => moves.places[i] > 0)));
  });
  return sum(starts) > 0 ? (tally.successTime + tally.collisionTime) / sum(starts) : Infinity;
}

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
    change: Math.max(saturated ? 0 : changeIn('area'), changeIn('delivered')),
  };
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
