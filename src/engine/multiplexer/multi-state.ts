import { gaussNodesOfCopies, gaussNodesOfSum } from '../numerics/gauss-nodes.js';
import { dot, sum } from '../numerics/matrices.js';
import { relaxingChain } from '../numerics/relaxing-chain.js';
import type { Modulated } from './modulated.js';
import { activityOf, type SlottedLoad } from './multiplexer.js';

export const MOST_RATES = 12;

/**
 * The summed rate of voice and video as its Gauss quadrature, which keeps the first 2 × `rates` − 1 moments, with
 * one time scale, which keeps the limit of the index of dispersion.
 */
export function multiStateModel({ time, voice, video }: SlottedLoad, rates = MOST_RATES): Modulated {
  const kinds = [voice, video].filter(({ count, rate }) => count * rate > 0);
  if (kinds.length === 0) return { switching: [[0]], senders: [[]] };
  const nodes = kinds
    .map((kind) => {
      const one = { values: [0, kind.rate], weights: [1 - activityOf(kind), activityOf(kind)] };
      return gaussNodesOfCopies(one, kind.count, rates);
    })
    .reduce((a, b) => gaussNodesOfSum(a, b, rates));
  const variances = kinds.map((kind) => kind.count * kind.rate ** 2 * activityOf(kind) * (1 - activityOf(kind)));
  const memories = kinds.map(({ turnOn, turnOff }) => 1 / (turnOn + turnOff));
  const switching = relaxingChain(nodes, dot(variances, memories) / sum(variances));
  // A phase lasts at least a slot in discrete time. Slowing all alike keeps the distribution of the rate.
  const slowing = time === 'discrete' ? Math.max(1, ...switching.map(sum)) : 1;
  // The cells of a slot vary as those of sources of this rate do.
  const means = kinds.map((kind) => kind.count * kind.rate * activityOf(kind));
  const sourceRate = sum(kinds.map(({ rate }, i) => rate * means[i])) / sum(means);
  return {
    switching: switching.map((row) => row.map((rate) => rate / slowing)),
    senders: nodes.values.map((rate) => {
      const count = Math.ceil(rate / sourceRate - 1e-9);
      return count > 0 ? [{ count, rate: rate / count }] : [];
    }),
  };
}
