import { sum } from '../../../numerics/matrices.js';
import type { BacklogModel, CellState, Level } from './backlog-chain.js';
import type { ChannelActivity } from './contention.js';
import { between, column, positionIn, type Lattice } from './lattice.js';
import type { Jumps, Motion } from './moment-matching.js';
import { ratio } from './ratio.js';

/** An event that adds `units` to the backlog, or takes them away. */
interface Move {
  units: number;
  rate: number;
}

/** A backlog under this many frames is nearer to one frame than to two. */
const LONE_FRAME = 1.5;

/** How the backlog moves at one load level. */
export class BacklogMoves {
  /** From the empty cell. */
  readonly first: Jumps;
  private readonly arrivals: Move[];
  /** By class: the share of its service that a frame skips when it finds the cell without backlog. */
  private readonly savings: number[];
  /** What landing between two backlogs adds to the variance of those first jumps, for each unit that they bring. */
  private readonly firstSurplus: number;

  constructor(
    private readonly model: BacklogModel,
    private readonly lattice: Lattice,
    private readonly level: Level,
  ) {
    const { classes } = model;
    const saturated = sum(level.states[0].medium?.activities.map(({ intensity }) => intensity) ?? []);
    this.savings = classes.map(({ grid }) => {
      const place = positionIn(
        column(grid, ({ intensity }) => intensity),
        saturated,
      );
      const saving = between(
        column(grid, ({ wakeupSaving }) => wakeupSaving),
        place,
      );
      return (
        saving /
        between(
          column(grid, ({ serviceTime }) => serviceTime),
          place,
        )
      );
    });
    this.arrivals = [];
    // A first exchange that is shorter by some share is, on average, one that takes no time with that probability.
    const firstArrivals: Move[] = [];
    this.batches().forEach((rates, member) => {
      const { weight } = classes[member];
      const saving = this.savings[member];
      const share = Math.min(1, Math.abs(saving));
      rates.forEach((rate, size) => {
        if (rate === 0) return;
        this.arrivals.push({ units: size * weight, rate });
        firstArrivals.push(
          { units: size * weight, rate: rate * (1 - share) },
          { units: (size - Math.sign(saving)) * weight, rate: rate * share },
        );
      });
    });
    this.first = this.landings(0, firstArrivals, 1);
    const squares = sum(firstArrivals.map(({ units, rate }) => rate * Math.min(units, lattice.top) ** 2));
    this.firstSurplus = ratio(this.first.squares - squares, this.first.speed);
  }

  /** From the backlog at this place of the lattice, which is not 0. */
  from(i: number): Motion {
    const { classes, load } = this.model;
    const state = this.level.states[i];
    const medium = state.medium as ChannelActivity;
    const departures = classes.map(({ index, weight }) => ({
      units: weight,
      rate: medium.activities[index].successes + medium.activities[index].drops,
    }));
    let rise = 0;
    let fall = 0;
    for (let member = 0; member < classes.length; member++) {
      rise += classes[member].weight * state.byClass[member].accepted;
      fall += departures[member].units * departures[member].rate;
    }
    const utilization = Math.min(1, ratio(rise, fall));
    const scv = this.departureScv(state, medium, departures);

    // The variance a second with which a Markov chain has the mean backlog of Pollaczek and Khinchine's formula. The
    // empty cell has no jump down to make up for the surplus of its own, so the other states do.
    let variance = -this.firstSurplus * fall * (1 - utilization);
    for (let member = 0; member < classes.length; member++) {
      const { units, rate } = departures[member];
      const { acceptedSquares, busy } = state.byClass[member];
      // A lone frame is mostly the first of a busy period, whose service the skipping has made too variable.
      const skipped = state.backlog < LONE_FRAME * units ? this.savings[member] : 0;
      variance += units ** 2 * (acceptedSquares + busy * load.residualVariance[member]);
      variance += rate * units ** 2 * (1 - utilization * (1 + skipped - scv));
    }
    return {
      up: this.landings(i, this.arrivals, 1),
      down: this.landings(i, departures, -1),
      fall,
      drift: rise - fall,
      variance,
    };
  }

  /** By class and size: the batches a second, cut to the buffer. */
  private batches(): number[][] {
    const { subclasses, sizes } = this.level.productForm;
    const batches = this.model.classes.map(({ D, contender }) =>
      new Array<number>(Math.min(D.length, contender.queue.buffer + 1)).fill(0),
    );
    subclasses.forEach(({ member, batchRates }, c) => {
      const rates = batches[member];
      batchRates.forEach((rate, size) => (rates[Math.min(size, rates.length - 1)] += sizes[c] * rate));
    });
    return batches;
  }

  /** The moves from place i in the direction `sign`, each shared between the two backlogs around its end. */
  private landings(i: number, moves: readonly Move[], sign: number): Jumps {
    const { lattice } = this;
    const { values } = lattice;
    const rates = [0];
    for (const { units, rate } of moves) {
      const steps = sign * (lattice.position(values[i] + sign * units) - i);
      const whole = Math.floor(steps);
      while (rates.length <= Math.ceil(steps)) rates.push(0);
      rates[whole] += rate * (1 - (steps - whole));
      if (steps > whole) rates[whole + 1] += rate * (steps - whole);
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

  /** The squared coefficient of variation of the time between departures from the backlog, their sizes apart. */
  private departureScv({ byClass }: CellState, medium: ChannelActivity, departures: readonly Move[]): number {
    const { cell, classes } = this.model;
    let services = 0;
    let allHolding = 0;
    medium.activities.forEach(({ successes, drops }, i) => {
      services += successes + drops;
      allHolding += (successes + drops) * cell.contenders[i].exchange.holdingTime;
    });
    let holding = 0;
    let busy = 0;
    let queued = 0;
    let exchangeVariance = 0;
    let stationScv = 0;
    for (let member = 0; member < classes.length; member++) {
      const { duration, failure, holdingTime } = classes[member].contender.exchange;
      const { rate } = departures[member];
      queued += rate;
      holding += rate * holdingTime;
      busy += byClass[member].busy;
      exchangeVariance +=
        rate * (duration.variance / (1 - failure) + (failure * duration.mean ** 2) / (1 - failure) ** 2);
      stationScv += rate * byClass[member].serviceScv;
    }
    const collisions = medium.collisions / services;
    const variance = collisions * (1 + collisions) * medium.collisionTime ** 2 + ratio(exchangeVariance, queued);
    const ofCell = (medium.idleSlots * cell.slot) ** 2 / 3 + services ** 2 * variance;
    if (classes.length === cell.contenders.length) return ofCell;

    // Between two departures, saturated stations take a geometric number of turns. A lone station's own backoff counts them.
    const share = queued / services;
    const queuedTime = ratio(holding, queued);
    const saturatedTime = ratio(allHolding - holding, services - queued);
    const turnTime = saturatedTime + 1 / services - (share * queuedTime + (1 - share) * saturatedTime);
    const ofTurns = share * ofCell + (1 - share) * (turnTime * services) ** 2;
    const lone = 1 / Math.max(1, busy);
    return lone * ratio(stationScv, queued) + (1 - lone) * ofTurns;
  }
}
