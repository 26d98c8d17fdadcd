import { execFileSync, spawnSync } from 'node:child_process';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { compileWithNs3 } from '../../../bench/ns3/installation.js';
import { scratchFolder, wlan } from '../../support/cli.js';
import { lacks } from '../../support/system.js';

const GREEDY = 'traffic = saturated, payload = 1000 B';

/** Each leans on a part of ns-3 that has changed between releases, or on a source of ours, and has little noise. */
const CELLS = {
  window: ['dot11n { mcs = 7 }', `${GREEDY}, aggregation = ampdu { maxFrames = 8 }`],
  streams: ['dot11ac { mcs = 4, width = 80 MHz, streams = 5 }', GREEDY],
  errors: ['dot11a', `${GREEDY}, bitErrorRate = 1e-5`],
  protection: ['dot11a, access = rtsCts', `${GREEDY}, category = video`],
  batches: ['dot11a', 'traffic = cbr { interval = 10 ms, batch = 7 }, payload = 500 B'],
  expiry: ['dot11a', 'traffic = cbr { interval = 10 ms, batch = 40 }, payload = 1000 B, lifetime = 8 ms'],
  video: ['dot11a', 'traffic = pictures { rate = 100 /s, bitRate = 2 Mbps, pattern = [3, 1] }, payload = 1400 B'],
  hidden: [
    'dot11a, hidden = [[one, other]], accessPoint ap { }, stations other { to = ap, traffic = cbr { interval = 0.2 s }, payload = 20 B }',
    `${GREEDY}, to = ap`,
  ],
  // It needs the spectrum PHY, and its distance decides the MCS.
  placed: [
    'dot11n { mcs = auto, width = 40 MHz }, pathLoss = logDistance, accessPoint ap { at = [0 m, 0 m] }',
    `${GREEDY}, at = [30 m, 0 m], to = ap`,
  ],
  sizes: ['dot11a', 'traffic = trace { file = "sizes.txt" }'],
};

const SCENARIO = Object.entries(CELLS).map(
  ([
    name,
    [phy, group],
  ]) => `network ${name}Cell { phy = ${phy}, stations one { ${group} }, stations nobody { count = 0, ${group} } }
    study ${name} of ${name}Cell { methods = [simulation], simulate { duration = 0.4 s, warmup = 0.05 s, runs = 2 } }`,
);

const probe = { input: '#include <ns3/wifi-phy-band.h>' };
const lacksNs3 = lacks(() => !!process.env.WLAN_NS3 || spawnSync('g++', ['-E', '-xc++', '-'], probe).status === 0);

it.skipIf(lacksNs3)(
  'the program builds with no warning, and prints rows like ours (needs g++, and WLAN_NS3 or libns3-dev)',
  () => {
    const folder = scratchFolder({
      'a.wlan': SCENARIO.join('\n'),
      'sizes.txt': '0 1200\n0.01 300\n0.013 2000\n0.03 80\n',
    });
    expect(wlan(['export', 'a.wlan', '--to', 'ns3', '--out', 'program.cc'], folder).status).toBe(0);
    compileWithNs3(`${folder}/program.cc`, `${folder}/program`, ['-Wall', '-Werror']);
    const theirs = parse(execFileSync(`${folder}/program`), { columns: true });
    const ours = parse(wlan(['run', 'a.wlan', '--jobs', '1', '--format', 'csv'], folder).stdout, { columns: true });
    expect(Object.keys(theirs[0])).toEqual(Object.keys(ours[0]));
    const twinOf = (row) =>
      ours.find((each) => ['study', 'subject', 'metric', 'unit'].every((key) => each[key] === row[key]));
    expect(theirs.filter((row) => !twinOf(row))).toEqual([]);
    const throughputs = theirs.filter(({ subject, metric }) => subject === 'one' && metric === 'throughput');
    expect(throughputs.map(({ study }) => study)).toEqual(Object.keys(CELLS));
    for (const row of throughputs)
      expect.soft(Math.abs(row.value / twinOf(row).value - 1), row.study).toBeLessThan(0.02);
  },
  300_000,
);
