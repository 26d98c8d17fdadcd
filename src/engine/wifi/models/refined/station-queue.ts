import { sum } from '../../../numerics/matrices.js';
import { MatrixSeries } from '../../../numerics/matrix-series.js';
import type { Bmap } from '../../../traffic/bmap.js';
import { ArrivalCounter, type Counts } from './arrival-counts.js';
import { branch, merged, type Branch } from './duration.js';
import { solveEmbeddedChain } from './embedded-chain.js';
import { ratio } from './ratio.js';
import type { Attempts, ServiceTimes } from './service.js';

/** A station's queue while its source is in one phase. */
export interface PhaseQueue {
  /** The share of the time with 0, 1, … frames. */
  lengths: Float64Array;
  mean: number;
  variance: number;
  /** Services begun in a second. */
  services: number;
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

  constructor(
    D: Bmap,
    private readonly buffer: number,
  ) {
    this.counter = new ArrivalCounter(D, buffer, NEGLIGIBLE);
  }

  solve(service: ServiceTimes): SolvedStation {
    const { counter } = this;
    const m = counter.phases;
    const backoff = counter.during([branch(1, service.postBackoff)]);
    // An empty queue runs its backoff too. If no frame comes in it, the next one finds the counter at 0.
    const none = backoff.atEnd.term(0);
    const idle = counter.untilArrival(none);
    const woken = counter.during(service.idleAccess(), idle.atEnd);
    const waking = {
      atEnd: total(backoff.atEnd, woken.atEnd),
      sojourn: total(woken.sojourn, idle.sojourn, backoff.sojourn),
    };
    waking.atEnd.data.fill(0, 0, m * m);

    const attempts = coarsened(service.attempts);
    const [first, later] = [waking, backoff].map((access): Counts => {
      const { atEnd, sojourn } = counter.during(attempts, access.atEnd);
      return { atEnd, sojourn: total(sojourn, access.sojourn) };
    });
    const visits = solveEmbeddedChain(first.atEnd.slice(1), later.atEnd, this.buffer - 1);

    const fromEmpty = (series: MatrixSeries, phase: number, firstTerm: number): number => {
      let time = 0;
      for (let row = firstTerm * m; row < series.length * m; row++)
        time += visits[row % m] * series.data[row * m + phase];
      return time;
    };
    const phases = Array.from({ length: m }, (_, j) => j);
    return {
      phases: phases.map((j) => this.inPhase(j, first, later, visits, fromEmpty(idle.sojourn, j, 0))),
      wakeupAccess: ratio(sum(phases.map((j) => fromEmpty(waking.sojourn, j, 1))), sum(visits.subarray(0, m))),
    };
  }

  /** Turns the visits to the embedded states into shares of the time in one phase. */
  private inPhase(phase: number, first: Counts, later: Counts, visits: Float64Array, idleTime: number): PhaseQueue {
    const { buffer } = this;
    const m = this.counter.phases;
    const lengths = new Float64Array(buffer + 1);
    let starts = 0;
    for (let length = 0; length < buffer; length++) {
      const { data } = (length === 0 ? first : later).sojourn;
      for (let i = 0; i < m; i++) {
        const weight = visits[length * m + i];
        if (weight === 0) continue;
        for (let k = length, at = i * m + phase; at < data.length; k++, at += m * m) {
          lengths[k < buffer ? k : buffer] += weight * data[at];
        }
      }
      starts += visits[length * m + phase];
    }
    const idleShare = ratio(idleTime, lengths[0]);
    const time = sum(lengths);
    let mean = 0;
    let square = 0;
    for (let k = 0; k <= buffer; k++) {
      const share = (lengths[k] /= time);
      mean += share * k;
      square += share * k * k;
    }
    return { lengths, mean, variance: Math.max(0, square - mean ** 2), services: starts / time, idleShare };
  }
}

function total(...parts: MatrixSeries[]): MatrixSeries {
  const all = new MatrixSeries(Math.max(...parts.map(({ length }) => length)), parts[0].rows, parts[0].rows);
  for (const part of parts) all.add(part, 1);
  return all;
}

/** One attempt, two or three, and more: enough branches to keep the long tail of the backoff. */
function coarsened({ delivered, dropped }: Attempts): Branch[] {
  return [delivered[0], merged(delivered.slice(1, 3)), merged([...delivered.slice(3), dropped])];
}
