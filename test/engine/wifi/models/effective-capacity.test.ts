import { describe, expect, test } from 'vitest';
import { bmapFromOnOff, bmapFromPoisson, withBatches } from '../../../../src/engine/traffic/bmap.js';
import {
  effectiveBandwidth,
  effectiveCapacity,
} from '../../../../src/engine/wifi/models/effective-capacity/effective-bandwidth.js';
import { solveEffectiveCapacity } from '../../../../src/engine/wifi/models/effective-capacity/effective-capacity.js';
import { expectWithin, flow, markov, network, poisson, SATURATED, simulated, stations, valueOf } from './support.js';

const BITS = 8000;

describe.each([1e-7, 1e-4, 1e-3])('the closed forms at u = %d', (u) => {
  const z = Math.exp(u * BITS);
  const periodic = flow('cbr', { kind: 'cbr', interval: 0.02 });
  const onOff = flow('onOff', markov(bmapFromOnOff(30, 0.5, 0.25)));

  test('a constant bit rate needs its rate', () => {
    expectWithin(effectiveBandwidth([periodic], u), BITS / 0.02, 1e-12);
  });

  test('Poisson traffic, single or in batches', () => {
    expectWithin(effectiveBandwidth([flow('single', poisson(20))], u), (20 * (z - 1)) / u, 1e-9);
    const batches = flow('batches', markov(withBatches(bmapFromPoisson(20), () => [0.5, 0, 0.5])));
    expectWithin(effectiveBandwidth([batches], u), (20 * ((z + z ** 3) / 2 - 1)) / u, 1e-9);
  });

  test('Poisson traffic of two sizes', () => {
    const payloads = [BITS, 2 * BITS].map((bits) => ({ bits, probability: 0.5 }));
    expectWithin(
      effectiveBandwidth([{ ...flow('mixed', poisson(20)), payloads }], u),
      (20 * ((z + z * z) / 2 - 1)) / u,
      1e-9,
    );
  });

  test('on/off traffic, and the sum over flows and copies', () => {
    const [gain, toOn, toOff] = [30 * (z - 1), 4, 2];
    const expected = (gain - toOn - toOff + Math.sqrt((gain - toOn - toOff) ** 2 + 4 * toOn * gain)) / (2 * u);
    expectWithin(effectiveBandwidth([onOff], u), expected, 1e-9);
    expectWithin(effectiveBandwidth([periodic, { ...onOff, count: 3 }], u), BITS / 0.02 + 3 * expected, 1e-9);
  });

  test('the on/off server', () => {
    const [rate, toOn, toOff] = [2e6, 300, 500];
    const sum = toOn + toOff + rate * u;
    const expected = (sum - Math.sqrt(sum ** 2 - 4 * toOn * rate * u)) / (2 * u);
    expectWithin(effectiveCapacity({ rate, toOn, toOff }, u), expected, 1e-9);
  });
});

test('a lone periodic source has the tail of a fluid queue with an on/off server', () => {
  // For input c the known decay rate is α/c − β/(R − c).
  const [service, on, c] = [1519e-6, BITS / 11e6, BITS / 0.004];
  const exponent = 1 / (service - on) / c - 1 / on / (11e6 - c);
  const cell = network([stations(1, flow('one', { kind: 'cbr', interval: 0.004 }))]);
  const solution = solveEffectiveCapacity(cell, { delayTail: [0.005] });
  expectWithin(valueOf(solution, 'one', 'qosExponent'), exponent, 1e-9);
  expectWithin(
    valueOf(solution, 'total', 'delayTail', 0.005),
    (service / 0.004) * Math.exp(-exponent * c * 0.005),
    1e-9,
  );
});

test('the two curves start at the mean rates and cross at the QoS exponent', () => {
  const cell = network([stations(5, flow('all', markov(bmapFromOnOff(150, 0.1, 0.1))))]);
  const exponent = valueOf(solveEffectiveCapacity(cell), 'all', 'qosExponent');
  const solution = solveEffectiveCapacity(cell, {
    effectiveBandwidth: [0, exponent],
    effectiveCapacity: [0, exponent],
  });
  const at = (metric, u) => valueOf(solution, 'all', metric, u);
  expectWithin(at('effectiveBandwidth', exponent), at('effectiveCapacity', exponent), 1e-9);
  expectWithin(at('effectiveBandwidth', 0), 75 * BITS, 1e-12);
  expectWithin(
    at('effectiveBandwidth', 0) / at('effectiveCapacity', 0),
    valueOf(solution, 'all', 'utilization'),
    1e-12,
  );
});

test('bursts that overload a station decay as in the simulator', () => {
  const cell = network([stations(1, flow('one', markov(bmapFromOnOff(900, 0.05, 0.1))), { buffer: 5000 })]);
  const run = simulated(cell, 3000, { delayTail: [0.05, 0.15] });
  const slope = Math.log(valueOf(run, 'one', 'delayTail', 0.05) / valueOf(run, 'one', 'delayTail', 0.15)) / 0.1;
  expectWithin(valueOf(solveEffectiveCapacity(cell), 'one', 'delayExponent'), slope, 0.1);
});

test('an unstable or saturated queue has no tail, and the others keep theirs', () => {
  const flows = [flow('light', poisson(5)), flow('heavy', poisson(2000)), flow('greedy', SATURATED)];
  const solution = solveEffectiveCapacity(network(flows.map((each) => stations(1, each))), { delayTail: [0.01] });
  expect(valueOf(solution, 'light', 'delayTail', 0.01)).toBeGreaterThan(0);
  for (const subject of ['heavy', 'greedy', 'total']) expect(valueOf(solution, subject, 'delayTail', 0.01)).toBeNull();
  expect(solution.warnings).toEqual([expect.stringContaining('`heavy`')]);
});
