import { CountMatrix } from './count-matrix.js';
import { invertTransient } from './mean-times.js';

/** Once the jumps from the lowest level change by less than this share, its ratio holds for all later ones. */
const SETTLED = 1e-7;
/** Keeps the chain irreducible when some phase all but never occurs. */
const LEAST_EXIT = 1e-60;
const RESCALE_ABOVE = 1e100;

/**
 * Solves chains of M/G/1 type on the levels 0 … `top`. Only the level above leads into the lowest, so censoring from
 * the bottom changes one row of blocks at a time, and gives πₙ = πₙ₊₁·Rₙ. The Rₙ do not depend on `top`, and converge.
 */
export class EmbeddedChain {
  /** The jumps from the lowest level that is left, room for those from the next, and the jumps from any other. */
  private row: CountMatrix;
  private next: CountMatrix;
  private readonly blocks: CountMatrix;
  private readonly ratios: Float64Array;
  private readonly times: Float64Array;
  private readonly exits: Float64Array;
  private readonly weights: Float64Array;

  /** No matrix may have more than `counts` counts. */
  constructor(
    private readonly phases: number,
    private readonly top: number,
    counts: number,
  ) {
    this.row = new CountMatrix(phases, counts);
    this.next = new CountMatrix(phases, counts);
    this.blocks = new CountMatrix(phases, counts);
    this.ratios = new Float64Array(top * phases ** 2);
    this.times = new Float64Array(phases ** 2);
    this.exits = new Float64Array(phases);
    this.weights = new Float64Array((top + 1) * phases);
  }

  /**
   * Weights in proportion to the stationary vector, which the next call overwrites. Count k leads from level n to
   * n + k − 1; from level 0 by `boundary`, whose count 0 is not read.
   */
  solve(boundary: CountMatrix, repeating: CountMatrix): Float64Array {
    const { top, ratios } = this;
    const area = this.phases ** 2;
    this.row.copy(boundary, 1);
    this.blocks.copy(repeating);
    let level = 0;
    while (level < top && !this.censor(level)) level++;
    for (let at = (level + 1) * area; at < ratios.length; at++) ratios[at] = ratios[at - area];
    this.weighTop();
    return this.downFromTop();
  }

  /** Finds the level's ratio and takes the level out. True if the ratios have settled. */
  private censor(level: number): boolean {
    const { row, next, blocks, ratios, times, exits, phases: m } = this;
    row.capAt(this.top - level);
    blocks.capAt(this.top - level);
    for (let i = 0; i < m; i++) {
      const start = i * row.stride;
      let exit = LEAST_EXIT;
      for (let x = start + m; x < start + row.end; x++) exit += row.data[x];
      exits[i] = exit;
      for (let j = 0; j < m; j++) times[i * m + j] = row.data[start + j];
    }
    invertTransient(times, exits);

    let settled = level > 0;
    next.copy(blocks, 1);
    for (let i = 0; i < m; i++) {
      const at = (level * m + i) * m;
      for (let j = 0; j < m; j++) {
        let ratio = 0;
        for (let k = 0; k < m; k++) ratio += blocks.data[i * blocks.stride + k] * times[k * m + j];
        ratios[at + j] = ratio;
        settled &&= Math.abs(ratio - ratios[at + j - m * m]) <= SETTLED * ratio;
      }
      row.addProductTo(next.data, i * next.stride, ratios, at, m);
    }
    next.end = Math.max(next.end, row.end - m);
    settled &&= this.hasSettled(Math.min(Math.max(row.end, next.end), (this.top - level - 1) * m));
    this.row = next;
    this.next = row;
    return settled;
  }

  /** Equal ratios are not enough: with batches of one size, they stay equal until the level that a batch reaches. */
  private hasSettled(length: number): boolean {
    const { row, next } = this;
    for (let start = 0; start < row.data.length; start += row.stride) {
      let rising = 0;
      let change = 0;
      for (let x = this.phases; x < length; x++) {
        rising += row.data[start + x];
        change += Math.abs(next.data[start + x] - row.data[start + x]);
      }
      if (change > SETTLED * rising) return false;
    }
    return true;
  }

  /** At the top all jumps stay on the level. With next to no exit, the times from any phase are stationary. */
  private weighTop(): void {
    const { row, times, weights, phases: m } = this;
    row.capAt(0);
    for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) times[i * m + j] = row.data[i * row.stride + j];
    invertTransient(times, this.exits.fill(LEAST_EXIT));
    for (let j = 0; j < m; j++) weights[this.top * m + j] = times[j] * LEAST_EXIT;
  }

  private downFromTop(): Float64Array {
    const { weights, ratios, phases: m } = this;
    let end = weights.length;
    for (let at = weights.length - 2 * m; at >= 0; at -= m) {
      let total = 0;
      for (let j = 0; j < m; j++) {
        let weight = 0;
        for (let i = 0; i < m; i++) weight += weights[at + m + i] * ratios[(at + i) * m + j];
        total += weights[at + j] = weight;
      }
      if (total < RESCALE_ABOVE) continue;
      // A weight underflows after four rescalings, so they take linear time in all.
      for (let k = at; k < end; k++) weights[k] /= total;
      while (weights[end - 1] === 0) end--;
    }
    return weights;
  }
}
