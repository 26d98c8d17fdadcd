import { sum, sumOfRows } from '../../../numerics/matrices.js';
import { MatrixSeries } from '../../../numerics/matrix-series.js';
import type { Bmap } from '../../../traffic/bmap.js';
import type { Branch } from './duration.js';
import { invertTransient } from './mean-times.js';

/** The frames that a source brings during a random time. Term n is a phases × phases matrix for n frames. */
export interface Counts {
  /** The probability of n frames and of the phase at the end, by the phase at the start. */
  atEnd: MatrixSeries;
  /** The mean time spent with n frames arrived, in each phase. */
  sojourn: MatrixSeries;
}

const MOST_STAGES = 16;

/** Counts a source's frames up to `cap`, which stands for that many or more. Counts rarer than `negligible` are left out. */
export class ArrivalCounter {
  readonly phases: number;
  private readonly cells: number;
  /** The nonzero entries of D1, D2, …, in the order of their sizes. */
  private readonly arrivals: { size: Int32Array; from: Int32Array; to: Int32Array; rate: Float64Array };
  private readonly batchRates: number[];
  private readonly generator: Float64Array;
  private readonly silent: Float64Array;
  private readonly fastestRate: number;
  /** Room for one stage: the counts at its start, and what enters and leaves each count in it. */
  private readonly series: Float64Array;
  private readonly entering: Float64Array;
  private readonly leaving: Float64Array;
  /** Room for the sums over the branches. */
  private readonly atEnd: Float64Array;
  private readonly sojourn: Float64Array;

  constructor(
    D: Bmap,
    private readonly cap: number,
    private readonly negligible: number,
  ) {
    this.phases = D[0].length;
    this.cells = this.phases ** 2;
    const entries = D.flatMap((Dk, size) =>
      Dk.flatMap((row, from) => row.flatMap((rate, to) => (size > 0 && rate > 0 ? [{ size, from, to, rate }] : []))),
    );
    const [size, from, to] = (['size', 'from', 'to'] as const).map((key) =>
      Int32Array.from(entries, (each) => each[key]),
    );
    this.arrivals = { size, from, to, rate: Float64Array.from(entries, ({ rate }) => rate) };
    this.batchRates = sumOfRows(D.slice(1)).map(sum);
    this.generator = Float64Array.from(sumOfRows(D).flat());
    this.silent = Float64Array.from(D[0].flat());
    this.fastestRate = Math.max(...D[0].map((row, i) => -row[i]));
    [this.series, this.entering, this.leaving, this.atEnd, this.sojourn] = [0, 0, 0, 0, 0].map(
      () => new Float64Array((cap + 1) * this.cells),
    );
  }

  /** The counts over a mixture of times, added to those of `start`. */
  during(branches: readonly Branch[], start = MatrixSeries.identity(this.phases)): Counts {
    const { series, leaving, atEnd, sojourn } = this;
    let longest = 0;
    for (const { probability, mean, variance } of branches) {
      if (probability < this.negligible) continue;
      const { stages, implicit, explicit } = this.stagesOf(mean, variance);
      const belowCap = meanTimes(this.silent, this.batchRates, 1 / implicit);
      let atCap: Float64Array | undefined;
      const timesAtCap = (): Float64Array =>
        (atCap ??= meanTimes(
          this.generator,
          this.batchRates.map(() => 0),
          1 / implicit,
        ));
      // (I + eD)(I − hD)⁻¹ = (1 + e/h)(I − hD)⁻¹ − (e/h)·I.
      const share = explicit / implicit;
      const weight = (1 + share) / implicit;
      series.set(start.data);
      let end = start.data.length;
      for (let i = 0; i < stages; i++) {
        end = this.exponentialStage(end, belowCap, timesAtCap, (this.negligible * implicit) / probability);
        for (let k = 0; k < end; k++) {
          sojourn[k] += probability * (1 + share) * leaving[k];
          const left = weight * leaving[k] - share * series[k];
          series[k] = left > 0 ? left : 0;
        }
      }
      for (let k = 0; k < end; k++) atEnd[k] += probability * series[k];
      series.fill(0, 0, end);
      longest = Math.max(longest, end);
    }
    return { atEnd: this.taken(atEnd, longest), sojourn: this.taken(sojourn, longest) };
  }

  /** From the phases `start`, one matrix, until the first batch. */
  untilArrival(start: MatrixSeries): Counts {
    const { entering, leaving, cells } = this;
    entering.set(start.data);
    this.stay(0, meanTimes(this.silent, this.batchRates, 0));
    return { atEnd: this.taken(entering, this.spread(0)), sojourn: this.taken(leaving, cells) };
  }

  /** Moves the start of a work array into a series of its own. */
  private taken(room: Float64Array, end: number): MatrixSeries {
    const series = new MatrixSeries(end / this.cells, this.phases, this.phases, room.slice(0, end));
    room.fill(0, 0, end);
    return series;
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
  private exponentialStage(
    length: number,
    belowCap: Float64Array,
    atCap: () => Float64Array,
    shortest: number,
  ): number {
    const { cells, cap, entering, series } = this;
    for (let k = 0; k < length; k++) entering[k] = series[k];
    let end = length;
    for (let n = 0; n * cells < end; n++) {
      const time = this.stay(n, n < cap ? belowCap : atCap());
      if (n < cap && time > shortest) end = Math.max(end, this.spread(n));
    }
    return end;
  }

  /** Turns what enters count n into the times spent there, and gives their sum. */
  private stay(n: number, times: Float64Array): number {
    const { entering, leaving, phases: m } = this;
    let total = 0;
    for (let row = n * m * m; row < (n + 1) * m * m; row += m) {
      for (let j = 0; j < m; j++) {
        let time = 0;
        for (let k = 0; k < m; k++) time += entering[row + k] * times[k * m + j];
        total += leaving[row + j] = time;
      }
      for (let k = 0; k < m; k++) entering[row + k] = 0;
    }
    return total;
  }

  /** Lets the batches that arrive at count n enter the higher counts, and gives the end of the highest. */
  private spread(n: number): number {
    const { entering, leaving, cells, cap, phases: m } = this;
    const { size, from, to, rate } = this.arrivals;
    let target = 0;
    for (let entry = 0; entry < rate.length; entry++) {
      target = Math.min(n + size[entry], cap) * cells;
      const source = n * cells + from[entry];
      const sink = target + to[entry];
      const flow = rate[entry];
      for (let row = 0; row < cells; row += m) entering[sink + row] += leaving[source + row] * flow;
    }
    return target + cells;
  }
}

/** The mean time in each phase until an exit, from each phase, flat and by rows. */
function meanTimes(rates: Float64Array, exits: readonly number[], commonExit: number): Float64Array {
  const times = rates.slice();
  const all = new Float64Array(exits.length);
  for (let i = 0; i < all.length; i++) all[i] = exits[i] + commonExit;
  invertTransient(times, all);
  return times;
}
