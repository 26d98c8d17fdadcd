import { expect, it } from 'vitest';
import { stationaryFromRates } from '../../../src/engine/numerics/stationary.js';

it('solves a chain whose first state is rarer than a double can say', () => {
  // A birth–death chain: each state is 1000 times as likely as the one before, so the last holds 99.9%.
  const size = 150;
  const rates = Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => (j === i + 1 ? 1000 : j === i - 1 ? 1 : 0)),
  );
  const pi = stationaryFromRates(rates);
  expect(pi[size - 1]).toBeCloseTo(0.999, 12);
  expect(pi[size - 51] / 0.999e-150).toBeCloseTo(1, 10);
});
