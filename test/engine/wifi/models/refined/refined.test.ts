import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { video } from '../../../../../bench/accuracy/networks.js';
import { sum } from '../../../../../src/engine/numerics/matrices.js';
import { bmapFromOnOff, bmapFromPoisson, withBatches } from '../../../../../src/engine/traffic/bmap.js';
import { refinedObjection } from '../../../../../src/engine/wifi/models/refined/limits.js';
import { solveRefined } from '../../../../../src/engine/wifi/models/refined/refined.js';
import { simulateNetwork } from '../../../../../src/engine/wifi/simulator/simulate.js';
import { networkOfCase, NS3_CASES } from '../../../../support/ns3-cases.js';
import { anyNetwork } from '../random-networks.js';
import { dot11g } from '../../../../../src/engine/wifi/phy/standards.js';
import { A54, expectWithin, flow, markov, network, poisson, SATURATED, stations, valueOf } from '../support.js';

/** DIFS, 1,000 B, SIFS and the ACK in 802.11b at 11 Mb/s; and the mean backoff of 15.5 slots. */
const EXCHANGE = (50 + 946 + 10 + 203) * 1e-6;
const BACKOFF = 310e-6;

const alone = (source, buffer = 50) => network([stations(1, flow('a', source), { buffer })]);
const simulated = (cell, duration, curves = {}) => ({
  measurements: simulateNetwork(cell, { duration, warmup: duration / 20, seed: 1, run: 0 }, curves),
});

describe('closed forms', () => {
  it('sends a saturated lone station one frame for each backoff', () => {
    expectWithin(valueOf(solveRefined(alone(SATURATED)), 'a', 'throughput'), 8000 / (EXCHANGE + BACKOFF), 1e-9);
  });

  it('sends a rare frame DIFS after it arrives', () => {
    const solution = solveRefined(network([stations(5, flow('a', poisson(1e-3)))]));
    for (const metric of ['delay', 'delayP50', 'delayP99'])
      expectWithin(valueOf(solution, 'a', metric), EXCHANGE, 1e-3);
  });

  it('gives a rare batch a backoff between its frames, and loses those that do not fit', () => {
    const solution = solveRefined(alone(markov(withBatches(bmapFromPoisson(1e-3), () => [0, 0, 0, 0, 1])), 3));
    expectWithin(valueOf(solution, 'a', 'delay'), EXCHANGE + (EXCHANGE + BACKOFF), 1e-3);
    expectWithin(valueOf(solution, 'a', 'overflow'), 2 / 5, 1e-3);
  });

  it.each([2, 5, 12])('gives rare batches of exactly %d frames their mean place in the batch', (size) => {
    const sizes = Array.from({ length: size }, (_, i) => (i === size - 1 ? 1 : 0));
    const solution = solveRefined(alone(markov(withBatches(bmapFromPoisson(0.01), () => sizes))));
    expectWithin(valueOf(solution, 'a', 'delay'), EXCHANGE + ((size - 1) / 2) * (EXCHANGE + BACKOFF), 1e-3);
  });

  it('carries in overload what saturated stations do', () => {
    const throughputOf = (source) =>
      valueOf(solveRefined(network([stations(10, flow('a', source))])), 'a', 'throughput');
    expectWithin(throughputOf(poisson(300)), throughputOf(SATURATED), 2e-3);
  });
});

describe('against ns-3', () => {
  it.each(NS3_CASES)('$id', (reference) => {
    const solution = solveRefined(networkOfCase(reference));
    for (const { name, ns3 } of reference.groups) {
      const expectNear = (metric, relative, absolute = 0) => {
        if (!ns3[metric]) return;
        const { mean, ci95 } = ns3[metric];
        expect(Math.abs(valueOf(solution, name, metric) - mean), `${name}.${metric}`).toBeLessThanOrEqual(
          ci95 + relative * mean + absolute,
        );
      };
      expectNear('throughput', 0.03);
      expectNear('delay', 0.3);
      expectNear('delayP95', 0.3);
      expectNear('overflow', 0, 0.02);
      expectNear('collision', 0, 0.03);
    }
  });
});

describe('against the simulator', () => {
  it('follows a lone bursty station', () => {
    const cell = alone(markov(bmapFromOnOff(900, 0.05, 0.1)), 20);
    const [model, truth] = [solveRefined(cell), simulated(cell, 1000)];
    for (const metric of ['delay', 'accessDelay', 'overflow']) {
      expectWithin(valueOf(model, 'a', metric), valueOf(truth, 'a', metric), 0.05);
    }
  });

  it('gives every metric that the simulator does, and a like value', () => {
    const cell = network([stations(8, flow('a', poisson(60)), { buffer: 4 })]);
    const curves = { delayTail: [2e-3, 5e-3] };
    const model = solveRefined(cell, curves);
    for (const { subject, metric, at, value } of simulated(cell, 600, curves).measurements) {
      const found = valueOf(model, subject, metric, at);
      expect(Math.abs(found - value!), metric).toBeLessThanOrEqual(
        0.25 * value! + (/loss|overflow|Drop/.test(metric) ? 1e-3 : 0),
      );
    }
  });

  it('shares the medium with saturated stations', () => {
    const cell = network([stations(3, flow('greedy', SATURATED)), stations(4, flow('a', poisson(40), 200))]);
    const [model, truth] = [solveRefined(cell), simulated(cell, 400)];
    expectWithin(valueOf(model, 'greedy', 'throughput'), valueOf(truth, 'greedy', 'throughput'), 0.03);
    expectWithin(valueOf(model, 'a', 'delay'), valueOf(truth, 'a', 'delay'), 0.15);
    expect(valueOf(model, 'greedy', 'delayP95')).toBeNull();
  });
});

describe('a light flow', () => {
  const expectDelayWithin = (groups, duration, tolerance) => {
    const cell = network(groups);
    expectWithin(
      valueOf(solveRefined(cell), 'a', 'delay'),
      valueOf(simulated(cell, duration), 'a', 'delay'),
      tolerance,
    );
  };

  it('waits for the rest of an exchange of one saturated station', () => {
    expectDelayWithin([stations(10, flow('a', poisson(5))), stations(1, flow('greedy', SATURATED))], 300, 0.05);
  });

  it('meets bursts only for the share of the time that they take', () => {
    const bursts = markov(withBatches(bmapFromPoisson(2), () => [0, 0, 0, 0, 1]));
    expectDelayWithin([stations(3, flow('a', poisson(10), 100)), stations(15, flow('bursts', bursts))], 1000, 0.1);
  });
});

describe('after a collision', () => {
  it.each([
    ['a short frame resumes first', A54, 'difs', 0.04],
    ['colliders run ahead of a long EIFS', dot11g({ dataRate: 24e6 }), 'eifs', 0.08],
  ] as const)('%s', (_, phy, collisionWait, tolerance) => {
    const groups = [
      stations(6, flow('short', SATURATED, 100), {}, phy),
      stations(6, flow('long', SATURATED, 1500), {}, phy),
    ];
    const cell = network(groups, { collisionWait });
    const [model, truth] = [solveRefined(cell), simulated(cell, 120)];
    for (const name of ['short', 'long'])
      expectWithin(valueOf(model, name, 'throughput'), valueOf(truth, name, 'throughput'), tolerance);
  });
});

describe('notes', () => {
  const noteOf = (cell, metric) =>
    solveRefined(cell).measurements.find((row) => row.subject === 'a' && row.metric === metric)!.note;
  const loaded = (rate) => network([stations(5, flow('a', poisson(rate)), { buffer: 100 })]);

  it('mark the delay at the edge of the capacity, but not the throughput', () => {
    expect(noteOf(loaded(138), 'delay')).toMatch(/near its capacity/);
    expect(noteOf(loaded(138), 'throughput')).toBeUndefined();
    expect(solveRefined(loaded(138)).warnings.join()).toMatch(/near its capacity/);
  });

  it('stay away at moderate load and in deep overload', () => {
    expect([80, 250].map((rate) => noteOf(loaded(rate), 'delay'))).toEqual([undefined, undefined]);
  });

  it('spare like stations whose bursts fill long queues', () => {
    const cell = network([stations(10, flow('a', video(3, 87.5), 500))]);
    expect(solveRefined(cell).warnings).toEqual([]);
  });

  it('mark a light flow behind a higher priority, and not beside its own', () => {
    const heavy = stations(8, flow('heavy', poisson(100), 1400), {}, A54);
    const beside = (more) => network([heavy, stations(1, flow('a', poisson(10), 200), more, A54)]);
    expect(noteOf(beside({ aifs: A54.difs + 4 * A54.slot }), 'delay')).toMatch(/higher priority/);
    expect(noteOf(beside({}), 'delay')).toBeUndefined();
  });

  it('mark bursts beside the long queues of noisy stations', () => {
    const far = stations(3, flow('far', poisson(200), 1500), { buffer: 30 }, A54);
    const near = stations(5, flow('a', markov(bmapFromOnOff(600, 0.05, 0.1)), 1500), { buffer: 30 }, A54);
    const cell = network([{ ...far, errors: { per: 'frame', probability: 0.4 } }, near]);
    expect(noteOf(cell, 'delay')).toMatch(/far higher/);
  });

  it('mark a window too small for its rivals', () => {
    expect(noteOf(network([stations(16, flow('a', SATURATED), { cwMin: 3, cwMax: 7 })]), 'throughput')).toMatch(
      /too small/,
    );
  });
});

describe('metrics on request', () => {
  it('follow the simulator', () => {
    const cell = network([
      stations(4, flow('a', poisson(120)), { buffer: 5 }),
      stations(2, flow('b', poisson(40), 200)),
    ]);
    const curves = { delayStd: [], fairness: [], delayPercentile: [0.9], delayCdf: [5e-3], deadlineMiss: [5e-3] };
    const [model, truth] = [solveRefined(cell, curves), simulated(cell, 200, curves)];
    for (const [metric, [at]] of Object.entries(curves)) {
      expectWithin(valueOf(model, 'total', metric, at), valueOf(truth, 'total', metric, at), 0.25);
    }
  });
});

describe('properties', () => {
  it('hardly minds when a group is written as two', () => {
    const talkers = (name, count) => stations(count, flow(name, markov(bmapFromOnOff(150, 0.05, 0.1))));
    const whole = solveRefined(network([talkers('a', 10)]));
    const halves = solveRefined(network([talkers('a', 4), talkers('b', 6)]));
    for (const name of ['a', 'b']) expectWithin(valueOf(halves, name, 'delay'), valueOf(whole, 'a', 'delay'), 0.1);
  });

  it('copes with a medium on which every attempt collides', () => {
    const crowd = stations(300, flow('a', poisson(1e4)), { buffer: 5, cwMin: 3, cwMax: 7, category: 'voice' });
    const solution = solveRefined(network([crowd], { maxAttempts: Infinity }));
    expect(valueOf(solution, 'total', 'throughput')).toBeLessThan(1);
  });

  it('has no delay for a flow that offers nothing', () => {
    const solution = solveRefined(network([stations(2, flow('a', poisson(0))), stations(2, flow('b', poisson(50)))]));
    expect([valueOf(solution, 'a', 'throughput'), valueOf(solution, 'a', 'delay')]).toEqual([0, null]);
    expectWithin(valueOf(solution, 'total', 'delayP95'), valueOf(solution, 'b', 'delayP95'), 1e-3);
  });

  it('gives finite, ordered values for any network that it accepts', () => {
    const accepted = anyNetwork.filter((cell) => refinedObjection(cell) === undefined);
    const check = (cell) => {
      const solution = solveRefined(cell, { delayTail: [1e-3, 0.1] });
      for (const { metric, value, note } of solution.measurements) {
        expect(value === null ? note !== undefined : value >= 0 && value < Infinity, metric).toBe(true);
      }
      const shares = solution.measurements.filter(({ metric }) => metric.startsWith('airtime'));
      expect(sum(shares.map(({ value }) => value!))).toBeCloseTo(1, 6);
      if (valueOf(solution, 'total', 'delayP50') === null) return;
      expect(valueOf(solution, 'total', 'delayP50')).toBeLessThanOrEqual(
        1.001 * valueOf(solution, 'total', 'delayP99'),
      );
      expect(valueOf(solution, 'total', 'delayTail', 0.1)).toBeLessThanOrEqual(
        valueOf(solution, 'total', 'delayTail', 1e-3),
      );
    };
    fc.assert(fc.property(accepted, check), { numRuns: 12 });
  });
});

describe('refusals', () => {
  it.each([
    [alone({ kind: 'cbr', interval: 0.02 }), 'has a constant bit rate'],
    [alone(poisson(1), 20_000), 'buffers of up to 10000 frames'],
    [network([stations(2000, flow('a', poisson(1)))]), 'up to 1000 stations'],
    [network([stations(2, flow('a', poisson(1)), { cwMin: 1 })]), 'a cwMin of 3 or more'],
  ])('objects, case %#', (cell, clause) => {
    expect(refinedObjection(cell)).toContain(clause);
  });
});
