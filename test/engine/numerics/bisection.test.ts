import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bisect } from '../../../src/engine/numerics/bisection.js';

it('brackets a square root between neighbouring numbers, on either scale', () => {
  fc.assert(
    fc.property(
      fc.double({ min: 1e-20, max: 1e20, noNaN: true }),
      fc.constantFrom('linear', 'logarithmic'),
      (y, scale) => {
        const { low, high } = bisect((x) => x * x < y, { low: 1e-11, high: 1e11 }, { scale });
        expect([low / Math.sqrt(y), high / Math.sqrt(y)]).toEqual([expect.closeTo(1, 14), expect.closeTo(1, 14)]);
      },
    ),
  );
});

it('finds the last whole number that holds, and stops where it is told to', () => {
  expect(bisect((n) => n * n <= 1000, { low: 1, high: 99 }, { scale: 'whole' })).toEqual({ low: 31, high: 32 });
  expect(bisect((x) => x < 0.3, { low: 0, high: 1 }, { halvings: 2 })).toEqual({ low: 0.25, high: 0.5 });
  expect(bisect((x) => x < 0.3, { low: 0, high: 1 }, { width: 0.2 })).toEqual({ low: 0.25, high: 0.375 });
});
