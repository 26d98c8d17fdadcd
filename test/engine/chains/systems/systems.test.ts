import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solveChain } from '../../../../src/engine/chains/solve.js';
import { simulateAloha, solveAloha } from '../../../../src/engine/chains/systems/aloha.js';
import * as birthDeath from '../../../../src/engine/chains/systems/birth-death.js';
import { simulateControlChannel, solveControlChannel } from '../../../../src/engine/chains/systems/control-channel.js';
import { simulateCsma, solveCsma, type Csma } from '../../../../src/engine/chains/systems/csma.js';
import { simulateForwarder, solveForwarder } from '../../../../src/engine/chains/systems/forwarder.js';
import * as cycle from '../../../../src/engine/chains/systems/observe-contend-transmit.js';
import * as network from '../../../../src/engine/chains/systems/queueing-network.js';
import type { Measurement } from '../../../../src/engine/measurement.js';
import { chainOf, move, op, relativeError, run, v, valueOf } from '../build.js';

const curves = { distribution: [0, 1, 2] };

/** Every simulated value lies within 3% of the analytic one, or within 0.003 of it. */
function expectAgreement(simulated: Measurement[], analytic: Measurement[]) {
  expect(simulated).toHaveLength(analytic.length);
  for (const { metric, value, ...where } of analytic) {
    expect(Math.abs(valueOf(simulated, metric, where) - value!), metric).toBeLessThan(0.03 * value! + 0.003);
  }
}

describe('the forwarder', () => {
  it("matches the chain of Mo's (3.2)", () => {
    const [a, b] = [0.5, 0.6];
    const up = op('*', a, op('-', 1, op('*', b, op('>', v(0), 0))));
    for (const [buffer, high] of [
      [4, 4],
      [Infinity, 300],
    ]) {
      const chain = chainOf([high], {
        time: 'discrete',
        rules: [move([high], [1], up), move([high], [-1], (1 - a) * b)],
      });
      const [ready, general] = [solveForwarder({ arrival: a, service: b, buffer }, curves), solveChain(chain, curves)];
      expect(valueOf(ready, 'queueLength')).toBeCloseTo(valueOf(general.measurements, 'x'), 12);
      expect(valueOf(ready, 'distribution', { at: 2 })).toBeCloseTo(general.probabilities[2], 12);
    }
  });

  it.each([
    [0.5, 0.6, 4],
    [0.3, 0.6, Infinity],
    [1, 0.5, 3],
    [1, 1, Infinity],
    [0.4, 1, 5],
  ])('agrees with its simulation at %d, %d, %d', (arrival, service, buffer) => {
    const system = { arrival, service, buffer };
    expectAgreement(simulateForwarder(system, run(400_000), curves), solveForwarder(system, curves));
  });

  it('has no length when it is unstable', () => {
    const [length] = solveForwarder({ arrival: 0.6, service: 0.6, buffer: Infinity }, {});
    expect(length).toMatchObject({ value: null, note: expect.stringContaining('unstable') });
  });
});

describe('birth and death', () => {
  it("matches Erlang's recursion, for thousands of channels too", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 5000 }), fc.double({ min: 0.7, max: 2, noNaN: true }), (channels, load) => {
        let blocking = 1;
        for (let n = 1; n <= channels; n++) blocking = (load * channels * blocking) / (n + load * channels * blocking);
        const solved = birthDeath.solveErlangLoss({ rate: load * channels, holding: 1, channels }, {});
        expect(relativeError(valueOf(solved, 'blocking'), blocking)).toBeLessThan(1e-9);
      }),
    );
  });

  it('agrees with its simulation', () => {
    const system = { births: [3, 2, 1], deaths: [2, 2, 4] };
    expectAgreement(
      birthDeath.simulateBirthDeath(system, run(1e5), curves),
      birthDeath.solveBirthDeath(system, curves),
    );
    const calls = { rate: 2, holding: 2, channels: 5 };
    expectAgreement(birthDeath.simulateErlangLoss(calls, run(1e5), curves), birthDeath.solveErlangLoss(calls, curves));
  });
});

describe('slotted ALOHA', () => {
  const system = { nodes: 50, arrivals: 0.2, retry: 0.05 };
  it('matches the reference', () => {
    const solved = solveAloha(system, {});
    expect(valueOf(solved, 'backlog')).toBeCloseTo(1.130074, 6);
    expect(valueOf(solved, 'throughput')).toBeCloseTo(0.195089, 6);
  });

  it('agrees with its simulation', () => {
    expectAgreement(simulateAloha(system, run(2e6), curves), solveAloha(system, curves));
  });

  it('collapses to the throughput of a full backlog when nodes retry too eagerly', () => {
    const solved = solveAloha({ nodes: 1000, arrivals: 0.3, retry: 0.3 }, {});
    expect(valueOf(solved, 'backlog')).toBeCloseTo(1000, 9);
    expect(relativeError(valueOf(solved, 'throughput'), 1000 * 0.3 * 0.7 ** 999)).toBeLessThan(1e-8);
  });
});

describe('CSMA', () => {
  const links = (rates: number[]) => rates.map((rate, i) => ({ name: `l${i}`, rate: rate / 2, transmit: 2 }));
  const row = (count: number): Csma => ({
    links: links(new Array(count).fill(5)),
    conflicts: Array.from({ length: count - 1 }, (_, i) => [i, i + 1]),
  });

  it("matches Mo's three links in a row, and its simulation", () => {
    const solved = solveCsma(row(3));
    [30, 5, 30].forEach((n, i) => expect(valueOf(solved, 'share', { subject: `l${i}` })).toBeCloseTo(n / 41, 14));
    expectAgreement(simulateCsma(row(3), run(5e5)), solved);
  });

  it('matches the hard-core density in the middle of a long row', () => {
    expect(valueOf(solveCsma(row(500)), 'share', { subject: 'l250' })).toBeCloseTo((1 - 1 / Math.sqrt(21)) / 2, 10);
  });

  it('matches a sum over all subsets, for any graph', () => {
    const rates = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 2, maxLength: 9 });
    fc.assert(
      fc.property(rates, fc.array(fc.tuple(fc.nat(), fc.nat())), (weights, pairs) => {
        const conflicts = pairs
          .map(([a, b]): [number, number] => [a % weights.length, b % weights.length])
          .filter(([a, b]) => a !== b);
        const sets = [...Array(2 ** weights.length).keys()].filter((set) =>
          conflicts.every(([a, b]) => !((set >> a) & (set >> b) & 1)),
        );
        const total = (some: number[]) =>
          some.reduce((all, set) => all + weights.reduce((w, weight, i) => ((set >> i) & 1 ? w * weight : w), 1), 0);
        const solved = solveCsma({ links: links(weights), conflicts });
        weights.forEach((_, i) => {
          const share = total(sets.filter((set) => (set >> i) & 1)) / total(sets);
          expect(valueOf(solved, 'share', { subject: `l${i}` })).toBeCloseTo(share, 12);
        });
      }),
    );
  });
});

describe('the dedicated control channel', () => {
  const system = { devices: 20, channels: 2, attempt: 0.05, finish: 0.1, dataRate: 1e6 };
  it("matches Mo's example", () => {
    const solved = solveControlChannel(system, curves);
    [0.070957, 0.333886, 0.595157].forEach((p, at) =>
      expect(valueOf(solved, 'distribution', { at })).toBeCloseTo(p, 6),
    );
    expect(valueOf(solved, 'throughput') / 1e6).toBeCloseTo(1.5242, 6);
  });

  it.each([{}, { channels: 12, devices: 9, attempt: 0.2 }, { finish: 1 }, { attempt: 1 }])(
    'agrees with its simulation with %o',
    (change) => {
      const changed = { ...system, ...change };
      expectAgreement(simulateControlChannel(changed, run(3e5), curves), solveControlChannel(changed, curves));
    },
  );
});

describe('observe, contend, transmit', () => {
  const system: cycle.ObserveContendTransmit = {
    ...{ pairs: 2, channels: 1, observe: 20, contend: Math.E, transmit: 20 },
    ...{ stages: 1, whenBusy: 'pause', dataRate: 1 },
  };
  const throughput = (change: Partial<typeof system>) =>
    valueOf(cycle.solveObserveContendTransmit({ ...system, ...change }, {}), 'throughput');

  it('matches the reference', () => {
    expect(throughput({})).toBeCloseTo(0.737462, 6);
    expect(throughput({ whenBusy: 'queue' })).toBeCloseTo(0.765478, 6);
    expect(cycle.chainSize(system)).toBe(5);
  });

  it.each(['pause', 'queue'] as const)('agrees with a simulation of its stages, under %s', (whenBusy) => {
    const changed = { ...system, pairs: 5, channels: 2, stages: 3, whenBusy };
    const simulated = cycle.simulateObserveContendTransmit(changed, run(2e6), curves, 'stages');
    expectAgreement(simulated, cycle.solveObserveContendTransmit(changed, curves));
  });

  it('approaches a fixed observation time as the stages grow', () => {
    const fixed = valueOf(cycle.simulateObserveContendTransmit(system, run(5e7), {}, 'fixed'), 'throughput');
    // The gap closes about as 1 / √stages, and the simulation's own deviation is 2e-4.
    const [one, some, many] = [1, 15, 240].map((stages) => Math.abs(throughput({ stages }) - fixed));
    expect(some).toBeLessThan(one / 2);
    expect(many).toBeLessThan(one / 8);
  });
});

describe('queueing networks', () => {
  const node = (name: string, service: number, servers = 1, arrivals = 0) => ({ name, service, servers, arrivals });
  const routing = [
    [0, 0.75],
    [1, 0],
  ];

  it("matches Jackson's product form on Mo's processor and disk", () => {
    const solved = network.solveQueueingNetwork({ nodes: [node('cpu', 0.2, 1, 1), node('disk', 0.2)], routing });
    expect(valueOf(solved, 'throughput', { subject: 'disk' })).toBeCloseTo(3, 12);
    expect(valueOf(solved, 'delay')).toBeCloseTo(0.8 / 0.2 + 0.6 / 0.4, 12);
  });

  it('names the node that makes it unstable', () => {
    const solved = network.solveQueueingNetwork({ nodes: [node('cpu', 0.2, 1, 1), node('disk', 0.5)], routing });
    expect(solved.at(-1)).toMatchObject({
      value: null,
      note: expect.stringContaining('`disk` is offered a load of 1.5'),
    });
  });

  it('matches mean-value analysis of any closed ring', () => {
    const services = fc.array(fc.double({ min: 0.01, max: 100, noNaN: true }), { minLength: 2, maxLength: 5 });
    fc.assert(
      fc.property(services, fc.integer({ min: 1, max: 200 }), (times, customers) => {
        let lengths = times.map(() => 0);
        for (let n = 1; n <= customers; n++) {
          const stays = times.map((time, i) => (i === 0 ? time : time * (1 + lengths[i])));
          lengths = stays.map((stay) => (n * stay) / stays.reduce((a, b) => a + b));
        }
        const nodes = times.map((time, i) => node(`n${i}`, time, i === 0 ? Infinity : 1));
        const ring = times.map((_, i) => times.map((_, j) => +(j === (i + 1) % times.length)));
        const solved = network.solveQueueingNetwork({ nodes, routing: ring, customers });
        nodes.forEach(({ name }, i) => {
          expect(relativeError(valueOf(solved, 'queueLength', { subject: name }), lengths[i])).toBeLessThan(1e-9);
        });
      }),
    );
  });

  it('agrees with its simulation, with several servers', () => {
    const open = { nodes: [node('cpu', 0.3, 2, 1), node('disk', 1, Infinity)], routing };
    expectAgreement(network.simulateQueueingNetwork(open, run(4e5)), network.solveQueueingNetwork(open));
    const closed = {
      nodes: [node('cpu', 0.3, 2), node('disk', 0.5, 3)],
      routing: [[0.25, 0.75], routing[1]],
      customers: 6,
    };
    expectAgreement(network.simulateQueueingNetwork(closed, run(1e5)), network.solveQueueingNetwork(closed));
  });
});
