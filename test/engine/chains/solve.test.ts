import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import type { Chain } from '../../../src/engine/chains/chain.js';
import { closedClasses } from '../../../src/engine/chains/closed-classes.js';
import { checkChain, explore } from '../../../src/engine/chains/explore.js';
import { GraphBuilder } from '../../../src/engine/chains/graph.js';
import { simulateChain } from '../../../src/engine/chains/simulate.js';
import { solveChain } from '../../../src/engine/chains/solve.js';
import { solveDirectly } from '../../../src/engine/chains/solvers/direct.js';
import { solveIteratively } from '../../../src/engine/chains/solvers/multilevel.js';
import { probabilitiesFromLogs } from '../../../src/engine/numerics/log-space.js';
import { sum } from '../../../src/engine/numerics/matrices.js';
import { chainOf, move, op, relativeError, run, v, valueOf } from './build.js';

const fromMatrix = (time: Chain['time'], matrix: number[][]) => chainOf([matrix.length - 1], { time, matrix });
const weather = fromMatrix('discrete', [
  [0.6, 0.4],
  [0.25, 0.75],
]);
const flip = chainOf([1], { time: 'discrete', rules: [move([1], [1], 1), move([1], [-1], 1)] });

/** Independent M/M/1/K queues, each with its own load and speed. */
function queues(highs: number[], loads: number[], speeds: number[]) {
  const step = (i: number, by: number) => highs.map((_, j) => (i === j ? by : 0));
  const rules = highs.flatMap((_, i) => [
    move(highs, step(i, 1), loads[i] * speeds[i]),
    move(highs, step(i, -1), speeds[i]),
  ]);
  return chainOf(highs, { rules });
}
const mm1k = (load: number, K: number, n: number) => (load ** n * (1 - load)) / (1 - load ** (K + 1));

function graphOf(size: number, edges: [number, number, number][]) {
  const builder = new GraphBuilder();
  for (let state = 0; state < size; state++) {
    for (const [from, to, rate] of edges) if (from % size === state) builder.add(to % size, rate);
    builder.endRow();
  }
  return builder.build();
}
const edges = (maxLength: number) =>
  fc.array(
    fc.tuple(
      fc.nat(999),
      fc.nat(999),
      fc.integer({ min: -30, max: 30 }).map((tenths) => 10 ** (tenths / 10)),
    ),
    { maxLength, size: 'max' },
  );

describe('the stationary distribution', () => {
  it("matches Mo's weather chain", () => {
    const { measurements } = solveChain(weather, { distribution: [0, 1] });
    expect(valueOf(measurements, 'distribution', { at: 0 })).toBeCloseTo(5 / 13, 14);
    expect(valueOf(measurements, 'distribution', { at: 1 })).toBeCloseTo(8 / 13, 14);
  });

  it("matches BuTools' CTMCSolve example", () => {
    const Q = [
      [-0.9, 0.5, 0.4],
      [0.9, -0.9, 0],
      [0.3, 0.3, -0.6],
    ];
    const { probabilities } = solveChain(fromMatrix('continuous', Q));
    [0.40909, 0.31818, 0.27273].forEach((published, i) => expect(probabilities[i]).toBeCloseTo(published, 5));
  });

  it('gives the time averages of a periodic chain', () => {
    expect(valueOf(solveChain(flip).measurements, 'x')).toBe(0.5);
  });

  it('gives states that are left for good no probability', () => {
    const chain = chainOf([3], { rules: [move([3], [1], 2)] });
    expect([...solveChain(chain).probabilities]).toEqual([0, 0, 0, 1]);
  });

  it('explores only reachable states', () => {
    const chain = chainOf([2e9, 2e9], { rules: [move([5, 5], [1, 1], 1), move([5, 5], [-1, -1], 1)] });
    expect(explore(chain).graph.size).toBe(6);
  });

  it('keeps the digits of tiny probabilities in a long banded chain', () => {
    const { measurements } = solveChain(queues([20_000], [0.5], [1]), { distribution: [900] });
    expect(relativeError(valueOf(measurements, 'distribution', { at: 900 }), 0.5 ** 901)).toBeLessThan(1e-10);
  });

  it('matches the product form of a stiff chain that is too wide to eliminate', () => {
    const [highs, loads] = [
      [24, 24, 24],
      [0.2, 1.1, 0.9],
    ];
    const curves = { distribution: [0, 24], jointDistribution: [27] };
    const { measurements, residual } = solveChain(queues(highs, loads, [1e-4, 1, 1e4]), curves);
    expect(residual).toBeLessThan(1e-10);
    loads.forEach((load, i) => {
      const full = valueOf(measurements, 'distribution', { subject: 'xyz'[i], at: 24 });
      expect(relativeError(full, mm1k(load, 24, 24))).toBeLessThan(1e-8);
    });
    const joint = measurements.find(({ metric }) => metric === 'jointDistribution')!;
    expect(joint.note).toBe('x = 0, y = 1, z = 2');
    expect(relativeError(joint.value!, mm1k(0.2, 24, 0) * mm1k(1.1, 24, 1) * mm1k(0.9, 24, 2))).toBeLessThan(1e-8);
  });

  it('is the same by iteration as by elimination, for any irreducible chain', () => {
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 150 }), edges(300), (size, extra) => {
        const ring = Array.from({ length: size }, (_, i): [number, number, number] => [i, i + 1, 1 + (i % 3)]);
        const graph = graphOf(size, [...ring, ...extra]);
        const direct = solveDirectly(graph);
        solveIteratively(graph).forEach((p, i) => expect(Math.abs(p - direct[i])).toBeLessThan(1e-7 * p + 1e-29));
      }),
    );
  });
});

describe('the iteration', () => {
  it("matches Boltzmann's law on any landscape of peaks and deep valleys", () => {
    const side = 24;
    const wave = fc.tuple(
      fc.integer({ min: 1, max: 12 }),
      fc.integer({ min: -6, max: 6 }),
      fc.integer({ min: -6, max: 6 }),
    );
    fc.assert(
      fc.property(fc.array(wave, { minLength: 1, maxLength: 3 }), (waves) => {
        const logs = Array.from({ length: side * side }, (_, i) =>
          sum(waves.map(([height, a, b]) => height * Math.cos((a * (i % side) + b * Math.floor(i / side)) / 10))),
        );
        const builder = new GraphBuilder();
        logs.forEach((log, i) => {
          const neighbours = [i - side, i + side, i % side > 0 ? i - 1 : -1, (i + 1) % side > 0 ? i + 1 : -1];
          for (const j of neighbours) if (j in logs) builder.add(j, Math.exp((logs[j] - log) / 2));
          builder.endRow();
        });
        const solved = solveIteratively(builder.build());
        const errors = probabilitiesFromLogs(logs).map((p, i) => Math.abs(solved[i] - p) / (p + 1e-20));
        expect(Math.max(...errors)).toBeLessThan(1e-7);
      }),
    );
  });
});

describe('closed classes', () => {
  it('are those that a search from every state finds', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 12 }), edges(20), (size, list) => {
        const reach = Array.from({ length: size }, (_, start) => {
          const seen = new Set([start]);
          for (const state of seen) for (const [from, to] of list) if (from % size === state) seen.add(to % size);
          return [...seen].sort((a, b) => a - b);
        });
        const closed = reach.filter((states, start) => states.every((other) => reach[other].includes(start)));
        const found = closedClasses(graphOf(size, list)).map((states) => states.sort().join());
        expect(found.sort()).toEqual([...new Set(closed.map(String))].sort());
      }),
    );
  });
});

describe('the transient', () => {
  it('matches the Poisson law of an M/M/∞ queue that starts empty', () => {
    const chain = chainOf([80], { rules: [move([80], [1], 10), move([80], [-1], v(0))], horizon: 0.5 });
    const times = [3, 0, 0.1, 1e12];
    const { measurements } = solveChain(chain, { xAt: times, transientDistribution: [2] });
    const mean = (time: number) => -10 * Math.expm1(-time);
    for (const at of times) expect(valueOf(measurements, 'xAt', { at })).toBeCloseTo(mean(at), 9);
    const poisson = (Math.exp(-mean(0.5)) * mean(0.5) ** 2) / 2;
    expect(valueOf(measurements, 'transientDistribution', { at: 2 })).toBeCloseTo(poisson, 12);
  });

  it('follows a slow variable beside one that is a billion times faster', () => {
    const { measurements } = solveChain(queues([1, 1], [1, 1], [1e-3, 1e6]), { xAt: [500] });
    expect(valueOf(measurements, 'xAt', { at: 500 })).toBeCloseTo((1 - Math.exp(-1)) / 2, 10);
  });

  it('matches the powers of a matrix', () => {
    const { measurements } = solveChain(weather, { xAt: [1, 2, 7] });
    for (const at of [1, 2, 7]) {
      expect(valueOf(measurements, 'xAt', { at })).toBeCloseTo(new Matrix(weather.matrix!).mpow(at).get(0, 1), 14);
    }
  });

  it('keeps alternating in a periodic chain', () => {
    const { measurements } = solveChain(flip, { xAt: [1000, 1001] });
    expect([1000, 1001].map((at) => valueOf(measurements, 'xAt', { at }))).toEqual([0, 1]);
  });
});

describe('a flawed chain', () => {
  const step = (value: Parameters<typeof op>[1], weight = 1) => ({
    guard: 1,
    weight,
    updates: [{ variable: 0, value }],
  });
  it.each([
    [chainOf([3], { rules: [step(op('+', v(0), 1))] }), '(x = 3), `x` would become 4, which is outside 0..3'],
    [chainOf([3], { rules: [step(0.5)] }), '(x = 0), `x` would become 0.5, which is not a whole number'],
    [chainOf([3], { rules: [move([3], [1], op('-', 1.5, v(0)))] }), '(x = 2), the rate is negative: -0.5'],
    [chainOf([3], { rules: [move([3], [1], op('/', 1, v(0)))] }), '(x = 0), the rate is infinite'],
    [
      chainOf([3], { time: 'discrete', rules: [move([3], [1], 0.7), move([3], [-1], 0.5)] }),
      '(x = 1), the probabilities add up to 1.2',
    ],
    [chainOf([3], { measures: [{ name: 'm', unit: '', value: op('/', v(0), v(0)) }] }), '(x = 0), `m` is undefined'],
  ])('is refused with its state: %#', (chain, message) => {
    expect(() => solveChain(chain)).toThrow(message);
    expect(() => checkChain(chain, 100)).toThrow(message);
    expect(() => simulateChain(chain, run(10))).toThrow(message);
  });

  it('is refused when it never ends', () => {
    expect(() => solveChain(chainOf([2e9], { rules: [move([2e9], [1], 1)] }))).toThrow('more than 2,000,000');
  });
});

describe('the simulation', () => {
  it.each([
    ['continuous', queues([5, 3], [0.8, 1.5], [1, 2])],
    ['discrete', { ...queues([5, 3], [0.8, 1.5], [0.1, 0.2]), time: 'discrete' as const }],
    ['matrix', weather],
    ['periodic', flip],
  ])('agrees with the solution of a %s chain', (_, model) => {
    const chain = { ...model, horizon: 3 };
    const curves = { distribution: [0, 1], transientDistribution: [0, 1], xAt: [0, 1, 4] };
    const simulated = simulateChain(chain, run(200_000), curves);
    const { measurements } = solveChain(chain, curves);
    expect(simulated).toHaveLength(measurements.length);
    for (const { metric, value, ...where } of measurements) {
      expect(Math.abs(valueOf(simulated, metric, where) - value!)).toBeLessThan(0.02 * Math.max(1, value!));
    }
  });
});
