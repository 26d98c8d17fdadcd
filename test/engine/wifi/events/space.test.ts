import { describe, expect, it } from 'vitest';
import { near, play } from './support.js';

const SENDS = 'traffic = saturated, payload = 1000 B';
/** 802.11a at 24 Mb/s: DIFS, 7.5 slots, 368 µs of data, SIFS and a 28 µs ACK. */
const ALONE = 8000 / 513.5e-6;

const twoPairs = (settings, [west, east, common = ''], gap = 10) => `network pairs {
  ${settings}${common}
  stations a { at = [0 m, 0 m], to = b, ${SENDS}${west && `, ${west}`} }
  stations b { at = [0 m, 1 m] }
  stations c { at = [${gap} m, 0 m], to = d, ${SENDS}${east && `, ${east}`} }
  stations d { at = [${gap} m, 1 m] }
}`;

describe('two pairs', () => {
  const A = 'phy = dot11a { dataRate = 24 Mbps }, pathLoss = logDistance';

  // 16 dBm falls to −82 dBm at 51.4 m.
  it.each([
    ['beyond the sensitivity', ['', ''], 53, true],
    ['within it', ['', ''], 50, false],
    ['within it, at a lower power', ['', '', ', txPower = 10 dBm'], 50, true],
    ['within it, with a higher threshold', ['', '', ', sensitivity = -75 dBm'], 50, true],
    ['on two channels', ['channel = 36', 'channel = 40'], 10, true],
    ['on one channel', ['channel = 40', 'channel = 40'], 10, false],
  ])('%s', async (_, own, gap, areFree) => {
    const { values } = await play(twoPairs(A, own, gap));
    if (areFree) expect(near(values.a.throughput, ALONE, 0.01)).toBe(true);
    else expect(values.a.throughput / ALONE).toBeLessThan(0.62);
  });

  it.each([
    ['a secondary channel', 'channel = 40', false],
    ['the channel beside it', 'channel = 44', true],
  ])('a wide channel and %s', async (_, narrow, areFree) => {
    const N = 'phy = dot11n { mcs = 3 }, pathLoss = logDistance';
    const wide = async (other) =>
      (await play(twoPairs(N, ['channel = 36, width = 40 MHz', other]), 1)).values.a.throughput;
    expect((await wide(narrow)) / (await wide('channel = 100')) > 0.97).toBe(areFree);
  });

  it('defer to a neighbouring channel at 2.4 GHz only by its energy', async () => {
    const G = 'phy = dot11g { dataRate = 24 Mbps }, pathLoss = logDistance';
    const at = async (gap) =>
      (await play(twoPairs(G, ['channel = 1', 'channel = 2'], gap), 1)).values.a.throughput / ALONE;
    // Three quarters of the power reach −62 dBm at 10 m.
    expect(await at(9)).toBeLessThan(0.65);
    expect(await at(11)).toBeGreaterThan(0.97);
  });

  it('share one airtime while they hear each other', async () => {
    const { total } = (await play(twoPairs(A, ['', '']), 1)).values;
    expect(near(total.airtimePayload, total.throughput / 24e6, 1e-9)).toBe(true);
    expect(
      total.airtimePayload + total.airtimeHeaders + total.airtimeBackoff + total.airtimeCollisions + total.airtimeIdle,
    ).toBeCloseTo(1, 9);
  });
});

it('noise spoils as many frames as the published table says', async () => {
  // 16-QAM at rate 1/2 loses 14.19% of the frames of 1,458 B at 9.5 dB. The noise is −93.97 dBm.
  const { values } = await play(
    `network link {
      phy = dot11a { dataRate = 24 Mbps, ackRate = 6 Mbps }, maxAttempts = 1, sensitivity = -90 dBm
      pathLoss = logDistance { referenceLoss = 100.47 dB }
      stations a { at = [0 m, 0 m], to = b, traffic = saturated, payload = 1422 B }
      stations b { at = [1 m, 0 m] }
    }`,
    5,
  );
  expect(values.a.loss).toBeCloseTo(0.1419, 1);
  expect(values.a.collision).toBe(0);
});

it('a lost ACK brings a duplicate, which is delivered once', async () => {
  // `c` cannot disturb `b`, but it spoils the ACKs at `a`, as it misses the frames that they answer.
  const { values } = await play(`network row {
    phy = dot11a { dataRate = 24 Mbps }, maxAttempts = infinite, hidden = [[b, c], [b, d], [a, d]]
    stations a { to = b, traffic = cbr { interval = 10 ms }, payload = 100 B }
    stations b { }
    stations c { to = d, traffic = saturated, payload = 1500 B }
    stations d { }
  }`);
  expect(values.a.collision).toBeGreaterThan(0.02);
  expect(near(values.a.throughput, 8e4, 0.02)).toBe(true);
});

it('a later frame takes over only with `captureMargin`', async () => {
  const collisions = async (capture) =>
    (
      await play(`network row {
        phy = dot11a { dataRate = 12 Mbps }, pathLoss = logDistance${capture}
        accessPoint ap { at = [0 m, 0 m] }
        stations close { at = [8 m, 0 m], to = ap, traffic = poisson { rate = 200 /s }, payload = 200 B }
        stations far { at = [-48 m, 0 m], to = ap, ${SENDS} }
      }`)
    ).values.close.collision;
  expect(await collisions('')).toBeGreaterThan(0.4);
  expect(await collisions(', captureMargin = 10 dB')).toBeLessThan(0.05);
});

it('an overlap spoils only the MPDUs that it meets', async () => {
  const { values, timeline } = await play(`network row {
    phy = dot11ax { mcs = 5 }, maxAttempts = 1, hidden = [[long, short]]
    accessPoint ap { }
    stations long { to = ap, aggregation = ampdu, buffer = 64, ${SENDS} }
    stations short { to = ap, traffic = cbr { interval = 5 ms }, payload = 50 B }
  }`);
  // Each short frame of 71.2 µs meets 1.6 MPDUs of 121 µs, of the 40 that are sent in 5 ms.
  expect(values.long.loss).toBeGreaterThan(0.03);
  expect(values.long.loss).toBeLessThan(0.07);
  const [long, short] = ['long', 'short'].map((name) =>
    timeline.spans.filter(({ lane, activity }) => timeline.lanes[lane] === name && activity !== 'backoff'),
  );
  expect(
    short.some(
      ({ start, activity }) => activity === 'collision' && long.some((span) => span.start < start && start < span.end),
    ),
  ).toBe(true);
});

it('spatial reuse needs another colour, and costs power', async () => {
  const cells = async (settings, colour = '', radius = 2) =>
    (
      await play(`network two {
        phy = dot11ax { mcs = 4 }, pathLoss = logDistance${settings}
        accessPoint aps { count = 2, at = [[0 m, 0 m], [30 m, 0 m]], aggregation = ampdu, buffer = 64, to = desks, ${SENDS}${colour} }
        stations desks { count = 2, at = circle { radius = ${radius} m } }
      }`)
    ).values.aps.throughput;
  const shared = await cells('');
  expect((await cells(', obssPd = -72 dBm')) / shared).toBeGreaterThan(1.8);
  expect(await cells(', obssPd = -72 dBm', ', colour = 5')).toBe(shared);
  // At 1 dBm a station 8 m away gets −72.8 dBm, against −71 dBm from a neighbour at full power.
  expect(await cells(', obssPd = -62 dBm', '', 8)).toBeLessThan(0.8 * (await cells(', obssPd = -74 dBm', '', 8)));
});

it('`mcs = auto` gives each receiver its own rate', async () => {
  const room = (mcs, distance) => `network room {
    phy = dot11ax { mcs = ${mcs} }, pathLoss = logDistance
    accessPoint ap { at = [0 m, 0 m], to = desk, ${SENDS} }
    stations desk { at = [${distance} m, 0 m] }
  }`;
  // The SNR is 42.3, 24.3 and 15.2 dB.
  for (const [distance, mcs] of [
    [5, 11],
    [20, 7],
    [40, 4],
  ])
    expect((await play(room('auto', distance), 0.3)).values.ap.throughput).toBe(
      (await play(room(mcs, distance), 0.3)).values.ap.throughput,
    );
});

describe('a station of 802.11ax keeps two NAVs', () => {
  // Nobody answers `lost`, so each of its frames reserves the medium in vain, until about the next.
  const throughputOfB = async (home, accessPoint, caller = '') =>
    (
      await play(
        `network two {
          phy = dot11ax { mcs = 7 }, maxAttempts = 1, hidden = [[lost, ap], [lost, other], [lost, caller]]
          accessPoint ap { ${accessPoint} }
          accessPoint other { }
          stations lost { to = ${home}, category = video, traffic = cbr { interval = 4 ms }, payload = 100 B }
          stations caller { ${caller} }
          stations b { to = ap, aggregation = none, ${SENDS} }
        }`,
        0.5,
      )
    ).values.b.throughput;

  it("and answers a trigger under its own BSS's, but not under another's", async () => {
    const trigger = 'uplink = trigger { users = 2, interval = 1 ms }';
    // A poll each millisecond takes one frame.
    expect(await throughputOfB('ap', trigger)).toBeGreaterThan(0.8 * 8e6);
    expect(await throughputOfB('other', trigger)).toBeLessThan(0.2 * 8e6);
  });

  it('and a CF-End clears only one', async () => {
    const beside = (home) =>
      throughputOfB(home, '', 'to = ap, category = voice, traffic = cbr { interval = 1 ms }, payload = 100 B');
    expect(await beside('ap')).toBeGreaterThan(10e6);
    expect(await beside('other')).toBeLessThan(2e6);
  });
});
