import fc from 'fast-check';
import { expect } from 'vitest';
import { deterministicService, type Service } from '../../src/engine/queues/queue.js';
import { balanced, frameRate, type Bmap } from '../../src/engine/traffic/bmap.js';
import { erlang, hyperexponentialFromScv, phaseTypeFromGenerator } from '../../src/engine/traffic/phase-type.js';

export function expectClose(found: unknown, expected: number, tolerance = 1e-9, what = 'value') {
  const error = Math.abs((found as number) - expected);
  expect(error, `${what}: ${JSON.stringify(found)} for ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

export function erlangService(mean: number, stages = 1): Service {
  return { kind: 'phaseType', ...erlang(mean, stages) };
}

/** The same BMAP with time scaled to this frame rate. */
export function atRate(D: Bmap, rate: number): Bmap {
  const factor = rate / frameRate(D);
  return D.map((Dk) => Dk.map((row) => row.map((value) => value * factor)));
}

/** Full matrices, whose entries lie up to `decades` orders of magnitude apart. */
export function anyBmap(decades = 2) {
  const rate = fc.integer({ min: 0, max: 100 }).map((step) => 10 ** ((step / 100) * decades));
  const listOf = <T>(item: fc.Arbitrary<T>, length: number) => fc.array(item, { minLength: length, maxLength: length });
  return fc
    .tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 4 }))
    .chain(([phases, largest]) => listOf(listOf(listOf(rate, phases), phases), largest + 1))
    .map(balanced);
}

/** One service of each family, each with a mean of 1 s. */
export const SERVICES: Record<string, Service> = {
  exponential: erlangService(1),
  erlang2: erlangService(1, 2),
  erlang12: erlangService(1, 12),
  hyperexponential: { kind: 'phaseType', ...hyperexponentialFromScv(1, 4) },
  // It starts in its second stage and may return to it; the mean times left are 2/3 and 1.
  cyclic: {
    kind: 'phaseType',
    ...phaseTypeFromGenerator(
      [0, 1],
      [
        [-3, 1],
        [3, -3],
      ],
    ),
  },
  deterministic: deterministicService(1),
  empirical: { kind: 'discrete', times: [0.5, 1, 3], probabilities: [0.4, 0.5, 0.1] },
};

export const anyService = fc.constantFrom(...Object.values(SERVICES));

/** A matrix as it is printed: `1 2; 3 4`. */
export function matrix(text: string) {
  return text.split(';').map((row) => row.trim().split(' ').map(Number));
}
