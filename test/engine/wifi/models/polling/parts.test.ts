import { describe, expect, it } from 'vitest';
import { edcaQueue, flow, network, onOff, poisson, SATURATED } from '../../../../../bench/accuracy/networks.js';
import { runsOf } from '../../../../../bench/accuracy/truth.js';
import { Random } from '../../../../../src/engine/numerics/random.js';
import { classesOf } from '../../../../../src/engine/wifi/models/polling/classes.js';
import { solvePolling } from '../../../../../src/engine/wifi/models/polling/polling.js';
import { deliveredSlotsShare } from '../../../../../src/engine/wifi/models/polling/retries.js';
import { meanOf } from '../../../../../src/engine/wifi/models/polling/shapes.js';
import { spreadOf } from '../../../../../src/engine/wifi/models/polling/spreads.js';
import { valueOf } from '../../../../../src/engine/wifi/models/unlimited/unstable-rows.js';
import { AGGREGATION_LIMITS } from '../../../../../src/engine/wifi/phy/aggregation.js';
import { mcsPhy } from '../../../../../src/engine/wifi/phy/standards.js';

const phy = mcsPhy({ standard: 'ac', mcs: 7, width: 40e6, streams: 1, guardInterval: 0.8e-6, preamble: 'ns3' });
const aggregation = { ...AGGREGATION_LIMITS.ac, maxMpdus: 16, maxAmsduBits: 0 };
const stations = (name, count, category, source, bytes = 1500) => ({
  name,
  count,
  phy,
  aggregation,
  queues: [edcaQueue(phy, category, 200, flow(name, source, bytes))],
});

describe('rounds', () => {
  it.each([
    ['video', 3],
    ['video', 8],
    ['bestEffort', 5],
  ])('give the collisions of saturated %s stations (%i) and of the calls beside them', (category, count) => {
    const cell = network([
      stations('heavy', count, category, SATURATED),
      stations('calls', 4, 'voice', poisson(50), 200),
    ]);
    const [truth, { measurements }] = [runsOf(cell, 15_000), solvePolling(cell)];
    for (const name of ['heavy', 'calls']) {
      expect(Math.abs(valueOf(measurements, name, 'collision') - truth[name].collision.mean), name).toBeLessThan(0.025);
    }
    expect(Math.abs(valueOf(measurements, 'heavy', 'throughput') / truth.heavy.throughput.mean - 1)).toBeLessThan(0.03);
  });
});

describe('a tagged queue', () => {
  /** Plays one station, slot by slot. A busy period brings it a Poisson number of frames. */
  function played(failure, growth) {
    const random = new Random(7, 0);
    let [content, periods, area, served, accesses] = [0, 0, 0, 0, 0];
    const period = () => {
      for (let left = -Math.log(random.uniform()); left < growth; left -= Math.log(random.uniform()))
        content = Math.min(200, content + 1);
      periods += content > 0 ? 1 : 0;
      area += content;
    };
    for (; accesses < 40_000; accesses++) {
      do period();
      while (content === 0);
      for (let stage = 0; ; stage++) {
        for (let slots = random.below(16 << stage); slots > 0; slots--) if (random.uniform() < failure) period();
        if (stage === 6 || random.uniform() > failure) break;
        period();
      }
      served += Math.min(16, content);
      content -= Math.min(16, content);
    }
    return { content: area / periods, served: served / accesses };
  }

  it.each([
    [0.1, 2],
    [0.3, 1],
    [0.4, 0.9],
  ])('sends what a played one does, at a failure probability of %f', (failure, growth) => {
    const [queueClass] = classesOf(network([stations('up', 8, 'bestEffort', poisson(1000))]));
    const truth = played(failure, growth);
    const served = meanOf(spreadOf(queueClass, failure, truth.content).served, ({ value }) => Math.min(16, value));
    expect(Math.abs(served / truth.served - 1)).toBeLessThan(0.08);
  });
});

it('leaves dropped frames out of the delay', () => {
  // Two attempts that each fail half of the time: 4.5 slots, or 4.5 + 8.5.
  const [ofDelivered, ofAll] = [(0.5 * 4.5 + 0.25 * 13) / 0.75, 0.5 * 4.5 + 0.5 * 13];
  expect(deliveredSlotsShare({ cwMin: 7, cwMax: 15, maxAttempts: 2 }, 0.25)).toBeCloseTo(ofDelivered / ofAll, 12);
});

it('notes a queue that only the bursts of another overload, and does not call it unstable', () => {
  const steady = stations('steady', 1, 'bestEffort', poisson(2000));
  steady.queues[0].buffer = Infinity;
  const { measurements } = solvePolling(network([stations('bursts', 2, 'video', onOff(0.02, 0.2, 3000)), steady]));
  expect(measurements.find(({ subject, metric }) => subject === 'steady' && metric === 'delay')).toMatchObject({
    value: expect.any(Number),
    note: expect.stringMatching(/bursts of `bursts` fill the medium/),
  });
});
