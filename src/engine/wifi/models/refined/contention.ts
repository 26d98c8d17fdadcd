import { fixedPoint } from '../../../numerics/fixed-point.js';
import { sum } from '../../../numerics/matrices.js';
import { ALMOST_ONE } from '../shared/backoff.js';
import { backoffCost, boundariesOf, collisionFrom, visitsFrom, type BackoffCost, type Boundaries } from './backoff.js';
import type { RefinedCell } from './cell.js';
import { LongestFrame } from './collision-time.js';
import { Field, type Pace } from './field.js';
import type { Occupancy } from './occupancy.js';
import { ratio } from './ratio.js';
import type { Recovery } from './recovery.js';

/** What a contender's stations together do in a second. */
export interface Activity {
  attempts: number;
  collided: number;
  /** Frames that get through, and those given up after the last attempt. */
  successes: number;
  drops: number;
  /** Their summed chance to send at a boundary, as an intensity. */
  intensity: number;
}

export interface StateActivity extends Activity {
  /** The chance that a contested attempt meets another. */
  clash: number;
}

export interface ChannelActivity {
  activities: StateActivity[];
  /** Collisions and idle slots a second, and the mean time for which a collision holds the medium. */
  collisions: number;
  idleSlots: number;
  collisionTime: number;
}

const SETTINGS = { tolerance: 1e-4, damping: 1, floor: 1 };
const QUICK_STEPS = 6;

/** Bianchi's fixed point in one state after another. Each search starts from the last one's result. */
export class Contention {
  private readonly field: Field;
  private readonly longestFrame: LongestFrame;
  private readonly pace: Pace;
  /** By contender: the chance that a contested attempt meets another, which is what the iteration solves for. */
  private clashes: number[];
  /** The share of the map's step that leads to its fixed point, by the latest secant. */
  private stride = 0.7;

  constructor(
    private readonly cell: RefinedCell,
    private readonly recoveries: readonly Recovery[],
  ) {
    const { contenders, slot } = cell;
    this.field = new Field(cell);
    this.longestFrame = new LongestFrame(cell);
    this.clashes = contenders.map(() => 0);
    this.pace = {
      counted: contenders.map(() => Infinity),
      boundaryTimes: contenders.map(() => slot),
      collisionDelay: 0,
      holdingTime: 0,
    };
  }

  /** The medium's rates while these stations are busy. */
  solve(occupancies: readonly Occupancy[]): ChannelActivity {
    // The pace follows the collisions, and settles with them.
    let before = 0;
    for (let step = 0; step < QUICK_STEPS; step++) {
      const { clashes } = this;
      const { next, result } = this.round(occupancies, clashes);
      let [change, largest] = [0, 0];
      for (let i = 0; i < next.length; i++) {
        change += next[i] - clashes[i];
        largest = Math.max(largest, Math.abs(next[i] - clashes[i]));
      }
      if (step > 0 && largest <= SETTINGS.tolerance) return result;
      if (step > 1 && before !== change)
        this.stride = Math.min(1, Math.max(0.1, (this.stride * before) / (before - change)));
      before = change;
      for (let i = 0; i < next.length; i++) clashes[i] += this.stride * (next[i] - clashes[i]);
    }
    const { next, result } = fixedPoint((clashes) => this.round(occupancies, clashes), this.clashes, SETTINGS);
    this.clashes = next;
    return result;
  }

  /** Renewal-reward over the time from one busy period to the next. */
  private round(
    occupancies: readonly Occupancy[],
    clashes: readonly number[],
  ): { next: number[]; result: ChannelActivity } {
    const { cell, field, pace } = this;
    const { contenders, slot, aifs } = cell;
    const costs = this.costs(occupancies, clashes);
    field.update(occupancies, costs, pace);
    const boundaries = boundariesOf(cell, field.intensities);
    const idleSlots = visitsFrom(boundaries, 1);

    let [holding, saved, collisions, lone] = [0, 0, 0, 0];
    const next: number[] = [];
    const activities: StateActivity[] = [];
    for (let i = 0; i < contenders.length; i++) {
      const { firstBoundary, exchange } = contenders[i];
      const cost = costs[i];
      const counted = (pace.counted[i] = visitsFrom(boundaries, firstBoundary));
      const contested = field.stations[i] * field.chances[i] * counted;
      const external = this.externalClash(i, boundaries, contested);
      const internal = this.internalClash(i);
      const tries = (contested * cost.attempts) / cost.contested + field.unopposed[i] * counted;
      const attempts = tries - contested * internal;
      const collided = contested * (1 - internal) * external;
      next.push(1 - (1 - external) * (1 - internal));
      collisions += collided * shareOfCollision(external, field.rivals[i] / field.chances[i]);
      lone += attempts - collided;
      holding += (attempts - collided) * exchange.holdingTime;
      saved += (contested / cost.contested) * cost.saved * slot;
      const successes = (attempts - collided) * (1 - exchange.failure);
      const drops = (tries / cost.attempts) * cost.drop;
      activities.push({ attempts, collided, successes, drops, intensity: field.intensities[i], clash: next[i] });
    }
    const longest = this.longestFrame.among(field.stations, field.chances);
    const collisionTime = longest - Math.min(ratio(saved, collisions), contenders[0].exchange.bystanderWait);
    const time = idleSlots * slot + holding + collisions * (collisionTime + aifs);

    for (let i = 0; i < contenders.length; i++) {
      const activity = activities[i];
      activity.attempts /= time;
      activity.collided /= time;
      activity.successes /= time;
      activity.drops /= time;
      pace.boundaryTimes[i] = time / pace.counted[i];
    }
    pace.collisionDelay = Math.min(1, ratio(collisions, lone)) * collisionTime;
    pace.holdingTime = ratio(holding, lone);
    return { next, result: { activities, collisions: collisions / time, idleSlots: idleSlots / time, collisionTime } };
  }

  private costs(occupancies: readonly Occupancy[], clashes: readonly number[]): BackoffCost[] {
    let stations = 0;
    for (const { busy } of occupancies) stations += busy;
    const bystanding = stations > 2 ? (stations - 2) / (stations - 1) : 0;
    return this.cell.contenders.map((contender, i) =>
      backoffCost(
        contender,
        this.recoveries[i],
        clashes[i],
        -bystanding * Math.log1p(-Math.min(clashes[i], ALMOST_ONE)),
      ),
    );
  }

  /** The chance that an attempt meets one of another station. `contested` are the contender's attempts in a round. */
  private externalClash(i: number, boundaries: Boundaries, contested: number): number {
    const { field } = this;
    const { firstBoundary, queue } = this.cell.contenders[i];
    const siblings = this.siblingIntensity(i, this.cell.contenders.length);
    const own = field.intensities[i] / Math.max(1, field.stations[i]) + siblings;
    const rest = sum(field.intensities) - own;
    const scale = Math.max(0, field.rivals[i] - siblings) / rest;
    const atBoundary =
      rest > 1e-14 ? collisionFrom(boundaries, firstBoundary, own, scale) : -Math.expm1(-field.rivals[i]);
    // At boundary 0, frames that found their counter at 0 meet each other, and the last sender if it draws 0.
    const redrawn = 1 / (queue.cwMin + 1);
    const woken = Math.max(0, sum(field.atZero) - field.atZero[i] / this.cell.contenders[i].count);
    const atZero =
      Math.min(1, ratio(field.atZero[i], contested)) *
        (woken + redrawn * Math.min(1, field.rivals[i] / field.chances[i])) +
      redrawn * woken;
    return Math.min(ALMOST_ONE, 1 - (1 - atBoundary) * Math.exp(-atZero));
  }

  /** The chance that it meets one of a higher category of its own station. */
  private internalClash(i: number): number {
    return -Math.expm1(-this.siblingIntensity(i, i));
  }

  /** Of the same station's other queues before `end`, which may send whenever queue i may. */
  private siblingIntensity(i: number, end: number): number {
    const { contenders } = this.cell;
    const { firstBoundary, group, count } = contenders[i];
    let total = 0;
    for (let other = 0; other < end && group.queues.length > 1; other++) {
      if (other === i || contenders[other].group !== group || contenders[other].firstBoundary > firstBoundary) continue;
      total += this.field.intensities[other] / count;
    }
    return total;
  }
}

/** E[1/(1 + k) | k ≥ 1], when k of so many `rivals` send and some do with probability `clash`. */
function shareOfCollision(clash: number, rivals: number): number {
  if (rivals <= 1 || clash < 1e-6) return 0.5;
  const chance = -Math.expm1(Math.log1p(-clash) / rivals);
  return ((1 - (1 - clash) * (1 - chance)) / ((rivals + 1) * chance) - (1 - clash)) / clash;
}
