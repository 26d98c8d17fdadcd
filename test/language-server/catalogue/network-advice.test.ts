import { expect, it } from 'vitest';
import { meanFrameRate } from '../../../src/engine/traffic/source.js';
import { prepareText, rowOf, runText } from '../../support/scenario.js';

const FAST = 'dot11ax { mcs = 11, width = 160 MHz, streams = 2 }';
const GREEDY = 'traffic = saturated, payload = 1500 B';
const far = (propagation) =>
  `timings { dataRate = 6 Mbps, slot = 9 us, sifs = 16 us, phyHeader = 20 us, propagation = ${propagation} }`;

const scenario = (phy, group, kind = 'stations') =>
  `network n { phy = ${phy}, ${kind} g { ${group} } }\nstudy s of n { methods = [simulation], simulate { duration = 1 s, runs = 1 } }`;

const warningsOf = async (text) =>
  (await prepareText(text)).findings.filter(({ severity }) => severity === 'error' || severity === 'warning');

async function fixed(text) {
  const [{ range, text: replacement }] = (await warningsOf(text))[0].fixes;
  return text.slice(0, range.start.character) + replacement + text.slice(range.end.character);
}

const networkOf = async (text) => [...(await prepareText(text)).studies.values()][0].point(0).subject.data;

it.each([
  ['buffer-caps-aggregate', FAST, `${GREEDY}, aggregation = ampdu { maxFrames = 256 }`],
  ['buffer-caps-aggregate', FAST, `${GREEDY}, aggregation = ampdu { maxFrames = 16, amsdu = 7935 B }, buffer = 64`],
  ['buffer-caps-aggregate', FAST, `aggregation = ampdu, buffer = 500, flow f { ${GREEDY}, buffer = 10 }`],
  ['buffer-caps-aggregate', FAST, `aggregation = ampdu, buffer = 100, flow f { ${GREEDY}, count = 4 }`, 'accessPoint'],
  ['no-aggregation', 'dot11n { mcs = 7 }', GREEDY],
  ['oversize-frame', 'dot11a', 'traffic = saturated, payload = mix { sizes = [100 B, 2305 B] }'],
  ['oversize-frame', 'dot11a', 'payload = 9000 B, flow f { traffic = poisson { rate = 5 /s } }'],
  ['oversize-frame', far('0 s'), 'traffic = saturated, payload = 20 kB'],
  ['frame-exceeds-txop', 'dot11b { dataRate = 1 Mbps }', `${GREEDY}, category = voice`],
  ['propagation', far('5 us'), GREEDY],
  ['propagation', far('80 us'), GREEDY],
])('warns of %s in case %#, and its fix settles it', async (code, phy, group, kind) => {
  const text = scenario(phy, group, kind);
  expect(await warningsOf(text)).toMatchObject([{ severity: 'warning', code }]);
  expect(await warningsOf(await fixed(text))).toEqual([]);
});

it.each([
  ['the longest PPDU caps the aggregate first', 'dot11n { mcs = 7 }', `${GREEDY}, aggregation = ampdu`],
  ['no aggregation is asked for', FAST, `${GREEDY}, aggregation = none`],
  ['frames come singly and seldom', FAST, 'traffic = cbr { interval = 20 ms }, payload = 200 B'],
  ['a frame is the largest MSDU', 'dot11b', 'traffic = saturated, payload = 2304 B'],
  ['the round trip fills the slot', far('4.5 us'), GREEDY],
])('does not warn where %s', async (_, phy, group) => {
  expect(await warningsOf(scenario(phy, group))).toEqual([]);
});

it.each(['cbr { interval = 1 / 90 Hz }', 'poisson { rate = 90 /s }'])(
  'names both limits and `batch` for 80 kB by %s, and keeps the load',
  async (traffic) => {
    const text = scenario('dot11ax { mcs = 7 }', `traffic = ${traffic}, payload = 80 kB, aggregation = none`);
    expect((await warningsOf(text))[0].message).toMatch(/2304 B.*5\.484 ms.*`batch`/);
    const [{ source, payloads }] = (await networkOf(await fixed(text))).groups[0].queues[0].flows;
    expect(payloads[0].bits).toBeLessThanOrEqual(12_000);
    expect((meanFrameRate(source) * payloads[0].bits) / (90 * 640e3)).toBeCloseTo(1, 2);
  },
);

it('fills an A-MPDU of 256 frames once the buffer has room', async () => {
  const [study] = await runText(await fixed(scenario(FAST, `${GREEDY}, aggregation = ampdu { maxFrames = 256 }`)));
  expect(rowOf(study, { subject: 'g', metric: 'aggregateSize' }).value).toBe(256);
  expect(rowOf(study, { subject: 'g', metric: 'throughput' }).value / 1e9).toBeCloseTo(2, 1);
});

it.each([
  ['mcs = 15', 'mcs = 7', 1],
  ['mcs = 15', 'mcs = 7, streams = 2', 2],
  ['mcs = 15', 'count = 1', 2],
  ['mcs = 7, streams = 2', 'mcs = 3', 2],
])("under 802.11n's %s, a group with %s has %i streams", async (phy, own, streams) => {
  const { groups } = await networkOf(scenario(`dot11n { ${phy} }`, `${GREEDY}, ${own}`));
  expect(groups[0].phy.mcsFormat.streams).toBe(streams);
});
