import { describe, expect, test } from 'vitest';
import { solveFiniteBuffer } from '../../../src/engine/queues/finite-buffer.js';
import { deterministicService, serviceMoment } from '../../../src/engine/queues/queue.js';
import { solveUnlimitedBuffer } from '../../../src/engine/queues/unlimited-buffer.js';
import { bmapFromMmpp, bmapFromPoisson, withBatches } from '../../../src/engine/traffic/bmap.js';
import { bmapFromRenewal, hyperexponential } from '../../../src/engine/traffic/phase-type.js';
import { expectClose, matrix, SERVICES } from '../../support/queues.js';

const { exponential, deterministic, empirical } = SERVICES;

describe.each(Object.entries(SERVICES))('%s service', (_, service) => {
  const [s2, s3] = [2, 3].map((order) => serviceMoment(service, order));

  // Phases of one rate make Poisson arrivals, however they switch; the solver cannot know that.
  test.each([1e-9, 0.5, 0.999, 0.999999].flatMap((load) => [1e-6, 1e6].map((speed) => [load, speed])))(
    'Pollaczek–Khinchine and Takács at a load of %f, with phases that switch at %f',
    (load, speed) => {
      const switching = matrix('0 1 2; 3 0 0; 0 1 0').map((row) => row.map((rate) => rate * speed));
      const { means } = solveUnlimitedBuffer(bmapFromMmpp(switching, [load, load, load]), service);
      const wait = (load * s2) / (2 * (1 - load));
      const waitMoment2 = 2 * wait ** 2 + (load * s3) / (3 * (1 - load));
      const length = load * (wait + 1);
      const lengthMoment2 = length + load ** 2 * (waitMoment2 + 2 * wait + s2);
      const expected = {
        wait,
        waitMoment2,
        virtualWait: wait,
        virtualWaitMoment2: waitMoment2,
        queueLength: length,
        queueLengthMoment2: lengthMoment2,
        departureLength: length,
        departureLengthMoment2: lengthMoment2,
      };
      for (const [metric, value] of Object.entries(expected)) expectClose(means[metric], value, 1e-8, metric);
    },
  );

  test('the wait of batches of one or three', () => {
    const { means } = solveUnlimitedBuffer(
      withBatches(bmapFromPoisson(0.4), () => [0.5, 0, 0.5]),
      service,
    );
    // The wait for earlier batches is Pollaczek–Khinchine's; within a batch it is E[B(B − 1)] / 2E[B] services.
    expectClose(means.wait, (0.4 * (2 * s2 + 3)) / (2 * 0.2) + 0.75);
  });

  test.each([1e-12, 1, 1e6])("Erlang's loss formula with one place at a load of %f", (load) => {
    expectClose(solveFiniteBuffer(bmapFromPoisson(load), service, 1).means.loss, load / (1 + load));
  });

  test('a thousandfold overload keeps the buffer full', () => {
    const { means } = solveFiniteBuffer(bmapFromPoisson(1000), service, 300);
    expectClose(means.loss, 0.999);
    expectClose(means.queueLength, 300, 1e-5);
  });

  test('M/G/1/K loses (1 − ρ)q / (1 − ρq), where q is the tail of M/G/1 (Keilson and Servi)', () => {
    const D = bmapFromPoisson(0.5);
    const tail = solveUnlimitedBuffer(D, service).curves.lengthTail(99) as number;
    const { loss } = solveFiniteBuffer(D, service, 100).means;
    expect(loss).toBeLessThan(1e-9);
    expectClose(loss, (0.5 * tail) / (1 - 0.5 * tail));
  });
});

test.each([0.1, 0.999, 3])('M/M/1/50 at a load of %f', (load) => {
  const { means, curves } = solveFiniteBuffer(bmapFromPoisson(load), exponential, 50);
  const share = (n: number, top: number) => (load ** n * (1 - load)) / (1 - load ** (top + 1));
  expectClose(means.loss, share(50, 50));
  expectClose(curves.lengthDistribution(7), share(7, 50));
  expectClose(curves.departureDistribution(7), share(7, 49));
  for (const time of [0.5, 30, 120]) {
    // A frame behind n others is late if at most n services end in time.
    let [tail, atMost, poisson] = [0, 0, Math.exp(-time)];
    for (let n = 0; n < 50; poisson *= time / ++n) tail += share(n, 49) * (atMost += poisson);
    expectClose(curves.delayTail(time), tail, 1e-7);
  }
});

test.each([
  [0.5, 0.5, 1, 3],
  [1 - 1e-6, 1e-6, 1e-3, 1.1e6],
  [0.999, 0.001, 0.002, 1000],
])('H2/M/1 is geometric in the root σ of GI/M/1 (%f, %f, %f, %f)', (p, q, a, b) => {
  // With x = 1 − σ, the root solves pa/(1 + ax) + qb/(1 + bx) = 1.
  const [linear, constant] = [a + b - a * b, 1 - p * a - q * b];
  const x = (-2 * constant) / (linear + Math.sqrt(linear ** 2 - 4 * a * b * constant));
  const load = 1 / (p * a + q * b);
  const { means, curves } = solveUnlimitedBuffer(bmapFromRenewal(hyperexponential([p, q], [a, b])), exponential);
  expectClose(means.delay, 1 / x, 1e-8);
  expectClose(means.delayMoment2, 2 / x ** 2, 1e-8);
  expectClose(means.tailDecay, 1 - x);
  for (const multiple of [0.01, 1, 40]) {
    const length = Math.round(multiple / x);
    const tail = Math.exp(length * Math.log1p(-x));
    expectClose(curves.delayTail(multiple / x), Math.exp(-multiple), 1e-6);
    expectClose(curves.lengthTail(length), load * tail, 1e-6);
    expectClose(curves.lengthAsymptote!(length), load * tail, 1e-6);
    expectClose(curves.departureDistribution(length), x * tail, 1e-6);
  }
});

describe("Erlang's waiting time of M/D/1 at a load of 0.7", () => {
  const D = bmapFromPoisson(0.7);
  const delayTail = (time: number) => {
    let cdf = 0;
    for (let k = 0, factorial = 1; k <= time - 1; factorial *= ++k) {
      cdf += (0.3 * (0.7 * (k + 1 - time)) ** k * Math.exp(0.7 * (time - 1 - k))) / factorial;
    }
    return 1 - cdf;
  };
  const times = [0.5, 1, 1.25, 2, 2.001, 3, 7.7];

  test.each(times)('at %f s', (time) => {
    expectClose(solveUnlimitedBuffer(D, deterministic).curves.delayTail(time), delayTail(time));
    expectClose(solveFiniteBuffer(D, deterministic, 100).curves.delayTail(time), delayTail(time));
  });

  test.each(times)('at %f s by inverting the transform, kinks included', (time) => {
    const twoAlike = { kind: 'discrete' as const, times: [1, 1], probabilities: [0.5, 0.5] };
    expectClose(solveUnlimitedBuffer(D, twoAlike).curves.delayTail(time), delayTail(time), 1e-4);
  });
});

test('three services of 0.1 s do not exceed 0.3 s', () => {
  const triples = withBatches(bmapFromPoisson(1e-9), () => [0, 0, 1]);
  const { delayTail } = solveUnlimitedBuffer(triples, deterministicService(0.1)).curves;
  expectClose(delayTail(0.299), 1 / 3, 1e-6);
  expect(delayTail(0.3)).toBeLessThan(1e-9);
});

test('batch sizes that underflow change nothing', () => {
  const halving = (max: number) =>
    withBatches(bmapFromPoisson(0.01), () => Array.from({ length: max }, (_, k) => 0.5 ** (k + 1)));
  const [short, long] = [200, 3000].map((max) => solveFiniteBuffer(halving(max), empirical, 60).means.loss);
  expectClose(long, short);
});
