import { BandedChain } from '../../../numerics/banded-chain.js';
import { BacklogMoves, type Jumps } from './backlog-moves.js';
import type { RefinedCell } from './cell.js';
import { capacityOf, standingsAt, type Standing } from './closure.js';
import { contention, everyoneBusy, type ChannelActivity, type Presence } from './contention.js';
import { Ensemble, type Cohorts, type Holder } from './ensemble.js';
import { Lattice } from './lattice.js';
import type { LoadLevels } from './load-levels.js';
import { steadied, type Steadiness } from './mixture.js';
import { weightedMean } from './ratio.js';

/** The cell with one backlog at one load level. */
export interface CellState {
  backlog: number;
  probability: number;
  /** By holder. */
  standings: Standing[];
  /** By contender. */
  presences: Presence[];
  /** Undefined while no station has a frame. */
  medium: ChannelActivity | undefined;
}

export interface Level {
  ensemble: Ensemble;
  states: CellState[];
}

/** The stationary distribution of the cell's total backlog and load level. */
export function solveBacklog(
  cell: RefinedCell,
  cohorts: Cohorts,
  load: LoadLevels,
  growth: number,
  steadiness?: Steadiness[],
): Level[] {
  const { holders } = cohorts;
  const lattice = new Lattice(capacityOf(holders), growth);
  const levels = load.phaseShares.map((shares, h): Level => {
    const ensemble = new Ensemble(cohorts, shares);
    return { ensemble, states: statesOf(cell, holders, ensemble, lattice, steadiness?.[h]) };
  });
  const jumps = levels.map((level) => new BacklogMoves(cell, holders, load, lattice, level).jumps());

  const width = levels.length;
  const reach = (way: keyof Jumps): number => width * Math.max(1, ...jumps.flat().map((each) => each[way].length - 1));
  const chain = new BandedChain(lattice.values.length * width, reach('down'), reach('up'));
  jumps.forEach((byBacklog, h) =>
    byBacklog.forEach(({ up, down }, i) => {
      const from = i * width + h;
      load.switching[h].forEach((rate, other) => chain.add(from, i * width + other, rate));
      up.forEach((rate, steps) => chain.add(from, from + steps * width, rate));
      down.forEach((rate, steps) => chain.add(from, from - steps * width, rate));
    }),
  );
  const probabilities = chain.solve();
  levels.forEach(({ states }, h) => states.forEach((state, i) => (state.probability = probabilities[i * width + h])));
  return levels;
}

function statesOf(
  cell: RefinedCell,
  holders: readonly Holder[],
  ensemble: Ensemble,
  lattice: Lattice,
  steadiness?: Steadiness,
): CellState[] {
  const anySaturated = holders.length < cell.contenders.length;
  const standings = lattice.values.map((backlog) =>
    standingsAt(holders, ensemble, backlog, ensemble.pointOf(steadiness ? steadied(steadiness, backlog) : backlog)),
  );
  const weights = holders.map(({ weight }) => weight);
  let medium: ChannelActivity | undefined;
  return lattice.values.map((backlog, i) => {
    // The backoff before an exchange is run by the backlog that the last one left, which is a frame short of this one.
    const frame = weightedMean(
      standings[i].map(({ busy }) => busy),
      weights,
    );
    const position = anySaturated ? i : lattice.position(Math.max(Math.min(backlog, frame), backlog - frame));
    const presences = everyoneBusy(cell);
    holders.forEach(({ index }, member) => {
      const [low, high] = [standings[Math.floor(position)][member], standings[Math.ceil(position)][member]];
      const blend = (a: number, b: number): number => a + (position % 1) * (b - a);
      presences[index] = {
        busy: blend(low.busy, high.busy),
        busyVariance: blend(low.busyVariance, high.busyVariance),
        company: anySaturated ? 1 : blend(low.company, high.company),
        burst: standings[i][member].burst,
        settledWakeups: i > 0 ? blend(low.settledWakeups, high.settledWakeups) : 0,
        earlyWakeups: i > 0 ? blend(low.earlyWakeups, high.earlyWakeups) : 0,
      };
    });
    if (i > 0 || anySaturated) medium = contention(cell, presences, medium);
    return { backlog, probability: 0, standings: standings[i], presences, medium };
  });
}
