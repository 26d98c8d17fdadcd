import { BandedChain } from '../../../numerics/banded-chain.js';
import { sum } from '../../../numerics/matrices.js';
import type { Bmap } from '../../../traffic/bmap.js';
import { ArrivalCounter, plusScaled, type Counts, type Series } from './arrival-counts.js';
import { nearestExchange, type Contender } from './cell.js';
import { branch, merged, type Branch } from './duration.js';
import { Lattice } from './lattice.js';
import { ratio } from './ratio.js';
import type { Service } from './service.js';

/** A station's queue while its source is in one phase. */
export interface PhaseQueue {
  /** The share of the time with 0, 1, … frames. */
  lengths: Float64Array;
  mean: number;
  variance: number;
  /** Services begun in a second, and the mean of the frames that they take. */
  services: number;
  burst: number;
  /** That mean, over the frames that the busy queue could send at a random instant. */
  burstBias: number;
  /** Of the time with an empty queue, the share in which the counter is 0. */
  settled: number;
}

export interface StationQueue {
  phases: PhaseQueue[];
  /** The mean time from an arrival at the empty queue to the first attempt. */
  wakeupAccess: number;
}

/** A queue that sends in bursts needs no finer lattice than a share of its length, and of its longest burst. */
const LATTICE_GROWTH = 1 / 12;
const STEPS_IN_A_BURST = 4;

/**
 * One station's queue, seen at each departure and at each start of a first attempt. Its states are the lattice's levels
 * at departures (even blocks) and at starts (odd blocks), each with the source's phase.
 */
export class StationSolver {
  private readonly counter: ArrivalCounter;
  private readonly lattice: Lattice;
  private readonly m: number;

  constructor(
    private readonly contender: Contender,
    D: Bmap,
  ) {
    const { queue, exchanges } = contender;
    this.counter = new ArrivalCounter(D, queue.buffer);
    this.lattice = new Lattice(queue.buffer, LATTICE_GROWTH, exchanges.length / STEPS_IN_A_BURST);
    this.m = this.counter.phases;
  }

  solve(service: Service): StationQueue {
    const { counter, m } = this;
    const backoff = counter.during([branch(1, service.firstBackoff())]);
    const settled = counter.untilArrival(backoff.atEnd.subarray(0, m * m));
    const woken = counter.during(service.settledAccess(), settled.atEnd);
    const fromEmpty = {
      atEnd: plusScaled(backoff.atEnd.slice().fill(0, 0, m * m), woken.atEnd, 1),
      sojourn: plusScaled(plusScaled(backoff.sojourn.slice(), settled.sojourn, 1), woken.sojourn, 1),
    };

    const steps = [fromEmpty];
    let sending = backoff;
    this.lattice.values.slice(1).forEach((frames, i) => {
      const exchange = nearestExchange(this.contender, frames);
      if (i === 0 || exchange !== nearestExchange(this.contender, this.lattice.values[i])) {
        sending = counter.during(coarsened(service.attempts(exchange)));
      }
      steps.push(sending, backoff);
    });
    return this.summary(steps, this.stationary(steps), settled.sojourn);
  }

  /** The block that follows `block` when `arrivals` frames come in its step, as a fractional level. */
  private levelAfter(block: number, arrivals: number): number {
    const { lattice } = this;
    const frames = lattice.values[(block + 1) >> 1];
    const held = Math.min(frames + arrivals, lattice.top);
    return lattice.position(block % 2 === 0 ? held : held - nearestExchange(this.contender, frames).delivered);
  }

  private stationary(steps: Counts[]): Float64Array {
    const { m } = this;
    const terms = steps.map(({ atEnd }, block) =>
      Math.min(atEnd.length / (m * m), this.lattice.top + 1 - this.lattice.values[(block + 1) >> 1]),
    );
    const down = Math.max(...steps.map((_, block) => block + 1 - 2 * Math.floor(this.levelAfter(block, 0))));
    const up = Math.max(...steps.map((_, block) => 2 * Math.ceil(this.levelAfter(block, terms[block])) - block));
    const chain = new BandedChain(steps.length * m, (down + 1) * m, (up + 1) * m);
    const tails = new Map([...new Set(steps)].map((step) => [step, tailsOf(step.atEnd, m)]));
    steps.forEach((step, block) => {
      for (let n = block === 0 ? 1 : 0; n < terms[block]; n++) {
        const series = n < terms[block] - 1 ? step.atEnd : (tails.get(step) ?? step.atEnd);
        const level = this.levelAfter(block, n);
        const below = Math.floor(level);
        const target = 2 * below - (block % 2 === 0 ? 1 : 0);
        this.addBlock(chain, block, target, series, n, 1 - (level - below));
        if (level > below) this.addBlock(chain, block, target + 2, series, n, level - below);
      }
    });
    return chain.solve();
  }

  private addBlock(chain: BandedChain, from: number, to: number, series: Series, term: number, share: number): void {
    const { m } = this;
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < m; j++) chain.add(from * m + i, to * m + j, share * series[(term * m + i) * m + j]);
    }
  }

  /** Turns the visits to the embedded states into shares of time. */
  private summary(steps: Counts[], visits: Float64Array, settledSojourn: Series): StationQueue {
    const { m, lattice } = this;
    const times = Array.from({ length: m }, () => new Float64Array(lattice.top + 1));
    const [starts, frames, settled] = [0, 0, 0].map(() => new Float64Array(m));
    const { largestTake } = this.contender;
    let wakeupTime = 0;
    steps.forEach(({ sojourn }, block) => {
      const length = lattice.values[(block + 1) >> 1];
      for (let i = 0; i < m; i++) {
        const weight = visits[block * m + i];
        if (block % 2 === 1) {
          starts[i] += weight;
          frames[i] += weight * Math.min(length, largestTake);
        }
        for (let j = 0; j < m; j++) {
          const time = times[j];
          for (let n = 0, at = i * m + j; at < sojourn.length; n++, at += m * m) {
            time[Math.min(length + n, lattice.top)] += weight * sojourn[at];
            if (block === 0 && n > 0) wakeupTime += weight * sojourn[at];
          }
          if (block === 0) settled[j] += weight * settledSojourn[i * m + j];
        }
      }
    });
    const phases = times.map((time, j): PhaseQueue => {
      const total = sum(time);
      const lengths = time.map((value) => value / total);
      const mean = lengths.reduce((moment, share, k) => moment + share * k, 0);
      const variance = lengths.reduce((moment, share, k) => moment + share * (k - mean) ** 2, 0);
      const burst = ratio(frames[j], starts[j]);
      const sendable = lengths.reduce((moment, share, k) => moment + share * Math.min(k, largestTake), 0);
      const burstBias = ratio(burst * sum(lengths.subarray(1)), sendable);
      return {
        lengths,
        mean,
        variance,
        services: starts[j] / total,
        burst,
        burstBias,
        settled: ratio(settled[j], time[0]),
      };
    });
    return { phases, wakeupAccess: ratio(wakeupTime, sum(visits.subarray(0, m))) };
  }
}

/** Each term summed with all that follow it. */
function tailsOf(series: Series, m: number): Series {
  const tails = series.slice();
  for (let k = tails.length - m * m - 1; k >= 0; k--) tails[k] += tails[k + m * m];
  return tails;
}

/** One attempt, two or three, and more: enough branches to keep the long tail of the backoff. */
function coarsened({ delivered, dropped }: ReturnType<Service['attempts']>): Branch[] {
  return [delivered[0], merged(delivered.slice(1, 3)), merged([...delivered.slice(3), dropped])];
}
