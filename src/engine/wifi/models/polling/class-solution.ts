// Solves the chain of one class among given rivals.
import { sum } from '../../../numerics/matrices.js';
import { solveChain, type Chain } from './chain.js';
import type { QueueClass } from './classes.js';
import { elasticityOf } from './elasticity.js';
import { Footprint } from './footprint.js';
import { Lattice, type Resolution } from './lattice.js';
import { loadOf } from './load-levels.js';
import type { Regime } from './regimes.js';
import { lengthBiased, type Rival } from './rivals.js';
import type { Setting } from './situation.js';
import { overKinds } from './tally.js';

export interface ClassSolution {
  chain: Chain;
  /** The parts of `chain`, if it was solved in each regime of a rival. */
  regimes?: Regime[];
  /** The most that one of those would add to its wait, over the time for which that regime lasts. */
  outlasts?: number;
  footprint: Footprint;
  /** The relative change in its backlog or its throughput that the last pass made. */
  change: number;
  /** What its backlog and its overflow are multiplied by on the way to a lattice with no gaps. */
  limit: { area: number; overflow: number };
  /** It takes another solution. */
  elasticity(): number;
}

export type Solutions = ReadonlyMap<QueueClass, ClassSolution>;

export const NO_CHANGE = { area: 1, overflow: 1 };

export function solveClass(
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
    elasticity: () => elasticityOf(chain, lattice),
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
