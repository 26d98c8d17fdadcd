import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Random } from '../../../src/engine/numerics/random.js';
import { climb } from '../../../src/engine/traces/fit/em.js';
import { bmapOf, candidateFrom, type Candidate } from '../../../src/engine/traces/fit/family.js';
import { exactLogLikelihood, Likelihood } from '../../../src/engine/traces/fit/likelihood.js';
import { observe, type CountSample, type GapSample } from '../../../src/engine/traces/fit/observations.js';
import { countLogLikelihood, gapLogLikelihood } from './brute-force.js';
import { BELLCORE, hasRealTraces, sampled } from '../../formats/traces/support.js';

/** With 12 sizes, batches are drawn by phase. */
const candidates = fc
  .record({ seed: fc.nat(), phases: fc.integer({ min: 1, max: 4 }), largest: fc.constantFrom(1, 3, 12) })
  .map(({ seed, phases, largest }): Candidate => {
    const random = new Random(seed);
    const rows = (length: number) =>
      Array.from({ length: phases }, () => Array.from({ length }, () => 10 ** (2 * random.uniform() - 1)));
    const silent = rows(phases).map((row, i) => row.with(i, 0));
    return candidateFrom(
      Array.from({ length: largest }, (_, k) => k + 1),
      silent,
      rows(phases),
      rows(largest),
    );
  });

function gapsOf(candidate: Candidate, length = 40): GapSample {
  return { ...sampled(bmapOf(candidate), length), kind: 'gaps' };
}

const COUNTS: CountSample = { kind: 'counts', counts: Uint32Array.of(0, 3, 12, 1, 0, 0, 5, 2), interval: 0.2 };
const poisson = (rate: number) => candidateFrom([1], [[0]], [[rate]], [[1]]);
const singles = (gaps: ArrayLike<number>): GapSample => ({
  kind: 'gaps',
  gaps: Float64Array.from(gaps),
  batches: Uint32Array.from(gaps, () => 1),
});

it('gives the likelihood of gaps and of counts that dense matrix exponentials give', () => {
  fc.assert(
    fc.property(candidates, (candidate) => {
      const [D, sample] = [bmapOf(candidate), gapsOf(candidate)];
      expect(exactLogLikelihood(candidate, sample)).toBeCloseTo(gapLogLikelihood(D, sample.gaps, sample.batches), 6);
      expect(exactLogLikelihood(candidate, COUNTS)).toBeCloseTo(countLogLikelihood(D, [...COUNTS.counts], 0.2), 5);
    }),
    { numRuns: 25 },
  );
});

it('does not underflow in a long silence, or lose a slow phase beside a fast one', () => {
  // Poisson: n·log λ − λ·T.
  expect(exactLogLikelihood(poisson(1000), singles([1e-9, 50, 1e-3])) / (3 * Math.log(1000) - 50_001)).toBeCloseTo(
    1,
    8,
  );
  // A renewal process with the density ½·a·exp(−a·t) + ½·b·exp(−b·t).
  const [a, b] = [1e9, 1e-3];
  const mixture = candidateFrom(
    [1],
    [
      [0, 0],
      [0, 0],
    ],
    [
      [a / 2, a / 2],
      [b / 2, b / 2],
    ],
    [[1], [1]],
  );
  const density = (t: number) => (a * Math.exp(-a * t) + b * Math.exp(-b * t)) / 2;
  expect(exactLogLikelihood(mixture, singles([1e-9, 3000]))).toBeCloseTo(Math.log(density(1e-9) * density(3000)), 7);
});

it('takes an E-step that is the gradient, by central differences', () => {
  fc.assert(
    fc.property(candidates, fc.boolean(), fc.nat(), (candidate, isCounts, pick) => {
      const likelihood = new Likelihood(
        observe(isCounts ? COUNTS : gapsOf(candidate), candidate.sizes),
        candidate.phases,
      );
      const { parameters } = candidate;
      const free = [...parameters.keys()].filter((i) => parameters[i] > 0);
      const i = free[pick % free.length];
      const { gain, exposure } = likelihood.at(candidate).expectations();
      const at = (factor: number) =>
        likelihood.at({ ...candidate, parameters: parameters.with(i, parameters[i] * factor) }).value;
      expect(parameters[i] * (gain[i] - exposure[i])).toBeCloseTo((at(1 + 1e-5) - at(1 - 1e-5)) / 2e-5, 5);
    }),
    { numRuns: 60 },
  );
});

it('never lets the likelihood fall, and raises that of the exact gaps too', () => {
  fc.assert(
    fc.property(candidates, candidates, (start, truth) => {
      const sample = { ...gapsOf(start, 300), gaps: gapsOf(truth, 300).gaps };
      const { history, candidate } = climb(start, observe(sample, start.sizes), { iterations: 25, tolerance: 0 });
      expect(history).toEqual(history.toSorted((x, y) => x - y));
      expect(exactLogLikelihood(candidate, sample)).toBeGreaterThan(exactLogLikelihood(start, sample));
      expect(Math.abs(exactLogLikelihood(candidate, sample) - history.at(-1)!)).toBeLessThan(0.5);
    }),
    { numRuns: 20 },
  );
});

it.skipIf(!hasRealTraces)("gives BuTools' published likelihood for its model of the real Bellcore trace", () => {
  const r = 1026.16063;
  const zeros = [0, 0, 0, 0, 0];
  const silent = [zeros, zeros, [0, 0, 0, r, 0], [0, 0, 0, 0, r], zeros];
  const arriving = [
    [54.14857, 4.90186, 24.379, 0, 0],
    [3.39152, 665.84735, 49.43912, 0, 0],
    zeros,
    zeros,
    [42.6473, 96.94396, 886.56937, 0, 0],
  ];
  const gaps = readFileSync(BELLCORE, 'utf8').trim().split('\n').map(Number);
  const model = candidateFrom(
    [1],
    silent,
    arriving,
    zeros.map(() => [1]),
  );
  expect(exactLogLikelihood(model, singles(gaps)) / gaps.length).toBeCloseTo(5.123958173279, 8);
});
