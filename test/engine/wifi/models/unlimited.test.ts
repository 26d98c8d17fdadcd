import { describe, expect, test } from 'vitest';
import { bmapFromOnOff } from '../../../../src/engine/traffic/bmap.js';
import type { Network } from '../../../../src/engine/wifi/network.js';
import { isSimulated } from '../../../../src/study/subject.js';
import { networkSubject } from '../../../../src/study/subjects/network/index.js';
import { runText } from '../../../support/scenario.js';
import {
  A54,
  expectWithin,
  flow,
  markov,
  network,
  poisson,
  queue,
  SATURATED,
  simulated,
  stations,
  valueOf,
} from './support.js';

function solve(name: string, cell: Network) {
  const method = networkSubject.methods.find((each) => each.name === name)!;
  expect(method.objection?.(cell)).toBeUndefined();
  if (isSimulated(method)) throw new Error(`${name} is not analytic`);
  return method.solve(cell, { curves: {}, options: {}, figure: false });
}

const INFINITE = { buffer: Infinity };
const noteOf = (rows: ReturnType<typeof solve>, subject: string, metric: string) =>
  rows.measurements.find((row) => row.subject === subject && row.metric === metric)?.note;

describe('infinite buffers', () => {
  const alone = (source: Parameters<typeof flow>[1]) => network([stations(1, flow('a', source), INFINITE)]);

  test.each([0.5, 0.99])('a lone meanField station at load %s is M/M/1', (load) => {
    const service = valueOf(solve('bianchi', alone(SATURATED)), 'a', 'accessDelay');
    const rows = solve('meanField', alone(poisson(load / service)));
    expectWithin(valueOf(rows, 'a', 'delay'), service / (1 - load), 1e-6);
    expect(valueOf(rows, 'a', 'overflow')).toBe(0);
    expect(valueOf(rows, 'total', 'loss')).toBe(0);
  });

  test('a lone sdar station has the wait of Pollaczek and Khinchine', () => {
    const cell = alone(SATURATED);
    const service = valueOf(solve('bianchi', cell), 'a', 'accessDelay') + cell.phy.slot;
    // Its backoff is geometric, with a mean of 16.5 slots.
    const variance = 16.5 * 15.5 * cell.phy.slot ** 2;
    const rate = 0.95 / service;
    const wait = (rate * (service ** 2 + variance)) / (2 * (1 - 0.95));
    expectWithin(valueOf(solve('sdar', alone(poisson(rate))), 'a', 'delay'), service + wait, 2e-3);
  });

  test('refined agrees with the simulator on bursts that a small buffer would cut', () => {
    const cell = (buffer: number) =>
      network([stations(3, flow('a', markov(bmapFromOnOff(450, 0.05, 0.1))), { buffer })]);
    expectWithin(
      valueOf(solve('refined', cell(Infinity)), 'a', 'delay'),
      valueOf(simulated(cell(Infinity), 400), 'a', 'delay'),
      0.12,
    );
  });

  test.each(['meanField', 'sdar', 'refined'])('%s calls an overloaded cell unstable', (name) => {
    const cell = (source: Parameters<typeof flow>[1]) => network([stations(5, flow('a', source), INFINITE)]);
    const rows = solve(name, cell(poisson(200)));
    expect(rows.warnings?.[0]).toMatch(/`a` is unstable/);
    for (const subject of ['a', 'total']) {
      expect(valueOf(rows, subject, 'delay')).toBeNull();
      expect(noteOf(rows, subject, 'delay')).toMatch(/unstable/);
      expect(valueOf(rows, subject, 'overflow')).toBe(0);
    }
    expect(valueOf(rows, 'total', 'offered')).toBe(5 * 200 * 8000);
    expectWithin(valueOf(rows, 'a', 'throughput'), valueOf(solve('bianchi', cell(SATURATED)), 'a', 'throughput'), 0.03);
  });

  test.each(['meanField', 'refined'])('%s keeps the queues apart that drain beside an unstable one', (name) => {
    // `middle` drains only once `light` is known to.
    const cell = network([
      stations(6, flow('light', poisson(10)), INFINITE),
      stations(1, flow('middle', poisson(150)), INFINITE),
      {
        ...stations(1, flow('heavy', SATURATED)),
        queues: [queue([flow('big', poisson(900)), flow('small', poisson(300))], INFINITE)],
      },
    ]);
    const rows = solve(name, cell);
    expect(rows.warnings?.[0]).toMatch(/of `big`, `small` is unstable/);
    expectWithin(valueOf(rows, 'middle', 'throughput'), 150 * 8000, 1e-3);
    expect(valueOf(rows, 'middle', 'delay')).toBeGreaterThan(0);
    expectWithin(valueOf(rows, 'big', 'throughput'), 3 * valueOf(rows, 'small', 'throughput'), 1e-9);
  });

  test('a queue too long for the model is refused by name', () => {
    const cell = network([stations(1, flow('slow', markov(bmapFromOnOff(2000, 100, 900))), INFINITE)]);
    expect(() => solve('refined', cell)).toThrow(/`slow` is stable, but too long/);
  });
});

describe('independent attempts', () => {
  test('are not assumed by default at a window of 1', async () => {
    const [{ rows }] = await runText(`network cell {
        phy = dot11a
        stations all { count = 4, traffic = saturated, payload = 1000 B, cwMin = 1, cwMax = 1 }
      }
      study narrow of cell { simulate { duration = 1 s, runs = 2 } }`);
    expect(new Set(rows.map(({ method }) => method))).toEqual(new Set(['simulation']));
  });

  const cell = (count: number, cwMin: number, cwMax: number) =>
    network([stations(count, flow('all', SATURATED), { cwMin, cwMax }, A54)]);

  test.each([
    [4, 1, 1],
    [2, 1, 1023],
    [8, 3, 7],
    [40, 31, 31],
    [1, 1, 1],
    [2, 3, 7],
    [40, 15, 1023],
  ])('%i stations with windows of %i to %i are warned of just when a tenth off', (count, cwMin, cwMax) => {
    const truth = valueOf(simulated(cell(count, cwMin, cwMax), 3), 'total', 'throughput');
    const off = Math.abs(valueOf(solve('bianchi', cell(count, cwMin, cwMax)), 'total', 'throughput') / truth - 1) > 0.1;
    for (const name of ['bianchi', 'meanField']) {
      const rows = solve(name, cell(count, cwMin, cwMax));
      expect(rows.warnings?.some((warning) => warning.includes('not independent'))).toBe(off);
      expect(noteOf(rows, 'all', 'throughput') !== undefined).toBe(off);
    }
  });
});
