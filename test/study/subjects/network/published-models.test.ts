import { expect, test } from 'vitest';
import { diagnose, rowOf, rowsOf, runText } from '../../../support/scenario.js';

const POISSON = 'traffic = poisson { rate = 20 /s }, payload = 500 B';

const scenario = (groups: string, study: string, phy = 'dot11b { dataRate = 11 Mbps }') =>
  `network cell { phy = ${phy}\n${groups} }\nstudy s of cell { ${study} }`;

test.each([
  ['bianchi', POISSON, 'that every station always has a frame, and `all` is not saturated'],
  [
    'meanField',
    'traffic = cbr { interval = 20 ms }, payload = 160 B',
    'Markovian arrivals, and `all` has a constant bit rate',
  ],
  ['meanField', `${POISSON}, category = voice, frameErrorRate = 0.1`, 'no error cuts a TXOP short'],
  [
    'meanField',
    'payload = 9 B, flow f { count = 9999, traffic = onOff { rate = 1 /s, on = 1 s, off = 1 s } }',
    '10,000 phases',
  ],
  [
    'sdar',
    'traffic = poisson { rate = 5 /s, batch = [0.5, 0.5] }, payload = 9 B',
    'Poisson arrivals, and `all` has batches',
  ],
  ['sdar', `${POISSON}, frameErrorRate = 0.1`, 'a channel without errors'],
  ['sdar', `${POISSON}, count = 1000`, 'too large for 1000 stations'],
  ['sdar', `${POISSON} } stations other { ${POISSON}, buffer = 5`, '`other` has another buffer than `all`'],
  ['sdarSimulation', `${POISSON} } stations other { ${POISSON}, cwMin = 7`, 'all stations contend alike'],
  [
    'effectiveCapacity',
    `${POISSON}, category = video`,
    'one frame for each channel access, and `all` has a TXOP limit',
  ],
])('%s names the assumption that %s breaks', async (method, group, clause) => {
  const findings = await diagnose(scenario(`stations all { ${group} }`, `methods = [${method}]`));
  expect(findings).toContainEqual(expect.stringContaining(clause));
});

test('an access point may aggregate for one receiver, but not for several', async () => {
  const check = (count) =>
    diagnose(
      scenario(
        `accessPoint ap { aggregation = ampdu { }, buffer = 100, flow down { count = ${count}, ${POISSON} } }`,
        'methods = [meanField]',
        'dot11n { mcs = 7 }',
      ),
    );
  expect(await check(1)).toEqual([]);
  expect(await check(2)).toEqual([expect.stringContaining('aggregates for several receivers')]);
});

test("a study reproduces an entry of ns-3's table for 802.11b with EIFS", async () => {
  const [study] = await runText(
    scenario(
      'maxAttempts = infinite, collisionWait = eifs, stations all { count = 50, traffic = saturated, payload = 1500 B }',
      'methods = [bianchi { variant = corrected }]',
      'dot11b { dataRate = 11 Mbps, ackRate = 2 Mbps }',
    ),
  );
  expect(Math.abs(rowOf(study, { subject: 'total', metric: 'throughput' }).value! / 4.9103e6 - 1)).toBeLessThan(0.003);
});

test('the chart `crossing` spans the point where its two curves meet', async () => {
  const [study] = await runText(
    scenario(`stations all { count = 4, ${POISSON} }`, 'methods = [effectiveCapacity], plot crossing'),
  );
  const [bandwidth, capacity] = ['effectiveBandwidth', 'effectiveCapacity'].map((metric) => rowsOf(study, { metric }));
  const past = bandwidth.findIndex(({ value }, i) => value! > capacity[i].value!);
  const exponent = rowOf(study, { metric: 'qosExponent' }).value!;
  expect(bandwidth[past - 1].at).toBeLessThan(exponent);
  expect(bandwidth[past].at).toBeGreaterThan(exponent);
});
