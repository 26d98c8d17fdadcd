import { describe, expect, test } from 'vitest';
import { stationaryFromRates } from '../../../../src/engine/numerics/stationary.js';
import { solveBianchi } from '../../../../src/engine/wifi/models/bianchi/bianchi.js';
import { solveSdar } from '../../../../src/engine/wifi/models/sdar/sdar.js';
import { simulateSdar } from '../../../../src/engine/wifi/models/sdar/simulation.js';
import { networkOfCase, ns3Case } from '../../../support/ns3-cases.js';
import { expectWithin, flow, network, poisson, SATURATED, stations, valueOf } from './support.js';

/** An empty slot, a success and a collision of 1000 B frames on 802.11b, each with its backoff slot. */
const [IDLE, SUCCESS, COLLISION] = [20e-6, 1229e-6, 1016e-6];

const cell = (count, rate, buffer) => network([stations(count, flow('all', poisson(rate)), { buffer })]);
const saturatedAttempt = (n) => valueOf(solveBianchi(network([stations(n, flow('all', SATURATED))])), 'all', 'attempt');

/** The chain of all three queue lengths, by every set of senders and every count of arrivals. */
function exactJointChain(rate: number, K: number) {
  const levels = [...Array(K + 1).keys()];
  const states = levels.flatMap((a) => levels.flatMap((b) => levels.map((c) => [a, b, c])));
  const beta = [0, 1, 2, 3].map((n) => (n === 0 ? 0 : saturatedAttempt(n)));
  const poissonAt = (mean, k) => (k === 0 ? Math.exp(-mean) : (poissonAt(mean, k - 1) * mean) / k);
  const atLeast = (mean, k) => (k === 0 ? 1 : atLeast(mean, k - 1) - poissonAt(mean, k - 1));
  const P = states.map(() => states.map(() => 0));
  const rewards = states.map((queues, from) => {
    const reward = { time: 0, served: 0, attempts: 0, collisions: 0, area: 0 };
    const attempt = queues.map((length) => (length > 0 ? beta[queues.filter(Boolean).length] : 0));
    for (let mask = 0; mask < 8; mask++) {
      const sends = [0, 1, 2].map((i) => (mask >> i) & 1);
      const chance = sends.reduce((product, sent, i) => product * (sent ? attempt[i] : 1 - attempt[i]), 1);
      if (chance === 0) continue;
      const senders = sends[0] + sends[1] + sends[2];
      const length = [IDLE, SUCCESS, COLLISION, COLLISION][senders];
      const mean = rate * length;
      const grows = (before, after) => (after < before ? 0 : (after < K ? poissonAt : atLeast)(mean, after - before));
      for (const filled of states) {
        const probability = filled.reduce((product, after, i) => product * grows(queues[i], after), chance);
        const [a, b, c] = filled.map((after, i) => after - (senders === 1 ? sends[i] : 0));
        if (probability > 0) P[from][(a * (K + 1) + b) * (K + 1) + c] += probability;
      }
      reward.time += chance * length;
      reward.attempts += chance * sends[0];
      reward[senders === 1 ? 'served' : 'collisions'] += chance * sends[0];
      // The kth arrival of a slot is present for a mean time of E[(arrivals − k)⁺]/λ.
      reward.area += chance * queues[0] * length;
      for (let k = 1; k <= K - queues[0]; k++) {
        for (let more = k + 1; more < 20; more++) reward.area += (chance * (more - k) * poissonAt(mean, more)) / rate;
      }
    }
    return reward;
  });
  const stationary = stationaryFromRates(P);
  const mean = (name) => stationary.reduce((total, share, state) => total + share * rewards[state][name], 0);
  return {
    throughput: (8000 * mean('served')) / mean('time'),
    collision: mean('collisions') / mean('attempts'),
    delay: mean('area') / mean('served'),
    overflow: 1 - mean('served') / mean('time') / rate,
  };
}

describe('against the exact joint chain of three stations', () => {
  test.each([50, 200, 600])('is exact with buffers of one frame, at %d frames a second', (rate) => {
    const solution = solveSdar(cell(3, rate, 1));
    for (const [metric, exact] of Object.entries(exactJointChain(rate, 1))) {
      expectWithin(valueOf(solution, 'all', metric), exact, 1e-7);
    }
  });

  test.each([2, 4].flatMap((K) => [100, 200, 250, 400].map((rate) => [K, rate])))('K = %d at %d /s', (K, rate) => {
    const solution = solveSdar(cell(3, rate, K));
    const exact = exactJointChain(rate, K);
    expectWithin(valueOf(solution, 'all', 'throughput'), exact.throughput, 0.002);
    expectWithin(valueOf(solution, 'all', 'collision'), exact.collision, 0.01);
    expectWithin(valueOf(solution, 'all', 'delay'), exact.delay, 0.015);
    expectWithin(valueOf(solution, 'all', 'overflow'), exact.overflow, 0.06);
  });

  test('the model-based simulation makes no further approximation', () => {
    const run = simulateSdar(cell(3, 250, 4), { duration: 3000, warmup: 1, seed: 1, run: 0 });
    for (const [metric, exact] of Object.entries(exactJointChain(250, 4))) {
      expectWithin(valueOf(run, 'all', metric), exact, 0.01);
    }
  });
});

test('one station is an M/G/1 queue whose service is a geometric backoff and a success', () => {
  // Pollaczek and Khinchine's formula with multiple vacations: an empty station looks up once a slot.
  const [rate, beta] = [400, 2 / 33];
  const mean = SUCCESS + ((1 - beta) / beta) * IDLE;
  const variance = ((1 - beta) / beta ** 2) * IDLE ** 2;
  const delay = mean + (rate * (variance + mean ** 2)) / (2 * (1 - rate * mean)) + IDLE / 2;
  expectWithin(valueOf(solveSdar(cell(1, rate, 200)), 'all', 'delay'), delay, 1e-9);
});

test.each(['poisson_1000B_K5_62fps', 'poisson_1000B_K5_100fps'])('is close to ns-3 on %s', (id) => {
  const { throughput, delay } = ns3Case(id).groups[0].ns3;
  const solution = solveSdar(networkOfCase(ns3Case(id)));
  expectWithin(valueOf(solution, 'poisson', 'throughput'), throughput!.mean, 0.02);
  expectWithin(valueOf(solution, 'poisson', 'delay'), delay!.mean, 0.25);
});

test('warns when the load passes the least saturation throughput', () => {
  // That of one station, 1/(1229 µs + 15.5 slots) = 649.8 frames a second, is less than that of two or three.
  expect(solveSdar(cell(3, 216, 5)).warnings).toEqual([]);
  expect(solveSdar(cell(3, 217, 5)).warnings).toEqual([expect.stringContaining('below 216.6 frames a second')]);
});

test('groups that are alike count as one', () => {
  const halves = network(['left', 'right'].map((name) => stations(2, flow(name, poisson(150)), { buffer: 5 })));
  expectWithin(valueOf(solveSdar(halves), 'left', 'delay'), valueOf(solveSdar(cell(4, 150, 5)), 'all', 'delay'), 1e-12);
});
