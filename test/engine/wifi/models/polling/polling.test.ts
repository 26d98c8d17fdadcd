import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { edcaQueue, flow, network, onOff, poisson, SATURATED, video } from '../../../../../bench/accuracy/networks.js';
import { runsOf } from '../../../../../bench/accuracy/truth.js';
import { pollingObjection } from '../../../../../src/engine/wifi/models/polling/limits.js';
import { solvePolling } from '../../../../../src/engine/wifi/models/polling/polling.js';
import { AGGREGATION_LIMITS, transmissionOf } from '../../../../../src/engine/wifi/phy/aggregation.js';
import { mcsPhy } from '../../../../../src/engine/wifi/phy/standards.js';
import { rowOf, runText } from '../../../../support/scenario.js';

const phy = mcsPhy({ standard: 'ac', mcs: 7, width: 40e6, streams: 1, guardInterval: 0.8e-6, preamble: 'ns3' });
const ampdu = (maxMpdus) => ({ ...AGGREGATION_LIMITS.ac, maxMpdus, maxAmsduBits: 0 });

function group(
  name,
  count,
  source,
  { category = 'bestEffort', buffer = 500, frames = 64, down = false, bytes = 1500 } = {},
) {
  const queue = edcaQueue(phy, category, buffer, flow(name, source, bytes, down ? count : 1));
  return { name, count: down ? 1 : count, phy, accessPoint: down, aggregation: ampdu(frames), queues: [queue] };
}

function solved(groups, curves) {
  const { measurements, warnings } = solvePolling(network(groups), curves);
  const row = (subject, metric) => measurements.find((each) => each.subject === subject && each.metric === metric);
  return { measurements, warnings, row, value: (subject, metric) => row(subject, metric).value };
}

const relativeError = (value, truth) => Math.abs(value / truth - 1);

describe('against closed forms', () => {
  const exchange = (frames) => {
    const { data, ack } = transmissionOf({ phy, aggregation: ampdu(64) }, 12_000, frames);
    return data + phy.sifs + ack;
  };
  const contention = phy.sifs + 3 * phy.slot + 7.5 * phy.slot;

  it('gives a lone saturated station full aggregates, one after each backoff', () => {
    const { value } = solved([group('all', 1, SATURATED, { frames: 32 })]);
    expect(relativeError(value('all', 'throughput'), (32 * 12_000) / (exchange(32) + contention))).toBeLessThan(1e-6);
    expect(value('all', 'aggregateSize')).toBeCloseTo(32, 6);
  });

  it('sends a rare frame at the next slot boundary', () => {
    const { value } = solved([group('all', 1, poisson(0.1))]);
    expect(relativeError(value('all', 'delay'), exchange(1) + phy.slot / 2)).toBeLessThan(1e-3);
  });

  it('gives a busy access point the delay of a cyclic polling system with gated service', () => {
    // Takagi's mean wait for N symmetric queues, with an exchange's overhead and backoff as the switchover time. A frame
    // leaves with the last of its aggregate.
    const [queues, rate] = [4, 2400];
    const frame = (exchange(34) - exchange(2)) / 32;
    const overhead = exchange(2) - 2 * frame;
    const [switchover, load] = [overhead + contention, queues * rate * frame];
    const variance = ((16 ** 2 - 1) / 12) * phy.slot ** 2;
    const wait = variance / (2 * switchover) + (load * frame + switchover * (queues + load)) / (2 * (1 - load));
    const untilGate = wait / (1 + load / queues);
    const delay = untilGate + overhead + frame * (1 + 2 * rate * untilGate);
    const { value } = solved([group('down', queues, poisson(rate), { down: true })]);
    expect(relativeError(value('down', 'delay'), delay)).toBeLessThan(0.05);
  });

  it('loses the part of a rare burst that the buffer cannot hold', () => {
    const burst = { kind: 'cbr', interval: 1, batch: [...Array(79).fill(0), 1] };
    expect(solved([group('all', 1, burst, { buffer: 50 })]).value('all', 'loss')).toBeCloseTo(30 / 80, 4);
  });
});

describe('against the simulator', () => {
  const calls = { ...group('calls', 2, poisson(50), { category: 'voice', bytes: 200 }), aggregation: undefined };
  const small = flow('small', poisson(200), 200, 3);
  const mixed = group('down', 3, poisson(2000), { down: true });
  mixed.queues[0].flows.push(small);

  it.each([
    ['frames that join a TXOP', [group('up', 2, poisson(3000), { category: 'video' })]],
    [
      'a light flow beside a TXOP for several receivers',
      [group('down', 5, poisson(1200), { category: 'video', down: true }), calls],
    ],
    ['unequal flows of one access point', [mixed]],
    ['rare bursts that each fill the medium', [group('up', 6, onOff(0.02, 0.12, 1500), { buffer: 128 })]],
    ['backoffs that outlast the buffer', [group('up', 12, poisson(650), { buffer: 200, frames: 16 })]],
    ['noise', [{ ...group('up', 3, poisson(1500)), errors: { per: 'frame', probability: 0.1 } }]],
    ['an overloaded shared buffer', [group('down', 4, poisson(4000), { down: true, buffer: 200 })]],
  ])('carries %s', (_, groups) => {
    const truth = runsOf(network(groups), 40_000);
    const { value } = solved(groups);
    for (const { name } of groups.flatMap(({ queues }) => queues[0].flows)) {
      expect(relativeError(value(name, 'delay'), truth[name].delay.mean), `delay of ${name}`).toBeLessThan(0.15);
      expect(Math.abs(value(name, 'loss') - truth[name].loss.mean), `loss of ${name}`).toBeLessThan(0.02);
    }
  });
});

describe('in any cell', () => {
  const sources = [
    poisson,
    (rate) => onOff(0.05, 0.1, rate),
    (rate) => video(8, rate),
    (rate) => ({ kind: 'cbr', interval: 1 / rate }),
    () => SATURATED,
    () => poisson(0),
  ];
  const groups = fc.array(
    fc.record({
      count: fc.constantFrom(1, 2, 5, 40),
      source: fc.constantFrom(...sources),
      rate: fc.constantFrom(0.01, 50, 3000, 50_000),
      category: fc.constantFrom('voice', 'video', 'bestEffort', 'background'),
      buffer: fc.constantFrom(1, 7, 50, 300),
      frames: fc.constantFrom(1, 4, 64),
      down: fc.boolean(),
      noise: fc.constantFrom(0, 0, 0.3),
    }),
    { minLength: 1, maxLength: 2 },
  );

  it('gives finite values that are consistent with each other', () => {
    fc.assert(
      fc.property(groups, (drawn) => {
        const cell = drawn.map(({ count, source, rate, noise, ...settings }, i) => ({
          ...group(`group${i}`, count, source(rate / count), settings),
          errors: { per: 'frame', probability: noise },
        }));
        expect(pollingObjection(network(cell))).toBeUndefined();
        const { measurements, value } = solved(cell);
        const wrong = measurements.filter((row) =>
          row.value === null ? !row.note : !(row.value >= 0 && row.value < Infinity),
        );
        expect(wrong).toEqual([]);
        for (const { name } of cell) {
          expect(value(name, 'loss')).toBeLessThanOrEqual(1);
          if (value(name, 'delay') === null) continue;
          expect(value(name, 'throughput')).toBeLessThanOrEqual(value(name, 'offered') * (1 + 1e-9));
          expect(value(name, 'delayP99')).toBeGreaterThanOrEqual(value(name, 'delayP50'));
        }
        const airtime = measurements.filter(({ metric }) => metric.startsWith('airtime'));
        expect(airtime.reduce((all, row) => all + row.value, 0)).toBeCloseTo(1, 6);
      }),
      { numRuns: 30 },
    );
  }, 120_000);

  it('does not depend on splitting a group in two', () => {
    const whole = solved([group('a', 6, poisson(1000))]);
    const split = solved([group('a', 2, poisson(1000)), group('b', 4, poisson(1000))]);
    expect(split.value('b', 'delay')).toBe(whole.value('a', 'delay'));
  });
});

describe('its notes', () => {
  it('stand on the rows of a cell that collisions may congest, and not on those of a quiet one', () => {
    const crowded = solved([group('up', 9, poisson(550), { category: 'video', buffer: 2000 })]);
    expect(crowded.row('up', 'delay').note).toMatch(/collisions take much of the time/);
    expect(crowded.warnings).toHaveLength(1);
    const quiet = solved([group('up', 9, poisson(100), { category: 'video' })]);
    expect(quiet.row('up', 'delay').note).toBeUndefined();
    expect(quiet.warnings).toEqual([]);
  });

  it('stand on a light flow behind a higher priority that sends one frame at a time', () => {
    const single = (each) => ({ ...each, aggregation: undefined });
    const behind = (category) =>
      solved([group('up', 4, poisson(400)), group('light', 1, poisson(20), { category })].map(single));
    expect(behind('background').row('light', 'delay').note).toMatch(/`light` gives way to a higher priority/);
    expect(behind('voice').row('light', 'delay').note).toBeUndefined();
  });

  it('call an overloaded infinite queue unstable, and solve a stable one as a long one', () => {
    const at = (rate, buffer) => solved([group('down', 2, poisson(rate), { down: true, buffer })]);
    expect(at(9000, Infinity).row('down', 'delay')).toMatchObject({
      value: null,
      note: expect.stringMatching(/unstable/),
    });
    expect(
      relativeError(at(3000, Infinity).value('down', 'delay'), at(3000, 5000).value('down', 'delay')),
    ).toBeLessThan(1e-3);
  });
});

describe('as the default', () => {
  it('does not take the short congested spells of video for lasting, which made a light flow wait ten times too long', async () => {
    const [study] = await runText(`
      traffic pictures = poisson { rate = 30 /s, batch = geometric { ratio = 0.92, max = 24 } }
      network cell {
        phy = dot11a { dataRate = 54 Mbps }
        stations light { count = 6, category = bestEffort, traffic = poisson { rate = 17 /s }, payload = 200 B }
        stations cameras { count = 8, category = video, traffic = pictures, payload = 1400 B, buffer = 100 }
      }
      study waiting of cell { simulate { duration = 100 s } }`);
    const [model, simulation] = ['refined', 'simulation'].map(
      (method) => rowOf(study, { method, subject: 'light', metric: 'delay' }).value,
    );
    expect(relativeError(model, simulation)).toBeLessThan(0.15);
  });

  it('gives a call beside a saturated TXOP holder the delay of the simulation', async () => {
    const [study] = await runText(`
      network desk {
        phy = dot11ac { mcs = 8 }
        stations busy { traffic = saturated, payload = 1400 B, category = voice }
        stations call { traffic = poisson { rate = 50 /s }, payload = 200 B, category = voice }
      }
      study calling of desk { simulate { duration = 30 s, runs = 3 } }`);
    const [model, simulation] = ['refined', 'simulation'].map(
      (method) => rowOf(study, { method, subject: 'call', metric: 'delay' }).value,
    );
    expect(relativeError(model, simulation)).toBeLessThan(0.15);
  });
});
