import { dot } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { stationaryFromRates } from '../numerics/stationary.js';
import { TransientChain } from '../numerics/transient-chain.js';
import { afterFalling, firstPassageMatrix } from './first-passage.js';
import type { LevelChain } from './level-chain.js';

/** The first three terms of X(exp(u)) in u, Σ kʳ/r!·Xk. The moments of a product are the product of the moments. */
export function momentSeries(series: MatrixSeries): MatrixSeries {
  return MatrixSeries.concat([series.total(), series.total((k) => k), series.total((k) => (k * k) / 2)]);
}

/**
 * The stationary weights of a positive recurrent chain of M/G/1 type, by Ramaswami's recursion. Level 0 weighs 1 in
 * all. The levels above it are counted from 0, so in a queue their index is the number of waiting frames.
 */
export class UnlimitedLevels {
  readonly G: MatrixSeries;
  readonly levelZero: MatrixSeries;
  /** Term j is the flow from level 0 that enters index j before any lower one. */
  private readonly entering: MatrixSeries;
  /** Term k is the flow from an index that enters the one k + 1 higher before any between. */
  private readonly rising: MatrixSeries;
  private readonly untilFall: TransientChain;
  private readonly phaseShares: number[];
  private readonly reversed: TransientChain;

  constructor({ boundary, repeating }: LevelChain) {
    const G = (this.G = firstPassageMatrix(repeating));
    const fromZero = afterFalling(boundary, G);
    const fromAbove = afterFalling(repeating.resized(repeating.length + 1).slice(1), G);
    this.levelZero = MatrixSeries.row(stationaryFromRates(fromZero.toRows()));
    this.entering = this.levelZero.times(fromZero.slice(1));
    this.rising = fromAbove.slice(1);
    const falls = repeating.term(0).rowSums().data;
    this.untilFall = new TransientChain(fromAbove.toRows(), falls);

    // Sums over all levels solve x·W = b with W = −Σ fromAbove, which is close to singular under heavy load. Since
    // πW = drift·g, with g the stationary vector of G, its time reversal has known exits and needs no subtraction.
    const pi = (this.phaseShares = stationaryFromRates(repeating.total().toRows()));
    const drift =
      dot(pi, falls) -
      dot(
        pi,
        repeating
          .slice(1)
          .total((k) => k)
          .rowSums().data,
      );
    const moves = fromAbove.total().toRows();
    this.reversed = new TransientChain(
      moves.map((_, to) => moves.map((row, from) => pi[from] * row[to])),
      stationaryFromRates(G.toRows()).map((share) => drift * share),
    );
  }

  /** The `momentSeries` of the weights above level 0. */
  moments(): MatrixSeries {
    const flows = momentSeries(this.entering);
    const rises = momentSeries(MatrixSeries.concat([this.G.scaled(0), this.rising]));
    const moments = flows.scaled(0);
    for (let order = 0; order < 3; order++) {
      for (let lower = 0; lower < order; lower++) flows.addProduct(order, moments, lower, rises, order - lower);
      moments.add(this.sumOfLevels(flows.term(order)), 1, order);
    }
    return moments;
  }

  /** The weights at the indices 0 … `last`, of which the last stands for all higher ones too. */
  upTo(last: number): MatrixSeries {
    const weights = this.entering.resized(last + 1);
    const tails = this.rising.tails();
    for (let index = 0; index < last; index++) {
      const { data } = weights.term(index);
      data.set(this.untilFall.timeAfter(data));
      for (let k = 0; k < Math.min(tails.length, last - index); k++) {
        weights.addProduct(index + k + 1, weights, index, index + k + 1 < last ? this.rising : tails, k);
      }
    }
    weights.term(last).data.set(this.sumOfLevels(weights.term(last)).data);
    return weights;
  }

  /** The total weight of some index and all above it, from the flow that enters them from below. */
  private sumOfLevels(flow: MatrixSeries): MatrixSeries {
    return MatrixSeries.row(this.reversed.rewardFrom(flow.data).map((ratio, i) => ratio * this.phaseShares[i]));
  }
}
