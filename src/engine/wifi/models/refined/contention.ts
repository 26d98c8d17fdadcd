import { fixedPoint } from '../../../numerics/fixed-point.js';
import { sum } from '../../../numerics/matrices.js';
import {
  backoffCost,
  boundariesOf,
  collisionFrom,
  slotsLost,
  visitsFrom,
  type BackoffCost,
  type Boundaries,
} from './backoff.js';
import { atBurst, nearestExchange, type RefinedCell } from './cell.js';
import { longestOfCollision } from './collision-time.js';
import { ratio } from './ratio.js';

/** How a contender's stations stand in one state of the cell. */
export interface Presence {
  /** The mean number that hold a frame. */
  busy: number;
  /** Their part of the variance of the number of busy stations. */
  busyVariance: number;
  /** The probability that one of them is not the only busy station in the cell. */
  company: number;
  /** The frames that one of them finds when it wins the medium, up to what it can send. */
  burst: number;
  /** Batches a second that reach an empty queue: with its counter at 0, and with the last backoff still running. */
  settledWakeups: number;
  earlyWakeups: number;
}

/** What a contender's stations together do in a second. */
export interface Activity {
  attempts: number;
  collided: number;
  /** Exchanges that get through, and as many as would hold the frames given up after the last attempt. */
  successes: number;
  drops: number;
  /** Their summed chance to send at a boundary, as an intensity. */
  intensity: number;
}

export interface ChannelActivity {
  activities: Activity[];
  /** Collisions and idle slots a second, and the mean time for which a collision holds the medium. */
  collisions: number;
  idleSlots: number;
  collisionTime: number;
  /** By contender: the chance that a contested attempt meets another, which is what the iteration solves for. */
  clashes: number[];
  /** By contender: the boundaries that it counts between two busy periods, and the time from one to the next. */
  counted: number[];
  boundaryTimes: number[];
}

/** The stations that may send at a boundary, by contender. */
interface Field {
  stations: number[];
  chances: number[];
  intensities: number[];
  /** The probability with which each of these stations is really there. */
  presence: number;
  /** Attempts a boundary that start between the others' slots, and so meet nobody. */
  unopposed: number[];
}

/** Two stations collide when they start within this time of each other. */
const SENSING_TIME = 4e-6;
const SETTINGS = { tolerance: 1e-5, damping: 1, floor: 1 };

/** The medium's rates while these stations are busy. `near`, the solution of a similar state, shortens the search. */
export function contention(cell: RefinedCell, presences: readonly Presence[], near?: ChannelActivity): ChannelActivity {
  const rounds = new Rounds(cell, presences);
  let guess: Guess = near ?? {
    clashes: presences.map(() => 0),
    counted: presences.map(() => Infinity),
    boundaryTimes: presences.map(() => cell.slot),
  };
  // The boundaries that a station counts follow the collisions, and settle with them.
  const map = (clashes: number[]): { next: number[]; result: ChannelActivity } => {
    const result = (guess = rounds.next({ ...guess, clashes }));
    return { next: result.clashes, result };
  };
  return fixedPoint(map, map(guess.clashes).next, SETTINGS).result;
}

export function everyoneBusy({ contenders }: RefinedCell): Presence[] {
  return contenders.map(({ count, largestTake }) => ({
    busy: count,
    busyVariance: 0,
    company: 1,
    burst: largestTake,
    settledWakeups: 0,
    earlyWakeups: 0,
  }));
}

type Guess = Pick<ChannelActivity, 'clashes' | 'counted' | 'boundaryTimes'>;

/** The map whose fixed point is wanted: renewal-reward over the time from one busy period to the next. */
class Rounds {
  private readonly noise: number[];
  private readonly holding: number[];
  private readonly handshakes: number[];
  private collisionTime?: number;

  constructor(
    private readonly cell: RefinedCell,
    private readonly presences: readonly Presence[],
  ) {
    const { contenders, aifs } = cell;
    this.noise = contenders.map((c, i) => atBurst(c, presences[i].burst, ({ failure }) => failure));
    this.holding = contenders.map((c, i) => atBurst(c, presences[i].burst, (e) => e.duration.mean + e.release + aifs));
    this.handshakes = contenders.map((c, i) => atBurst(c, presences[i].burst, ({ handshakes }) => handshakes));
  }

  next(guess: Guess): ChannelActivity {
    const { cell } = this;
    const costs = this.costs(guess.clashes);
    const field = this.field(costs, guess);
    const boundaries = boundariesOf(cell, field.intensities);
    const counted = cell.contenders.map(({ firstBoundary }) => visitsFrom(boundaries, firstBoundary));
    const idleSlots = visitsFrom(boundaries, 1);

    let [time, collisions] = [idleSlots * cell.slot, 1];
    const clashes: number[] = [];
    const activities = costs.map((cost, i): Activity => {
      const { external, internal } = this.clashesOf(i, field, boundaries);
      clashes[i] = 1 - (1 - external) * (1 - internal);
      const contested = field.stations[i] * field.chances[i] * counted[i];
      const tries = (contested * cost.attempts) / cost.contested + field.unopposed[i] * counted[i];
      const attempts = tries - contested * internal;
      const collided = contested * (1 - internal) * external;
      collisions -= contested * (1 - clashes[i]);
      time += (attempts - collided) * this.holding[i];
      const successes = (attempts - collided) * (1 - this.noise[i]);
      const drops = ((tries / cost.attempts) * cost.drop) / this.handshakes[i];
      return { attempts, collided, successes, drops, intensity: field.intensities[i] };
    });
    collisions = Math.max(0, collisions);
    const collisionTime = (this.collisionTime ??= longestOfCollision(
      cell,
      this.presences,
      field.stations,
      field.chances,
    ));
    time += collisions * (collisionTime + cell.aifs);

    for (const activity of activities) {
      activity.attempts /= time;
      activity.collided /= time;
      activity.successes /= time;
      activity.drops /= time;
    }
    const boundaryTimes = counted.map((count) => time / count);
    return {
      activities,
      collisions: collisions / time,
      idleSlots: idleSlots / time,
      collisionTime,
      clashes,
      counted,
      boundaryTimes,
    };
  }

  private costs(clashes: readonly number[]): BackoffCost[] {
    const stations = sum(this.presences.map(({ busy }) => busy));
    const bystanding = stations > 2 ? (stations - 2) / (stations - 1) : 0;
    return this.cell.contenders.map((contender, i) => {
      const { timeout } = nearestExchange(contender, this.presences[i].burst);
      const lost = slotsLost(timeout / this.cell.slot, -bystanding * Math.log1p(-Math.min(clashes[i], 1 - 1e-12)));
      return backoffCost(contender, clashes[i], this.noise[i], lost);
    });
  }

  private field(costs: readonly BackoffCost[], { counted, boundaryTimes }: Guess): Field {
    const { contenders, slot, aifs } = this.cell;
    const unopposed: number[] = [];
    let variance = 0;
    const means = contenders.map(({ count, queue, edca }, i) => {
      const { busy, busyVariance, settledWakeups, earlyWakeups } = this.presences[i];
      // A frame that finds the counter at 0 and the medium idle goes at once. Under DCF that is off the others' slots.
      const atOnce = settledWakeups * (slot + aifs / Math.max(1, counted[i]));
      const exposed = edca ? 1 : Math.min(1, (2 * SENSING_TIME) / slot);
      unopposed[i] = atOnce * (1 - exposed);
      // A frame that joins a running backoff has a third of the window left, not half.
      const early = (earlyWakeups * boundaryTimes[i] * queue.cwMin) / 6;
      const joining = Math.max(0, Math.min(count - busy, early + (atOnce * exposed) / costs[i].chance));
      variance += busyVariance + joining * (1 - ratio(joining, count - busy));
      return busy + joining;
    });
    // A number that varies is a larger, fixed one, of which each is there with some probability.
    const presence = Math.max(0.1, 1 - variance / sum(means));
    const stations = means.map((mean) => mean / presence);
    const chances = costs.map(({ chance }) => chance * presence);
    return {
      stations,
      chances,
      presence,
      unopposed,
      intensities: chances.map((chance, i) => -stations[i] * Math.log1p(-chance)),
    };
  }

  /** The chances that an attempt meets one of another station, and one of a higher category of its own. */
  private clashesOf(i: number, field: Field, boundaries: Boundaries): { external: number; internal: number } {
    const { contenders } = this.cell;
    const { firstBoundary, group, count } = contenders[i];
    const own = Math.min(1, field.stations[i]);
    let [station, higher] = [(own * field.intensities[i]) / (field.stations[i] || 1), 0];
    for (let other = 0; other < contenders.length && group.queues.length > 1; other++) {
      if (other === i || contenders[other].group !== group || contenders[other].firstBoundary > firstBoundary) continue;
      station += field.intensities[other] / count;
      if (other < i) higher += field.intensities[other] / count;
    }
    // Where less than one station of a kind is busy, the means alone do not say whether it has rivals when it is.
    const rest = sum(field.stations) - own;
    const rivals = Math.max(rest + own - 1, this.presences[i].company * Math.max(1 / field.presence, rest));
    const external = rest > 1e-12 ? collisionFrom(boundaries, firstBoundary, station, rivals / rest) : 0;
    return { external, internal: -Math.expm1(-higher) };
  }
}
