import { inverse } from 'ml-matrix';
import { sumOfRows, type Rows } from '../../../numerics/matrices.js';
import type { Bmap } from '../../../traffic/bmap.js';
import type { Branch } from './duration.js';

/** m × m matrices for 0, 1, 2, … frames, flat and by rows. Terms past its end are negligible. */
export type Series = Float64Array;

/** The frames that a source brings during a random time. */
export interface Counts {
  /** The probability of n frames and of the phase at the end, by the phase at the start. */
  atEnd: Series;
  /** The mean time spent with n frames arrived, in each phase. */
  sojourn: Series;
}

const NEGLIGIBLE = 1e-13;
const MOST_STAGES = 16;

/** Counts a source's frames up to `cap`, which stands for that many or more. */
export class ArrivalCounter {
  readonly phases: number;
  private readonly cells: number;
  /** Dk for each batch size k that occurs. */
  private readonly batches: { size: number; matrix: Float64Array }[];
  private readonly generator: Rows;
  private readonly fastestRate: number;

  constructor(
    private readonly D: Bmap,
    private readonly cap: number,
  ) {
    this.phases = D[0].length;
    this.cells = this.phases ** 2;
    this.batches = D.map((Dk, size) => ({ size, matrix: Float64Array.from(Dk.flat()) })).filter(
      ({ size, matrix }) => size > 0 && matrix.some((rate) => rate > 0),
    );
    this.generator = sumOfRows(D);
    this.fastestRate = Math.max(...D[0].map((row, i) => -row[i]));
  }

  /** The counts over a mixture of times, added to those of `start`. */
  during(branches: readonly Branch[], start: Series = this.identity()): Counts {
    let atEnd: Series = new Float64Array(0);
    let sojourn: Series = new Float64Array(0);
    for (const { probability, mean, variance } of branches) {
      if (probability < NEGLIGIBLE) continue;
      const { stages, implicit, explicit } = this.stagesOf(mean, variance);
      const stage = this.exponentialStage(implicit);
      let series = start;
      for (let i = 0; i < stages; i++) {
        const next = stage(series);
        sojourn = plusScaled(sojourn, next, probability * (implicit + explicit));
        // (I + eD)(I − hD)⁻¹ = (1 + e/h)(I − hD)⁻¹ − (e/h)·I.
        const share = explicit / implicit;
        for (let k = 0; k < next.length; k++) {
          next[k] = Math.max(0, (1 + share) * next[k] - (k < series.length ? share * series[k] : 0));
        }
        series = next;
      }
      atEnd = plusScaled(atEnd, series, probability);
    }
    return { atEnd, sojourn };
  }

  /** From the phases `start`, an m × m matrix, until the first batch. */
  untilArrival(start: Float64Array): Counts {
    const sojourn = new Float64Array(this.cells);
    this.addProduct(sojourn, 0, start, 0, flatInverse(this.D[0].map((row) => row.map((rate) => -rate))), 1);
    const atEnd = new Float64Array((Math.min(this.cap, this.D.length - 1) + 1) * this.cells);
    for (const { size, matrix } of this.batches) {
      this.addProduct(atEnd, Math.min(size, this.cap) * this.cells, sojourn, 0, matrix, 1);
    }
    return { atEnd, sojourn };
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

  /** Multiplies a series by (I − mean·D(z))⁻¹. */
  private exponentialStage(mean: number): (series: Series) => Series {
    const { cells, cap, batches } = this;
    const resolvent = (rates: Rows): Float64Array =>
      flatInverse(rates.map((row, i) => row.map((rate, j) => (i === j ? 1 : 0) - mean * rate)));
    const belowCap = resolvent(this.D[0]);
    let atCap: Float64Array | undefined;
    return (series) => {
      const entering = new Float64Array((cap + 1) * cells);
      entering.set(series);
      const result = new Float64Array((cap + 1) * cells);
      let end = series.length;
      for (let n = 0; n * cells < end; n++) {
        const at = n * cells;
        const leaving = n < cap ? belowCap : (atCap ??= resolvent(this.generator));
        this.addProduct(result, at, entering, at, leaving, 1);
        let mass = 0;
        for (let k = at; k < at + cells; k++) mass += result[k];
        if (n === cap || mass < NEGLIGIBLE) continue;
        for (const { size, matrix } of batches) {
          const target = Math.min(n + size, cap) * cells;
          this.addProduct(entering, target, result, at, matrix, mean);
          end = Math.max(end, target + cells);
        }
      }
      return result.subarray(0, end);
    };
  }

  /** Adds factor × (the matrix at `from` in `left`) × `right` to the matrix at `to` in `target`. */
  private addProduct(target: Series, to: number, left: Series, from: number, right: Series, factor: number): void {
    const m = this.phases;
    for (let i = 0; i < m; i++) {
      for (let k = 0; k < m; k++) {
        const entry = factor * left[from + i * m + k];
        if (entry !== 0) for (let j = 0; j < m; j++) target[to + i * m + j] += entry * right[k * m + j];
      }
    }
  }

  private identity(): Series {
    return new Float64Array(this.cells).map((_, k) => (k % (this.phases + 1) === 0 ? 1 : 0));
  }
}

function flatInverse(rows: Rows): Float64Array {
  return Float64Array.from(inverse(rows).to1DArray());
}

/** `total` + factor × `term`, in `total`'s own memory when that is long enough. */
export function plusScaled(total: Series, term: Series, factor: number): Series {
  let result = total;
  if (term.length > total.length) (result = new Float64Array(term.length)).set(total);
  for (let k = 0; k < term.length; k++) result[k] += factor * term[k];
  return result;
}
