// What the solved chain of a class shows to the others.
import { sum } from '../../../numerics/matrices.js';
import { windowAt } from '../shared/backoff.js';
import { timeShareOf, type Chain } from './chain.js';
import type { QueueClass } from './classes.js';
import { attemptChance, freshHazard } from './retries.js';
import type { Activity, Habits } from './rivals.js';
import { BusyPeriods, meanOf, type BusyPeriod } from './shapes.js';
import { overKinds } from './tally.js';

/** The busy periods that follow a weight on each state, and where they end: by their number, and by their time. */
interface Sequel {
  periods: BusyPeriods;
  next: Float64Array;
  byTime: Float64Array;
  /** Of an access point's TXOPs: those that run out, and the time of all. */
  cut: number;
  txopTime: number;
}

const MOST_ROUNDS = 12;
const TXOP_BINS = 32;

export class Footprint {
  readonly usually: Activity;
  readonly habits: Habits;
  readonly txopsCut: number;
  /** The share of the time in its busy periods that leave it with frames. */
  readonly leavesBusy: number;
  private readonly afterBusy: Float64Array;
  /** Its collisions a second with other classes. */
  private readonly withRivals: number;

  constructor(private readonly chain: Chain) {
    const { states, tally, setting } = chain;
    const sequel = this.sequelOf(Float64Array.from(states, ({ holding, frequency }) => (holding ? 0 : frequency)));
    const added = this.fillTxops(sequel);
    const periods = sequel.periods.list();
    const openSlots = tally.openSlots + added / attemptChance(setting.queueClass.rule, 0);
    this.usually = { attempt: Math.min(0.999, (tally.periods + added) / (openSlots || 1)), periods };
    this.afterBusy = sequel.byTime;
    this.withRivals = sum(
      states.map(({ holding, frequency, situation }) =>
        holding ? 0 : frequency * situation.contention.collidedWithRival,
      ),
    );
    this.leavesBusy = sum(states.map(({ busy, index }) => (busy > 0 ? sequel.byTime[index] : 0)));
    const inTxops = sum(sequel.byTime);
    this.txopsCut = inTxops > 0 ? Math.min(1, (sequel.cut * setting.queueClass.txopLimit) / inTxops) : 1;
    this.habits = this.habitsOf(periods);
  }

  /** What a frame of `other` meets in its backoff, when it came in a busy period of this class. Its class stays for `moreSlots` beyond one backoff. */
  afterWaiting(other: QueueClass, moreSlots: number): Activity {
    const { states, setting, tally } = this.chain;
    const { queueClass } = setting;
    const slots = 1 / attemptChance(other.rule, 0) + moreSlots + Math.max(0, other.offset - queueClass.offset);
    const pool = new BusyPeriods();
    const start = sum(this.afterBusy);
    let [attempts, openSlots] = [0, 0];
    for (let round = 0, weights = this.afterBusy; round < MOST_ROUNDS && sum(weights) > 0.03 * start; round++) {
      const steps = weights.map((weight, i) => {
        if (weight === 0) return 0;
        const hazard = Math.min(1, 1 / states[i].tally.openSlots);
        const visits = weight / (hazard + (1 - hazard) / slots);
        openSlots += visits;
        attempts += visits * hazard * states[i].tally.periods;
        // A frame that collides stays, so those in a crowded cell weigh more.
        return visits * hazard * (1 - (1 - states[i].tally.periods) / slots);
      });
      weights = this.sequelOf(steps, pool).next;
    }
    const factor = 1 - ((1 - freshHazard(queueClass, other, moreSlots)) * tally.freshCounters) / (tally.counters || 1);
    const hazard = (factor * attempts) / openSlots;
    const periods = pool.list();
    return periods.length > 0
      ? { attempt: Math.min(0.999, hazard * this.afterClashing(other, hazard, periods)), periods }
      : this.usually;
  }

  /**
   * What is left of its attempts, given that a station which has collided with `other` is out of the way of the retry: it has
   * doubled its window too, and if its frame was the longer it waits for an answer first.
   */
  private afterClashing(other: QueueClass, hazard: number, periods: BusyPeriod[]): number {
    const { rule, timing, offset } = this.chain.setting.queueClass;
    const [first, second] = [0, 1].map((stage) => windowAt(other.rule, stage) + 1);
    const clash = hazard * Math.max(0, 1 - Math.max(0, offset - other.offset) / (first - 1));
    const retrying = (clash * second) / (first + clash * second);
    const { opening } = guessedHabitsOf(other);
    const late = meanOf(periods, (each) => (each.opening > opening ? 1 : 0));
    const exposed = 1 - late * (1 - Math.max(0, 1 - timing.timeout / second) ** 2);
    const doubled = Math.min(1, (rule.cwMin + 2) / Math.max(1, 2 * (windowAt(rule, 1) - second / 3)));
    const contenders = Math.max(1, this.chain.tally.counters / (this.leavesBusy || 1));
    const relief = (retrying * (1 - exposed * doubled)) / contenders;
    // Its chain has that relief already, for the share of its slots in which it meets others.
    const met = Math.min(1, this.withRivals / (this.chain.tally.periods * attemptChance(other.rule, clash) || 1));
    return (1 - relief) / (1 - met * relief);
  }

  /**
   * The chain cuts TXOPs at one rate for all states, and so too seldom where they always run out. Adds those that are
   * missing from the time for which it holds the medium, and returns their number.
   */
  private fillTxops(sequel: Sequel): number {
    const { states, setting, tally } = this.chain;
    const { txopLimit } = setting.queueClass;
    const missing = timeShareOf(this.chain, ({ holding }) => holding) - sequel.txopTime;
    if (!(missing > 0 && sequel.cut > 0)) return 0;
    const added = Math.min(missing / txopLimit, 4 * sequel.cut);
    const busyTime = sum(states.map(({ busy, index }) => (busy > 0 ? sequel.byTime[index] : 0)));
    for (const { busy, index } of states) if (busy > 0) sequel.byTime[index] *= 1 + (added * txopLimit) / busyTime;
    sequel.periods.add(added, txopLimit, Math.min(txopLimit, tally.sent / tally.exchanges));
    sequel.cut += added;
    return added;
  }

  /** Takes one step from each state, and follows any TXOP of an access point to its end. */
  private sequelOf(weights: Float64Array, periods = new BusyPeriods()): Sequel {
    const { states, setting } = this.chain;
    const [next, byTime] = [0, 0].map(() => new Float64Array(states.length));
    const sequel = { periods, next, byTime, cut: 0, txopTime: 0 };
    const owning = this.takeStep(weights, sequel);
    if (sum(owning) === 0) return sequel;
    if (setting.queueClass.txopLimit > 0) this.followTxops(owning, sequel);
    else this.takeStep(owning, sequel);
    return sequel;
  }

  /** Returns the weights of the states in which an access point has gained the medium. */
  private takeStep(weights: Float64Array, { periods, next, byTime }: Sequel): Float64Array {
    const { states } = this.chain;
    const owning = new Float64Array(states.length);
    const least = 1e-7 * sum(weights);
    for (const { index, steps, moves, targets } of states) {
      const weight = weights[index];
      if (!(weight > least)) continue;
      for (const { outcome, probability, duration, holder } of steps) {
        if (outcome === 'sent' || outcome === 'collided') {
          periods.add(weight * probability, duration, holder?.access.opening ?? duration);
        }
      }
      for (let i = 0; i < targets.length; i++) {
        const target = targets[i];
        (target.holding ? owning : next)[target.index] += weight * moves.probabilities[i];
        byTime[target.index] += weight * moves.weighted[i];
      }
    }
    return owning;
  }

  /** Carries the weights forward through the time of a TXOP, in bins. */
  private followTxops(start: Float64Array, sequel: Sequel): void {
    const { states, setting } = this.chain;
    const { txopLimit, kinds } = setting.queueClass;
    const bin = Math.max(txopLimit / TXOP_BINS, Math.min(...kinds.map(({ exchanges }) => exchanges.of(1).duration)));
    const bins = Array.from({ length: Math.ceil(txopLimit / bin) + 2 }, (_, i) =>
      i > 0 ? new Float64Array(states.length) : start,
    );
    const total = sum(start);
    const opening =
      sum(
        states.map(
          ({ index, steps }) =>
            start[index] && start[index] * meanOf(steps, ({ holder }) => holder?.access.opening ?? 0),
        ),
      ) / total;
    bins.forEach((weights, binIndex) => {
      for (let index = 0; index < states.length; index++) {
        const weight = weights[index];
        if (!(weight > 1e-6 * total)) continue;
        const { busy, tally, moves, targets, released, situation } = states[index];
        const elapsed = binIndex * bin + tally.time;
        if (released && (busy === 0 || elapsed >= txopLimit)) {
          const duration = busy === 0 ? Math.min(txopLimit, elapsed) : Math.max(txopLimit, situation.exchangeTime);
          sequel.periods.add(weight, duration, Math.min(duration, opening));
          sequel.next[released.index] += weight;
          sequel.byTime[released.index] += weight * duration;
          sequel.txopTime += weight * duration;
          if (busy > 0) sequel.cut += weight;
          continue;
        }
        const position = Math.max(binIndex + 1, elapsed / bin);
        const below = Math.floor(position);
        const [earlier, later] = [bins[below], bins[below + 1]];
        for (let i = 0; i < targets.length; i++) {
          const moved = weight * moves.probabilities[i];
          earlier[targets[i].index] += moved * (below + 1 - position);
          later[targets[i].index] += moved * (position - below);
        }
      }
    });
  }

  private habitsOf(periods: BusyPeriod[]): Habits {
    const { tally, setting } = this.chain;
    const guess = guessedHabitsOf(setting.queueClass);
    if (periods.length === 0 || !(tally.accesses > 1e-6)) return guess;
    const backlogged = timeShareOf(this.chain, ({ busy }) => busy > 0);
    const sent = overKinds(tally, 'framesSent');
    const mean = meanOf(periods, ({ duration }) => duration);
    const duration = tally.successTime / tally.accesses - setting.queueClass.timing.aifs;
    return {
      // A class that loses frames would send them only if it is backlogged when the medium has room.
      demand: sent * (guess.demand / sent) ** (backlogged * backlogged),
      frames: sent / tally.accesses,
      exchanges: tally.exchanges / tally.accesses,
      siblingCollision: Math.max(0, tally.colliders - this.withRivals) / (tally.accesses + tally.colliders),
      duration,
      durationVariance: Math.max(0, meanOf(periods, (each) => each.duration ** 2) / mean ** 2 - 1) * duration ** 2,
      opening: Math.min(
        duration,
        meanOf(periods, ({ opening }) => opening),
      ),
    };
  }
}

/** Before its chain is solved, a class is taken to send one batch an access. */
export function guessedHabitsOf({ kinds, buffer }: QueueClass): Habits {
  const [{ exchanges, stream }] = kinds;
  const frames = Math.min(stream.batches.within(buffer).mean, exchanges.most);
  const { duration, opening } = exchanges.of(frames);
  const demands = kinds.map(
    (kind) =>
      (kind.count * kind.stream.batchRate * kind.stream.batches.within(buffer).mean) / (1 - kind.exchanges.frameError),
  );
  const demand = demands.reduce((all, each) => all + each, 0);
  return {
    demand,
    frames,
    duration: duration + exchanges.release(duration),
    durationVariance: 0,
    exchanges: 1,
    siblingCollision: 0,
    opening,
  };
}
