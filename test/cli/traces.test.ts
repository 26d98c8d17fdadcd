import { readFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { gapLogLikelihood } from '../engine/traces/brute-force.js';
import { ethernet, pcapng, udp } from '../formats/traces/captures.js';
import { hasRealTraces, realTrace } from '../formats/traces/support.js';
import { scratchFolder, wlan } from '../support/cli.js';
import { rowsOf } from '../support/scenario.js';

const GAPS = Array.from({ length: 60 }, (_, i) => (1 + ((i * 7) % 11)) / (i % 20 < 10 ? 1000 : 50));
const json = (args: string[], folder?: string) => JSON.parse(wlan([...args, '--format', 'json'], folder).stdout);

it('reads a gzipped capture, whole or cut short, and lists its flows', () => {
  const packets = Array.from({ length: 3000 }, (_, i) => ({
    nanoseconds: i * 1e6,
    data: ethernet(udp(1, 2 + (i % 2))),
  }));
  const packed = gzipSync(pcapng(packets));
  const folder = scratchFolder({ whole: packed, cut: packed.subarray(0, packed.length >> 1) });
  expect(json(['trace', 'whole'], folder)).toMatchObject({ events: 3000, duration: 2.999, bytes: 3000 * 42 });
  const { status, stdout, stderr } = wlan(['trace', 'cut', '--address', '10.0.0.3'], folder);
  expect([status, stdout]).toEqual([0, expect.stringContaining('UDP 10.0.0.1:5000 → 10.0.0.3:2006')]);
  expect(stderr).toContain('cut: warning: The gzip file is cut short');
});

it.each([
  [['trace', 'bad.csv'], 'bad.csv:3: Column 2 is "x"'],
  [['fit', 'bad.csv'], 'bad.csv:3: Column 2 is "x"'],
  [['trace', 'none.csv'], 'no such file'],
  [['trace', 'bomb.gz'], 'unpacks to over'],
  [['fit', 'bad.csv', '--out', 'bad.csv'], 'overwrite the input'],
  [['fit', 'bad.csv', '--interval', '3B'], "as in '10ms'"],
])('refuses %j', (args, message) => {
  const bomb = args[1] === 'bomb.gz' ? gzipSync(Buffer.alloc(4e7, `#${' '.repeat(99)}\n`)) : '';
  const { status, stdout, stderr } = wlan(
    args,
    scratchFolder({ 'bad.csv': 'time,size\n0,1\n1,x\n2,3\n', 'bomb.gz': bomb }),
  );
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
});

it('prints the likelihood of the D that it prints, whatever the number of jobs', () => {
  const folder = scratchFolder({ 'gaps.txt': GAPS.join('\n') });
  const [one, two] = ['1', '2'].map((jobs) => json(['fit', 'gaps.txt', '--phases', '3', '--jobs', jobs], folder));
  expect(two).toEqual(one);
  expect(one.samples).toBe(60);
  expect(one.logLikelihood).toBeCloseTo(
    gapLogLikelihood(
      one.D,
      GAPS,
      GAPS.map(() => 1),
    ),
    5,
  );
});

it('writes a declaration that validates, and the fit view as a page', () => {
  const folder = scratchFolder({ 'gaps.txt': GAPS.join('\n') });
  expect(wlan(['fit', 'gaps.txt', '--phases', '2', '--out', 'a.wlan', '--report', 'a.html'], folder).status).toBe(0);
  expect(wlan(['check', 'a.wlan'], folder)).toMatchObject({ status: 0, stdout: '' });
  expect(readFileSync(path.join(folder, 'a.html'), 'utf8')).toContain('gapsFit');
});

// The totals are those listed with the files.
describe.skipIf(!hasRealTraces).each([
  ['bc-pAug89-first10000.iat', { events: 10_000, duration: expect.closeTo(25.705032, 6), bytes: null }],
  ['terminator2_verbose.txt', { events: 17_998, duration: expect.closeTo(599.9, 6), bytes: 2_145_584_836 }],
  ['st_highway_cif.st', { events: 2000, bytes: 573_234 }],
  ['vr_ge_cities_10mbps_30fps.csv', { events: 10_740, duration: expect.closeTo(357.973344, 6), bytes: 482_851_404 }],
  ['g711a.pcap', { events: 236, duration: expect.closeTo(7.049628, 6), bytes: 69_384 }],
])('the real trace %s', (name, totals) => {
  it('is read, fitted, and run through a network', () => {
    expect(json(['trace', realTrace(name)])).toMatchObject({ ...totals, warnings: [] });
    const folder = scratchFolder({
      'a.wlan': `traffic real = trace { file = "${realTrace(name).replaceAll('\\', '/')}" }
        network cell {
          phy = dot11a
          stations replayed { count = 2, traffic = real, load = 2 Mbps, payload = 1500 B, buffer = 300 }
          stations modelled { count = 2, traffic = fitted { trace = real, phases = 2 }, load = 2 Mbps, payload = 1500 B, buffer = 300 }
        }
        study s of cell { methods = [simulation], simulate { duration = 1000 s, runs = 2 } }`,
    });
    const [study] = json(['run', 'a.wlan'], folder).studies;
    for (const subject of ['replayed', 'modelled']) {
      expect(Math.abs(rowsOf(study, { subject, metric: 'offered' })[0].value! / 2e6 - 1)).toBeLessThan(0.15);
    }
  });
});
