import { sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { stationaryFromRates } from '../numerics/stationary.js';
import { TransientChain } from '../numerics/transient-chain.js';
import type { LevelChain } from '../queues/level-chain.js';

/** Up to this many phases, the general solvers of `queues/` are as fast. */
export const NARROW_PHASES = 8;

/** The levels between two renewals of the long falls; about the square root of a typical buffer. */
const STRIDE = 12;
const RESCALE_ABOVE = 1e100;

/** The multiplications of `solveWideLevels`, when a row of a block has `entries` that are not zero. */
export function wideLevelsWork(phases: number, entries: number, terms: number, top: number): number {
  const reach = Math.min(terms, top / 2);
  return top * phases ** 2 * (reach * (entries + 2) + phases * (STRIDE / 2 + reach / STRIDE + 5));
}

/**
 * As `solveFiniteLevels`, for many phases and long jumps: it stores a few blocks a level, and not the whole band. With
 * Gₙ the phase in which level n first falls to n − 1, the levels are censored from the top, and never subtract.
 */
export function solveWideLevels(chain: LevelChain, top: number, repeatingTop = top): MatrixSeries {
  const levels = new WideLevels(chain, top, repeatingTop);
  for (let level = top; level > 0; level--) levels.censor(level);
  return levels.substitute();
}

class WideLevels {
  private readonly phases: number;
  private readonly tails: LevelChain;
  /** The longest rise. */
  private readonly reach: number;
  private readonly G: MatrixSeries[] = [];
  private readonly untilFall: TransientChain[] = [];
  /** `longFalls[i]` is the product of the G's from level `base` + i + 1 down to `base`. */
  private longFalls: MatrixSeries[] = [];
  private base: number;

  constructor(
    private readonly chain: LevelChain,
    private readonly top: number,
    private readonly repeatingTop: number,
  ) {
    const { boundary, repeating } = chain;
    this.phases = repeating.rows;
    this.tails = { boundary: boundary.tails(), repeating: repeating.tails() };
    this.reach = Math.max(boundary.length, repeating.length);
    this.base = top;
  }

  censor(level: number): void {
    const fall = this.block(level, level - 1) ?? this.zeros();
    const untilFall = new TransientChain(this.returnsTo(level).toRows(), fall.rowSums().data);
    this.untilFall[level] = untilFall;
    this.G[level] = product(MatrixSeries.from([untilFall.inverse()]), fall);
    if (this.base - level + 1 === STRIDE) this.moveBase(level - 1);
  }

  substitute(): MatrixSeries {
    const { top, phases } = this;
    const weights = new MatrixSeries(top + 1, 1, phases);
    // The flow that jumps into each level from the levels done so far.
    const inflow = new MatrixSeries(top + 1, 1, phases);
    for (let level = 0; level <= top; level++) {
      const highest = Math.min(level + this.reach, top);
      let entering = inflow.term(highest);
      for (let from = highest; from > level && level > 0; from--) {
        entering = product(entering, this.G[from]).add(inflow.term(from - 1));
      }
      const weight = weights.term(level);
      weight.data.set(
        level ? this.untilFall[level].timeAfter(entering.data) : stationaryFromRates(this.returnsTo(0).toRows()),
      );
      for (let to = level + 1; to <= highest; to++) addProduct(inflow.term(to), weight, this.block(level, to));
      const total = sum(weight.data);
      if (total > RESCALE_ABOVE) for (const { data } of [weights, inflow]) data.set(data.map((value) => value / total));
    }
    return weights;
  }

  /** Σ block(level, n)·Gₙ⋯G_(level + 1): long jumps meet the stored products, and short ones Horner's rule. */
  private returnsTo(level: number): MatrixSeries {
    let total = this.zeros();
    this.longFalls.forEach((falls, i) => addProduct(total, this.block(level, this.base + i + 1), falls));
    for (let to = this.base; to >= level; to--) {
      const block = this.block(level, to);
      if (block) total.add(block);
      if (to > level) total = product(total, this.G[to]);
    }
    return total;
  }

  private moveBase(base: number): void {
    const near = [this.G[base + 1]];
    for (let level = base + 2; level <= this.base; level++) near.push(product(this.G[level], near[near.length - 1]));
    const far = this.longFalls.slice(0, Math.max(this.reach - near.length, 0));
    this.longFalls = [...near, ...far.map((falls) => product(falls, near[near.length - 1]))];
    this.base = base;
  }

  private block(from: number, to: number): MatrixSeries | undefined {
    const [part, highest, k] = from
      ? (['repeating', this.repeatingTop, to - from + 1] as const)
      : (['boundary', this.top, to] as const);
    const series = (to < highest ? this.chain : this.tails)[part];
    return to <= highest && k < series.length ? series.term(k) : undefined;
  }

  private zeros(): MatrixSeries {
    return new MatrixSeries(1, this.phases, this.phases);
  }
}

function product(a: MatrixSeries, b: MatrixSeries): MatrixSeries {
  const result = new MatrixSeries(1, a.rows, b.columns);
  addProduct(result, a, b);
  return result;
}

/** Adds a·b for a square b, skipping the zeros of a. Taking four rows of b at once makes it over twice as fast. */
function addProduct({ data: target }: MatrixSeries, a?: MatrixSeries, b?: MatrixSeries): void {
  if (!a || !b) return;
  const [size, left, right] = [b.rows, a.data, b.data];
  const factors = new Float64Array(size + 3);
  const starts = new Int32Array(size + 3);
  for (let row = 0; row < left.length; row += size) {
    let count = 0;
    for (let k = 0; k < size; k++) {
      if (left[row + k] === 0) continue;
      factors[count] = left[row + k];
      starts[count++] = k * size;
    }
    factors[count] = factors[count + 1] = factors[count + 2] = 0;
    for (let n = 0; n < count; n += 4) {
      const [f0, f1, f2, f3] = [factors[n], factors[n + 1], factors[n + 2], factors[n + 3]];
      const [s0, s1, s2, s3] = [starts[n], starts[n + 1], starts[n + 2], starts[n + 3]];
      for (let j = 0; j < size; j++) {
        target[row + j] += f0 * right[s0 + j] + f1 * right[s1 + j] + (f2 * right[s2 + j] + f3 * right[s3 + j]);
      }
    }
  }
}
