import type { Bmap } from '../../../traffic/bmap.js';
import { ArrivalCounter, type Counts } from './arrival-counts.js';
import { CountMatrix } from './count-matrix.js';
import { branch, merged, type Branch } from './duration.js';
import { EmbeddedChain } from './embedded-chain.js';
import { ratio } from './ratio.js';
import type { Service } from './service-mixture.js';
import type { Attempts } from './service.js';

/** A station's queue while its source is in one phase. */
export interface PhaseQueue {
  /** The share of the time with 0, 1, … frames. */
  lengths: Float64Array;
  mean: number;
  variance: number;
  /** Of the time with an empty queue, the share in which the counter is 0. */
  idleShare: number;
}

export interface SolvedStation {
  phases: PhaseQueue[];
  /** The mean time from an arrival at the empty queue to the first attempt. */
  wakeupAccess: number;
}

const NEGLIGIBLE = 1e-7;

/** One station as a BMAP/G/1/K queue with a vacation and an exceptional first service, embedded at departures. */
export class StationSolver {
  private readonly counter: ArrivalCounter;
  private readonly chain: EmbeddedChain;
  private readonly identity: CountMatrix;
  /** From a departure: the post-backoff, the wait for a frame after it, and all that precedes a first attempt. */
  private readonly backoff: Counts;
  private readonly idle: Counts;
  private readonly waking: Counts;
  /** From a departure to the next, when it leaves the queue empty and when it does not. */
  private readonly first: Counts;
  private readonly later: Counts;
  /** The time with each queue length and phase, before those beyond the buffer are counted to it. */
  private readonly joint: Float64Array;

  constructor(
    D: Bmap,
    private readonly buffer: number,
  ) {
    const counter = (this.counter = new ArrivalCounter(D, buffer, NEGLIGIBLE));
    this.chain = new EmbeddedChain(counter.phases, buffer - 1, buffer + 1);
    this.identity = CountMatrix.identity(counter.phases);
    this.backoff = counter.noCounts();
    this.idle = counter.noCounts();
    this.waking = counter.noCounts();
    this.first = counter.noCounts();
    this.later = counter.noCounts();
    this.joint = new Float64Array((2 * buffer + 1) * counter.phases);
  }

  solve(service: Service): SolvedStation {
    const { first, later, joint, buffer } = this;
    const m = this.counter.phases;
    this.countArrivals(service);
    const visits = this.chain.solve(first.atEnd, later.atEnd);
    joint.fill(0);
    for (let length = 0; length < buffer; length++)
      (length === 0 ? first : later).sojourn.addProductTo(joint, length * m, visits, length * m, 0);
    for (let at = joint.length - 1; at >= (buffer + 1) * m; at--) joint[at - m] += joint[at];

    const phases: PhaseQueue[] = [];
    const { data, stride, end } = this.waking.sojourn;
    let emptyings = 0;
    let access = 0;
    for (let i = 0; i < m; i++) {
      phases.push(this.inPhase(i, visits));
      emptyings += visits[i];
      for (let x = m; x < end; x++) access += visits[i] * data[i * stride + x];
    }
    return { phases, wakeupAccess: ratio(access, emptyings) };
  }

  private countArrivals(service: Service): void {
    const { counter, backoff, idle, waking } = this;
    backoff.atEnd.clear();
    backoff.sojourn.clear();
    counter.during([branch(1, service.postBackoff)], this.identity, backoff);
    // An empty queue runs its backoff too. If no frame comes in it, the next one finds the counter at 0.
    counter.untilArrival(backoff.atEnd, idle);
    waking.atEnd.copy(backoff.atEnd);
    const { data, stride } = waking.atEnd;
    for (let row = 0; row < data.length; row += stride) data.fill(0, row, row + counter.phases);
    waking.sojourn.copy(backoff.sojourn);
    waking.sojourn.add(idle.sojourn);
    counter.during(service.idleAccess, idle.atEnd, waking);

    const attempts = coarsened(service.attempts);
    this.countService(waking, attempts, this.first);
    this.countService(backoff, attempts, this.later);
  }

  private countService(access: Counts, attempts: readonly Branch[], service: Counts): void {
    service.atEnd.clear();
    service.sojourn.copy(access.sojourn);
    this.counter.during(attempts, access.atEnd, service);
  }

  private inPhase(phase: number, visits: Float64Array): PhaseQueue {
    const { buffer, joint } = this;
    const { data, stride, phases: m } = this.idle.sojourn;
    let idleTime = 0;
    for (let i = 0; i < m; i++) idleTime += visits[i] * data[i * stride + phase];
    let time = 0;
    for (let k = 0; k <= buffer; k++) time += joint[k * m + phase];

    const lengths = new Float64Array(buffer + 1);
    let mean = 0;
    let square = 0;
    for (let k = 0; k <= buffer; k++) {
      const share = (lengths[k] = joint[k * m + phase] / time);
      mean += share * k;
      square += share * k * k;
    }
    const variance = Math.max(0, square - mean ** 2);
    return { lengths, mean, variance, idleShare: ratio(idleTime, joint[phase]) };
  }
}

/** One attempt, two or three, and more: enough branches to keep the long tail of the backoff. */
function coarsened({ delivered, dropped }: Attempts): Branch[] {
  return [delivered[0], merged(delivered.slice(1, 3)), merged([...delivered.slice(3), dropped])];
}
