import { BandedChain } from '../../../numerics/banded-chain.js';
import { sum } from '../../../numerics/matrices.js';
import { atBurst, nearestExchange, type Cell } from './cell.js';
import { capacityOf, standingsAt, type Standing } from './closure.js';
import { contention, everyoneBusy, type Contention, type Presence } from './contention.js';
import { cohortsOf, Ensemble, type Holder } from './ensemble.js';
import { Lattice, positionIn, valueAt } from './lattice.js';
import type { LoadLevels } from './load-levels.js';
import { ratio } from './ratio.js';

/** The cell with one backlog at one load level. */
export interface CellState {
  backlog: number;
  probability: number;
  /** By holder. */
  standings: Standing[];
  /** By contender. */
  presences: Presence[];
  /** Undefined while no station has a frame. */
  medium: Contention | undefined;
}

export interface Level {
  ensemble: Ensemble;
  states: CellState[];
}

/** The rates at which the backlog jumps, by the number of lattice steps. */
interface Jumps {
  up: number[];
  down: number;
}

/** A batch that adds `units` to the backlog. */
interface Arrival {
  units: number;
  rate: number;
}

const LATTICE_GROWTH = 1 / 16;
/** Every state keeps this share of its departures as real steps down, so that the chain stays irreducible. */
const LEAST_DOWN_SHARE = 1e-3;

/** The stationary distribution of the cell's total backlog and load level. */
export function solveBacklog(cell: Cell, holders: readonly Holder[], load: LoadLevels): Level[] {
  const lattice = new Lattice(capacityOf(holders), LATTICE_GROWTH);
  const cohorts = cohortsOf(holders);
  const levels = load.phaseShares.map((shares): Level => {
    const ensemble = new Ensemble(cohorts, shares);
    return { ensemble, states: statesOf(cell, holders, ensemble, lattice) };
  });
  const jumps = levels.map((level) => new Dynamics(cell, holders, load, lattice, level).jumps());

  const width = levels.length;
  const longest = Math.max(...jumps.flat().map(({ up }) => up.length));
  const chain = new BandedChain(lattice.values.length * width, width, longest * width);
  jumps.forEach((byBacklog, h) =>
    byBacklog.forEach(({ up, down }, i) => {
      const from = i * width + h;
      load.switching[h].forEach((rate, other) => chain.add(from, i * width + other, rate));
      up.forEach((rate, steps) => chain.add(from, from + steps * width, rate));
      if (i > 0) chain.add(from, from - width, down);
    }),
  );
  const probabilities = chain.solve();
  levels.forEach(({ states }, h) => states.forEach((state, i) => (state.probability = probabilities[i * width + h])));
  return levels;
}

function statesOf(cell: Cell, holders: readonly Holder[], ensemble: Ensemble, lattice: Lattice): CellState[] {
  const anySaturated = holders.length < cell.contenders.length;
  const standings = lattice.values.map((backlog) => standingsAt(holders, ensemble, backlog));
  let medium: Contention | undefined;
  return lattice.values.map((backlog, i) => {
    // The backoff before an exchange is run by the backlog that the last one left, which is a frame short of this one.
    const position = anySaturated ? i : Math.max(Math.min(i, 1), lattice.position(backlog - 1));
    const presences = everyoneBusy(cell);
    holders.forEach(({ index }, member) => {
      const read = (key: keyof Presence): number => valueAt(standings, position, (each) => each[member][key]);
      presences[index] = {
        busy: read('busy'),
        busyVariance: read('busyVariance'),
        company: anySaturated ? 1 : read('company'),
        burst: standings[i][member].burst,
        settledWakeups: i > 0 ? read('settledWakeups') : 0,
        earlyWakeups: i > 0 ? read('earlyWakeups') : 0,
      };
    });
    if (i > 0 || anySaturated) medium = contention(cell, presences, medium);
    return { backlog, probability: 0, standings: standings[i], presences, medium };
  });
}

/** How the backlog moves at one load level. */
class Dynamics {
  constructor(
    private readonly cell: Cell,
    private readonly holders: readonly Holder[],
    private readonly load: LoadLevels,
    private readonly lattice: Lattice,
    private readonly level: Level,
  ) {}

  jumps(): Jumps[] {
    const { states } = this.level;
    const savings = this.firstServiceSavings(states[0].medium);
    const arrivals = this.arrivals((_, size) => [{ frames: size, share: 1 }]);
    const waking = this.arrivals((member, size) => [
      { frames: size, share: 1 - Math.abs(savings[member]) },
      { frames: size - Math.sign(savings[member]), share: Math.abs(savings[member]) },
    ]);
    const meanSaving = ratio(
      sum(states[0].standings.map(({ accepted }, i) => accepted * savings[i])),
      sum(states[0].standings.map(({ accepted }) => accepted)),
    );
    return states.map((state, i) => {
      if (i === 0 || !state.medium) return { up: this.landings(0, waking), down: 0 };
      return this.matched(i, arrivals, this.moments(state, state.medium, i === 1 ? meanSaving : 0));
    });
  }

  /** For each holder, the share of a service time that a frame saves by finding the cell without backlog. */
  private firstServiceSavings(medium: Contention | undefined): number[] {
    const intensity = sum(medium?.activities.map((activity) => activity.intensity) ?? []);
    return this.holders.map(({ ladder }) => {
      const intensities = ladder.map((rung) => rung.intensity);
      return valueAt(ladder, positionIn(intensities, intensity), (rung) => rung.wakeupSaving);
    });
  }

  private arrivals(outcomes: (member: number, size: number) => { frames: number; share: number }[]): Arrival[] {
    const { cohorts, sizes } = this.level.ensemble;
    const rates = new Map<number, number>();
    cohorts.forEach(({ holder, member, batchRates }, c) =>
      batchRates.forEach((rate, size) => {
        if (rate === 0) return;
        for (const { frames, share } of outcomes(member, Math.min(size, holder.contender.queue.buffer))) {
          const units = frames * holder.weight;
          rates.set(units, (rates.get(units) ?? 0) + sizes[c] * rate * share);
        }
      }),
    );
    return [...rates].map(([units, rate]) => ({ units, rate }));
  }

  /** The rates of the arrivals by the lattice steps that they take from level i. */
  private landings(i: number, arrivals: readonly Arrival[]): number[] {
    const up = [0];
    for (const { units, rate } of arrivals) {
      const steps = this.lattice.position(this.lattice.values[i] + units) - i;
      const whole = Math.floor(steps);
      while (up.length <= Math.ceil(steps)) up.push(0);
      up[whole] += rate * (1 - (steps - whole));
      if (steps > whole) up[whole + 1] += rate * (steps - whole);
    }
    return up;
  }

  /** The backlog's mean rise and fall in a second, and the variance that gives a Markov chain the true mean backlog. */
  private moments({ standings }: CellState, medium: Contention, saving: number): Moments {
    const { cell, holders, load } = this;
    let [rise, fall, riseSquares, fallSquares, services, stationScv, sizeVariance] = [0, 0, 0, 0, 0, 0, 0];
    holders.forEach(({ index, contender, weight }, i) => {
      const { accepted, acceptedSquares, busy, burst, serviceScv } = standings[i];
      const rate = medium.activities[index].successes + medium.activities[index].drops;
      const units = weight * atBurst(contender, burst, ({ delivered }) => delivered);
      const { duration, failure } = nearestExchange(contender, burst);
      rise += weight * accepted;
      riseSquares += weight ** 2 * (acceptedSquares + busy * load.residualVariance[i]);
      fall += rate * units;
      fallSquares += rate * units ** 2;
      services += rate;
      stationScv += rate * serviceScv;
      sizeVariance += rate * (duration.variance / (1 - failure) + (failure * duration.mean ** 2) / (1 - failure) ** 2);
    });
    const allServices = sum(medium.activities.map(({ successes, drops }) => successes + drops));
    const collisions = medium.collisions / allServices;
    const cellScv =
      (medium.idleSlots * cell.slot) ** 2 / 3 +
      allServices ** 2 * (collisions * (1 + collisions) * medium.collisionTime ** 2 + ratio(sizeVariance, services));
    const share = services / allServices;
    const scv = share * cellScv + (1 - share) * ratio(stationScv, services) - saving;
    return { rise, fall, variance: riseSquares + fallSquares * (1 - Math.min(1, ratio(rise, fall)) * (1 - scv)) };
  }

  /** Scales the arrivals, and picks the rate of one step down, so that drift and variance are as wanted. */
  private matched(i: number, arrivals: readonly Arrival[], { rise, fall, variance }: Moments): Jumps {
    const { values } = this.lattice;
    const up = this.landings(i, arrivals);
    const step = values[i] - values[i - 1];
    const [first, second] = [1, 2].map((power) =>
      sum(up.map((rate, n) => rate * (values[i + n] - values[i]) ** power)),
    );
    const drift = rise - fall;
    const leastDown = LEAST_DOWN_SHARE * fall + Number.EPSILON * rise;
    const wanted = ratio(variance + drift * step, second + first * step);
    const scale = Math.max(0, wanted, ratio(drift + leastDown, first));
    return { up: up.map((rate) => rate * scale), down: Math.max(leastDown, scale * first - drift) / step };
  }
}

interface Moments {
  rise: number;
  fall: number;
  variance: number;
}
