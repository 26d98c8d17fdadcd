// Plays rounds until the counters that one leaves are those with which it began.
import { dot, sum } from '../../../../numerics/matrices.js';
import { windowAt } from '../../shared/backoff.js';
import type { Boundary } from '../contention.js';
import { Ending, ENDINGS, Role, type Contest, type Rounds } from './contest.js';
import { addDraw } from './counters.js';
import { Population } from './population.js';
import { playRound, unitsAfter, UNLIKELY, type Table } from './round.js';

const TOLERANCE = 1e-3;
const MOST_ITERATIONS = 200;
/** The last boundary that is this likely stands for all later ones. */
const LAST_KEPT = 20 * UNLIKELY;

export class RoundSolver {
  private readonly populations: Population[];
  private shares = Float64Array.of(1, 0, 0, 0);
  private table: Table = [];
  private idleSlots = 0;
  private time = 0;

  /** It starts each contest from the solution of the last, so all must have the same stations. */
  constructor({ own, rivals }: Contest) {
    this.populations = [own, ...rivals].map(() => new Population());
    for (const counters of this.populations[0].counting) addDraw(counters, own.stations, windowAt(own.rule, 1));
  }

  solve(contest: Contest): Rounds {
    for (let iteration = 1, last: number[] = []; ; iteration++) {
      this.play(contest);
      const marks = this.advance(contest);
      const isSettled = marks.every((mark, i) => Math.abs(mark - last[i]) <= TOLERANCE * (mark + 0.02));
      if (isSettled || iteration === MOST_ITERATIONS) return this.result(isSettled);
      last = marks;
    }
  }

  private play(contest: Contest): void {
    const { populations } = this;
    const { own, rivals, timeout } = contest;
    const parties = [own, ...rivals];
    this.table = [];
    parties.forEach((party, i) =>
      populations[i].begin(party, i === 0 ? own.firstWindow : windowAt(party.rule, 0), timeout),
    );
    for (let ending = 0; ending < ENDINGS; ending++) {
      if (this.shares[ending] < 1e-6) continue;
      for (const population of populations) population.follow(ending);
      const boundaries = playRound(
        unitsAfter(ending, contest, populations),
        this.shares[ending],
        populations,
        this.table,
      );
      parties.forEach((party, i) => populations[i].countDown(party, Role.Counting, boundaries));
    }
    for (const role of [Role.Fresh, Role.Early, Role.Late]) {
      parties.forEach((party, i) => populations[i].countDown(party, role, this.table.length));
    }
  }

  /** Takes over what the round has left. Returns values that show whether it has settled. */
  private advance({ own, rivals, slot, aifs }: Contest): number[] {
    const [population, ...others] = this.populations;
    const shares = new Float64Array(ENDINGS);
    let slots = 0;
    this.table.forEach((row, boundary) => {
      for (let ending = 0; ending < ENDINGS; ending++) {
        shares[ending] += row[ending];
        slots += boundary * row[ending];
      }
    });
    const rounds = sum(shares);
    this.idleSlots = slots / rounds;
    const attempts = others.map((each) => each.attempts[Ending.Deferred]);
    const opening =
      dot(
        attempts,
        rivals.map((rival) => rival.opening),
      ) / (sum(attempts) || 1);
    const rest = sum(rivals.map((rival, j) => (rival.duration - rival.opening) * others[j].successes));
    const periods = [
      own.duration,
      own.opening,
      Math.max(own.opening, opening),
      opening + rest / (shares[Ending.Deferred] || 1),
    ];
    const durations = periods.map((period) => aifs + slot * this.idleSlots + period);
    this.time = sum(durations.map((duration, ending) => shares[ending] * duration));
    population.end(shares, population.attempts[Ending.Won] * (1 - own.noise));
    const occupancies = others.map((each, j) => {
      each.end(shares, each.successes);
      return each.turnOver(rivals[j], shares, durations, this.time);
    });
    this.shares = shares.map((share) => share / rounds);
    return [this.idleSlots, ...this.shares, ...occupancies];
  }

  private result(isSettled: boolean): Rounds {
    const [{ attempts }, ...others] = this.populations;
    const boundaries: Boundary[] = [];
    for (let boundary = 0, reach = 1; boundary < this.table.length && reach > LAST_KEPT; boundary++) {
      const [won, collided, withRival, deferred, own, ...rivals] = this.table[boundary];
      const any = won + collided + withRival;
      const unopposed = any > 0 ? 1 - withRival / any : 1 - deferred / reach;
      boundaries.push({
        none: Math.max(0, 1 - any / reach),
        single: won / (reach * unopposed || 1),
        attempts: own / reach,
        quiet: Math.max(0, 1 - deferred / Math.max(1e-12, reach - any)),
        unopposed,
        notOutranked: 1,
        rivals,
      });
      reach -= any + deferred;
    }
    const alone = sum(others.map((each) => each.attempts[Ending.Deferred])) / (this.shares[Ending.Deferred] || 1);
    return {
      boundaries,
      collision: 1 - attempts[Ending.Won] / sum(attempts),
      isSettled,
      rivals: others.map((each) => ({
        deferrals: sum([Ending.Won, Ending.Collided].map((ending) => this.shares[ending] * sum(each.counting[ending]))),
        accesses: each.successes / this.time,
        alone: Math.min(1, (each.successes * alone) / each.attempts[Ending.Deferred] || 1),
        attempt: -Math.expm1(-sum(each.attempts) / (1 + this.idleSlots)),
      })),
    };
  }
}
