import { expect, test } from 'vitest';
import { solveBmapBatchM1K, solveBmapM1K } from '../../../src/engine/queues/bmap-m1k.js';
import { bmapFromPoisson } from '../../../src/engine/traffic/bmap.js';
import reference from '../../fixtures/reference/queues.json';

test('agrees with brute force on dense chains', () => {
  const cases = reference.flatMap(({ D, meanService, queues }) =>
    queues
      .filter((queue) => queue.service === 'exponential' && queue.capacity)
      .map((queue) => ({ D, meanService, queue })),
  );
  expect(cases.length).toBeGreaterThan(10);
  for (const { D, meanService, queue } of cases) {
    const { queueLength, acceptedRate, overflow } = solveBmapM1K(D, 1 / meanService, queue.capacity!);
    expect(queueLength / queue.queueLength).toBeCloseTo(1, 8);
    expect(queueLength / acceptedRate / queue.delay).toBeCloseTo(1, 8);
    expect(overflow / queue.loss).toBeCloseTo(1, 8);
  }
});

test('keeps the digits of a tiny M/M/1/K loss, (1 − ρ)ρ^K', () => {
  expect(solveBmapM1K(bmapFromPoisson(1), 2, 900).overflow / 0.5 ** 901).toBeCloseTo(1, 10);
});

test.each([2, 1e6, 1e100])('does not overflow at load %d, where the M/M/1/K loss tends to 1 − 1/ρ', (load) => {
  const { overflow, acceptedRate, queueLength } = solveBmapM1K(bmapFromPoisson(load), 1, 5000);
  expect(overflow).toBeCloseTo(1 - 1 / load, 12);
  expect(acceptedRate).toBeCloseTo(1, 12);
  expect(queueLength).toBeCloseTo(5000 - 1 / (load - 1), 8);
});

test('serving up to two frames at once gives the geometric law of M/M^[2]/1', () => {
  // The ratio r solves μr³ − (λ + μ)r + λ = 0: r = 1/2 for λ = 3, μ = 4.
  const rates = (level) => (level === 1 ? [4] : [0, 4]);
  const { levels } = solveBmapBatchM1K(bmapFromPoisson(3), { largest: 2, rates }, 80);
  for (let n = 0; n < 10; n++) expect(levels[n]).toBeCloseTo(0.5 ** (n + 1), 12);
});
