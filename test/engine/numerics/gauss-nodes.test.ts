import { describe, expect, it } from 'vitest';
import { binomialProbabilities } from '../../../src/engine/numerics/binomial.js';
import { gaussNodes, gaussNodesOfCopies } from '../../../src/engine/numerics/gauss-nodes.js';

const coin = { values: [0, 1], weights: [0.7, 0.3] };
const moment = ({ values, weights }, power) => values.reduce((total, x, i) => total + weights[i] * x ** power, 0);

describe('Gauss nodes', () => {
  it('gives back a distribution that has no more points than asked for', () => {
    const { values, weights } = gaussNodesOfCopies(coin, 5, 12);
    expect(values).toHaveLength(6);
    binomialProbabilities(5, 0.3).forEach((probability, k) => {
      expect(values[k]).toBeCloseTo(k, 8);
      expect(weights[k]).toBeCloseTo(probability, 10);
    });
  });

  it('keeps the first 2n − 1 moments of a binomial with n points', () => {
    const weights = [...binomialProbabilities(37, 0.3)];
    const binomial = { values: weights.map((_, k) => k), weights };
    const nodes = gaussNodesOfCopies(coin, 37, 4);
    expect(nodes.values).toHaveLength(4);
    for (let power = 0; power < 8; power++) expect(moment(nodes, power) / moment(binomial, power)).toBeCloseTo(1, 9);
  });

  it('joins equal values', () => {
    expect(gaussNodes({ values: [2, 2, 2], weights: [0.2, 0.3, 0.5] }, 3).values).toEqual([expect.closeTo(2, 12)]);
  });
});
