import { expect, it } from 'vitest';
import { programForStudies } from '../../../src/export/ns3/program.js';
import { Layout } from '../../../src/engine/wifi/space/layout.js';
import { compareWithNs3, delayGaps, EXPORTED_FLOORS } from '../../support/ns3-comparison.js';
import { prepareText } from '../../support/scenario.js';

/** Where ns-3 differs: the metric, and the range of our value over its own. */
const DIFFERENT = {
  // An RTS and a CTS add 128 µs to an exchange of about 2,200 µs, on about half of the accesses.
  'floors/emlsr-uplink': { throughput: [1.02, 1.06] },
  // A block ACK on one link acknowledges a part of what is on the air on the two others.
  'floors/str-three-links': { accessDelay: [1.15, 1.3] },
};

it.each(EXPORTED_FLOORS)('the simulator agrees with ns-3 on %s', async (name) => {
  const rows = await compareWithNs3(name);
  const flows = rows.filter(({ metric, subject }) => metric === 'throughput' && subject !== 'total');
  const largest = Math.max(...flows.map(({ value }) => value));
  expect(largest).toBeGreaterThan(0);
  const known = DIFFERENT[name] ?? {};
  for (const [metric, [low, high]] of Object.entries(known)) {
    const { ours, value } = rows.find((row) => row.metric === metric);
    expect(ours / value).toBeGreaterThan(low);
    expect(ours / value).toBeLessThan(high);
  }
  for (const { subject, value, ci95, ours } of known.throughput ? [] : flows) {
    // A starved flow seldom sends, so it is judged against the largest.
    const allowed = ci95 + Math.max(0.02 * value, 0.005 * largest);
    expect.soft(Math.abs(ours - value), `${subject}: ours ${ours}, ns-3 ${value} ± ${ci95}`).toBeLessThan(allowed);
  }
  const timed = rows.filter(({ metric }) => !(metric in known) && metric !== 'throughput');
  for (const { subject, gap, interval } of delayGaps(timed))
    expect.soft(Math.abs(gap), subject).toBeLessThan(Math.max(0.1, interval));
});

const GREEDY = 'traffic = saturated, payload = 1000 B';
const LINKS = 'link a { phy = dot11be { mcs = 3 } }, link b { phy = dot11be { mcs = 3 } }';

async function exported(body: string, settings = '') {
  const text = `network cell { ${body} }\nstudy s of cell { methods = [simulation], simulate { duration = 1 s, ${settings} } }`;
  const [study] = (await prepareText(text)).studies.values();
  return { ...programForStudies([study]), network: study.point(0).subject.data };
}

it.each([
  [
    `phy = dot11ax { mcs = 3 }, accessPoint ap { uplink = trigger { interval = 1 ms, randomUnits = 2 } }, stations s { to = ap, ${GREEDY} }`,
    'UORA',
  ],
  [`${LINKS}, stations s { multiLink = emlsr { paddingDelay = 40 us }, ${GREEDY} }`, '`paddingDelay`'],
  [`${LINKS}, accessPoint ap { multiLink = emlsr, downlink = ofdma, flow d { count = 2, ${GREEDY} } }`, 'stall'],
  [
    `link a { phy = dot11ax { mcs = 3 } }, link b { phy = dot11ax { mcs = 3 } }, stations s { ${GREEDY} }`,
    'must be `dot11be`',
  ],
  [`phy = dot11be { mcs = 3 }, stations s { count = 3, to = s, ${GREEDY} }`, 'one node alone'],
  [
    `phy = dot11a, stations a { to = b, ${GREEDY} }, stations b { to = a, category = voice, ${GREEDY} }`,
    'no `category`',
  ],
  [`phy = dot11be { mcs = 3 }, accessPoint ap { flow d { count = 3000, ${GREEDY} } }`, 'up to 2000 nodes'],
])('refuses what ns-3 lacks in case %#', async (body, phrase) => {
  await expect(exported(body)).rejects.toThrow(phrase);
});

it("lists each run's losses as the simulator draws them", async () => {
  const { code, network } = await exported(
    `phy = dot11a, pathLoss = logDistance { shadowing = 3 dB }, accessPoint ap { at = [0 m, 0 m] }
     stations s { to = ap, at = disc { radius = 9 m }, ${GREEDY} }`,
    'runs = 3, seed = 7',
  );
  const listed = [...code.matchAll(/LOSSES_\d+ = R"\(\n(.*)\n\)"/g)].map(([, loss]) => Number(loss));
  const drawn = [0, 1, 2].map((run) => new Layout(network, 7, run)).map((each) => each.loss(...each.nodes));
  expect(listed).toEqual(drawn.map((loss) => expect.closeTo(loss, 2)));
});

it('asks for ns-3.48 only where it needs association', async () => {
  const needsRecent = async (body: string) => (await exported(body)).code.includes('WifiStaticSetupHelper');
  expect(await needsRecent(`phy = dot11ax { mcs = 3 }, hidden = [[s, s]], stations s { count = 2, ${GREEDY} }`)).toBe(
    false,
  );
  expect(await needsRecent(`phy = dot11be { mcs = 3 }, stations s { ${GREEDY} }`)).toBe(true);
});
