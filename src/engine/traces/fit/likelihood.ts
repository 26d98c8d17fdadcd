import { LuDecomposition, Matrix } from 'ml-matrix';
import { dot, sum, sumOfRows, type Rows } from '../../numerics/matrices.js';
import { stationaryFromRates } from '../../numerics/stationary.js';
import { arrivalRates, expectationsOf, flatMatrices, rowsAt, type Candidate, type Expectations } from './family.js';
import { ladderFor, observe, type GapSample, type Observations, type Sample } from './observations.js';
import { Products } from './products.js';

/** The stationary phase vector in which a sample starts: π·A, normalized, where A is I or the arrival rates. */
class StationaryStart {
  readonly vector: number[];
  private readonly generator: Rows;
  private readonly pi: number[];
  private readonly entry: Rows;
  private readonly total: number;

  constructor(
    candidate: Candidate,
    D: Float64Array,
    private readonly atArrival: boolean,
  ) {
    const arriving = arrivalRates(candidate);
    this.generator = sumOfRows([rowsAt(D, candidate.phases, 0), arriving]);
    this.pi = stationaryFromRates(this.generator);
    this.entry = atArrival ? arriving : arriving.map((row, i) => row.map((_, j) => Number(i === j)));
    const flows = this.pi.map((_, j) => sum(this.pi.map((share, i) => share * this.entry[i][j])));
    this.total = sum(flows);
    this.vector = flows.map((flow) => flow / this.total);
  }

  /**
   * Adds the start's own dependence on the rates, from dπ = π·dQ·(e·π − Q)⁻¹. `backward` holds the likelihood from
   * each phase, relative to that from the start.
   */
  addTo({ gain, exposure }: Expectations, backward: Float64Array): void {
    const { pi, generator } = this;
    const m = pi.length;
    const surplus = Array.from(backward, (likelihood) => (likelihood - 1) / this.total);
    const rate = -sum(pi.map((share, i) => share * generator[i][i])) || 1;
    const factors = new LuDecomposition(generator.map((row) => row.map((entry, j) => rate * pi[j] - entry)));
    if (factors.isSingular()) return;
    const worth = factors.solve(Matrix.columnVector(this.entry.map((row) => dot(row, surplus)))).to1DArray();
    for (let index = 0; index < gain.length; index++) {
      const [i, j] = [Math.floor(index / m) % m, index % m];
      const slope = pi[i] * (worth[j] - worth[i] + (this.atArrival && index >= m * m ? surplus[j] : 0));
      if (slope > 0) gain[index] += slope;
      else exposure[index] -= slope;
    }
  }
}

/** The forward and backward passes over one sample, for candidates of one family. */
export class Likelihood {
  private readonly products: Products;
  /** The phase vector before each observation, each summing to 1. */
  private readonly forward: Float64Array;

  constructor(
    readonly observations: Observations,
    private readonly m: number,
  ) {
    this.products = new Products(observations.plan, m);
    this.forward = new Float64Array((observations.sequence.length + 1) * m);
  }

  /** The log-likelihood, and the E-step, which must be taken before the next call. */
  at(candidate: Candidate): { value: number; expectations(): Expectations } {
    const D = flatMatrices(candidate);
    const start = new StationaryStart(candidate, D, this.observations.startsAtArrival);
    this.products.evaluate(D);
    this.forward.set(start.vector);
    const value = this.passForward();
    return { value: Number.isFinite(value) ? value : -Infinity, expectations: () => this.expect(candidate, start) };
  }

  private expect(candidate: Candidate, start: StationaryStart): Expectations {
    const { m } = this;
    const backward = this.passBackward();
    const gain = this.products.differentiate();
    const entries = { gain, exposure: gain.map((_, index) => gain[(Math.floor(index / m) % m) * (m + 1)]) };
    start.addTo(entries, backward);
    return expectationsOf(candidate, entries);
  }

  private passForward(): number {
    const { forward, m } = this;
    const { values, logScales } = this.products;
    const { sequence } = this.observations;
    let logarithm = 0;
    let product = 1;
    for (let n = 0, from = 0; n < sequence.length; n++, from += m) {
      const matrix = sequence[n] * m * m;
      let total = 0;
      for (let j = 0; j < m; j++) {
        let entry = 0;
        for (let i = 0, at = matrix + j; i < m; i++, at += m) entry += forward[from + i] * values[at];
        total += forward[from + m + j] = entry;
      }
      const scale = 1 / total;
      for (let j = 0; j < m; j++) forward[from + m + j] *= scale;
      logarithm += logScales[sequence[n]];
      product *= total;
      if (product < 1e-100 || product > 1e100) {
        logarithm += Math.log(product);
        product = 1;
      }
    }
    return logarithm + Math.log(product);
  }

  /** Leaves the derivative by each observed matrix in `products`, and returns the backward vector at the start. */
  private passBackward(): Float64Array {
    const { forward, m } = this;
    const { values, derivatives } = this.products;
    const { sequence } = this.observations;
    const after = new Float64Array(m).fill(1);
    const before = new Float64Array(m);
    derivatives.fill(0);
    for (let n = sequence.length - 1, from = n * m; n >= 0; n--, from -= m) {
      const matrix = sequence[n] * m * m;
      let total = 0;
      for (let i = 0, row = matrix; i < m; i++, row += m) {
        let entry = 0;
        for (let j = 0; j < m; j++) entry += values[row + j] * after[j];
        total += forward[from + i] * (before[i] = entry);
      }
      const scale = 1 / total;
      for (let i = 0, row = matrix; i < m; i++, row += m) {
        const weight = forward[from + i] * scale;
        for (let j = 0; j < m; j++) derivatives[row + j] += weight * after[j];
      }
      for (let i = 0; i < m; i++) after[i] = before[i] * scale;
    }
    return after;
  }
}

/** The log-likelihood of a sample as it was recorded, with no binning, from the stationary start. */
export function exactLogLikelihood(candidate: Candidate, sample: Sample): number {
  if (sample.kind === 'gaps') return gapLogLikelihood(candidate, sample);
  return new Likelihood(observe(sample, candidate.sizes), candidate.phases).at(candidate).value;
}

/** Takes the phase vector through one rung of the ladder for each binary digit of a gap. */
function gapLogLikelihood(candidate: Candidate, { gaps, batches }: GapSample): number {
  const { phases: m, sizes } = candidate;
  const D = flatMatrices(candidate);
  const plan = ladderFor(gaps, sizes.length, -Math.min(...D.subarray(0, m * m)));
  const products = new Products(plan, m);
  products.evaluate(D);
  const { values, logScales } = products;
  const vector = Float64Array.from(new StationaryStart(candidate, D, true).vector);
  const next = new Float64Array(m);
  let logarithm = 0;
  let product = 1;
  const pass = (node: number): void => {
    let total = 0;
    for (let j = 0; j < m; j++) {
      let entry = 0;
      for (let i = 0; i < m; i++) entry += vector[i] * values[(node * m + i) * m + j];
      total += next[j] = entry;
    }
    for (let j = 0; j < m; j++) vector[j] = next[j] / total;
    logarithm += logScales[node];
    product *= total;
    if (product > 1e-100 && product < 1e100) return;
    logarithm += Math.log(product);
    product = 1;
  };
  const indexOfSize = new Map(sizes.map((size, index) => [size, index]));
  for (let n = 0; n < gaps.length; n++) {
    const lowest = Math.floor(Math.log2(gaps[n] / plan.delta)) - 29;
    for (let digits = Math.round(gaps[n] / plan.delta / 2 ** lowest); digits > 0; digits &= digits - 1) {
      pass(plan.rung(lowest + 31 - Math.clz32(digits & -digits)));
    }
    pass(indexOfSize.get(batches[n]) ?? 0);
  }
  return logarithm + Math.log(product);
}
