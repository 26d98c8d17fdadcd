import { describe, expect, it } from 'vitest';
import { PHY } from '../../../language-server/catalogue/phy-design.js';
import { meanFrameRate } from '../../../src/engine/traffic/source.js';
import { diagnose, prepareText, rowOf, runText } from '../../support/scenario.js';

const A = 'dot11a { dataRate = 54 Mbps }';
const N = 'dot11n { mcs = 7 }';
const AC = 'dot11ac { mcs = 7 }';
const GREEDY = 'traffic = saturated, payload = 1000 B';

const cell = (phy, members) => `network cell {\nphy = ${phy}\n${members}\n}\n`;
const group = (phy, properties) => cell(phy, `stations g { ${GREEDY}, ${properties} }`);
const flows = (phy, ...each) =>
  cell(phy, `stations g {\n${each.map((text, i) => `flow f${i + 1} { ${GREEDY}, ${text} }`).join('\n')}\n}`);

async function networksOf(text, sweep = '') {
  const { findings, studies } = await prepareText(`${text}study s of cell {\n${sweep}\nmethods = [simulation] }`);
  expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  const [study] = studies.values();
  return Array.from({ length: study.size }, (_, i) => study.point(i).subject.data);
}

const groupOf = async (text) => (await networksOf(text))[0].groups[0];

describe('PHYs', () => {
  it("reads 802.11n's MCS index as an MCS and its streams", async () => {
    const { phy } = await groupOf(group('dot11n { mcs = 15, width = 40 MHz, guardInterval = 0.4 us }', 'count = 1'));
    expect(phy.mcsFormat).toMatchObject({ mcs: 7, streams: 2 });
    expect(phy.dataRate).toBeCloseTo(300e6, 3);
  });

  it("lets the ACK follow a group's own rate, unless the PHY fixes it", async () => {
    const ackRate = async (phy, own) => (await groupOf(group(phy, own))).phy.ackRate / 1e6;
    expect(await ackRate(A, 'dataRate = 9 Mbps')).toBe(6);
    expect(await ackRate('dot11b { ackRate = 2 Mbps }', 'dataRate = 5.5 Mbps')).toBe(2);
    expect(await ackRate(AC, 'mcs = 1')).toBe(12);
  });

  it('tells its airtimes in a hover', async () => {
    const { evaluator } = await prepareText('phy p = dot11ax { mcs = 11, width = 80 MHz }');
    const facts = PHY.describe(evaluator.valueOf(evaluator.context.scenario.declarations[0]).data);
    // 44 µs of preamble and two symbols of 13.6 µs, as in test/fixtures/ns3/airtimes.csv.
    expect(facts).toContainEqual(['Airtime of 1500 B', '71.2 µs']);
  });
});

describe('queues', () => {
  it('is a DCF queue without a category, and best effort from 802.11n on', async () => {
    const [plain, modern] = [await groupOf(group(A, 'count = 1')), await groupOf(group(N, 'count = 1'))];
    expect([plain.queues[0].category, plain.phy.macOverheadBits / 8]).toEqual([undefined, 36]);
    expect([modern.queues[0].category, modern.phy.macOverheadBits / 8]).toEqual(['bestEffort', 38]);
  });

  it("overrides a category's parameters one at a time", async () => {
    const { queues } = await groupOf(group(A, 'category = video, cwMax = 63, aifsn = 4'));
    expect(queues).toMatchObject([{ cwMin: 7, cwMax: 63, aifs: expect.closeTo(52e-6, 12), txopLimit: 4096e-6 }]);
  });

  it('gives each category one queue, the highest first', async () => {
    const { queues } = await groupOf(flows(A, 'count = 2', 'category = voice', 'category = bestEffort, buffer = 9'));
    expect(queues.map(({ category, buffer, flows }) => [category, buffer, ...flows.map(({ name }) => name)])).toEqual([
      ['voice', 50, 'g.f2'],
      ['bestEffort', 9, 'g.f1', 'g.f3'],
    ]);
  });

  it("hands a group's payload and queue settings down to its flows", async () => {
    const down = 'flow down { count = 7, traffic = cbr { interval = 20 ms } }';
    expect(await groupOf(cell(A, `accessPoint ap { category = voice, payload = 200 B, ${down} }`))).toMatchObject({
      count: 1,
      accessPoint: true,
      queues: [{ category: 'voice', flows: [{ name: 'ap.down', count: 7, payloads: [{ bits: 1600 }] }] }],
    });
  });

  it('turns a load into frames by the mean of a mix', async () => {
    const payload = 'mix { sizes = [100 B, 1100 B], shares = [90 %, 10 %] }';
    const text = cell(A, `stations g { traffic = poisson { rate = 1 /s }, load = 1.6 Mbps, payload = ${payload} }`);
    expect(meanFrameRate((await groupOf(text)).queues[0].flows[0].source)).toBeCloseTo(1000, 9);
  });

  it('sweeps categories and kinds of aggregation', async () => {
    const params = 'param kind = voice\nparam packing = none\n';
    const byCategory = await networksOf(params + group(A, 'category = kind'), 'sweep kind in [none, voice]');
    expect(byCategory.map(({ groups }) => groups[0].queues[0].category)).toEqual([undefined, 'voice']);
    const byPacking = await networksOf(
      params + group(N, 'aggregation = packing'),
      'sweep packing in [none, amsdu, ampdu]',
    );
    expect(byPacking.map(({ groups }) => groups[0].aggregation?.maxMpdus)).toEqual([undefined, 1, 64]);
  });
});

describe('diagnostics', () => {
  it.each([
    [group('dot11ac { mcs = 9 }', ''), '9', 'no MCS 9 at 20 MHz with 1 stream.'],
    [group(AC, 'mcs = 9'), '9', 'no MCS 9 at 20 MHz'],
    [group('dot11ac { mcs = 6, width = 80 MHz }', 'streams = 3'), '3', 'no MCS 6 at 80 MHz with 3 streams'],
    [group(AC, 'mcs = 11'), '11', 'MCS 0 to 9'],
    [group('dot11n { mcs = 7, width = 80 MHz }', ''), '80 MHz', '20 or 40 MHz'],
    [group('dot11n { mcs = 15, streams = 3 }', ''), '3', 'MCS 15 has 2 streams'],
    [group('dot11ax { mcs = 0, guardInterval = 400 ns }', ''), '400 ns', '800, 1600 or 3200 ns'],
    [group('dot11b { dataRate = 1 Mbps, preamble = short }', ''), 'short', 'no short preamble at 1 Mbps'],
    [group(A, 'dataRate = 11 Mbps'), '11 Mbps', 'no rate of 11 Mb'],
    [group(A, 'mcs = 3'), '3', 'has no `mcs`'],
    [group(N, 'dataRate = 6 Mbps'), '6 Mbps', 'has no `dataRate`'],
    [group(A, 'aifsn = 3'), '3', 'Add a `category`'],
    [group(A, 'category = voice, cwMin = 15'), '15', 'exceeds `cwMax` (7)'],
    [group(A, 'category = voice, txopLimit = 1 s'), '1 s', '`txopLimit` must be'],
    [group(A, 'aggregation = ampdu'), 'ampdu', 'needs `dot11n`'],
    [group(AC, 'aggregation = ampdu { maxFrames = 256 }'), '256', 'at most 64 MPDUs'],
    [group(N, 'aggregation = ampdu { maxSize = 1 MB }'), '1 MB', 'at most 65535 B'],
    [group(N, 'aggregation = ampdu { amsdu = 7935 B }'), '7935 B', 'at most 4065 B'],
    [group(N, 'aggregation = amsdu { maxSize = 11398 B }'), '11398 B', 'at most 7935 B'],
    [group(A, 'frameErrorRate = 10'), '10', 'below 1'],
    [group(A, 'frameErrorRate = 0.1, bitErrorRate = 1e-5'), '1e-5', 'not both'],
    [group(A, 'bitErrorRate = 0.01'), '0.01', 'more than 99.9%'],
    [group(A, `flow f { ${GREEDY} }`), 'saturated', '`traffic` belongs in a `flow`'],
    [flows(A, 'buffer = 10', 'buffer = 20'), '20', 'shares its queue with `f1`'],
    [cell(A, 'stations g { flow f { traffic = saturated } }'), 'f {', 'needs `payload`'],
    [cell(A, 'accessPoint ap { payload = 1 B }'), 'ap {', 'needs `traffic`, or a `flow'],
    [
      cell(A, 'stations g { traffic = saturated, payload = mix { sizes = [1 B, 2 B], shares = [1] } }'),
      '[1]',
      'one entry',
    ],
    [
      cell(A, 'stations g { traffic = saturated, payload = mix { sizes = [1 B], shares = [0.9] } }'),
      '[0.9]',
      'sum to 1',
    ],
    [cell(A, `access = basic, rtsThreshold = 500 B\nstations g { ${GREEDY} }`), '500 B', 'never sends an RTS'],
  ])('place and explain mistake %#', async (text, blamed, message) => {
    const found = await diagnose(text);
    expect(found).toEqual([expect.stringContaining(message)]);
    const [line, column] = found[0].split(/[: ]/).map(Number);
    expect(text.split('\n')[line - 1].slice(column - 1, column - 1 + blamed.length)).toBe(blamed);
  });
});

describe('from text to simulated results', () => {
  const throughputs = async (text, ...subjects) => {
    const [study] = await runText(
      `${text}study s of cell { methods = [simulation], simulate { duration = 30 s, runs = 2 } }`,
    );
    return subjects.map((subject) => rowOf(study, { subject, metric: 'throughput' }).value);
  };

  const dcfAndEdca = async (count) => [
    ...(await throughputs(group(A, `count = ${count}`), 'total')),
    ...(await throughputs(group(A, `count = ${count}, category = bestEffort, aifsn = 2`), 'total')),
  ];

  it("gives the DCF's throughput to one EDCA station with the DCF's parameters", async () => {
    const [dcf, edca] = await dcfAndEdca(1);
    expect(edca / dcf).toBeCloseTo(1, 3);
  });

  it('saves several such stations less than a slot a frame, by the decrement at the end of AIFS', async () => {
    const [dcf, edca] = await dcfAndEdca(5);
    expect(8000 / dcf - 8000 / edca).toBeGreaterThan(0);
    expect(8000 / dcf - 8000 / edca).toBeLessThan(9e-6);
  });

  it('gives one station with a fixed window the closed form', async () => {
    // AIFS, 7.5 slots, 1038 B in 33 symbols after the preamble, SIFS and the ACK.
    const cycle = (43 + 7.5 * 9 + (36 + 33 * 4) + 16 + 28) * 1e-6;
    const [throughput] = await throughputs(group(N, 'cwMin = 15, cwMax = 15'), 'g');
    expect((throughput * cycle) / 8000).toBeCloseTo(1, 2);
  });

  it('drags a fast station down to the throughput of a slow one', async () => {
    // Both win the medium equally often, so each frame of the fast one waits for one of the slow one.
    const members = `access = rtsCts\nstations fast { ${GREEDY} }\nstations slow { ${GREEDY}, mcs = 0 }`;
    const [fast, slow] = await throughputs(cell(N, members), 'fast', 'slow');
    const overhead = 43 + 52 + 16 + 44 + 16 + 16;
    const withoutBackoff = 8000 / ((2 * overhead + (168 + 28) + (1320 + 44)) * 1e-6);
    expect(fast / slow).toBeCloseTo(1, 1);
    expect(fast).toBeLessThan(withoutBackoff);
    expect(fast).toBeGreaterThan(0.93 * withoutBackoff);
  });
});
