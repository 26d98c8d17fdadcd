import { expect, test } from 'vitest';
import { solveBianchi } from '../../../../src/engine/wifi/models/bianchi/bianchi.js';
import { loadFactor } from '../../../../src/engine/wifi/models/shared/capacity.js';
import { expectWithin, flow, network, poisson, SATURATED, simulated, stations, valueOf } from './support.js';

test('for identical stations it is the load over the saturation throughput', () => {
  const capacity = valueOf(solveBianchi(network([stations(10, flow('all', SATURATED))])), 'all', 'throughput');
  const factor = loadFactor(network([stations(10, flow('all', { kind: 'cbr', interval: 0.01 }))]))!;
  expectWithin(factor, 800_000 / capacity, 1e-3);
});

test('in a mixed cell the simulator starts to overflow within 5% of where it reaches 1', () => {
  const cell = (scale) =>
    network([
      stations(1, flow('heavy', poisson(200 * scale), 1500), { buffer: 500 }),
      stations(12, flow('light', poisson(20 * scale), 200)),
    ]);
  const overflowAt = (factor) => valueOf(simulated(cell(factor / loadFactor(cell(1))!), 200), 'heavy', 'overflow');
  expect(overflowAt(0.95)).toBe(0);
  expect(overflowAt(1.05)).toBeGreaterThan(0);
});

test('a saturated flow has none', () => {
  expect(loadFactor(network([stations(1, flow('a', poisson(1))), stations(1, flow('b', SATURATED))]))).toBeUndefined();
});
