import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sum } from '../../../../src/engine/numerics/matrices.js';
import { solveBianchi } from '../../../../src/engine/wifi/models/bianchi/bianchi.js';
import { flowsOf } from '../../../../src/engine/wifi/models/shared/cell.js';
import { solveMeanField } from '../../../../src/engine/wifi/models/mean-field/mean-field.js';
import reference from '../../../fixtures/reference/mean-field.json';
import { networkOfCase, ns3Case } from '../../../support/ns3-cases.js';
import { anyNetwork } from './random-networks.js';
import { expectWithin, flow, network, poisson, SATURATED, stations, valueOf } from './support.js';

test.each(reference)('agrees with an independent implementation on $id', ({ id, groups }) => {
  const solution = solveMeanField(networkOfCase(ns3Case(id)));
  for (const { name, ...metrics } of groups) {
    for (const [metric, value] of Object.entries(metrics)) expectWithin(valueOf(solution, name, metric), value, 1e-4);
  }
  expect(solution.residual).toBeLessThan(1e-9);
});

test('one Poisson station is an M/M/1/K queue, and spends its energy as Najjari counts it', () => {
  const [rate, K, service] = [400, 5, 1519e-6];
  const solution = solveMeanField(network([stations(1, flow('one', poisson(rate)), { buffer: K })]));
  const rho = rate * service;
  const level = (n) => ((1 - rho) * rho ** n) / (1 - rho ** (K + 1));
  const length = [1, 2, 3, 4, 5].reduce((total, n) => total + n * level(n), 0);
  const accepted = rate * (1 - level(K));
  const expected = {
    overflow: level(K),
    queueLength: length,
    delay: length / accepted,
    queueDelay: length / accepted - service,
    energySuccess: (1.65 * 946 + 1.4 * 203 + 1.15 * 10) * 1e-6,
    energyBackoff: 1.15 * 310e-6,
    energyEmpty: (1.15 * level(0)) / accepted,
  };
  for (const [metric, value] of Object.entries(expected)) expectWithin(valueOf(solution, 'one', metric), value, 1e-9);
  expect(valueOf(solution, 'one', 'energyCollision')).toBe(0);
  expectWithin(valueOf(solution, 'total', 'airtimeIdle'), level(0), 1e-9);
});

test('saturated groups get the throughput of bianchi from the corrected variant, and a warning from the original', () => {
  const cell = network([stations(50, flow('all', SATURATED))]);
  const corrected = solveMeanField(cell, { variant: 'corrected' });
  expectWithin(valueOf(corrected, 'all', 'throughput'), valueOf(solveBianchi(cell), 'all', 'throughput'), 1e-9);
  expect(corrected.warnings).toEqual([]);
  expect(solveMeanField(cell).warnings).toEqual([expect.stringContaining('variant = corrected')]);
});

test('a flow that offers nothing has no delay, and does not spoil the total', () => {
  const solution = solveMeanField(
    network([stations(2, flow('on', poisson(50))), stations(2, flow('off', poisson(0)))]),
  );
  expect(valueOf(solution, 'off', 'throughput')).toBe(0);
  expect(valueOf(solution, 'off', 'delay')).toBeNull();
  expectWithin(valueOf(solution, 'total', 'delay'), valueOf(solution, 'on', 'delay'), 1e-12);
});

test('reports a second fixed point, and starts from it on request', () => {
  // A few of 200 stations carry more than all of them do when saturated, so a load in between has two solutions.
  const cell = (rate) => network([stations(200, flow('all', poisson(rate / 200)))], { maxAttempts: Infinity });
  const [calm, congested] = (['idle', 'saturated'] as const).map((start) => solveMeanField(cell(500), { start }));
  const saturation = solveBianchi(network([stations(200, flow('all', SATURATED))], { maxAttempts: Infinity }));
  expectWithin(valueOf(calm, 'total', 'throughput'), 500 * 8000, 1e-6);
  expectWithin(valueOf(congested, 'total', 'throughput'), valueOf(saturation, 'total', 'throughput'), 1e-3);
  expect(calm.warnings).toEqual([expect.stringMatching(/second fixed point.*start = saturated/)]);
  expect(solveMeanField(cell(300)).warnings).toEqual([]);
});

test('any cell gets finite results that conserve frames and time', () => {
  fc.assert(
    fc.property(anyNetwork, fc.constantFrom('original', 'corrected'), (cell, variant) => {
      const solution = solveMeanField(cell, { variant });
      for (const { value, note } of solution.measurements) {
        if (value === null) expect(note).toBeDefined();
        else expect(value >= 0 && value < Infinity).toBe(true);
      }
      const shares = solution.measurements.filter(({ metric }) => metric.startsWith('airtime'));
      expect(sum(shares.map(({ value }) => value!))).toBeCloseTo(1, 8);
      for (const { name } of flowsOf(cell).filter(({ source }) => source.kind !== 'saturated')) {
        const value = (metric) => valueOf(solution, name, metric);
        expect(value('throughput') / value('offered') + value('loss')).toBeCloseTo(1, 8);
        expect(
          value('delay') === null ||
            Math.abs(value('queueDelay') + value('accessDelay') - value('delay')) < 1e-9 * value('delay'),
        ).toBe(true);
      }
    }),
    { numRuns: 80 },
  );
});
