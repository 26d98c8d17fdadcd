import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { networkIn } from '../../../support/ns3-references.js';
import { near, play } from './support.js';

const BE = 'dot11be { mcs = 7, controlRate = 24 Mbps }';
const LINKS = `link one { phy = ${BE} }\nlink two { phy = ${BE} }`;

it('one link, one user or one receiver is a plain cell', async () => {
  const cell = (channel, settings, count = 4) =>
    networkIn(
      `network cell { ${channel}\naccessPoint ap { ${settings}\nflow down { count = ${count}, traffic = saturated, payload = 200 B } } }`,
    );
  expect(await cell(`link only { phy = ${BE} }`, 'multiLink = emlsr')).toEqual(await cell(`phy = ${BE}`, ''));
  expect(await cell(`phy = ${BE}`, 'downlink = ofdma { users = 1 }')).toEqual(await cell(`phy = ${BE}`, ''));
  expect(await cell(`phy = ${BE}`, 'downlink = ofdma { users = 4 }', 1)).toEqual(await cell(`phy = ${BE}`, '', 1));
});

it('downlink OFDMA pads to the longest user', async () => {
  const { values, timeline } = await play(`network cell {
    phy = dot11ax { mcs = 7 }
    accessPoint ap {
      downlink = ofdma { users = 2 }
      flow long { traffic = saturated, payload = 1000 B }
      flow short { traffic = saturated, payload = 100 B }
    }
  }`);
  // 1,085 B take 18 symbols of 510 bits after 48 µs, and the block ACKs 62.4 µs; AIFS and backoff take 110.5 µs.
  expect(near(values['ap.long'].throughput, 8000 / (48 + 18 * 13.6 + 16 + 62.4 + 110.5) / 1e-6, 0.005)).toBe(true);
  expect(near(values['ap.short'].throughput, values['ap.long'].throughput / 10, 1e-9)).toBe(true);
  expect(
    timeline.spans
      .filter(({ activity }) => activity === 'data')
      .slice(0, 2)
      .map(({ band }) => band),
  ).toEqual([
    [0, 0.5],
    [0.5, 1],
  ]);
});

describe('triggers', () => {
  const plant = (trigger, count, traffic = 'saturated') => `network plant {
    phy = dot11ax { mcs = 3, guardInterval = 1600 ns, controlRate = 24 Mbps }
    accessPoint ap { uplink = trigger { ${trigger} } }
    stations motes { count = ${count}, to = ap, traffic = ${traffic}, payload = 100 B }
  }`;
  const SILENT = 'interval = 0 s, edca = muEdca { timer = infinite }';

  // A trigger of 52 B, 142 B in 13 symbols of 96 bits, and a block ACK of 30 B. A report takes 4 symbols.
  const DATA = 110.5 + 40 + 16 + (48 + 13 * 14.4) + 16 + 32;
  it.each([
    ['piggybacked', DATA],
    ['polled', DATA + 40 + 16 + (48 + 4 * 14.4) + 16],
  ])('with %s reports a poll takes the time of its frames', async (reports, microseconds) => {
    const { values } = await play(plant(`users = 4, reports = ${reports}, ${SILENT}`, 8));
    expect(near(values.total.throughput, (4 * 800) / microseconds / 1e-6, 0.005)).toBe(true);
    expect(values.total.collision).toBe(0);
  });

  it('a piggybacked report tells the backlog behind a full window', async () => {
    const text = plant(
      `users = 2, reports = piggybacked, ${SILENT}`,
      2,
      'saturated, aggregation = ampdu { maxFrames = 3 }',
    );
    expect((await play(text, 0.2)).values.motes.aggregateSize).toBe(3);
  });

  it('a station that may not contend waits for its turn', async () => {
    const text = plant('users = 4, interval = 5 ms, edca = muEdca { timer = infinite }', 8, 'poisson { rate = 5 /s }');
    // It is polled every 10 ms. 5% of its turns are taken by an earlier frame, and the poll itself takes 0.3 ms.
    expect(near((await play(text, 60)).values.motes.delay, 5e-3 / 0.95 + 0.3e-3, 0.04)).toBe(true);
  });

  it('MU EDCA ends the collisions of contending stations, until its timer runs out', async () => {
    const collision = async (edca) =>
      (await play(plant(`users = 9, interval = 1 ms${edca}`, 18))).values.total.collision;
    const usual = await collision('');
    expect(usual).toBeGreaterThan(0.15);
    expect(await collision(', edca = muEdca')).toBeLessThan(0.001);
    expect(await collision(', edca = muEdca { aifsn = 15, cwMin = 1023 }')).toBeLessThan(usual / 10);
    expect(await collision(', edca = muEdca { timer = 1 us }')).toBeGreaterThan(0.15);
  });

  it('random access sends at the rate of its counter, and collides as slotted ALOHA does', async () => {
    const { values } = await play(plant(`users = 0, randomUnits = 4, ocwMin = 15, ocwMax = 15, ${SILENT}`, 10), 5);
    // A counter from 0 to 15 that falls by 4 takes 1 to 4 triggers: 37/16 on average.
    expect(near(values.total.collision, 1 - (1 - 16 / 37 / 4) ** 9, 0.01)).toBe(true);
  });
});

describe('links', () => {
  const home = (ap, stations) => `network home { ${LINKS}\naccessPoint ap { ${ap} }\nstations sta { ${stations} } }`;
  const SENDS =
    'traffic = saturated, payload = 1000 B, aggregation = ampdu { maxFrames = 256, maxSize = 10500 B }, buffer = 300';
  /** Ten MPDUs take 72 symbols after 48 µs, and their block ACK 40 µs. */
  const EXCHANGE = 48 + 72 * 13.6 + 16 + 40;

  it('STR uses both at once, each with its airtime and its radio', async () => {
    const { values, timeline } = await play(home(`to = sta, ${SENDS}`, ''));
    const single = (await play(home(`to = sta, links = [one], ${SENDS}`, ''))).values;
    expect(near(single.ap.throughput, 8e4 / (EXCHANGE + 110.5) / 1e-6, 0.005)).toBe(true);
    expect(near(values.ap.throughput, 2 * single.ap.throughput, 0.005)).toBe(true);
    expect(near(values.ap.energy, single.ap.energy, 0.005)).toBe(true);
    expect(near(values.two.airtimePayload, single.one.airtimePayload, 0.005)).toBe(true);
    expect(single.two.airtimeIdle).toBe(1);
    expect(timeline.lanes).toEqual(['ap, one', 'ap, two', 'sta, one', 'sta, two']);
  });

  it.each([
    ['a named station', `to = sta, ${SENDS}`, 'multiLink = emlsr { paddingDelay = 128 us, transitionDelay = 256 us }'],
    ['an unnamed receiver', `multiLink = emlsr { paddingDelay = 128 us, transitionDelay = 256 us }, ${SENDS}`, ''],
  ])('EMLSR serves %s on one at a time, after its delays', async (_, ap, stations) => {
    const { values } = await play(home(ap, stations));
    // A padded MU-RTS of 164 µs and a CTS of 44 µs open it. The station waits 45 µs for more, and after its transition
    // the first of two links has its next slot boundary within 9 µs.
    const cycle = 164 + 16 + 44 + 16 + EXCHANGE + 45 + 256 + 3;
    expect(near(values.ap.throughput, 8e4 / cycle / 1e-6, 0.004)).toBe(true);
  });

  it('a saturated queue keeps a whole window for each receiver, in whatever order they are served', async () => {
    const { values } = await play(
      home(
        'multiLink = emlsr, aggregation = ampdu { maxFrames = 3 }, flow down { count = 2, traffic = saturated, payload = 1400 B }',
        'links = [one], to = ap, traffic = poisson { rate = 300 /s }, payload = 1000 B',
      ),
      0.5,
    );
    expect(values['ap.down'].aggregateSize).toBe(3);
  });

  it('an EMLSR station sends on one at a time', async () => {
    const { values } = await play(home('', `to = ap, multiLink = emlsr, ${SENDS}`));
    expect(values.sta.throughput).toBeLessThan(8e4 / (EXCHANGE + 43) / 1e-6);
    expect(values.sta.throughput).toBeGreaterThan(8e4 / (EXCHANGE + 110.5) / 1e-6);
  });
});

const mixtures = fc.record({
  space: fc.constantFrom(
    '',
    'hidden = [[sta, sta]]',
    'hidden = [[sta, other]]',
    'pathLoss = logDistance { shadowing = 4 dB }, obssPd = -70 dBm, captureMargin = 5 dB',
  ),
  links: fc.boolean(),
  rts: fc.constantFrom('', 'access = rtsCts', 'rtsThreshold = 3000 B'),
  users: fc.constantFrom(1, 2, 9),
  uplink: fc.constantFrom(
    '',
    'multiLink = emlsr',
    'uplink = trigger { users = 2, interval = 1 ms }',
    'uplink = trigger { users = 1, randomUnits = 3, interval = 0 s, reports = piggybacked, edca = muEdca { timer = 5 ms } }',
  ),
  down: fc.constantFrom(
    'category = video',
    'aggregation = ampdu { amsdu = 2000 B }, lifetime = 3 ms',
    'category = video, aggregation = ampdu, frameErrorRate = 0.2',
  ),
  up: fc.constantFrom(
    'category = voice',
    'aggregation = ampdu, frameErrorRate = 0.1',
    'aggregation = amsdu, lifetime = 2 ms',
  ),
  rate: fc.constantFrom(50, 400),
});

it('any mixture of the features conserves frames and time, and stalls nobody', async () => {
  for (const { space, links, rts, users, uplink, down, up, rate } of fc.sample(mixtures, { numRuns: 30, seed: 3 })) {
    const at = (place) => (space.startsWith('path') ? `at = ${place}` : '');
    const traffic = `traffic = poisson { rate = ${rate} /s, batch = [0.5, 0, 0.5] }, payload = 400 B, buffer = 20`;
    const text = `network mixture {
      ${links ? LINKS : `phy = ${BE}`}\n${space}\n${rts}
      accessPoint ap { count = 2\n${at('[[0 m, 0 m], [25 m, 0 m]]')}\ndownlink = ofdma { users = ${users} }\n${links || uplink.startsWith('up') ? uplink : ''}\nto = sta, ${down}, ${traffic} }
      stations sta { count = 6\n${at('disc { radius = 6 m }')}\nto = ap, ${up}, ${traffic} }
      stations other { count = 2\n${at('disc { centre = [12 m, 9 m], radius = 2 m }')}\n${links ? 'links = [two]' : ''}\nto = other, ${traffic} }
    }`;
    const duration = 0.6;
    const { values } = await play(text, duration);
    for (const name of ['ap', 'sta', 'other']) {
      const { offered, throughput, loss, energy, energyIdle, energyOverhear, energyTransmit, energyReceive } =
        values[name];
      expect(Math.abs(offered * (1 - loss) - throughput), text).toBeLessThanOrEqual((20 * 3200) / duration);
      expect(throughput, text).toBeGreaterThan(rate === 50 ? 0.6 * offered : 0);
      expect(near(energyIdle + energyOverhear + energyTransmit + energyReceive, energy, 1e-9), text).toBe(true);
    }
    const shares = Object.entries(values.total).flatMap(([metric, value]) =>
      metric.startsWith('airtime') ? [value] : [],
    );
    expect(
      shares.reduce((a, b) => a + b),
      text,
    ).toBeCloseTo(1, 6);
  }
});
