import { BandedChain } from '../../../numerics/banded-chain.js';
import { BacklogMoves } from './backlog-moves.js';
import type { RefinedCell } from './cell.js';
import { capacityOf, Closure, type ClassState } from './closure.js';
import { Contention, type ChannelActivity } from './contention.js';
import { contendingBacklog } from './departures.js';
import { Lattice } from './lattice.js';
import type { LoadLevels } from './load-levels.js';
import { shrunk, type Shrinkage } from './mixture.js';
import { scalesOf, type Jumps, type Motion, type Scales } from './moment-matching.js';
import { blended, everyoneBusy, type Occupancy } from './occupancy.js';
import { ProductForm, subclassesOf, type QueueClass } from './product-form.js';
import { ratio } from './ratio.js';
import type { Recovery } from './recovery.js';

/** The cell with one backlog at one load level. */
export interface CellState {
  backlog: number;
  probability: number;
  byClass: ClassState[];
  /** By contender. */
  occupancies: Occupancy[];
  /** Undefined while no station has a frame. */
  medium: ChannelActivity | undefined;
}

export interface Level {
  productForm: ProductForm;
  states: CellState[];
}

/** The switching between levels is sped up by at most the first of these, and only if by more than the second. */
const MOST_SPEEDUP = 4;
const NOTABLE_SPEEDUP = 1.005;
/** Of the rates that stay in memory between solutions. */
const MOST_KEPT = 1e6;

/** What the chain is built from. */
export interface BacklogModel {
  cell: RefinedCell;
  classes: QueueClass[];
  recoveries: Recovery[];
  load: LoadLevels;
}

/** The Markov chain of the cell's total backlog and load level, solved. */
export class BacklogChain {
  readonly levels: Level[];
  /** From the empty cell, by level; and from the others, by place on the lattice and level. */
  private readonly firstJumps: Jumps[];
  private readonly motions: Motion[][];
  private readonly speedup: number = 1;

  /** `shrinkages` are by level. */
  constructor(
    private readonly model: BacklogModel,
    growthAt: (backlog: number) => number,
    shrinkages?: Shrinkage[],
  ) {
    const { classes, load } = model;
    const lattice = new Lattice(capacityOf(classes), growthAt);
    const subclasses = subclassesOf(classes);
    this.levels = load.phaseShares.map((shares, h): Level => {
      const productForm = new ProductForm(subclasses, shares);
      return { productForm, states: statesOf(model, productForm, lattice, shrinkages?.[h]) };
    });
    const moves = this.levels.map((level) => new BacklogMoves(model, lattice, level));
    this.firstJumps = moves.map(({ first }) => first);
    this.motions = lattice.values.map((_, i) => (i === 0 ? [] : moves.map((each) => each.from(i))));

    // The numerical diffusion that the scaled jumps leave is taken from the variance of the modulation, by switching
    // faster. One factor for all backlogs keeps the levels' probabilities.
    const width = moves.length;
    const scales = this.motions.map((byLevel) => scalesOf(byLevel, load.probabilities, 0));
    let probabilities = this.solve(scales);
    const surplus = probabilities.reduce(
      (total, each, state) => total + each * scales[Math.floor(state / width)].surplus,
      0,
    );
    const speedup = 1 / Math.max(1 / MOST_SPEEDUP, 1 - ratio(surplus, load.variance));
    if (speedup > NOTABLE_SPEEDUP) {
      this.speedup = speedup;
      probabilities = this.solve(scales);
    }
    this.levels.forEach(({ states }, h) =>
      states.forEach((state, i) => (state.probability = probabilities[i * width + h])),
    );
  }

  /** By class: the frames that its stations would hold together, were departures rarer by this share. */
  framesWhenSlowedBy(share: number): Float64Array {
    const { levels, motions, model } = this;
    const slowed =
      share > 0 && this.solve(motions.map((byLevel) => scalesOf(byLevel, model.load.probabilities, share)));
    const frames = new Float64Array(model.classes.length);
    for (let h = 0; h < levels.length; h++) {
      for (let i = 0; i < motions.length; i++) {
        const { byClass, probability } = levels[h].states[i];
        const weight = slowed ? slowed[i * levels.length + h] : probability;
        for (let member = 0; member < frames.length; member++) frames[member] += weight * byClass[member].frames;
      }
    }
    return frames;
  }

  /** The rate at which the backlog forgets its past under the mean load: the regression of the drift on it. */
  relaxationRate(): number {
    const { levels, motions, firstJumps, model } = this;
    let mean = 0;
    for (const { states } of levels) for (const { backlog, probability } of states) mean += probability * backlog;
    let variance = 0;
    let restoring = 0;
    for (let i = 0; i < motions.length; i++) {
      let probability = 0;
      let drift = 0;
      for (let h = 0; h < levels.length; h++) {
        probability += levels[h].states[i].probability;
        drift += model.load.probabilities[h] * (i === 0 ? firstJumps[h].speed : motions[i][h].drift);
      }
      const deviation = levels[0].states[i].backlog - mean;
      variance += probability * deviation ** 2;
      restoring -= probability * deviation * drift;
    }
    return Math.max(0, ratio(restoring, variance));
  }

  /** By `place * levels + level`. */
  private solve(scales: readonly Scales[]): Float64Array {
    const { motions, firstJumps, speedup } = this;
    const { switching } = this.model.load;
    const width = firstJumps.length;
    let mostDown = 1;
    let mostUp = Math.max(1, ...firstJumps.map(({ rates }) => rates.length - 1));
    for (const byLevel of motions) {
      for (const { up, down } of byLevel) {
        mostDown = Math.max(mostDown, down.rates.length - 1);
        mostUp = Math.max(mostUp, up.rates.length - 1);
      }
    }
    const chain = new BandedChain(motions.length * width, mostDown * width, mostUp * width, zeros);
    const addJumps = (from: number, { rates }: Jumps, stride: number, scale: number): void => {
      for (let steps = 1; steps < rates.length; steps++) chain.add(from, from + steps * stride, scale * rates[steps]);
    };
    for (let from = 0; from < motions.length * width; from++) {
      const i = Math.floor(from / width);
      const h = from % width;
      for (let other = 0; other < width; other++) chain.add(from, i * width + other, speedup * switching[h][other]);
      if (i === 0) addJumps(from, firstJumps[h], width, 1);
      else {
        addJumps(from, motions[i][h].up, width, scales[i].up[h]);
        addJumps(from, motions[i][h].down, -width, scales[i].down[h]);
      }
    }
    return chain.solve();
  }
}

function statesOf(model: BacklogModel, productForm: ProductForm, lattice: Lattice, shrinkage?: Shrinkage): CellState[] {
  const { cell, classes, recoveries } = model;
  const anySaturated = classes.length < cell.contenders.length;
  const closure = new Closure(classes, productForm);
  const spreads: ClassState[][] = [];
  for (const backlog of lattice.values)
    spreads.push(closure.statesAt(backlog, shrinkage ? shrunk(shrinkage, backlog) : backlog));
  const contention = new Contention(cell, recoveries);
  const saturated = everyoneBusy(cell);
  const states: CellState[] = [];
  for (let i = 0; i < spreads.length; i++) {
    const backlog = lattice.values[i];
    const position = anySaturated
      ? i
      : lattice.position(contendingBacklog(model, backlog, spreads[i], states.at(-1)?.medium));
    const below = Math.floor(position);
    const occupancies = saturated.slice();
    for (let member = 0; member < classes.length; member++) {
      const occupancy = blended(spreads[below][member], spreads[Math.ceil(position)][member], position - below);
      // Arrivals at an empty cell are moves of the chain.
      if (i === 0) occupancy.idleArrivals = occupancy.postBackoffArrivals = 0;
      occupancies[classes[member].index] = occupancy;
    }
    const medium = i > 0 || anySaturated ? contention.solve(occupancies) : undefined;
    states.push({ backlog, probability: 0, byClass: spreads[i], occupancies, medium });
  }
  return states;
}

let room = new Float64Array(0);

/** The same memory for one chain after another: fresh pages cost as much as the elimination. */
function zeros(length: number): Float64Array {
  if (length > MOST_KEPT) return new Float64Array(length);
  if (room.length < length) room = new Float64Array(length);
  return room.fill(0, 0, length);
}
