// The semi-Markov chain of one class: its busy queues, its backlog and its load level at the end of each busy period.
import { BandedChain } from '../../../numerics/banded-chain.js';
import { playStep } from './arrivals.js';
import { bookStep, headsOf } from './booking.js';
import { indexBelow, type Lattice } from './lattice.js';
import { Row, type Moves } from './row.js';
import { situationOf, type Setting, type Situation, type State } from './situation.js';
import { stepsInTxop, stepsOf, txopEndOf, type Step } from './steps.js';
import { addTally, Tally } from './tally.js';

export interface ChainState extends State {
  place: number;
  /** Its place among the chain's states. */
  index: number;
  situation: Situation;
  steps: Step[];
  moves: Moves;
  /** Where each move leads. */
  targets: ChainState[];
  /** Of a state in an access point's TXOP: the same without the TXOP, and the chance that the step leads there. */
  released?: ChainState;
  cut: number;
  /** Of one step. */
  tally: Tally;
  /** The steps that start here in a second. */
  frequency: number;
}

export interface Chain {
  setting: Setting;
  /** In rising order of the backlog. */
  states: ChainState[];
  /** The state outside any TXOP that is nearest to these counts. */
  nearest(busy: number, backlog: number, level: number): ChainState;
  /** Of one second. */
  tally: Tally;
  /** The largest backlog that matters. */
  ceiling: number;
}

/** The ceiling is raised by this factor until the backlog is there for less than this share of the time. */
const RAISE = 4;
const AT_CEILING = 1e-5;

export function solveChain(setting: Setting, lattice: Lattice, firstCeiling: number): Chain {
  const { backlogs } = lattice;
  const levels = setting.load.levels.length;
  const row = new Row(lattice);
  const known = new Array<ChainState | undefined>(lattice.size * levels).fill(undefined);
  for (let ceiling = firstCeiling; ; ceiling *= RAISE) {
    const top = Math.min(backlogs.length - 1, indexBelow(backlogs, ceiling) + 1);
    const firstAbove = lattice.placeOf(top + 1, 0, false);
    const stateAt = (wanted: number, level: number): ChainState => {
      const place = wanted < firstAbove ? wanted : lattice.moved(wanted, top);
      return (known[place * levels + level] ??= stateOf(setting, lattice, place, level, row));
    };
    const states = reachedFrom(stateAt(0, 0), levels, stateAt);
    const shares = timeSharesOf(setting, states, stateAt);
    let [last, above] = [states.length - 1, 0];
    while (last > 0 && (above += shares[last]) < AT_CEILING / RAISE) last--;
    const atTop = states.reduce((all, { backlog }, i) => all + (backlog === backlogs[top] ? shares[i] : 0), 0);
    if (top + 1 < backlogs.length && atTop > AT_CEILING) continue;
    const tally = new Tally(setting.queueClass.kinds.length);
    states.forEach((state, i) => {
      state.frequency = shares[i] / state.tally.time;
      if (shares[i] > 1e-14) addTally(tally, state.tally, state.frequency);
    });
    const nearest: Chain['nearest'] = (busy, backlog, level) => stateAt(lattice.nearest(busy, backlog), level);
    return { setting, states, nearest, tally, ceiling: Math.max(2, states[last].backlog) };
  }
}

export function timeShareOf({ states }: Chain, holds: (state: ChainState) => boolean): number {
  return states.reduce((all, state) => all + (holds(state) ? state.frequency * state.tally.time : 0), 0);
}

type StateAt = (place: number, level: number) => ChainState;

/** Links and numbers the states. */
function reachedFrom(first: ChainState, levels: number, stateAt: StateAt): ChainState[] {
  const reached = new Set([first]);
  for (const state of reached) {
    const { moves, place, level, holding } = state;
    state.targets = moves.places.map((next) => stateAt(next, level));
    for (const next of state.targets) reached.add(next);
    if (holding) reached.add((state.released = stateAt(place - 1, level)));
    if (level + 1 < levels) reached.add(stateAt(place, level + 1));
    if (level > 0) reached.add(stateAt(place, level - 1));
  }
  const states = [...reached].sort((a, b) => a.place - b.place || a.level - b.level);
  states.forEach((state, index) => (state.index = index));
  return states;
}

/** Keeps the chain irreducible where, with its few points for each step, the backlog of an overload never falls. */
const LEAK = 1e-9;

function timeSharesOf({ load: { levels } }: Setting, states: ChainState[], stateAt: StateAt): Float64Array {
  const forRates = (visit: (from: number, to: number, rate: number) => void): void => {
    for (const { index, moves, targets, tally, cut, place, level } of states) {
      for (let i = 0; i < targets.length; i++) {
        const { released, busy, index: next } = targets[i];
        const rate = moves.probabilities[i] / tally.time;
        const ends = released && busy > 0 ? cut : 0;
        if (released && ends > 0) visit(index, released.index, ends * rate);
        visit(index, next, (1 - ends) * rate);
      }
      const { up, down } = levels[level];
      if (up > 0) visit(index, stateAt(place, level + 1).index, up);
      if (down > 0) visit(index, stateAt(place, level - 1).index, down);
      if (index > 0) visit(index, index - 1, LEAK);
    }
  };
  let [down, up] = [1, 1];
  forRates((from, to) => {
    if (from - to > down) down = from - to;
    if (to - from > up) up = to - from;
  });
  const chain = new BandedChain(states.length, down, up);
  forRates((from, to, rate) => chain.add(from, to, rate));
  return chain.solve();
}

function stateOf(setting: Setting, lattice: Lattice, place: number, level: number, row: Row): ChainState {
  const backlogIndex = lattice.backlogIndexOf(place);
  const busy = lattice.busyCounts[lattice.busyIndexOf(place)];
  const backlog = lattice.backlogs[backlogIndex];
  const holding = place % 2 === 1;
  const state = { busy, backlog, holding, level };
  const situation = situationOf(setting, state);
  const inTxop = holding && busy > 0 && setting.queueClass.txopLimit > 0;
  const end = inTxop ? txopEndOf(setting, state, situation) : { chance: 0, waste: 0 };
  const steps = holding
    ? stepsInTxop(setting, state, situation, end.chance * end.waste)
    : stepsOf(setting, state, situation);
  const tally = new Tally(setting.queueClass.kinds.length);
  const heads = headsOf(setting, situation);
  for (const step of steps) {
    playStep(setting, state, situation, step, row, tally);
    bookStep(setting, state, situation, heads, step, tally);
  }
  if (!holding) tally.openSlots = situation.contention.openSlots;
  const moves = row.take(place);
  return {
    busy,
    backlog,
    holding,
    level,
    place,
    index: -1,
    situation,
    steps,
    moves,
    targets: [],
    released: undefined,
    cut: end.chance,
    tally,
    frequency: 0,
  };
}
