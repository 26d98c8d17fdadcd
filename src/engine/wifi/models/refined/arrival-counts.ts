import { sum, sumOfRows, type Rows } from '../../../numerics/matrices.js';
import { TransientChain } from '../../../numerics/transient-chain.js';
import type { Bmap } from '../../../traffic/bmap.js';
import type { Branch } from './duration.js';

/** m × m matrices for 0, 1, 2, … frames, flat and by rows. Terms past its end are negligible. */
export type Series = number[];

/** The frames that a source brings during a random time. */
export interface Counts {
  /** The probability of n frames and of the phase at the end, by the phase at the start. */
  atEnd: Series;
  /** The mean time spent with n frames arrived, in each phase. */
  sojourn: Series;
}

const NEGLIGIBLE = 1e-12;
const MOST_STAGES = 16;

/** Counts a source's frames up to `cap`, which stands for that many or more. */
export class ArrivalCounter {
  readonly phases: number;
  private readonly cells: number;
  /** The nonzero entries of D1, D2, … */
  private readonly arrivals: { size: number; from: number; to: number; rate: number }[];
  private readonly batchRates: number[];
  private readonly generator: Rows;
  private readonly fastestRate: number;
  private readonly identity: Series;
  /** Room for one stage: the counts at its start, and what enters and leaves each count in it. */
  private readonly series: Float64Array;
  private readonly entering: Float64Array;
  private readonly leaving: Float64Array;

  constructor(
    private readonly D: Bmap,
    private readonly cap: number,
  ) {
    this.phases = D[0].length;
    this.cells = this.phases ** 2;
    this.arrivals = D.flatMap((Dk, size) =>
      Dk.flatMap((row, from) => row.flatMap((rate, to) => (size > 0 && rate > 0 ? [{ size, from, to, rate }] : []))),
    );
    this.batchRates = sumOfRows(D.slice(1)).map(sum);
    this.generator = sumOfRows(D);
    this.fastestRate = Math.max(...D[0].map((row, i) => -row[i]));
    this.identity = D[0].flatMap((row, i) => row.map((_, j) => (i === j ? 1 : 0)));
    [this.series, this.entering, this.leaving] = [0, 0, 0].map(() => new Float64Array((cap + 1) * this.cells));
  }

  /** The counts over a mixture of times, added to those of `start`. */
  during(branches: readonly Branch[], start: Series = this.identity): Counts {
    const { series, leaving } = this;
    const counts: Counts = { atEnd: [], sojourn: [] };
    for (const { probability, mean, variance } of branches) {
      if (probability < NEGLIGIBLE) continue;
      const { stages, implicit, explicit } = this.stagesOf(mean, variance);
      const belowCap = meanTimes(
        this.D[0],
        this.batchRates.map((rate) => rate + 1 / implicit),
      );
      const atCap = meanTimes(
        this.generator,
        this.batchRates.map(() => 1 / implicit),
      );
      series.fill(0).set(start);
      let end = start.length;
      for (let i = 0; i < stages; i++) {
        end = this.exponentialStage(end, belowCap, atCap, NEGLIGIBLE * (implicit / probability));
        // (I + eD)(I − hD)⁻¹ = (1 + e/h)(I − hD)⁻¹ − (e/h)·I.
        const share = explicit / implicit;
        addScaled(counts.sojourn, leaving, probability * (1 + share), end);
        const weight = (1 + share) / implicit;
        for (let k = 0; k < end; k++) series[k] = Math.max(0, weight * leaving[k] - share * series[k]);
      }
      addScaled(counts.atEnd, series, probability, end);
    }
    return counts;
  }

  /** From the phases `start`, an m × m matrix, until the first batch. */
  untilArrival(start: Series): Counts {
    const { entering, leaving, cells } = this;
    entering.fill(0).set(start);
    this.stay(0, meanTimes(this.D[0], this.batchRates));
    const end = this.spread(0);
    return {
      atEnd: Array.from(entering.fill(0, 0, cells).subarray(0, end)),
      sojourn: Array.from(leaving.subarray(0, cells)),
    };
  }

  /**
   * Equal stages (I + eD)(I − hD)⁻¹, each with mean h + e and variance h² − e², so that two of them can stand for a
   * fixed time. They stay non-negative while e is below the source's shortest holding time.
   */
  private stagesOf(mean: number, variance: number): { stages: number; implicit: number; explicit: number } {
    const longestExplicit = 0.5 / this.fastestRate;
    const needed = Math.ceil(mean / (2 * longestExplicit + variance / mean));
    const stages = Math.min(MOST_STAGES, Math.max(2, needed));
    const explicit = Math.min(longestExplicit, (mean / stages - variance / mean) / 2);
    return { stages, explicit, implicit: mean / stages - explicit };
  }

  /** Puts into `leaving` the times spent at each count during an exponential time, and gives their length. */
  private exponentialStage(length: number, belowCap: number[], atCap: number[], shortest: number): number {
    const { cells, cap } = this;
    this.entering.set(this.series);
    let end = length;
    for (let n = 0; n * cells < end; n++) {
      const time = this.stay(n, n < cap ? belowCap : atCap);
      if (n < cap && time > shortest) end = Math.max(end, this.spread(n));
    }
    return end;
  }

  /** Turns what enters count n into the times spent there, and gives their sum. */
  private stay(n: number, times: number[]): number {
    const { entering, leaving, phases: m } = this;
    let total = 0;
    for (let row = n * m * m; row < (n + 1) * m * m; row += m) {
      for (let j = 0; j < m; j++) {
        let time = 0;
        for (let k = 0; k < m; k++) time += entering[row + k] * times[k * m + j];
        total += leaving[row + j] = time;
      }
    }
    return total;
  }

  /** Lets the batches that arrive at count n enter the higher counts, and gives the end of the highest. */
  private spread(n: number): number {
    const { entering, leaving, cells, cap, phases: m } = this;
    let target = 0;
    for (const { size, from, to, rate } of this.arrivals) {
      target = Math.min(n + size, cap) * cells;
      for (let row = 0; row < cells; row += m) entering[target + row + to] += leaving[n * cells + row + from] * rate;
    }
    return target + cells;
  }
}

/** The mean time in each phase until an exit, from each phase. */
function meanTimes(rates: Rows, exits: number[]): number[] {
  const times: number[] = [];
  for (const row of new TransientChain(rates, exits).inverse()) times.push(...row);
  return times;
}

/** Adds factor × `term` to `total`, which grows as needed. */
export function addScaled(total: Series, term: ArrayLike<number>, factor: number, length = term.length): Series {
  for (let k = 0; k < length; k++) total[k] = (k < total.length ? total[k] : 0) + factor * term[k];
  return total;
}
