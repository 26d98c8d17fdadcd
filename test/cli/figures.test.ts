import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder, wlan } from '../support/cli.js';
import { FIGURES, results, study } from '../support/made-up-results.js';

const SAVED = JSON.stringify(results(study({ figures: FIGURES })));
const SCENARIO = `param n = 2
network cell { phy = dot11b { dataRate = 11 Mbps }, stations all { count = n, traffic = saturated, payload = 1000 B } }
// </script><b>
study growth of cell {
  sweep n from 1 to 3
  methods = [simulation]
  simulate { duration = 2 s, runs = 2, seed = 5 }
  plot throughput
}
`;
const NAMES = `param α = 100 /s
network cell {
  phy = dot11b
  stations Łódź_1 { traffic = poisson { rate = α }, payload = 500 B }
  stations камера { traffic = poisson { rate = 50 /s }, payload = 500 B }
}
study one of cell { sweep α in [20 /s, 60 /s], methods = [meanField], plot delay }
`;

describe('wlan report', () => {
  it('writes one page that fetches nothing, the same from a scenario and from its saved results', () => {
    const folder = scratchFolder({ 'a.wlan': SCENARIO });
    expect(wlan(['report', 'a.wlan', '--out', 'a.html'], folder).status).toBe(0);
    const page = readFileSync(path.join(folder, 'a.html'), 'utf8');
    expect(page).toContain("default-src 'none'");
    expect(page.match(/<\/script>/g)).toHaveLength(2);
    wlan(['run', 'a.wlan', '--out', 'a.json'], folder);
    expect(wlan(['report', 'a.json'], folder).stdout).toBe(page);
  });

  it('still writes the page when an expectation fails', () => {
    const folder = scratchFolder({ 'a.wlan': SCENARIO.replace('plot throughput', 'expect throughput > 1 Gbps') });
    expect(wlan(['report', 'a.wlan'], folder)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('"passed":false'),
    });
  });
});

describe('wlan export, of figures', () => {
  it('records where a figure came from', () => {
    const { stdout } = wlan(['export', 'a.wlan', '--to', 'svg'], scratchFolder({ 'a.wlan': SCENARIO }));
    expect(stdout).toMatch(/<desc>WLAN Lab [\d.]+, a.wlan, seed 5<\/desc>/);
  });

  it('writes a PNG at print size', () => {
    const folder = scratchFolder({ 'r.json': SAVED });
    wlan(['export', 'r.json', '--to', 'png', '--chart', 'delay', '--out', 'd.png'], folder);
    const png = readFileSync(path.join(folder, 'd.png'));
    expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 1540]);
  });

  it('keeps Greek, accented and Cyrillic names in a PDF and in pgfplots, and says what TeX cannot set', () => {
    const folder = scratchFolder({ 'a.wlan': NAMES });
    wlan(['run', 'a.wlan', '--out', 'a.json'], folder);
    const { stdout, stderr } = wlan(['export', 'a.json', '--to', 'pgfplots'], folder);
    expect(stdout).toContain('xlabel={Arrival rate, $\\alpha$ (1/s)}');
    expect(stdout).toContain("\\L{}\\'{o}d\\'{z}\\_1");
    expect(stderr).toContain('cannot set `камера`');
    expect(wlan(['export', 'a.json', '--to', 'pdf', '--out', 'a.pdf'], folder)).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(readFileSync(path.join(folder, 'a.pdf'), 'latin1')).toMatch(/^%PDF.*FontFile2/s);
  });

  it('writes a file a chart into a folder', () => {
    const folder = scratchFolder({ 'r.json': SAVED });
    wlan(['export', 'r.json', '--to', 'pgfplots', '--out', 'figures/'], folder);
    expect(readdirSync(path.join(folder, 'figures')).sort()).toEqual([
      'growth-delay.tex',
      'growth-diagram.tex',
      'growth-timeline.tex',
    ]);
  });

  it('lays a UTF-16 CSV file over a chart, on the axis asked for', () => {
    const csv = Buffer.from('\ufeffload (Mbps);delay (µs)\r\n0,15;12500\r\n', 'utf16le');
    const args = ['export', 'r.json', '--to', 'pgfplots', '--overlay', 'lab.csv', '--scale', 'linear'];
    const { stdout, stderr } = wlan(args, scratchFolder({ 'r.json': SAVED, 'lab.csv': csv }));
    expect(stdout).toContain('150 12.5\\\\');
    expect(stdout).not.toContain('ymode=log');
    expect(stderr).toBe('lab.csv: 1 value.\n');
  });

  it.each([
    [['--chart', 'dealy'], /There is no chart `dealy`. Did you mean `delay`/],
    [['--study', 'none'], /has no study `none`. It has `growth`/],
    [['--set', 'n=1'], /--set needs a scenario/],
    [['--overlay', 'absent.csv'], /Cannot read absent.csv: there is no such file/],
    [['--overlay', 'lab.csv', '--out', 'lab.csv'], /would overwrite the input/],
    [['--overlay', 'lab.csv'], /lab.csv: No column names a metric/],
  ])('refuses %j', (args, cause) => {
    const folder = scratchFolder({ 'r.json': SAVED, 'lab.csv': 'a,b\n1,2\n' });
    expect(wlan(['export', 'r.json', '--to', 'svg', ...args], folder)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(cause),
    });
  });
});
