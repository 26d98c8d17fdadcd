import { sum } from '../../../numerics/matrices.js';
import type { BacklogModel, CellState, Level } from './backlog-chain.js';
import type { ChannelActivity } from './contention.js';
import { departureScv, driftAtCost, servedIn } from './departures.js';
import { between, column, positionIn, type Lattice } from './lattice.js';
import type { Jumps, Motion } from './moment-matching.js';
import { ratio } from './ratio.js';

/** Events that each add so many `units` to the backlog, or take them away. */
interface Moves {
  units: Float64Array;
  rates: Float64Array;
}

/** A backlog under this many frames is nearer to one frame than to two. */
const LONE_FRAME = 1.5;

/** How the backlog moves at one load level. */
export class BacklogMoves {
  /** From the empty cell. */
  readonly first: Jumps;
  private readonly arrivals: Moves;
  /** By class; the rates are those of the present state. */
  private readonly departures: Moves;
  /** By class: the share of its service that a frame skips when it finds the cell without backlog. */
  private readonly savings: Float64Array;
  /** By class: the seconds that a frame loses instead, when it finds its queue empty and saturated stations sending. */
  private readonly setups: Float64Array;
  /** What landing between two backlogs adds to the variance of those first jumps, for each unit that they bring. */
  private readonly firstSurplus: number;

  constructor(
    private readonly model: BacklogModel,
    private readonly lattice: Lattice,
    private readonly level: Level,
  ) {
    const { classes } = model;
    const saturated = sum(level.states[0].medium?.activities.map(({ intensity }) => intensity) ?? []);
    this.savings = new Float64Array(classes.length);
    this.setups = new Float64Array(classes.length);
    classes.forEach(({ grid, intensities }, member) => {
      const place = positionIn(intensities, saturated);
      const saving = between(
        column(grid, ({ wakeupSaving }) => wakeupSaving),
        place,
      );
      const service = between(
        column(grid, ({ serviceTime }) => serviceTime),
        place,
      );
      this.savings[member] = Math.min(1, Math.max(0, saving / service));
      this.setups[member] = Math.max(0, -saving);
    });
    this.departures = { units: column(classes, ({ weight }) => weight), rates: new Float64Array(classes.length) };

    const batches = this.batches();
    const movesOf = (events: { units: number; rate: number }[]): Moves => ({
      units: column(events, ({ units }) => units),
      rates: column(events, ({ rate }) => rate),
    });
    this.arrivals = movesOf(batches.map(({ member, size, rate }) => ({ units: size * classes[member].weight, rate })));
    // A first exchange that is shorter by some share is, on average, one that takes no time with that probability.
    const firsts = batches.flatMap(({ member, size, rate }) => [
      { units: size * classes[member].weight, rate: rate * (1 - this.savings[member]) },
      { units: (size - 1) * classes[member].weight, rate: rate * this.savings[member] },
    ]);
    this.first = this.landings(0, movesOf(firsts), 1);
    const squares = sum(firsts.map(({ units, rate }) => rate * Math.min(units, lattice.top) ** 2));
    this.firstSurplus = ratio(this.first.squares - squares, this.first.speed);
  }

  /** From the backlog at this place of the lattice, which is not 0. */
  from(i: number): Motion {
    const { model, departures } = this;
    const { classes, load } = model;
    const state = this.level.states[i];
    const medium = state.medium as ChannelActivity;
    let rise = 0;
    let fall = 0;
    for (let member = 0; member < classes.length; member++) {
      const { index, weight } = classes[member];
      const { accepted, busy, emptying } = state.byClass[member];
      const served = servedIn(medium, index);
      // Each queue that empties was once woken, so its set-up time is charged here.
      departures.rates[member] = served / (1 + ratio(served, busy) * emptying * this.setups[member]);
      rise += weight * accepted;
      fall += weight * departures.rates[member];
    }
    const utilization = Math.min(1, ratio(rise, fall));
    const scv = departureScv(model, state, medium, departures.rates);

    // The variance a second with which a Markov chain has the mean backlog of Pollaczek and Khinchine's formula. The
    // empty cell has no jump down to make up for the surplus of its own, so the other states do.
    let variance = -this.firstSurplus * fall * (1 - utilization);
    for (let member = 0; member < classes.length; member++) {
      const { weight } = classes[member];
      const { acceptedSquares, busy } = state.byClass[member];
      // A lone frame is mostly the first of a busy period, whose service the skipping has made too variable.
      const skipped = state.backlog < LONE_FRAME * weight ? this.savings[member] : 0;
      variance += weight ** 2 * (acceptedSquares + busy * load.residualVariance[member]);
      variance += departures.rates[member] * weight ** 2 * (1 - utilization * (1 + skipped - scv));
    }
    return {
      up: this.landings(i, this.arrivals, 1),
      down: this.landings(i, departures, -1),
      fall,
      drift: this.drift(state, medium, rise - fall),
      variance,
    };
  }

  /** Costs apply to the share of the frames that wait behind another. The rest keep the weights of an empty medium. */
  private drift(state: CellState, medium: ChannelActivity, byWeights: number): number {
    const { model } = this;
    if (model.classes.length === 1 || model.classes.length < model.cell.contenders.length) return byWeights;
    let frames = 0;
    let waiting = 0;
    for (const each of state.byClass) {
      frames += each.frames;
      waiting += each.frames - each.busy;
    }
    const atCost = driftAtCost(model, state, medium, this.departures.rates);
    return byWeights + Math.max(0, ratio(waiting, frames)) * (atCost - byWeights);
  }

  /** The batches a second of each class and size, cut to the buffer. */
  private batches(): { member: number; size: number; rate: number }[] {
    const { subclasses, sizes } = this.level.productForm;
    return this.model.classes.flatMap(({ D, contender }, member) => {
      const rates = new Float64Array(Math.min(D.length, contender.queue.buffer + 1));
      subclasses.forEach((subclass, c) => {
        for (let size = 1; size < D.length && subclass.member === member; size++)
          rates[Math.min(size, rates.length - 1)] += sizes[c] * subclass.batchRates[size];
      });
      return Array.from(rates, (rate, size) => ({ member, size, rate })).filter(({ rate }) => rate > 0);
    });
  }

  /** The moves from place i in the direction `sign`, each shared between the two backlogs around its end. */
  private landings(i: number, moves: Moves, sign: number): Jumps {
    const { lattice } = this;
    const { values } = lattice;
    const rates = [0];
    for (let move = 0; move < moves.rates.length; move++) {
      const steps = Math.abs(lattice.position(values[i] + sign * moves.units[move]) - i);
      const whole = Math.floor(steps);
      while (rates.length <= Math.ceil(steps)) rates.push(0);
      rates[whole] += moves.rates[move] * (1 - (steps - whole));
      if (steps > whole) rates[whole + 1] += moves.rates[move] * (steps - whole);
    }
    let speed = 0;
    let squares = 0;
    for (let steps = 1; steps < rates.length; steps++) {
      const length = sign * (values[i + sign * steps] - values[i]);
      speed += rates[steps] * length;
      squares += rates[steps] * length ** 2;
    }
    return { rates, speed, squares };
  }
}
