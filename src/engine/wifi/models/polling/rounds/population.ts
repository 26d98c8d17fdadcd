// The counters of one party, and what a round leaves of them. Arrays are by the last round's ending, or by role.
import { sum } from '../../../../numerics/matrices.js';
import { REAL_ZERO } from '../../../../numerics/real-zero.js';
import { lastFailuresOf } from '../retries.js';
import { Ending, ENDINGS, MOST_BOUNDARIES, Role, ROLES, type LightRival, type Party } from './contest.js';
import { addDraw, drawAfterFailure, FAR, noCounters, unfold } from './counters.js';

const UNFOLDED = FAR + MOST_BOUNDARIES + 2;

export class Population {
  /** Mean numbers of stations: that go on counting, by counter; that have collided; and that have drawn for a new frame. */
  counting = Array.from({ length: ENDINGS }, noCounters);
  readonly colliders = new Float64Array(ENDINGS);
  readonly fresh = new Float64Array(ENDINGS);
  /** The probability of each counter and of at least that, and the boundary from which it falls. */
  readonly values = Array.from({ length: ROLES }, () => new Float64Array(UNFOLDED));
  readonly beyond = Array.from({ length: ROLES }, () => new Float64Array(UNFOLDED));
  readonly starts = new Int32Array(ROLES);
  /** Of the round in hand. Those who did not attempt are by role, then by the last boundary, then by ending. */
  readonly attempts = new Float64Array(ENDINGS);
  readonly survivors = new Float64Array(ROLES * MOST_BOUNDARIES * ENDINGS);
  successes = REAL_ZERO;
  private next = Array.from({ length: ENDINGS }, noCounters);
  private readonly draw = noCounters();
  private failure = REAL_ZERO;
  private tailHazard = REAL_ZERO;
  /** For how long a rival's station stays busy. */
  private wait = REAL_ZERO;

  begin({ rule, offset }: Party, firstWindow: number, timeout: number): void {
    const { draw, values, beyond } = this;
    const hazard = (this.tailHazard = drawAfterFailure(draw, rule, this.failure));
    unfold(draw, hazard, values[Role.Early], beyond[Role.Early]);
    values[Role.Late].set(values[Role.Early]);
    beyond[Role.Late].set(beyond[Role.Early]);
    addDraw(draw.fill(0), 1, firstWindow);
    unfold(draw, hazard, values[Role.Fresh], beyond[Role.Fresh]);
    this.starts.fill(offset)[Role.Late] += Math.round(timeout);
    for (const counters of this.next) counters.fill(0);
    this.attempts.fill(0);
    this.successes = 0;
  }

  follow(ending: Ending): void {
    unfold(this.counting[ending], this.tailHazard, this.values[Role.Counting], this.beyond[Role.Counting]);
  }

  /** Lowers the counters of the survivors in a role, and forgets those. */
  countDown({ edca }: Party, role: Role, boundaries: number): void {
    const { survivors, next } = this;
    const values = this.values[role];
    const beyond = this.beyond[role];
    for (let boundary = 0; boundary < boundaries; boundary++) {
      const passed = Math.max(0, boundary + 1 - this.starts[role]);
      const kept = passed > 0 && !edca ? 1 : 0;
      const fall = passed - kept;
      for (let ending = 0; ending < ENDINGS; ending++) {
        const place = (role * MOST_BOUNDARIES + boundary) * ENDINGS + ending;
        const weight = survivors[place];
        survivors[place] = 0;
        if (!(weight * beyond[passed] > 1e-8)) continue;
        const into = next[ending];
        for (let k = kept; k < FAR && beyond[fall + k] > 0; k++) into[k] += weight * values[fall + k];
        into[FAR] += weight * beyond[fall + FAR];
      }
    }
  }

  /** Takes over what the round has left, given its ending. `succeeded` are the attempts that did not fail. */
  end(shares: Float64Array, succeeded: number): void {
    [this.counting, this.next] = [this.next, this.counting];
    const attempts = sum(this.attempts);
    this.failure = attempts > 0 ? Math.min(0.999, Math.max(0, 1 - succeeded / attempts)) : 0;
    for (let ending = 0; ending < ENDINGS; ending++) {
      const scale = shares[ending] > 1e-12 ? 1 / shares[ending] : 0;
      for (let k = 0; k <= FAR; k++) this.counting[ending][k] *= scale;
      this.colliders[ending] = scale * (this.attempts[ending] - (ending === Ending.Deferred ? this.successes : 0));
    }
  }

  /** Empties a rival's stations, and wakes others. Returns the share of the time for which one is busy. */
  turnOver(rival: LightRival, shares: Float64Array, durations: readonly number[], time: number): number {
    const { colliders, successes } = this;
    const { gap, stations, periodic } = rival;
    // A frame that runs out of attempts empties its queue, unless another has come.
    const leaves = lastFailuresOf(rival.rule, this.failure) * Math.max(0, 1 - this.wait / gap);
    let [emptied, busyTime] = [successes, 0];
    const busy = this.counting.map((counters, ending) => {
      emptied += leaves * colliders[ending] * shares[ending];
      colliders[ending] *= 1 - leaves;
      const count = sum(counters) + colliders[ending];
      busyTime += count * shares[ending] * durations[ending];
      return count;
    });
    const occupancy = busyTime / (time * stations);
    this.wait = busyTime / (emptied || 1);
    // A periodic source is silent until the end of the period in which its queue emptied.
    const emptyTime = periodic ? gap / -Math.expm1(-gap / (this.wait || 1e-12)) - this.wait : gap;
    const stays = Math.max(0, 1 - Math.max(0, 1 - occupancy) / (emptyTime * rival.leastAccesses) || 0);
    for (let ending = 0; ending < ENDINGS; ending++) {
      const kept = ending === Ending.Deferred ? (stays * successes) / (shares[ending] || 1) : 0;
      const expected = durations[ending] / emptyTime;
      this.fresh[ending] =
        kept +
        Math.max(0, stations - busy[ending] - kept) * (periodic ? Math.min(1, expected) : -Math.expm1(-expected));
    }
    return occupancy;
  }
}
