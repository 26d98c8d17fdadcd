// Each expected value is worked out here from the standard's timings, in µs, for a cell simple enough to allow it.
import { describe, expect, test } from 'vitest';
import { sum } from '../../../../src/engine/numerics/matrices.js';
import { dot11b } from '../../../../src/engine/wifi/phy/standards.js';
import { A54, B11, bursts, cbr, flow, group, N65, network, poisson, queue, US, valuesOf } from './networks.js';

function expectNear(value, expected, tolerance = 1e-3) {
  expect(Math.abs(value / expected - 1), `${value} against ${expected}`).toBeLessThan(tolerance);
}

const alone = (phy, source, changes, networkChanges, duration = 200) =>
  valuesOf(network([group(phy, flow('a', source), changes)], networkChanges), duration).a;

const NO_BACKOFF = { cwMin: 0, cwMax: 0 };

describe('one DCF station', () => {
  test('with a fixed window, it sends a frame each DIFS + CW/2 slots + exchange', () => {
    const { a, total } = valuesOf(network([group(B11, flow('a'), { cwMin: 63, cwMax: 63 })]), 1000);
    const cycle = 50 + 31.5 * 20 + 946 + 10 + 203;
    expectNear(a.throughput, 8000 / (cycle * US));
    expectNear(a.accessDelay, cycle * US);
    expectNear(a.attempt, 2 / 65, 3e-3);
    expectNear(total.airtimePayload, 8000 / 11 / cycle);
    expectNear(total.airtimeBackoff, 630 / cycle, 3e-3);
    expect([a.delay, a.collision, a.loss, total.airtimeIdle]).toEqual([null, 0, 0, 0]);
  });

  test('a frame that finds it idle waits DIFS and no backoff, and the radio pays for each state', () => {
    const a = alone(B11, cbr(0.01));
    for (const metric of ['delay', 'accessDelay', 'delayP50', 'delayP99']) expectNear(a[metric], 1209 * US, 1e-8);
    expectNear(a.queueLength, 0.1209);
    expectNear(a.energyTransmit, 2 * 946 * US);
    expectNear(a.energyReceive, 1.5 * 203 * US);
    expectNear(a.energyIdle, (10_000 - 946 - 203) * US);
    expectNear(a.energySuccess, (2 * 946 + 10 + 1.5 * 203) * US);
    expectNear(a.energyBackoff, 50 * US);
    expectNear(a.energyEmpty, (10_000 - 1209) * US);
  });

  test('with no backoff it is an M/D/1 queue: Pollaczek and Khinchine', () => {
    const a = alone(B11, poisson(0.6 / (1209 * US)), { ...NO_BACKOFF, buffer: 1000 }, {}, 2000);
    expectNear(a.queueDelay, (0.6 / (2 * 0.4)) * 1209 * US, 0.015);
    expectNear(a.queueLength, 0.6 + 0.36 / (2 * 0.4), 0.01);
  });

  test('with a buffer of one it is a loss system: Erlang', () => {
    expectNear(alone(B11, poisson(1 / (1209 * US)), { ...NO_BACKOFF, buffer: 1 }).overflow, 1 / 2, 0.01);
  });

  test('a batch that does not fit is accepted in part', () => {
    expectNear(alone(B11, bursts(5, 0.1), { buffer: 3 }).overflow, 2 / 5);
  });

  test('propagation follows each frame', () => {
    expectNear(alone({ ...B11, propagation: 3 * US }, cbr(0.01)).delay, 1215 * US, 1e-8);
  });

  test('mixed sizes: only the frames above the threshold get RTS and CTS', () => {
    const payloads = [
      { bits: 8000, probability: 0.25 },
      { bits: 152, probability: 0.75 },
    ];
    const cell = network([group(B11, { ...flow('a'), payloads }, NO_BACKOFF)], { rtsThresholdBits: 4000 });
    const cycle = 50 + 0.25 * (352 + 10 + 304 + 10 + 946) + 0.75 * 232 + 10 + 203;
    expectNear(valuesOf(cell, 1000).a.throughput, (0.25 * 8000 + 0.75 * 152) / (cycle * US), 3e-3);
  });
});

describe('channel errors', () => {
  test.each([
    [{ per: 'frame', probability: 0.4 }, 0.4],
    [{ per: 'bit', probability: 1e-4 }, 1 - (1 - 1e-4) ** (8 * 1036)],
  ])('%o: each retry doubles the window, and the third failure drops the frame', (errors, p) => {
    const a = alone(B11, undefined, { errors }, { maxAttempts: 3 }, 2000);
    const attempt = (cw) => 50 + (cw / 2) * 20 + 946 + p * 222 + (1 - p) * (10 + 203);
    const service = attempt(31) + p * attempt(63) + p ** 2 * attempt(127);
    expectNear(a.retryDrop, p ** 3, 0.015);
    expectNear(a.throughput, (8000 * (1 - p ** 3)) / (service * US), 4e-3);
    expect([a.loss, a.collision]).toEqual([a.retryDrop, 0]);
  });
});

describe('several stations', () => {
  test('two with no backoff collide for ever, and wait out each timeout', () => {
    const { a, total } = valuesOf(network([group(B11, flow('a'), { count: 2, ...NO_BACKOFF })]), 10);
    expect([a.collision, a.retryDrop, a.throughput, a.accessDelay, a.energy]).toEqual([1, 1, 0, null, null]);
    expectNear(total.airtimeCollisions, (946 + 50) / (946 + 222 + 50));
  });

  test('a listener overhears each data frame and each ACK', () => {
    const { b } = valuesOf(network([group(B11, flow('a', cbr(0.01))), group(B11, flow('b', cbr(1)))]), 1000);
    expectNear(b.energyOverhear, 1.25 * 100 * (946 + 203) * US, 2e-3);
  });

  test('an arrival during an exchange overhears the rest of it while it waits', () => {
    const groups = [
      group(B11, flow('a'), { cwMin: 3, cwMax: 3 }),
      group(B11, flow('b', poisson(10)), { ...NO_BACKOFF, aifs: 30 * US }),
    ];
    const { b } = valuesOf(
      network(groups, { rtsThresholdBits: 0, power: { transmit: 0, receive: 0, overhear: 1, idle: 0 } }),
      2000,
    );
    // It arrives at a uniform instant of a cycle, and sends when the exchange ends: ∫ t dt over each frame, by the cycle.
    const frames = [
      [0, 352],
      [362, 666],
      [676, 1622],
      [1632, 1835],
    ];
    const heard = sum(frames.map(([from, to]) => (to ** 2 - from ** 2) / 2)) / (1835 + 50 + 30);
    expectNear(b.energyBackoff, heard * US, 0.03);
  });

  test('a slow station drags the fast ones down to its own throughput: the rate anomaly of Heusse et al.', () => {
    const groups = [group(B11, flow('fast'), { count: 2 }), group(dot11b({ dataRate: 1e6 }), flow('slow'))];
    // Wide fixed windows make collisions rare: in a round, each sends one frame while 511.5 slots pass.
    for (const { queues } of groups) Object.assign(queues[0], { cwMin: 1023, cwMax: 1023 });
    const { fast, slow } = valuesOf(network(groups), 5000);
    const round = 511.5 * 20 + 2 * (50 + 946 + 10 + 203) + (50 + 8480 + 10 + 304);
    expectNear(fast.throughput, 8000 / (round * US), 0.01);
    expectNear(slow.throughput, 8000 / (round * US), 0.01);
  });

  test('an access point wins the medium as often as one station, and its flows share that', () => {
    const downlink = group(B11, flow('down', poisson(100), 1000, 5), { accessPoint: true });
    const { up, down } = valuesOf(network([group(B11, flow('up'), { count: 5 }), downlink]), 2000);
    expectNear(down.offered, 5 * 100 * 8000, 0.005);
    expectNear(down.throughput, up.throughput, 0.02);
  });
});

describe('EDCA', () => {
  const edca = (changes) => ({ category: 'bestEffort', ...changes });

  test("with DCF's parameters, one saturated station is exactly a DCF station", () => {
    expect(alone(A54, undefined, edca())).toEqual(alone(A54));
  });

  test.each([5, 20])("with DCF's parameters, %i saturated stations gain at most a slot an exchange", (count) => {
    // All that is left of EDCA is that a frozen counter also falls at the end of AIFS.
    for (const [phy, slotOverExchange] of [
      [A54, 9 / (34 + 220)],
      [B11, 20 / (50 + 1159)],
    ]) {
      const [dcf, withEdca] = [{ count }, edca({ count })].map((changes) => alone(phy, undefined, changes).throughput);
      expect(withEdca / dcf).toBeGreaterThan(1);
      expect(withEdca / dcf).toBeLessThan(1 + slotOverExchange);
    }
  });

  test('a frame that finds it idle waits for the next slot boundary', () => {
    expectNear(alone(A54, poisson(1), edca(), {}, 5000).delay, (4.5 + 176 + 16 + 28) * US);
  });

  test('a longer AIFS starves behind a window that ends before it', () => {
    const groups = [
      group(A54, flow('a'), edca({ cwMin: 3, cwMax: 3 })),
      group(A54, flow('b'), edca({ aifs: (34 + 4 * 9) * US })),
    ];
    const { a, b } = valuesOf(network(groups), 50);
    expectNear(a.throughput, 8000 / ((34 + 1.5 * 9 + 220) * US));
    expect(b.throughput).toBe(0);
  });

  test('in an internal collision the higher category sends, and the lower fails off the air', () => {
    const queues = ['voice', 'video'].map((category) => queue(A54, [flow(category)], { category, ...NO_BACKOFF }));
    const { voice, video } = valuesOf(network([{ name: 'a', count: 1, phy: A54, queues }]), 10);
    expectNear(voice.throughput, 8000 / ((34 + 220) * US));
    expect([voice.collision, video.throughput, video.retryDrop, video.attempt]).toEqual([0, 0, 1, 0]);
  });

  // Four exchanges take 4 × 220 + 3 × 16 = 928 µs.
  test.each([
    [928, 4, 928],
    [990, 4, 990],
    [1000, 4, 928 + 16 + 52],
    [927, 3, 692 + 16 + 52],
    [100, 1, 220],
  ])('a TXOP of %i µs holds %i frames, and lasts %i µs with any CF-End or TXNAV', (limit, frames, held) => {
    const a = alone(A54, undefined, edca({ txopLimit: limit * US }), {}, 100);
    expectNear(a.throughput, (frames * 8000) / ((34 + 7.5 * 9 + held) * US));
  });
});

describe('aggregation', () => {
  const aggregating = (limits, changes = {}) => ({
    category: 'bestEffort',
    buffer: 500,
    aggregation: { maxMpdus: 64, maxAmpduBits: 65_535 * 8, maxAmsduBits: 0, ...limits },
    ...changes,
  });
  const airtime = (bytes) => 36 + 4 * Math.ceil((22 + 8 * bytes) / 260);
  // A subframe has 4 + 38 + 1,000 B, and all but the last are padded to 1,044 B.
  const ampdu = (mpdus) => airtime(1044 * mpdus - 2) + 16 + 32;

  test.each([
    ['the count', { maxMpdus: 16 }, {}, 16],
    ['the size', { maxAmpduBits: 8191 * 8 }, {}, 7],
    ['the longest PPDU', {}, {}, 42],
    ['the buffer', {}, { buffer: 5 }, 5],
    ['the TXOP', {}, { txopLimit: ampdu(10) * US }, 10],
  ])('%s limits an A-MPDU', (_, limits, changes, mpdus) => {
    const a = alone(N65, undefined, aggregating(limits, changes), {}, 30);
    expect(a.aggregateSize).toBe(mpdus);
    expectNear(a.accessDelay, (34 + 7.5 * 9 + ampdu(mpdus)) * US);
    expectNear(a.throughput, (mpdus * 8000) / ((34 + 7.5 * 9 + ampdu(mpdus)) * US));
  });

  test('an A-MSDU has one header and a plain ACK', () => {
    const a = alone(N65, undefined, aggregating({ maxMpdus: 1, maxAmsduBits: 3839 * 8 }), {}, 100);
    expectNear(a.throughput, (3 * 8000) / ((34 + 7.5 * 9 + airtime(30 + 3 * 1024 - 2) + 16 + 28) * US));
  });

  test('a burst leaves in one aggregate, and a lone frame as it would without aggregation', () => {
    const interval = Math.PI / 100;
    expectNear(alone(N65, bursts(8, interval), aggregating()).delay, (4.5 + ampdu(8)) * US);
    expectNear(alone(N65, cbr(interval), aggregating()).delay, (4.5 + airtime(1038) + 16 + 28) * US);
  });

  test('only the lost MPDUs are sent again, each up to its own limit', () => {
    const changes = aggregating({}, { errors: { per: 'frame', probability: 0.3 } });
    expectNear(alone(N65, undefined, changes, { maxAttempts: 2 }).retryDrop, 0.09, 0.01);
  });

  test('a lost MPDU holds back the block-ACK window', () => {
    // With a window of two, only "first lost, second arrived" leaves one MPDU, which then goes alone until it arrives.
    const changes = aggregating({ maxMpdus: 2 }, { errors: { per: 'frame', probability: 0.3 } });
    const lonePerPair = (0.3 * 0.7) / 0.7;
    const { aggregateSize } = alone(N65, undefined, changes, { maxAttempts: Infinity });
    expectNear(aggregateSize, (2 + lonePerPair) / (1 + lonePerPair), 3e-3);
  });

  test('an access point aggregates for one receiver at a time', () => {
    const sizeFor = (accessPoint) => {
      const downlink = flow('a', { kind: 'saturated' }, 1000, 4);
      return valuesOf(network([group(N65, downlink, aggregating({}, { buffer: 4, accessPoint }))]), 10).a.aggregateSize;
    };
    expect([sizeFor(false), sizeFor(true)]).toEqual([4, 1]);
  });
});
