// A heavy class has quiet and congested spells, and a light one beside it waits mostly in the congested ones.
import { sum } from '../../../numerics/matrices.js';
import type { Chain, ChainState } from './chain.js';
import { solveClass, type ClassSolution, type Solutions } from './class-solution.js';
import { isModulated, type QueueClass } from './classes.js';
import { hasLightRivals } from './contests.js';
import { Footprint } from './footprint.js';
import { MODULATED, STEADY } from './lattice.js';
import type { Scale } from './rivals.js';
import { meanOf } from './shapes.js';
import { addTally, airtimeOf, overflowOf, overKinds, Tally } from './tally.js';
import { rivalOf } from './views.js';

export interface Regime {
  /** Of the time. */
  share: number;
  /** With the frequencies of a second that is spent in the regime. */
  chain: Chain;
}

const REGIMES = 3;
/** The regimes must not depend on the class: it is light, or the rival's own bursts flood the medium. */
const ADJUSTED = 0.9;
const LIGHT = 0.2;
const NOTABLE_OVERFLOW = 0.02;
const TOLERANCE = 0.04;
const MOST_PASSES = 4;

/**
 * A class is solved once more in each regime of its heaviest rival. Where that rival adjusts to the class, the regimes
 * count as far as they outlast the class's waits.
 */
export function inRegimes(solution: ClassSolution, solutions: Solutions): Partial<ClassSolution> {
  const { queueClass: own, rivals } = solution.chain.setting;
  const heavy = rivals.length > 0 ? solutions.get(rivals[0].queueClass) : undefined;
  if (!heavy || own.saturated || hasLightRivals(solution.chain.setting)) return {};
  const { queueClass, adjusts, scale } = rivals[0];
  const isLight = adjusts < ADJUSTED && airtimeOf(solution.chain.tally) < Math.min(LIGHT, airtimeOf(heavy.chain.tally));
  const floods = isModulated(queueClass) && overflowOf(heavy.chain.tally) > NOTABLE_OVERFLOW;
  if (queueClass.holds || !(isLight || floods)) return {};
  const parts = regimesOf(heavy.chain);
  if (parts.length < 2) return {};
  const regimes = parts.map(({ share, chain }) => {
    const seen = new Map(solutions).set(queueClass, { ...heavy, chain, footprint: new Footprint(chain) });
    return { share, chain: solveBeside(solution, seen, { ...scale, met: Math.max(scale.met, 0.7) }) };
  });
  const waits = regimes.map(({ chain }) => waitIn(chain));
  // Each regime is solved as if it lasted. In truth it adds no more to a wait than the time for which it goes on.
  const outlasting = parts.map(({ chain }, i) => (waits[i] - waitIn(solution.chain)) / spellOf(chain) || 0);
  const mayFill = floods && own.members[0].queue.buffer < Infinity;
  if (!mayFill && regimes.some(({ chain }) => overflowOf(chain.tally) > NOTABLE_OVERFLOW / 2 || chain.ceiling > 1e5))
    return { outlasts: Infinity };
  const wait = Math.max(...waits);
  const weight = 1 - (adjusts * wait) / (wait + heavy.chain.setting.load.memory) || 0;
  const counted = regimes.map(({ share, chain }, i) => ({
    share: (weight * share) / Math.max(1, outlasting[i]),
    chain,
  }));
  const blend = [...counted, { share: Math.max(0, 1 - sum(counted.map(({ share }) => share))), chain: solution.chain }];
  return { regimes: blend, chain: pooledChain(blend), outlasts: Math.max(...outlasting) };
}

function waitIn({ tally }: Chain): number {
  return overKinds(tally, 'area') / overKinds(tally, 'accepted');
}

/** The mean time for which a chain stays in a regime. */
function spellOf({ states }: Chain): number {
  const inside = new Set(states.flatMap(({ backlog, frequency }) => (frequency > 0 ? backlog : [])));
  const exits = states.map(
    ({ frequency, moves, targets }) =>
      frequency * sum(moves.probabilities.filter((_, i) => !inside.has(targets[i].backlog))),
  );
  return 1 / sum(exits);
}

/** Solves the class again, until it agrees with its first rival, which has changed. */
function solveBeside(solution: ClassSolution, seen: Map<QueueClass, ClassSolution>, scale: Scale): Chain {
  const {
    queueClass: own,
    rivals: [{ queueClass }, ...others],
  } = solution.chain.setting;
  for (let pass = 1, found = solution, rival = { ...rivalOf(queueClass, own, seen), scale }; ; pass++) {
    found = solveClass(own, [rival, ...others], isModulated(own) ? MODULATED : STEADY, found);
    const next = rivalOf(queueClass, own, seen.set(own, found));
    if (
      pass === MOST_PASSES ||
      (['met', 'eagerness'] as const).every((key) => Math.abs(Math.log(next.scale[key] / rival.scale[key])) < TOLERANCE)
    )
      return found.chain;
    rival = next;
  }
}

/** Cuts the backlogs into ranges that each give as much of the residual time of a busy period. */
function regimesOf(chain: Chain): Regime[] {
  const { states } = chain;
  const residuals = states.map(
    ({ frequency, steps }) =>
      frequency * meanOf(steps, ({ outcome, duration }) => (outcome === 'deferred' ? 0 : duration ** 2)),
  );
  const total = sum(residuals);
  const ranges = new Map<number, number>();
  let below = 0;
  for (const backlog of new Set(states.map((state) => state.backlog))) {
    const own = sum(residuals.filter((_, i) => states[i].backlog === backlog));
    ranges.set(backlog, Math.min(REGIMES - 1, Math.floor((REGIMES * (below + own / 2)) / total)));
    below += own;
  }
  return [...new Set(ranges.values())]
    .map((range) => within(chain, ({ backlog }) => ranges.get(backlog) === range))
    .filter(({ share }) => share > 1e-9);
}

function within(chain: Chain, includes: (state: ChainState) => boolean): Regime {
  const share = sum(chain.states.map((state) => (includes(state) ? state.frequency * state.tally.time : 0)));
  const tally = new Tally(chain.tally.kinds.length);
  const states = chain.states.map((state) => {
    const frequency = includes(state) ? state.frequency / share : 0;
    if (frequency > 0) addTally(tally, state.tally, frequency);
    return { ...state, frequency };
  });
  return { share, chain: { ...chain, states, tally } };
}

/** One chain with the states of all, for their means. */
function pooledChain(regimes: readonly Regime[]): Chain {
  const [{ chain }] = regimes;
  const tally = new Tally(chain.tally.kinds.length);
  for (const each of regimes) addTally(tally, each.chain.tally, each.share);
  const states = regimes.flatMap(({ share, chain: { states } }) =>
    states.map((state) => ({ ...state, frequency: share * state.frequency })),
  );
  return { ...chain, states, tally };
}
