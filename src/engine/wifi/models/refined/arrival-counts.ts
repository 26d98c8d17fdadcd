import type { Bmap } from '../../../traffic/bmap.js';
import { CountMatrix } from './count-matrix.js';
import type { Branch } from './duration.js';
import { invertTransient } from './mean-times.js';

/** The frames that a source brings during a random time. */
export interface Counts {
  /** The probability of n frames and of the phase at the end, by the phase at the start. */
  atEnd: CountMatrix;
  /** The mean time spent with n frames arrived, in each phase. */
  sojourn: CountMatrix;
}

const MOST_STAGES = 16;
/** So many rows go through a stage side by side, entry by entry, which takes half the time of one after another. */
const LANES = 3;

/** Counts a source's frames up to `cap`, which stands for that many or more. Counts rarer than `negligible` are left out. */
export class ArrivalCounter {
  readonly phases: number;
  /** The nonzero entries of D1, D2, …, by the phase that they enter: how far back in a row each starts, and its rate. */
  private readonly firstInto: Int32Array;
  private readonly lags: Int32Array;
  private readonly rates: Float64Array;
  /** The entries of a row that the largest batch spans. */
  private readonly reach: number;
  private readonly batchRates: Float64Array;
  private readonly generator: Float64Array;
  private readonly silent: Float64Array;
  private readonly fastestRate: number;

  /** The present stage: its mean time in each phase below the cap and at it, and the factors of `stage`. */
  private readonly belowCap: Float64Array;
  private readonly atCap: Float64Array;
  private implicit = NaN;
  private share = NaN;
  private probability = NaN;
  /** Room for a row in each lane: its counts, the time at each so far and in this stage, and what enters one count. */
  private readonly row: Float64Array;
  private readonly sojourn: Float64Array;
  /** With `reach` zeros before. */
  private readonly times: Float64Array;
  private readonly entering: Float64Array;
  private readonly exits: Float64Array;

  constructor(
    D: Bmap,
    private readonly cap: number,
    private readonly negligible: number,
  ) {
    const m = (this.phases = D[0].length);
    const lags: number[] = [];
    const rates: number[] = [];
    this.firstInto = new Int32Array(m + 1);
    this.batchRates = new Float64Array(m);
    this.silent = Float64Array.from(D[0].flat());
    this.generator = this.silent.slice();
    for (let to = 0; to < m; to++) {
      for (let size = D.length - 1; size > 0; size--) {
        for (let from = 0; from < m; from++) {
          const rate = D[size][from][to];
          if (rate === 0) continue;
          lags.push(LANES * (size * m - from));
          rates.push(rate);
          this.batchRates[from] += rate;
          this.generator[from * m + to] += rate;
        }
      }
      this.firstInto[to + 1] = rates.length;
    }
    this.lags = Int32Array.from(lags);
    this.rates = Float64Array.from(rates);
    this.reach = (D.length - 1) * m;
    this.fastestRate = Math.max(...D[0].map((row, i) => -row[i]));
    this.belowCap = new Float64Array(m * m);
    this.atCap = new Float64Array(m * m);
    this.row = new Float64Array(LANES * (cap + 1) * m);
    this.sojourn = new Float64Array(this.row.length);
    this.times = new Float64Array(this.row.length + LANES * 2 * this.reach);
    this.entering = new Float64Array(LANES * m);
    this.exits = new Float64Array(m);
  }

  noCounts(): Counts {
    return { atEnd: new CountMatrix(this.phases, this.cap + 1), sojourn: new CountMatrix(this.phases, this.cap + 1) };
  }

  /** Adds to `counts` those at the end of a mixture of times that begins with `start`. */
  during(branches: readonly Branch[], start: CountMatrix, { atEnd, sojourn }: Counts): void {
    for (const branch of branches) {
      if (branch.probability < this.negligible) continue;
      const stages = this.prepareStages(branch);
      for (let first = 0; first < this.phases; first += LANES) {
        this.load(start, first);
        let end = start.end;
        for (let stage = 0; stage < stages; stage++) end = this.stage(end);
        this.unload(this.row, end, branch.probability, atEnd, first);
        this.unload(this.sojourn, end, branch.probability * (1 + this.share), sojourn, first);
      }
    }
  }

  /** Puts the rows from `first` on into the lanes. */
  private load({ data, stride, end }: CountMatrix, first: number): void {
    const { row } = this;
    for (let lane = 0; lane < LANES && first + lane < this.phases; lane++) {
      const from = (first + lane) * stride;
      for (let x = 0; x < end; x++) row[LANES * x + lane] = data[from + x];
    }
  }

  /** Adds `weight` times the lanes to the rows from `first` on, and clears them. */
  private unload(lanes: Float64Array, end: number, weight: number, counts: CountMatrix, first: number): void {
    const { data, stride } = counts;
    for (let lane = 0; lane < LANES && first + lane < this.phases; lane++) {
      const to = (first + lane) * stride;
      for (let x = 0; x < end; x++) data[to + x] += weight * lanes[LANES * x + lane];
    }
    lanes.fill(0, 0, LANES * end);
    counts.end = Math.max(counts.end, end);
  }

  /** Sets `counts` to those of the wait for the first batch, from the phases in which `start` has no frame. */
  untilArrival(start: CountMatrix, { atEnd, sojourn }: Counts): void {
    const { belowCap, times, entering, phases: m, reach, cap } = this;
    this.meanTimes(belowCap, false, 0);
    atEnd.clear();
    times.fill(0, LANES * reach, LANES * (2 * reach + m));
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < m; j++) {
        let time = 0;
        for (let k = 0; k < m; k++) time += start.data[i * start.stride + k] * belowCap[k * m + j];
        sojourn.data[i * sojourn.stride + j] = times[LANES * (reach + j)] = time;
      }
      for (let at = m; at <= reach; at += m) {
        entering.fill(0);
        this.gather(at);
        const to = i * atEnd.stride + Math.min(at, cap * m);
        for (let j = 0; j < m; j++) atEnd.data[to + j] += entering[LANES * j];
      }
    }
    sojourn.end = m;
    atEnd.end = Math.min(reach, cap * m) + m;
  }

  /**
   * Equal stages (I + eD)(I − hD)⁻¹, each with mean h + e and variance h² − e², so that two of them can stand for a
   * fixed time. They stay non-negative while e is below the source's shortest holding time. Gives their number.
   */
  private prepareStages({ probability, mean, variance }: Branch): number {
    const longestExplicit = 0.5 / this.fastestRate;
    const needed = Math.ceil(mean / (2 * longestExplicit + variance / mean));
    const stages = Math.min(MOST_STAGES, Math.max(2, needed));
    const explicit = Math.min(longestExplicit, (mean / stages - variance / mean) / 2);
    this.implicit = mean / stages - explicit;
    this.share = explicit / this.implicit;
    this.probability = probability;
    this.meanTimes(this.belowCap, false, 1 / this.implicit);
    this.meanTimes(this.atCap, true, 1 / this.implicit);
    return stages;
  }

  /** Takes the rows through one stage, as (1 + e/h)(I − hD)⁻¹ − (e/h)·I, and gives their new end. */
  private stage(start: number): number {
    const { row, sojourn, times, entering, phases: m, reach, share } = this;
    const capAt = this.cap * m;
    const shortest = (this.negligible * this.implicit) / this.probability;
    const ofRow = (1 + share) / this.implicit;
    let end = start;
    for (let at = 0; at < end; at += m) {
      for (let j = 0; j < LANES * m; j++) entering[j] = row[LANES * at + j];
      if (at < capAt) this.gather(at);
      else {
        times.fill(0, LANES * (reach + at), LANES * (2 * reach + at));
        for (let beyond = at; beyond < at + reach; beyond += m) this.gather(beyond);
      }
      const means = at < capAt ? this.belowCap : this.atCap;
      let total = 0;
      for (let j = 0; j < m; j++) {
        let a = 0;
        let b = 0;
        let c = 0;
        for (let k = 0; k < m; k++) {
          const mean = means[k * m + j];
          a += entering[LANES * k] * mean;
          b += entering[LANES * k + 1] * mean;
          c += entering[LANES * k + 2] * mean;
        }
        const x = LANES * (at + j);
        total += times[LANES * reach + x] = a;
        total += times[LANES * reach + x + 1] = b;
        total += times[LANES * reach + x + 2] = c;
        sojourn[x] += a;
        sojourn[x + 1] += b;
        sojourn[x + 2] += c;
        row[x] = atLeastZero(ofRow * a - share * row[x]);
        row[x + 1] = atLeastZero(ofRow * b - share * row[x + 1]);
        row[x + 2] = atLeastZero(ofRow * c - share * row[x + 2]);
      }
      if (total > shortest) end = Math.max(end, Math.min(at + reach, capAt) + m);
    }
    return end;
  }

  /** Adds to `entering` the batches that end at the count whose entries begin at `at`. */
  private gather(at: number): void {
    const { entering, times, firstInto, lags, rates, phases } = this;
    const here = LANES * (this.reach + at);
    for (let j = 0, entry = 0; j < phases; j++) {
      let a = 0;
      let b = 0;
      let c = 0;
      const last = firstInto[j + 1];
      for (; entry < last; entry++) {
        const rate = rates[entry];
        const from = here - lags[entry];
        a += rate * times[from];
        b += rate * times[from + 1];
        c += rate * times[from + 2];
      }
      entering[LANES * j] += a;
      entering[LANES * j + 1] += b;
      entering[LANES * j + 2] += c;
    }
  }

  /** The mean time in each phase until an exit, from each phase. Below the cap, a batch is an exit too. */
  private meanTimes(means: Float64Array, isAtCap: boolean, exitRate: number): void {
    const { exits, batchRates } = this;
    const rates = isAtCap ? this.generator : this.silent;
    for (let k = 0; k < means.length; k++) means[k] = rates[k];
    for (let i = 0; i < exits.length; i++) exits[i] = isAtCap ? exitRate : exitRate + batchRates[i];
    invertTransient(means, exits);
  }
}

/** Faster than `Math.max`, which minds NaN and −0. */
function atLeastZero(value: number): number {
  return value > 0 ? value : 0;
}
