import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { pollingObjection } from '../../../../../src/engine/wifi/models/polling/limits.js';
import { solvePolling } from '../../../../../src/engine/wifi/models/polling/polling.js';
import { BSS_CASES, bssScenario, networkIn } from '../../../../support/ns3-references.js';
import { near, play } from '../../events/support.js';

async function solved(text) {
  const network = await networkIn(text);
  expect(pollingObjection(network)).toBeUndefined();
  const { measurements, warnings } = solvePolling(network);
  const row = (subject, metric) => measurements.find((each) => each.subject === subject && each.metric === metric);
  return { measurements, warnings, row, value: (subject, metric) => row(subject, metric).value };
}

const LINKS = `link five { phy = dot11be { mcs = 7, width = 40 MHz } }
  link six { phy = dot11be { mcs = 4, width = 40 MHz } }`;
const downlink = (traffic, settings = '', receivers = 4) => `accessPoint ap {
    aggregation = ampdu { maxFrames = 256 }
    buffer = 1000
    ${settings}
    flow down { count = ${receivers}, traffic = ${traffic}, payload = 1000 B }
  }`;

describe('against ns-3.48', () => {
  it.each(BSS_CASES.filter(({ id }) => id !== 'be-two-links-small-window'))('$id', async (reference) => {
    const { value } = await solved(bssScenario(reference));
    const { throughput, delay } = reference.results.down;
    expect(Math.abs(value('ap.down', 'throughput') / throughput[0] - 1)).toBeLessThan(0.02);
    if (delay) expect(Math.abs(value('ap.down', 'delay') / delay[0] - 1)).toBeLessThan(0.1);
  });
});

describe('against the simulator', () => {
  const ofdma = 'phy = dot11ax { mcs = 7, width = 40 MHz }';
  it.each([
    ['saturated OFDMA', `${ofdma}\n${downlink('saturated', 'downlink = ofdma { users = 4 }')}`],
    [
      'OFDMA with a receiver left over',
      `${ofdma}\n${downlink('poisson { rate = 2500 /s }', 'downlink = ofdma { users = 2 }', 3)}`,
    ],
    [
      'OFDMA with MU-RTS',
      `${ofdma}\naccess = rtsCts\n${downlink('poisson { rate = 1000 /s }', 'downlink = ofdma { users = 4 }')}`,
    ],
    ['unlike links', `${LINKS}\n${downlink('poisson { rate = 4000 /s }')}`],
    ['overloaded links', `${LINKS}\n${downlink('poisson { rate = 10000 /s }')}`],
    ['OFDMA on links', `${LINKS}\n${downlink('poisson { rate = 2000 /s }', 'downlink = ofdma { users = 2 }')}`],
  ])('carries %s', async (_, body) => {
    const text = `network cell { ${body} }`;
    const [{ value }, { values }] = [await solved(text), await play(text, 3)];
    const off = (subject, metric) => Math.abs(value(subject, metric) / values[subject][metric] - 1);
    expect(off('ap.down', 'throughput')).toBeLessThan(0.03);
    expect(off('ap.down', 'energy')).toBeLessThan(0.05);
    for (const metric of ['accessDelay', 'aggregateSize']) expect(off('ap.down', metric), metric).toBeLessThan(0.15);
    if (values['ap.down'].delay !== null) expect(off('ap.down', 'delay')).toBeLessThan(0.15);
    for (const subject of body.startsWith('link') ? ['total', 'five', 'six'] : ['total']) {
      expect(Math.abs(value(subject, 'airtimePayload') - values[subject].airtimePayload), subject).toBeLessThan(0.04);
    }
  });
});

it('solves groups on links of their own as separate cells', async () => {
  const stations = (links) =>
    `stations up { ${links}count = 3, aggregation = ampdu, traffic = poisson { rate = 2000 /s }, payload = 1000 B }`;
  const both = await solved(
    `network cell { ${LINKS}\n${downlink('saturated', 'links = [six]')}\n${stations('links = [five], ')} }`,
  );
  const alone = await solved(`network cell { phy = dot11be { mcs = 7, width = 40 MHz }\n${stations('')} }`);
  expect(near(both.value('up', 'delay'), alone.value('up', 'delay'), 1e-9)).toBe(true);
});

it.each([
  ['EMLSR', `${LINKS}\n${downlink('saturated', 'multiLink = emlsr')}`, /`ap` has `multiLink = emlsr`/],
  [
    'a window that holds a link back',
    `${LINKS}\n${downlink('saturated', '', 1).replace('256', '64')}`,
    /block-ACK window/,
  ],
  [
    'triggers',
    `phy = dot11ax { mcs = 3 }\naccessPoint ap { uplink = trigger { users = 4, interval = 2 ms } }\nstations up { to = ap, traffic = saturated, payload = 100 B }`,
    /`uplink = trigger`/,
  ],
])('refuses %s by name', async (_, body, reason) => {
  expect(pollingObjection(await networkIn(`network cell { ${body} }`))).toMatch(reason);
});

it('notes a window that bursts can fill, and only the neighbour of a flow with two links', async () => {
  const bursts = downlink('onOff { on = 20 ms, off = 80 ms, rate = 25000 /s }', '', 1).replace('256', '64');
  expect((await solved(`network cell { ${LINKS}\n${bursts} }`)).row('ap.down', 'delay').note).toMatch(
    /block-ACK window/,
  );
  const neighbour =
    'stations next { links = [six], aggregation = ampdu, traffic = poisson { rate = 2000 /s }, payload = 1400 B }';
  const { row } = await solved(`network cell { ${LINKS}\n${downlink('poisson { rate = 2000 /s }')}\n${neighbour} }`);
  expect(row('next', 'delay').note).toMatch(/several links/);
  expect(row('ap.down', 'delay').note).toBeUndefined();
});

it('gives finite values in any such cell', async () => {
  const traffic = fc.constantFrom(
    'saturated',
    'poisson { rate = 0.01 /s }',
    'poisson { rate = 3000 /s }',
    'cbr { interval = 1 ms }',
    'onOff { on = 20 ms, off = 80 ms, rate = 9000 /s }',
  );
  const cells = fc.record({
    radio: fc.constantFrom(LINKS, 'phy = dot11be { mcs = 0 }'),
    down: traffic,
    users: fc.constantFrom(1, 2, 9),
    receivers: fc.constantFrom(2, 3, 12),
    settings: fc.constantFrom('', 'category = video', 'lifetime = 20 ms', 'frameErrorRate = 0.2'),
    up: fc.constantFrom(
      '',
      'stations up { count = 2, category = voice, traffic = poisson { rate = 50 /s }, payload = 200 B }',
    ),
  });
  await fc.assert(
    fc.asyncProperty(cells, async ({ radio, down, users, receivers, settings, up }) => {
      const ap = downlink(down, `${settings}\ndownlink = ofdma { users = ${users} }`, receivers);
      const { measurements } = await solved(`network cell { ${radio}\n${ap}\n${up} }`);
      expect(
        measurements.filter(({ value, note }) => (value === null ? !note : !(value >= 0 && value < Infinity))),
      ).toEqual([]);
    }),
    { numRuns: 10 },
  );
}, 120_000);
