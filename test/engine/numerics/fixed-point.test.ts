import { expect, test } from 'vitest';
import { fixedPoint } from '../../../src/engine/numerics/fixed-point.js';

const solve = (map: (x: number) => number, start: number) =>
  fixedPoint(([x]) => ({ next: [map(x)] }), [start], { tolerance: 1e-12, damping: 1 }).next[0];

test('of three fixed points it finds the one that its start leads to', () => {
  const map = (x) => x - (x - 0.2) * (x - 0.3) * (x - 0.8);
  expect(solve(map, 0)).toBeCloseTo(0.2, 9);
  expect(solve(map, 1)).toBeCloseTo(0.8, 9);
});

test('passes a bottleneck in which plain iteration would take thousands of steps', () => {
  expect(solve((x) => x + ((x - 0.3) ** 2 + 1e-8) * (0.9 - x), 0)).toBeCloseTo(0.9, 9);
});

test('finds a point that plain iteration would swing around', () => {
  expect(solve((x) => (1 - x) ** 2, 0)).toBeCloseTo((3 - Math.sqrt(5)) / 2, 10);
});

test('says so when there is none', () => {
  expect(() => solve((x) => (x < 0.5 ? 1 : 0), 0)).toThrow(/did not converge/);
});
