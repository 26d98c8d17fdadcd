import { sum } from '../../../numerics/matrices.js';
import type { CellState, Level } from './backlog-chain.js';
import { atBurst, nearestExchange, type RefinedCell } from './cell.js';
import type { ChannelActivity } from './contention.js';
import type { Holder } from './ensemble.js';
import { positionIn, valueAt, type Lattice } from './lattice.js';
import type { LoadLevels } from './load-levels.js';
import { ratio, weightedMean } from './ratio.js';

/** The rates at which the backlog jumps, by the number of lattice steps. */
export interface Jumps {
  up: number[];
  down: number[];
}

/** An event that adds `units` to the backlog, or takes them away. */
interface Move {
  units: number;
  rate: number;
}

/** Every state keeps this share of its departures as real jumps down, so that the chain stays irreducible. */
const LEAST_DOWN_SHARE = 1e-3;

/** How the backlog moves at one load level. */
export class BacklogMoves {
  /** By holder, for a frame that finds the cell without backlog: its service time, and the part of that which it skips. */
  private readonly firstServices: { time: number; saving: number }[];

  constructor(
    private readonly cell: RefinedCell,
    private readonly holders: readonly Holder[],
    private readonly load: LoadLevels,
    private readonly lattice: Lattice,
    private readonly level: Level,
  ) {
    const saturated = sum(level.states[0].medium?.activities.map(({ intensity }) => intensity) ?? []);
    this.firstServices = holders.map(({ ladder }) => {
      const intensities = ladder.map(({ intensity }) => intensity);
      const rung = positionIn(intensities, saturated);
      return {
        time: valueAt(ladder, rung, ({ serviceTime }) => serviceTime),
        saving: valueAt(ladder, rung, ({ wakeupSaving }) => wakeupSaving),
      };
    });
  }

  jumps(): Jumps[] {
    const batches = this.batches();
    const arrivals = this.holders.flatMap(({ weight }, member) =>
      batches[member].map((rate, size) => ({ units: size * weight, rate })),
    );
    const firstArrivals = this.firstArrivals(batches);
    const fromEmpty = this.landings(0, firstArrivals, 1);
    // Landing between two levels adds variance. Where the cell is empty no jump down can make up for it, so the others do.
    const [firstRise, landedSquares] = this.momentsOf(0, fromEmpty, 1);
    const excess =
      (landedSquares - sum(firstArrivals.map(({ units, rate }) => rate * Math.min(units, this.lattice.top) ** 2))) /
      (firstRise || 1);
    return this.level.states.map((state, i) => {
      if (i === 0 || !state.medium) return { up: fromEmpty, down: [] };
      const departures = this.departures(state, state.medium);
      const [up, down] = [this.landings(i, arrivals, 1), this.landings(i, departures, -1)];
      const rise = sum(this.holders.map(({ weight }, member) => weight * state.standings[member].accepted));
      const fall = sum(departures.map(({ units, rate }) => units * rate));
      const utilization = Math.min(1, ratio(rise, fall));
      const variance = this.variance(state, state.medium, departures, utilization) - excess * fall * (1 - utilization);
      return this.matched(i, { up, down }, rise - fall, variance);
    });
  }

  /** By holder and size: the batches a second, cut to the buffer. */
  private batches(): number[][] {
    const { cohorts, sizes } = this.level.ensemble;
    const batches = this.holders.map(({ D, contender }) =>
      new Array<number>(Math.min(D.length, contender.queue.buffer + 1)).fill(0),
    );
    cohorts.forEach(({ member, batchRates }, c) => {
      const rates = batches[member];
      batchRates.forEach((rate, size) => (rates[Math.min(size, rates.length - 1)] += sizes[c] * rate));
    });
    return batches;
  }

  /** A first exchange that is shorter by some share is, on average, one that takes no time with that probability. */
  private firstArrivals(batches: number[][]): Move[] {
    return this.holders.flatMap(({ weight, contender: { exchanges } }, member) =>
      batches[member].flatMap((rate, size) => {
        if (rate === 0) return [];
        const { time, saving } = this.firstServices[member];
        const taken = Math.min(size, exchanges.length);
        const share = Math.min(
          1,
          Math.abs(saving) / (time + exchanges[taken - 1].duration.mean - exchanges[0].duration.mean),
        );
        return [
          { units: size * weight, rate: rate * (1 - share) },
          { units: (size - Math.sign(saving) * taken) * weight, rate: rate * share },
        ];
      }),
    );
  }

  private departures({ standings }: CellState, { activities }: ChannelActivity): Move[] {
    return this.holders.map(({ index, contender, weight }, member) => ({
      units: weight * atBurst(contender, standings[member].burst, ({ delivered }) => delivered),
      rate: activities[index].successes + activities[index].drops,
    }));
  }

  /** The rates of the moves by the lattice steps that they take from level i, in the direction `sign`. */
  private landings(i: number, moves: readonly Move[], sign: number): number[] {
    const rates = [0];
    for (const { units, rate } of moves) {
      if (rate === 0) continue;
      const steps = sign * (this.lattice.position(this.lattice.values[i] + sign * units) - i);
      const whole = Math.floor(steps);
      while (rates.length <= Math.ceil(steps)) rates.push(0);
      rates[whole] += rate * (1 - (steps - whole));
      if (steps > whole) rates[whole + 1] += rate * (steps - whole);
    }
    return rates;
  }

  /** The variance a second with which a Markov chain has the mean backlog of Pollaczek and Khinchine's formula. */
  private variance(
    state: CellState,
    medium: ChannelActivity,
    departures: readonly Move[],
    utilization: number,
  ): number {
    const { backlog, standings } = state;
    const rises = this.holders.map(
      ({ weight }, i) =>
        weight ** 2 * (standings[i].acceptedSquares + standings[i].busy * this.load.residualVariance[i]),
    );
    const falls = departures.map(({ units, rate }, i) => {
      // A lone frame is mostly the first of a busy period, whose service `firstArrivals` has made too variable.
      const { time, saving } = this.firstServices[i];
      const excess = backlog < 1.5 * units ? saving / time : 0;
      return rate * units ** 2 * (1 - utilization * (1 + excess - this.departureScv(state, medium, departures)));
    });
    return sum(rises) + sum(falls);
  }

  /** The squared coefficient of variation of the time between departures from the backlog, their sizes apart. */
  private departureScv({ standings }: CellState, medium: ChannelActivity, departures: readonly Move[]): number {
    const rates = departures.map(({ rate }) => rate);
    const exchangeVariances = this.holders.map(({ contender }, i) => {
      const { duration, failure } = nearestExchange(contender, standings[i].burst);
      return duration.variance / (1 - failure) + (failure * duration.mean ** 2) / (1 - failure) ** 2;
    });
    const services = sum(medium.activities.map(({ successes, drops }) => successes + drops));
    const collisions = medium.collisions / services;
    const variance = collisions * (1 + collisions) * medium.collisionTime ** 2 + weightedMean(rates, exchangeVariances);
    const ofCell = (medium.idleSlots * this.cell.slot) ** 2 / 3 + services ** 2 * variance;
    // Where saturated stations take most turns, a holder's departures vary as one station's do.
    const share = sum(rates) / services;
    return (
      share * ofCell +
      (1 - share) *
        weightedMean(
          rates,
          standings.map(({ serviceScv }) => serviceScv),
        )
    );
  }

  /** The rates of jumps from level i, summed by their lengths and by the squares of those. */
  private momentsOf(i: number, rates: readonly number[], sign: number): [number, number] {
    const { values } = this.lattice;
    let [first, second] = [0, 0];
    for (let steps = 1; steps < rates.length; steps++) {
      const length = sign * (values[i + sign * steps] - values[i]);
      first += rates[steps] * length;
      second += rates[steps] * length ** 2;
    }
    return [first, second];
  }

  /** Scales the jumps up and the jumps down so that their drift is exact, and their variance as near as can be. */
  private matched(i: number, { up, down }: Jumps, drift: number, variance: number): Jumps {
    const [[rise, riseSquares], [fall, fallSquares]] = [this.momentsOf(i, up, 1), this.momentsOf(i, down, -1)];
    const meanFall = fallSquares / fall;
    const wanted = ratio(variance + drift * meanFall, riseSquares + rise * meanFall);
    const upScale = Math.max(0, wanted, ratio(drift + LEAST_DOWN_SHARE * fall, rise));
    const downScale = Math.max(LEAST_DOWN_SHARE, (upScale * rise - drift) / fall);
    return { up: up.map((rate) => rate * upScale), down: down.map((rate) => rate * downScale) };
  }
}
