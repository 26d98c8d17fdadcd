import { expect, test } from 'vitest';
import { bmapFromOnOff } from '../../../../src/engine/traffic/bmap.js';
import { simulateNetwork, simulateWithTimeline } from '../../../../src/engine/wifi/simulator/simulate.js';
import { B11, cbr, flow, group, network, poisson, queue, US, valuesOf } from './networks.js';

const SETTINGS = { duration: 20, warmup: 1, seed: 1, run: 0 };
const busyCell = (changes = {}) => network([group(B11, flow('a', poisson(90)), { count: 5, ...changes })]);

test("frames are conserved, and Little's law holds", () => {
  const { a } = valuesOf(busyCell({ count: 10, buffer: 5 }), 500, 1);
  expect(a.overflow).toBeGreaterThan(0.05);
  expect(a.throughput / (a.offered * (1 - a.loss))).toBeCloseTo(1, 3);
  expect(a.queueLength / ((a.throughput / 8000) * a.delay)).toBeCloseTo(1, 1);
});

test('a seed and a run decide the result, and the timeline does not change it', () => {
  const measurements = simulateNetwork(busyCell(), SETTINGS);
  expect(simulateWithTimeline(busyCell(), SETTINGS).measurements).toEqual(measurements);
  expect(simulateNetwork(busyCell(), { ...SETTINGS, run: 1 })).not.toEqual(measurements);
  expect(simulateNetwork(busyCell(), { ...SETTINGS, seed: 2 })).not.toEqual(measurements);
});

test('arrivals stay the same when the backoff changes', () => {
  // The runs differ by the one transmission that ends them; independent arrivals would differ by 1%.
  const [narrow, wide] = [15, 255].map((cwMin) => valuesOf(busyCell({ cwMin }), 20).a.offered);
  expect(narrow / wide).toBeCloseTo(1, 3);
});

test('the tail of the delay passes through its percentiles, and carries its trials', () => {
  const { delayP50, delayP99 } = valuesOf(busyCell(), 20, 1).a;
  const tail = simulateNetwork(busyCell(), SETTINGS, { delayTail: [0, delayP50, delayP99, 100] }).filter(
    ({ subject, metric }) => subject === 'a' && metric === 'delayTail',
  );
  expect(tail.map(({ value }) => value)).toEqual([1, expect.closeTo(0.5, 9), expect.closeTo(0.01, 9), 0]);
  expect(tail[3]).toMatchObject({ at: 100, trials: expect.closeTo(5 * 90 * 20, -3) });
});

test('the timeline draws an exchange with its airtimes', () => {
  const cell = network([group(B11, flow('a'), { cwMin: 0, cwMax: 0 })], { rtsThresholdBits: 0 });
  const { lanes, spans } = simulateWithTimeline(cell, SETTINGS).timeline;
  expect(lanes).toEqual(['a']);
  expect(spans.slice(0, 5).map(({ activity, start, end }) => [activity, start / US, end / US])).toEqual(
    [
      ['rts', 0, 352],
      ['cts', 362, 666],
      ['data', 676, 1622],
      ['ack', 1632, 1835],
      ['rts', 1885, 2237],
    ].map(([activity, ...times]) => [activity, ...times.map((time) => expect.closeTo(time, 3))]),
  );
});

test('a silent cell is idle, and its delays are null with a note', () => {
  const { measurements, timeline } = simulateWithTimeline(network([group(B11, flow('a', poisson(0)))]), SETTINGS);
  expect(measurements).toContainEqual({ subject: 'total', metric: 'airtimeIdle', value: 1 });
  expect(measurements).toContainEqual({ subject: 'a', metric: 'delay', value: null, note: 'No frame was delivered.' });
  expect(timeline.spans).toEqual([]);
});

test('what it cannot play is refused by name', () => {
  const shared = { name: 'ap', count: 1, phy: B11, queues: [queue(B11, [flow('files'), flow('calls', cbr(0.02))])] };
  expect(() => simulateNetwork(network([shared]), SETTINGS)).toThrow('`files` would leave `calls` no room');
  expect(() => simulateNetwork(busyCell({ count: 1e6 }), SETTINGS)).toThrow('up to 100,000 sources');
  expect(() => simulateNetwork(busyCell({ count: 1000, buffer: 1e5 }), SETTINGS)).toThrow('add up to 100,000,000');
  const mute = { ...poisson(1), D: bmapFromOnOff(1e-9, 1e-3, 1e-3) };
  expect(() => simulateNetwork(network([group(B11, flow('a', mute))]), SETTINGS)).toThrow('`a` change phase');
});
