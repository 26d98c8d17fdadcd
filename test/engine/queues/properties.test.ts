import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sum } from '../../../src/engine/numerics/matrices.js';
import { MatrixSeries } from '../../../src/engine/numerics/matrix-series.js';
import { meanWithInterval } from '../../../src/engine/numerics/student.js';
import { solveBmapM1K } from '../../../src/engine/queues/bmap-m1k.js';
import { cyclicReduction } from '../../../src/engine/queues/cyclic-reduction.js';
import { solveFiniteBuffer } from '../../../src/engine/queues/finite-buffer.js';
import { afterFalling, newtonsMethod } from '../../../src/engine/queues/first-passage.js';
import { simulateQueue, solveQueue } from '../../../src/engine/queues/measure.js';
import { queueChain } from '../../../src/engine/queues/queue-chain.js';
import type { Queue } from '../../../src/engine/queues/queue.js';
import { solveUnlimitedBuffer } from '../../../src/engine/queues/unlimited-buffer.js';
import { bmapFromMmpp } from '../../../src/engine/traffic/bmap.js';
import cases from '../../fixtures/reference/queues.json';
import { anyBmap, anyService, atRate, expectClose, matrix, SERVICES } from '../../support/queues.js';

const stableLoad = fc.constantFrom(1e-6, 0.1, 0.7, 0.95, 0.999);
const anyLoad = fc.oneof(stableLoad, fc.constantFrom(1, 1.5, 50));
const few = { numRuns: 25 };

test('G is stochastic and solves G = ΣAk·Gᵏ, by either method', () => {
  fc.assert(
    fc.property(anyBmap(6), anyService, stableLoad, (D, service, load) => {
      const A = queueChain(MatrixSeries.from(atRate(D, load)), service, 1, { last: 60, tilt: 0 }, Infinity).repeating;
      const G = cyclicReduction(A, Infinity)!;
      const [image, byNewton] = [afterFalling(A, G), newtonsMethod(A)];
      for (const total of G.rowSums().data) expectClose(total, 1, 1e-14);
      G.data.forEach((entry, at) => {
        expectClose(image.data[at], entry, 1e-11);
        expectClose(byNewton.data[at], entry, 1e-9);
      });
    }),
    few,
  );
});

test("Little's law and the balance of work hold in an unlimited buffer", () => {
  fc.assert(
    fc.property(anyBmap(6), anyService, stableLoad, (D, service, load) => {
      const { means } = solveUnlimitedBuffer(atRate(D, load), service);
      expectClose(means.queueLength, load * means.delay);
      expectClose(means.utilization, load);
    }),
    few,
  );
});

test("Little's law and the balance of flow hold in a finite buffer, at any load", () => {
  fc.assert(
    fc.property(anyBmap(6), anyService, anyLoad, fc.integer({ min: 1, max: 40 }), (D, service, load, buffer) => {
      const { means, curves } = solveFiniteBuffer(atRate(D, load), service, buffer);
      const accepted = load * (1 - means.loss);
      expectClose(means.utilization, accepted);
      expectClose(means.queueLength, accepted * means.delay);
      expectClose(sum(Array.from({ length: buffer + 1 }, (_, n) => curves.lengthDistribution(n) as number)), 1);
    }),
    few,
  );
});

test('exponential service agrees with the banded solver', () => {
  fc.assert(
    fc.property(anyBmap(6), anyLoad, (matrices, load) => {
      const D = atRate(matrices, load);
      expectClose(solveFiniteBuffer(D, SERVICES.exponential, 30).means.loss, solveBmapM1K(D, 1, 30).overflow);
    }),
    few,
  );
});

test('a large finite buffer is an unlimited one, and its tail meets the asymptote', () => {
  fc.assert(
    fc.property(anyBmap(1), anyService, (matrices, service) => {
      const D = atRate(matrices, 0.6);
      const [finite, unlimited] = [solveFiniteBuffer(D, service, 600), solveUnlimitedBuffer(D, service)];
      for (const [metric, value] of Object.entries(finite.means)) {
        if (metric !== 'loss') expectClose(unlimited.means[metric], value, 1e-9, metric);
      }
      for (const curve of ['lengthDistribution', 'departureDistribution', 'lengthTail'] as const) {
        for (const length of [0, 3, 200])
          expectClose(unlimited.curves[curve](length), finite.curves[curve](length) as number);
      }
      expectClose(unlimited.curves.lengthAsymptote!(200), finite.curves.lengthTail(200) as number, 1e-6);
      if (service === SERVICES.empirical) return;
      for (const time of [0.3, 2.5, 150])
        expectClose(unlimited.curves.delayTail(time), finite.curves.delayTail(time) as number, 1e-7);
    }),
    { numRuns: 12 },
  );
});

test('long bursts of a thousand frames a service are a fluid, whatever the service', () => {
  const D = atRate(bmapFromMmpp(matrix('0 1e-6 1e-6; 1e-9 0 1e-6; 1e-9 2e-6 0'), [1000, 0.1, 0.3]), 0.999);
  const [random, fixed] = [SERVICES.exponential, SERVICES.deterministic].map(
    (service) => solveUnlimitedBuffer(D, service).means.queueLength,
  );
  // Of 4e11 frames, the two differ by about the ρ²/2(1 − ρ) of Pollaczek–Khinchine.
  expectClose(random - fixed, 499, 0.05);
});

describe.each([Infinity, 6])('the simulation agrees with the solution in a buffer of %f', (buffer) => {
  test.each(Object.entries(SERVICES))('%s service', (_, service) => {
    const queue: Queue = {
      arrivals: { kind: 'bmap', D: atRate(cases[2].D, 0.5), loadScales: 'time' },
      service,
      buffer,
    };
    const curves = {
      lengthDistribution: [0, 2],
      departureDistribution: [0, 2],
      lengthTail: [4],
      delayTail: [1, 2, 3.5],
    };
    const runs = Array.from({ length: 16 }, (_, run) => {
      return simulateQueue(queue, { duration: 30_000, warmup: 1000, seed: 1, run }, curves).measurements;
    });
    const solved = solveQueue(queue, curves).measurements.filter(
      ({ metric, value }) => metric !== 'tailDecay' && value !== null,
    );
    expect(solved.length).toBeGreaterThan(14);
    for (const { metric, at, value } of solved) {
      const samples = runs.map((run) => run.find((each) => each.metric === metric && each.at === at)!.value!);
      const { mean, ci95 } = meanWithInterval(samples);
      // Twice the 95% interval, since some 300 values are compared.
      expect(Math.abs(mean - value!), `${metric} ${at}`).toBeLessThanOrEqual(2 * ci95!);
    }
  });
});
