import { sum } from './matrices.js';
import type { Random } from './random.js';

/** Draws an index with probability proportional to its weight, in constant time: Walker's method, built as Vose does. */
export class AliasTable {
  private readonly keep: Float64Array;
  private readonly alias: Int32Array;

  constructor(weights: readonly number[]) {
    const scale = weights.length / sum(weights);
    const keep = (this.keep = Float64Array.from(weights, (weight) => weight * scale));
    // Rounding may leave a column unpaired. Its remainder then goes to the likeliest index, never to an impossible one.
    const likeliest = weights.reduce((best, weight, index) => (weight > weights[best] ? index : best), 0);
    this.alias = new Int32Array(weights.length).fill(likeliest);
    const short = [...weights.keys()].filter((index) => keep[index] < 1);
    for (let tall = 0; tall < weights.length; tall++) {
      if (keep[tall] < 1) continue;
      for (let filled = short.pop(); filled !== undefined; filled = short.pop()) {
        this.alias[filled] = tall;
        keep[tall] -= 1 - keep[filled];
        if (keep[tall] < 1) break;
      }
      if (keep[tall] < 1) short.push(tall);
    }
  }

  draw(random: Random): number {
    const bits = random.bits();
    if (this.keep.length === 1) return 0;
    const position = ((bits >>> 0) + 0.5) * 2 ** -32 * this.keep.length;
    const column = position | 0;
    // Without a branch, which the processor could not predict.
    return column ^ ((column ^ this.alias[column]) & (0 - +(position - column >= this.keep[column])));
  }
}
