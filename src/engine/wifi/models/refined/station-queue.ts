import { BandedChain } from '../../../numerics/banded-chain.js';
import { sum } from '../../../numerics/matrices.js';
import type { Bmap } from '../../../traffic/bmap.js';
import { addScaled, ArrivalCounter, type Counts, type Series } from './arrival-counts.js';
import type { RefinedContender } from './cell.js';
import { branch, merged, type Branch } from './duration.js';
import { Lattice } from './lattice.js';
import { ratio } from './ratio.js';
import type { ServiceTimes } from './service.js';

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
  /** The chain keeps a TXOP's frames to its end. This is the mean number of them that already have their ACK. */
  acknowledged: number;
  /** Of the time with an empty queue, the share in which the counter is 0. */
  settled: number;
}

export interface SolvedStation {
  phases: PhaseQueue[];
  /** The mean time from an arrival at the empty queue to the first attempt. */
  wakeupAccess: number;
}

/** What follows a state of the embedded chain, whatever its phase. */
interface Step extends Counts {
  /** The frames in the queue at its start. */
  length: number;
  /** The frames that it sends, and those that leave at its end. Both are 0 for a backoff alone. */
  taken: number;
  leaving: number;
}

/** A queue that sends in bursts needs no finer lattice than a share of its length, and of its longest burst. */
const LATTICE_GROWTH = 1 / 8;
const STEPS_IN_A_BURST = 4;

/**
 * One station's queue, seen at each departure. One that sends in bursts is also seen when its backoff ends, which is
 * when it picks its frames; those states are then the chain's odd blocks.
 */
export class StationSolver {
  private readonly counter: ArrivalCounter;
  private readonly lattice: Lattice;
  private readonly m: number;
  private readonly inBursts: boolean;

  constructor(
    private readonly contender: RefinedContender,
    D: Bmap,
  ) {
    const { queue, largestTake } = contender;
    this.counter = new ArrivalCounter(D, queue.buffer);
    this.lattice = new Lattice(queue.buffer, LATTICE_GROWTH, largestTake / STEPS_IN_A_BURST);
    this.m = this.counter.phases;
    this.inBursts = largestTake > 1;
  }

  solve(service: ServiceTimes): SolvedStation {
    const { counter, m } = this;
    const backoff = counter.during([branch(1, service.firstBackoff())]);
    // An empty queue runs its backoff too. If no frame comes in it, the next one finds the counter at 0.
    const settled = counter.untilArrival(backoff.atEnd.slice(0, m * m));
    const woken = counter.during(service.settledAccess(), settled.atEnd);
    const waking = {
      atEnd: addScaled(backoff.atEnd.slice().fill(0, 0, m * m), woken.atEnd, 1),
      sojourn: addScaled(addScaled(woken.sojourn, settled.sojourn, 1), backoff.sojourn, 1),
    };
    const steps = this.inBursts ? this.burstSteps(service, waking, backoff) : this.frameSteps(service, waking, backoff);
    const visits = this.stationary(steps);

    const settledTime = (phase: number): number =>
      sum(visits.subarray(0, m).map((weight, i) => weight * settled.sojourn[i * m + phase]));
    let wakeupTime = 0;
    for (let k = m * m; k < waking.sojourn.length; k++) wakeupTime += visits[Math.floor(k / m) % m] * waking.sojourn[k];
    return {
      phases: Array.from({ length: m }, (_, j) => this.inPhase(j, steps, visits, settledTime(j))),
      wakeupAccess: ratio(wakeupTime, sum(visits.subarray(0, m))),
    };
  }

  private frameSteps(service: ServiceTimes, waking: Counts, backoff: Counts): Step[] {
    const attempts = coarsened(service.attempts(this.contender.exchanges[0]));
    const [first, later] = [waking, backoff].map((access) => {
      const { atEnd, sojourn } = this.counter.during(attempts, access.atEnd);
      return { atEnd, sojourn: addScaled(sojourn, access.sojourn, 1) };
    });
    return this.lattice.values.map((length) => stepOf(length === 0 ? first : later, length, 1, 1));
  }

  private burstSteps(service: ServiceTimes, waking: Counts, backoff: Counts): Step[] {
    const { exchanges } = this.contender;
    const sendings: Counts[] = [];
    return this.lattice.values.flatMap((length) => {
      if (length === 0) return [stepOf(waking, 0, 0, 0)];
      const taken = Math.min(length, exchanges.length);
      sendings[taken] ??= this.counter.during(coarsened(service.attempts(exchanges[taken - 1])));
      return [stepOf(sendings[taken], length, taken, exchanges[taken - 1].delivered), stepOf(backoff, length, 0, 0)];
    });
  }

  /** The lattice's fractional level after a step in which `arrivals` frames come. */
  private levelAfter({ length, leaving }: Step, arrivals: number): number {
    return this.lattice.position(Math.min(length + arrivals, this.lattice.top) - leaving);
  }

  private blockAfter({ taken }: Step, level: number): number {
    return this.inBursts ? 2 * level - (taken === 0 ? 1 : 0) : level;
  }

  private stationary(steps: Step[]): Float64Array {
    const { m, lattice } = this;
    // Counts that would overfill the buffer are one term.
    const lastTerm = ({ atEnd, length }: Step): number => Math.min(atEnd.length / (m * m) - 1, lattice.top - length);
    let [down, up] = [0, 0];
    steps.forEach((step, block) => {
      down = Math.max(down, block - this.blockAfter(step, Math.floor(this.levelAfter(step, 0))));
      up = Math.max(up, this.blockAfter(step, Math.ceil(this.levelAfter(step, lastTerm(step)))) - block);
    });
    const chain = new BandedChain(steps.length * m, (down + 1) * m - 1, (up + 1) * m - 1);
    const tails = new Map([...new Set(steps.map(({ atEnd }) => atEnd))].map((series) => [series, tailsOf(series, m)]));
    steps.forEach((step, block) => {
      const last = lastTerm(step);
      for (let n = block === 0 ? 1 : 0; n <= last; n++) {
        const series = n < last ? step.atEnd : (tails.get(step.atEnd) ?? step.atEnd);
        const level = this.levelAfter(step, n);
        const below = Math.floor(level);
        this.addBlock(chain, block, this.blockAfter(step, below), series, n, 1 - (level - below));
        if (level > below) this.addBlock(chain, block, this.blockAfter(step, below + 1), series, n, level - below);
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

  /** Turns the visits to the embedded states into shares of the time in one phase. */
  private inPhase(phase: number, steps: Step[], visits: Float64Array, settledTime: number): PhaseQueue {
    const { m } = this;
    const { top } = this.lattice;
    const lengths = new Float64Array(top + 1);
    let [starts, frames, acknowledged] = [0, 0, 0];
    for (let block = 0; block < steps.length; block++) {
      const { sojourn, length, taken } = steps[block];
      for (let i = 0; i < m; i++) {
        const weight = visits[block * m + i];
        for (let k = length, at = i * m + phase; at < sojourn.length; k++, at += m * m)
          lengths[k < top ? k : top] += weight * sojourn[at];
      }
      if (taken === 0) continue;
      const { duration, handshakes } = this.contender.exchanges[taken - 1];
      const weight = visits[block * m + phase];
      starts += weight;
      frames += weight * taken;
      acknowledged += (weight * taken * duration.mean * (1 - 1 / handshakes)) / 2;
    }
    const settled = ratio(settledTime, lengths[0]);
    const total = sum(lengths);
    let [mean, square, busy, sendable] = [0, 0, 0, 0];
    for (let k = 0; k <= top; k++) {
      const share = (lengths[k] /= total);
      mean += share * k;
      square += share * k * k;
      if (k > 0) busy += share;
      sendable += share * Math.min(k, this.contender.largestTake);
    }
    const burst = ratio(frames, starts);
    const variance = Math.max(0, square - mean ** 2);
    return {
      lengths,
      mean,
      variance,
      services: starts / total,
      burst,
      burstBias: ratio(burst * busy, sendable),
      settled,
      acknowledged: acknowledged / total,
    };
  }
}

function stepOf({ atEnd, sojourn }: Counts, length: number, taken: number, leaving: number): Step {
  return { atEnd, sojourn, length, taken, leaving };
}

/** Each term summed with all that follow it. */
function tailsOf(series: Series, m: number): Series {
  const tails = series.slice();
  for (let k = tails.length - m * m - 1; k >= 0; k--) tails[k] += tails[k + m * m];
  return tails;
}

/** One attempt, two or three, and more: enough branches to keep the long tail of the backoff. */
function coarsened({ delivered, dropped }: ReturnType<ServiceTimes['attempts']>): Branch[] {
  return [delivered[0], merged(delivered.slice(1, 3)), merged([...delivered.slice(3), dropped])];
}
