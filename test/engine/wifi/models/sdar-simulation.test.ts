import { expect, test } from 'vitest';
import { bmapFromOnOff } from '../../../../src/engine/traffic/bmap.js';
import { solveSdar } from '../../../../src/engine/wifi/models/sdar/sdar.js';
import { simulateSdar } from '../../../../src/engine/wifi/models/sdar/simulation.js';
import { expectWithin, flow, markov, network, poisson, SATURATED, simulated, stations, valueOf } from './support.js';

const RUN = { duration: 1000, warmup: 10, seed: 1, run: 0 };

// The chain takes the other queues' lengths as independent of the tagged one, which costs most just below capacity.
test.each([
  [40, 5, 0.02],
  [62, 5, 0.08],
  [100, 5, 0.02],
  [150, 1, 0.02],
])('agrees with the chain for ten stations at %d frames a second, K = %d, within %d', (rate, buffer, error) => {
  const cell = network([stations(10, flow('all', poisson(rate)), { buffer })]);
  const [chain, run] = [solveSdar(cell), simulateSdar(cell, RUN)];
  expectWithin(valueOf(run, 'all', 'throughput'), valueOf(chain, 'all', 'throughput'), 0.005);
  for (const metric of ['delay', 'accessDelay', 'queueLength', 'collision', 'attempt']) {
    expectWithin(valueOf(run, 'all', metric), valueOf(chain, 'all', metric), error);
  }
  expect(valueOf(run, 'all', 'overflow')).toBeCloseTo(valueOf(chain, 'all', 'overflow'), 2);
});

test('agrees with the chain in deep overload, where most numbers of busy stations never occur', () => {
  const cell = network([stations(50, flow('all', poisson(17)), { buffer: 100 })]);
  const [chain, run] = [solveSdar(cell), simulateSdar(cell, { ...RUN, warmup: 100 })];
  for (const metric of ['throughput', 'delay', 'overflow']) {
    expectWithin(valueOf(run, 'all', metric), valueOf(chain, 'all', metric), 0.01);
  }
});

test('a lone periodic source waits for the slot to end, a geometric backoff and its own slot', () => {
  const run = simulateSdar(network([stations(1, flow('one', { kind: 'cbr', interval: 0.0100037 }))]), RUN);
  expectWithin(valueOf(run, 'one', 'delay'), (10 + 15.5 * 20 + 1229) * 1e-6, 0.003);
});

test('stays near the frame-level simulator for bursty, periodic and saturated groups of different sizes', () => {
  const cell = network([
    stations(3, flow('bursty', markov(bmapFromOnOff(100, 0.1, 0.2)), 500)),
    stations(3, flow('periodic', { kind: 'cbr', interval: 0.02 }, 160)),
    stations(2, flow('greedy', SATURATED, 1500)),
  ]);
  const [run, reference] = [simulateSdar(cell, RUN), simulated(cell, 500)];
  expectWithin(valueOf(run, 'greedy', 'throughput'), valueOf(reference, 'greedy', 'throughput'), 0.03);
  expectWithin(valueOf(run, 'bursty', 'accessDelay'), valueOf(reference, 'bursty', 'accessDelay'), 0.25);
  expect(valueOf(run, 'greedy', 'delay')).toBeNull();
});

test('a run depends on its seed and number alone', () => {
  const cell = network([stations(3, flow('all', poisson(100)))]);
  const run = (number) => simulateSdar(cell, { ...RUN, duration: 5, run: number });
  expect(run(0)).toEqual(run(0));
  expect(run(1)).not.toEqual(run(0));
});
