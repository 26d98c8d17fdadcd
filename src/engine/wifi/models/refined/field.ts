// Who may send at a slot boundary, and whom each of them meets there.
import type { BackoffCost } from './backoff.js';
import type { RefinedCell } from './cell.js';
import type { Occupancy } from './occupancy.js';
import { ratio } from './ratio.js';

/** What the last round found of the medium. */
export interface Pace {
  /** By contender: the boundaries that it counts between two busy periods, and the time from one to the next. */
  counted: Float64Array;
  boundaryTimes: Float64Array;
  /** The mean number of collisions before a departure, times their length; and the mean length of an exchange. */
  collisionDelay: number;
  holdingTime: number;
}

/** Two stations collide when they start within this time of each other. */
const SENSING_TIME = 4e-6;

/** All by contender, and overwritten by each `update`. */
export class Field {
  /** The stations that count down at the mean boundary, the chance of each to send, and their summed intensity. */
  readonly stations: Float64Array;
  readonly chances: Float64Array;
  readonly intensities: Float64Array;
  /** The intensity that one of them meets: its Palm expectation. */
  readonly rivals: Float64Array;
  /** Attempts a boundary that start between the others' slots, and so meet nobody. */
  readonly unopposed: Float64Array;
  /** The mean number that send at boundary 0 under DCF, because a frame found their counter at 0. */
  readonly atZero: Float64Array;
  /** The sums of `intensities` and of `atZero`. */
  allIntensity = NaN;
  allAtZero = NaN;
  private readonly each: Float64Array;
  private readonly joining: Float64Array;

  constructor(private readonly cell: RefinedCell) {
    const { length } = cell.contenders;
    this.stations = new Float64Array(length);
    this.chances = new Float64Array(length);
    this.intensities = new Float64Array(length);
    this.rivals = new Float64Array(length);
    this.unopposed = new Float64Array(length);
    this.atZero = new Float64Array(length);
    this.each = new Float64Array(length);
    this.joining = new Float64Array(length);
  }

  update(occupancies: readonly Occupancy[], costs: readonly BackoffCost[], pace: Pace): void {
    const { contenders } = this.cell;
    const { each, joining, stations, intensities } = this;
    let meanIntensity = 0;
    let loading = 0;
    let timeLoading = 0;
    this.allAtZero = this.allIntensity = 0;
    for (let i = 0; i < contenders.length; i++) {
      this.chances[i] = costs[i].chance;
      each[i] = -Math.log1p(-costs[i].chance);
      this.admit(i, occupancies[i], pace);
      meanIntensity += (occupancies[i].busy + joining[i]) * each[i];
      loading += occupancies[i].loading * each[i];
      timeLoading += occupancies[i].loading * each[i] * contenders[i].exchange.holdingTime;
    }

    // Boundaries pass more slowly while more stations are busy, so the mean boundary has fewer than the mean instant.
    const idle = Math.exp(-meanIntensity);
    let queued = 0;
    let queuedStations = 0;
    let others = 0;
    for (let i = 0; i < contenders.length; i++) {
      const { busy, variance, loading: own } = occupancies[i];
      const covariance = variance * each[i] * contenders[i].exchange.holdingTime - own * timeLoading;
      const counting = busy / Math.max(0.5, 1 + (idle * ratio(covariance, busy)) / pace.boundaryTimes[i]);
      stations[i] = counting + joining[i];
      intensities[i] = stations[i] * each[i];
      this.allIntensity += intensities[i];
      this.allAtZero += this.atZero[i];
      if (contenders[i].feed) {
        queued += counting * each[i];
        queuedStations += counting;
        others += joining[i] * each[i];
      } else others += intensities[i];
    }

    for (let i = 0; i < contenders.length; i++) {
      if (!contenders[i].feed) {
        this.rivals[i] = Math.max(0, queued + others - each[i]);
        continue;
      }
      const { busy, variance, loading: own, notAlone } = occupancies[i];
      const excess = ratio(variance * each[i] - own * loading, busy);
      const ofBusy = Math.max(queued - each[i] + excess, notAlone * ratio(queued, queuedStations));
      const ofJoining = queued - ratio(joining[i] * each[i], contenders[i].count - busy);
      const share = stations[i] > 0 ? joining[i] / stations[i] : 1;
      this.rivals[i] = Math.max(0, others + ofBusy + share * (ofJoining - ofBusy));
    }

    // Two colliders sit out the same slots, so one rival's absence is no help to a station that counts.
    for (let i = 0; i < contenders.length; i++) this.rivals[i] += Math.min(this.rivals[i], each[i]) * costs[i].absence;
  }

  /** The frames that reach an empty queue before the next departure, and contend for it. */
  private admit(i: number, { busy, idleArrivals, postBackoffArrivals }: Occupancy, pace: Pace): void {
    const { slot, aifs, contenders } = this.cell;
    const { count, rule, edca } = contenders[i];
    // A frame that finds the counter at 0 and the medium idle goes at once. Under DCF that is off the others' slots.
    const atOnce = idleArrivals * (slot + aifs / Math.max(1, pace.counted[i]));
    const exposed = edca ? 1 : Math.min(1, (2 * SENSING_TIME) / slot);
    this.unopposed[i] = atOnce * (1 - exposed);
    this.atZero[i] = edca ? 0 : idleArrivals * (aifs + pace.holdingTime / (rule.cwMin + 1));
    // A frame that joins a running backoff has a third of the window left, not half.
    const early = (postBackoffArrivals * pace.boundaryTimes[i] * rule.cwMin) / 6;
    const inCollisions = (idleArrivals + postBackoffArrivals) * pace.collisionDelay;
    this.joining[i] = Math.max(0, Math.min(count - busy, early + inCollisions + (atOnce * exposed) / this.chances[i]));
  }
}
