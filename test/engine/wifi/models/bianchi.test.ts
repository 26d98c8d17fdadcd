import { describe, expect, test } from 'vitest';
import { solveBianchi } from '../../../../src/engine/wifi/models/bianchi/bianchi.js';
import type { Phy } from '../../../../src/engine/wifi/phy/phy.js';
import { dot11a, dot11b, dot11g } from '../../../../src/engine/wifi/phy/standards.js';
import ns3Tables from '../../../fixtures/reference/ns3-bianchi.json';
import { NS3_CASES, networkOfCase } from '../../../support/ns3-cases.js';
import { B11, expectWithin, flow, network, SATURATED, stations, valueOf } from './support.js';

/** Bianchi's frequency-hopping PHY. */
const FHSS: Phy = {
  modulation: { kind: 'unrounded', header: 128e-6 },
  ...{ dataRate: 1e6, ackRate: 1e6, controlRate: 1e6, cwMin: 31, cwMax: 255 },
  ...{ slot: 50e-6, sifs: 28e-6, difs: 128e-6, propagation: 1e-6 },
  ...{ macOverheadBits: 272, ackBits: 112, rtsBits: 160, ctsBits: 112 },
};

// Computed independently from the equations of the 2000 paper.
test.each([
  [32, 3, 2, 0.057049, 0.847311, 0.818905],
  [32, 3, 3, 0.053769, 0.836828, 0.827884],
  [32, 3, 5, 0.048164, 0.809723, 0.834249],
  [32, 3, 10, 0.038685, 0.75318, 0.837112],
  [32, 3, 20, 0.029112, 0.678795, 0.835568],
  [32, 3, 50, 0.019004, 0.552864, 0.827023],
  [32, 5, 6, 0.045295, 0.79775, 0.835413],
  [32, 5, 10, 0.037305, 0.75788, 0.836999],
  [32, 5, 50, 0.015392, 0.610936, 0.831694],
  [128, 3, 10, 0.013519, 0.826309, 0.821725],
  [128, 3, 50, 0.008786, 0.725166, 0.836325],
])('W = %d, m = %d, n = %d', (W, m, n, tau, basic, rtsCts) => {
  const groups = [stations(n, flow('all', SATURATED, 1023), { cwMin: W - 1, cwMax: W * 2 ** m - 1 }, FHSS)];
  const solve = (rtsThresholdBits) => solveBianchi(network(groups, { maxAttempts: Infinity, rtsThresholdBits }));
  expect(valueOf(solve(Infinity), 'all', 'attempt')).toBeCloseTo(tau, 6);
  expect(valueOf(solve(Infinity), 'total', 'throughput') / 1e6).toBeCloseTo(basic, 6);
  expect(valueOf(solve(0), 'total', 'throughput') / 1e6).toBeCloseTo(rtsCts, 6);
  // At 1 Mb/s the share of time that carries payload is Bianchi's S.
  expect(valueOf(solve(0), 'total', 'airtimePayload')).toBeCloseTo(rtsCts, 6);
});

describe("the corrected variant gives ns-3's reference tables for 5, 10, … 50 stations", () => {
  test.each(ns3Tables)('$standard, $collisionWait, $dataRateMbps Mb/s', (row) => {
    const dataRate = row.dataRateMbps * 1e6;
    const phys =
      row.standard === '11b'
        ? [dot11b({ dataRate, ackRate: Math.min(dataRate, 2e6) })]
        : [dot11a({ dataRate }), dot11g({ dataRate })];
    for (const phy of phys) {
      row.throughputMbps.forEach((expected, i) => {
        const groups = [stations(5 * (i + 1), flow('all', SATURATED, 1500), {}, phy)];
        const cell = network(groups, { maxAttempts: Infinity, collisionWait: row.collisionWait });
        expectWithin(valueOf(solveBianchi(cell, 'corrected'), 'total', 'throughput'), expected * 1e6, 0.003);
      });
    }
  });
});

test.each(NS3_CASES.filter(({ groups }) => groups[0].D === null))('is within 5% of ns-3 on $id', (reference) => {
  const solution = solveBianchi(networkOfCase(reference));
  expectWithin(valueOf(solution, 'saturated', 'throughput'), reference.groups[0].ns3.throughput!.mean, 0.05);
});

test('one station waits CW/2 slots for each frame', () => {
  const solution = solveBianchi(network([stations(1, flow('one', SATURATED))]));
  const cycle = (946 + 10 + 203 + 50 + 15.5 * 20) * 1e-6;
  expectWithin(valueOf(solution, 'one', 'throughput'), 8000 / cycle, 1e-12);
  expectWithin(valueOf(solution, 'one', 'accessDelay'), cycle, 1e-12);
  expectWithin(valueOf(solution, 'total', 'airtimeBackoff'), 310e-6 / cycle, 1e-12);
  expect(valueOf(solution, 'one', 'collision')).toBe(0);
  expect(valueOf(solution, 'one', 'delay')).toBeNull();
});

test('with one attempt the window never grows, and every collision is a drop', () => {
  const solution = solveBianchi(network([stations(10, flow('all', SATURATED))], { maxAttempts: 1 }));
  expectWithin(valueOf(solution, 'all', 'attempt'), 2 / 33, 1e-12);
  expectWithin(valueOf(solution, 'all', 'loss'), 1 - (31 / 33) ** 9, 1e-12);
});

test('a collision lasts as long as its longest frame', () => {
  // With a fixed window each of the three stations sends with probability 2/33: all eight outcomes by hand.
  const sizes = [100, 500, 1500];
  const groups = sizes.map((bytes) => stations(1, flow(`${bytes}`, SATURATED, bytes), { cwMax: 31 }));
  const airtime = (bytes) => (192 + Math.ceil((8 * (bytes + 36)) / 11)) * 1e-6;
  const tau = 2 / 33;
  let meanSlot = 0;
  for (let senders = 0; senders < 8; senders++) {
    const times = sizes.filter((_, i) => senders & (1 << i)).map(airtime);
    const length = times.length === 0 ? 20e-6 : Math.max(...times) + 50e-6 + (times.length === 1 ? 213e-6 : 0);
    meanSlot += tau ** times.length * (1 - tau) ** (3 - times.length) * length;
  }
  expectWithin(
    valueOf(solveBianchi(network(groups)), '500', 'throughput'),
    (tau * (1 - tau) ** 2 * 4000) / meanSlot,
    1e-12,
  );
});

test('a slow station holds the fast ones to its own throughput', () => {
  const slow = stations(1, flow('slow', SATURATED), {}, dot11b({ dataRate: 1e6 }));
  const mixed = solveBianchi(network([stations(3, flow('fast', SATURATED)), slow]));
  const allFast = solveBianchi(network([stations(4, flow('fast', SATURATED))]));
  expectWithin(valueOf(mixed, 'fast', 'throughput'), valueOf(mixed, 'slow', 'throughput'), 1e-9);
  expect(valueOf(mixed, 'fast', 'throughput')).toBeLessThan(0.5 * valueOf(allFast, 'fast', 'throughput'));
});

test('stations that always collide deliver nothing, and say so', () => {
  const solution = solveBianchi(network([stations(2, flow('all', SATURATED), { cwMin: 0, cwMax: 0 })]));
  expect(valueOf(solution, 'all', 'throughput')).toBeCloseTo(0, 3);
  expect(valueOf(solution, 'all', 'accessDelay')).toBeNull();
  expect(valueOf(solution, 'total', 'airtimeCollisions')).toBeCloseTo(1, 9);
});

test('the corrected variant refuses what it was not derived for', () => {
  const late = stations(1, flow('late', SATURATED), { aifs: B11.difs + B11.slot });
  expect(() => solveBianchi(network([stations(1, flow('early', SATURATED)), late]), 'corrected')).toThrow(/one AIFS/);
  expect(() => solveBianchi(network([stations(2, flow('all', SATURATED), { cwMin: 0 })]), 'corrected')).toThrow(
    /cwMin/,
  );
});
