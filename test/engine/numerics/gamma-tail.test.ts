import { describe, expect, it } from 'vitest';
import { gammaTail } from '../../../src/engine/numerics/gamma-tail.js';

describe('gammaTail', () => {
  it.each([1, 2, 7, 60])("is Erlang's sum of Poisson terms at shape %d", (shape) => {
    for (const x of [0.01, 0.5, 1, 1.1, 3, 8].map((share) => share * shape)) {
      let [term, erlang] = [Math.exp(-x), 0];
      for (let k = 1; k <= shape; k++) [erlang, term] = [erlang + term, (term * x) / k];
      expect(gammaTail(shape, x) / erlang).toBeCloseTo(1, 7);
    }
  });

  it('is erfc(√x) at shape ½', () => {
    // Abramowitz and Stegun, table 7.1.
    expect(gammaTail(0.5, 0.25)).toBeCloseTo(1 - 0.5204998778, 8);
    expect(gammaTail(0.5, 4)).toBeCloseTo(1 - 0.995322265, 8);
  });

  it('is 1 and 0 far from the mean', () => {
    expect([gammaTail(3, -1), gammaTail(1e5, 10), gammaTail(2, 1e6)]).toEqual([1, 1, 0]);
  });
});
