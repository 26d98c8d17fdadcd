// Solves the classes in turn, each against what the others last showed.
import { sum } from '../../../numerics/matrices.js';
import { solveChain, type Chain } from './chain.js';
import { NO_CHANGE, solveClass, type ClassSolution } from './class-solution.js';
import { isModulated, leastAirtimeOf, type QueueClass } from './classes.js';
import { Lattice, MODULATED, ROUGH, STEADY } from './lattice.js';
import { inRegimes } from './regimes.js';
import { overKinds, type Tally } from './tally.js';
import { rivalOf } from './views.js';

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
      ? {
          ...solution,
          ...inRegimes(solution, solutions),
          change: lastChanges[i],
          limit: large.has(each) ? extrapolated(solution.chain) : solution.limit,
        }
      : [];
  });
}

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
