import { fixedPoint, type Iterate } from '../../../numerics/fixed-point.js';
import { ALMOST_ONE } from '../shared/backoff.js';
import { BackoffCost } from './backoff.js';
import { Boundaries } from './boundaries.js';
import type { RefinedCell } from './cell.js';
import { LongestFrame } from './collision-time.js';
import { Field, type Pace } from './field.js';
import { column } from './lattice.js';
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
  private readonly boundaries: Boundaries;
  private readonly longestFrame: LongestFrame;
  private readonly pace: Pace;
  private readonly costs: BackoffCost[] = [];
  /** By contender: the chance that a contested attempt meets another, which is what the iteration solves for. */
  private readonly clashes: Float64Array;
  /** The share of the map's step that leads to its fixed point, by the latest secant. */
  private stride = 0.7;

  constructor(
    private readonly cell: RefinedCell,
    recoveries: readonly Recovery[],
  ) {
    const { contenders, slot } = cell;
    this.field = new Field(cell);
    this.boundaries = new Boundaries(cell);
    this.longestFrame = new LongestFrame(cell);
    contenders.forEach((contender, i) => this.costs.push(new BackoffCost(contender, recoveries[i])));
    this.clashes = new Float64Array(contenders.length);
    this.pace = {
      counted: column(contenders, () => Infinity),
      boundaryTimes: column(contenders, () => slot),
      collisionDelay: 0,
      holdingTime: 0,
    };
  }

  /** The medium's rates while these stations are busy. */
  solve(occupancies: readonly Occupancy[]): ChannelActivity {
    const { clashes } = this;
    const activities: StateActivity[] = [];
    for (let i = 0; i < clashes.length; i++)
      activities.push({ attempts: NaN, collided: NaN, successes: NaN, drops: NaN, intensity: NaN, clash: NaN });
    const medium = { activities, collisions: NaN, idleSlots: NaN, collisionTime: NaN };
    // The pace follows the collisions, and settles with them.
    let before = 0;
    for (let step = 0; step < QUICK_STEPS; step++) {
      this.round(occupancies, medium);
      let change = 0;
      let largest = 0;
      for (let i = 0; i < clashes.length; i++) {
        change += activities[i].clash - clashes[i];
        largest = Math.max(largest, Math.abs(activities[i].clash - clashes[i]));
      }
      if (step > 0 && largest <= SETTINGS.tolerance) return medium;
      if (step > 1 && before !== change)
        this.stride = Math.min(1, Math.max(0.1, (this.stride * before) / (before - change)));
      before = change;
      for (let i = 0; i < clashes.length; i++) clashes[i] += this.stride * (activities[i].clash - clashes[i]);
    }
    this.settle(occupancies, medium);
    return medium;
  }

  /** For the few states in which the quick steps do not converge. */
  private settle(occupancies: readonly Occupancy[], medium: ChannelActivity): void {
    const map = (clashes: number[]): Iterate => {
      this.clashes.set(clashes);
      this.round(occupancies, medium);
      return { next: medium.activities.map(({ clash }) => clash) };
    };
    this.clashes.set(fixedPoint(map, [...this.clashes], SETTINGS).next);
  }

  /** Sets `medium` by renewal-reward over the time from one busy period to the next. */
  private round(occupancies: readonly Occupancy[], medium: ChannelActivity): void {
    const { cell, field, pace, costs, boundaries } = this;
    const { contenders, slot, aifs } = cell;
    this.updateCosts(occupancies);
    field.update(occupancies, costs, pace);
    const idleSlots = boundaries.update(field.intensities).visitsFrom(1);

    let holding = 0;
    let saved = 0;
    let collisions = 0;
    let lone = 0;
    for (let i = 0; i < contenders.length; i++) {
      const { firstBoundary, exchange } = contenders[i];
      const cost = costs[i];
      const counted = (pace.counted[i] = boundaries.visitsFrom(firstBoundary));
      const contested = field.stations[i] * field.chances[i] * counted;
      const external = this.externalClash(i, contested);
      const internal = this.internalClash(i);
      const tries = (contested * cost.attempts) / cost.contested + field.unopposed[i] * counted;
      const attempts = tries - contested * internal;
      const collided = contested * (1 - internal) * external;
      collisions += collided * shareOfCollision(external, field.rivals[i] / field.chances[i]);
      lone += attempts - collided;
      holding += (attempts - collided) * exchange.holdingTime;
      saved += (contested / cost.contested) * cost.saved * slot;
      const activity = medium.activities[i];
      activity.attempts = attempts;
      activity.collided = collided;
      activity.successes = (attempts - collided) * (1 - exchange.failure);
      activity.drops = (tries / cost.attempts) * cost.drop;
      activity.intensity = field.intensities[i];
      activity.clash = 1 - (1 - external) * (1 - internal);
    }
    const longest = this.longestFrame.among(field.stations, field.chances);
    const collisionTime = longest - Math.min(ratio(saved, collisions), contenders[0].exchange.bystanderWait);
    const time = idleSlots * slot + holding + collisions * (collisionTime + aifs);

    for (let i = 0; i < contenders.length; i++) {
      const activity = medium.activities[i];
      activity.attempts /= time;
      activity.collided /= time;
      activity.successes /= time;
      activity.drops /= time;
      pace.boundaryTimes[i] = time / pace.counted[i];
    }
    pace.collisionDelay = Math.min(1, ratio(collisions, lone)) * collisionTime;
    pace.holdingTime = ratio(holding, lone);
    medium.collisions = collisions / time;
    medium.idleSlots = idleSlots / time;
    medium.collisionTime = collisionTime;
  }

  private updateCosts(occupancies: readonly Occupancy[]): void {
    const { costs, clashes } = this;
    let stations = 0;
    for (let i = 0; i < costs.length; i++) stations += occupancies[i].busy;
    const bystanding = stations > 2 ? (stations - 2) / (stations - 1) : 0;
    for (let i = 0; i < costs.length; i++)
      costs[i].update(clashes[i], -bystanding * Math.log1p(-Math.min(clashes[i], ALMOST_ONE)));
  }

  /** The chance that an attempt meets one of another station. `contested` are the contender's attempts in a round. */
  private externalClash(i: number, contested: number): number {
    const { field } = this;
    const { firstBoundary, rule } = this.cell.contenders[i];
    const siblings = this.siblingIntensity(i, this.cell.contenders.length);
    const own = field.intensities[i] / Math.max(1, field.stations[i]) + siblings;
    const rest = field.allIntensity - own;
    const scale = Math.max(0, field.rivals[i] - siblings) / rest;
    const atBoundary =
      rest > 1e-14 ? this.boundaries.collisionFrom(firstBoundary, own, scale) : -Math.expm1(-field.rivals[i]);
    // At boundary 0, frames that found their counter at 0 meet each other, and the last sender if it draws 0.
    const redrawn = 1 / (rule.cwMin + 1);
    const woken = Math.max(0, field.allAtZero - field.atZero[i] / this.cell.contenders[i].count);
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
    const { firstBoundary, groupIndex, count } = contenders[i];
    let total = 0;
    for (let other = 0; other < end; other++) {
      if (other === i || contenders[other].groupIndex !== groupIndex || contenders[other].firstBoundary > firstBoundary)
        continue;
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
