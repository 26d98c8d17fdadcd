import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import type { Results } from '../../src/study/results.js';
import { scratchFolder, wlan } from '../support/cli.js';
import { rowOf } from '../support/scenario.js';

const SCENARIO = `// Café
param load = 0.2 Mbps
param value = 3
phy b = timings { dataRate = 11 Mbps, slot = 20 µs, sifs = 30 us - 20 us, phyHeader = 192 us }
network cell { phy = b, stations all { count = value, traffic = poisson { rate = 1 /s }, load = load, payload = 500 B } }
study curve of cell {
  sweep load in [0.1 Mbps, 0.2 Mbps]
  sweep value in [2, 3]
  methods = [meanField, simulation]
  simulate { duration = 5 s, runs = 3 }
  plot delay, delayTail(2 ms)
}
study single of cell {
  methods = [meanField]
  expect all.throughput < 0.25 Mbps
}
`;

const run = (args: string[], text: string | Uint8Array = SCENARIO) =>
  wlan(['run', 'a.wlan', ...args], scratchFolder({ 'a.wlan': text }));
const rowsIn = (json: string) => (JSON.parse(json) as Results).studies.flatMap(({ rows }) => rows);

describe('wlan run', () => {
  it('gives tidy rows in SI units, the same whatever --jobs is', () => {
    const one = run(['--format', 'json', '--jobs', '1']);
    expect(one).toMatchObject({ status: 0, stdout: run(['--format', 'json', '--jobs', '3']).stdout });
    const results = JSON.parse(one.stdout) as Results;
    expect(results).toMatchObject({
      schema: 1,
      scenario: { text: SCENARIO },
      studies: [{ name: 'curve', simulation: { seed: 1 } }, { name: 'single' }],
    });
    const place = { subject: 'all', metric: 'throughput', params: { load: 100_000, value: 3 } };
    expect(rowOf(results.studies[0], { ...place, method: 'meanField' })).toEqual({
      ...place,
      method: 'meanField',
      value: expect.closeTo(1e5, 0),
      unit: 'bit/s',
    });
    expect(rowOf(results.studies[0], { ...place, method: 'simulation', metric: 'delayTail(2 ms)' })).toMatchObject({
      at: 0.002,
      ci95: expect.any(Number),
    });
  });

  it('gives the same values as CSV, with a column for each parameter', () => {
    const records = parse<Record<string, string>>(run(['--format', 'csv']).stdout, { columns: true });
    expect(records[0]).toMatchObject({ study: 'curve', load: '100000', 'param.value': '2', method: 'meanField' });
    expect(records.map(({ value }) => (value === '' ? null : Number(value)))).toEqual(
      rowsIn(run(['--format', 'json']).stdout).map(({ value }) => value),
    );
  });

  it('keeps text from being a formula in CSV', () => {
    const text = SCENARIO.replace('sweep value in [2, 3]', 'sweep tag in ["=1+1"]').replace(
      '// Café',
      'param tag = "a"',
    );
    expect(parse<Record<string, string>>(run(['--format', 'csv'], text).stdout, { columns: true })[0].tag).toBe(
      "'=1+1",
    );
  });

  it('prints a table by default', () => {
    expect(run(['--study', 'curve']).stdout).toMatch(/^100 kb\/s +2 +all +simulation +[\d.]+ ± [\d.]+ (µ|m)s/m);
  });

  it('says under the table why a value is missing', () => {
    const saturated =
      'network n { phy = dot11b, stations a { traffic = saturated, payload = 1 kB } }\nstudy s of n { methods = [bianchi] }';
    expect(run([], saturated).stdout).toMatch(/^a +delay +–$.*^– .*saturated/ms);
  });

  it('exits with 1 for a failed expect, and still gives the results', () => {
    const { status, stdout, stderr } = run(['--study', 'single', '--set', 'load=0.3 Mbps', '--format', 'json']);
    expect([status, rowsIn(stdout).length > 0]).toEqual([1, true]);
    expect(stderr).toMatch(/^a\.wlan:15:1: error: .*300 kb\/s/);
  });

  it('writes --out in the format of its ending, and leaves nothing else behind', () => {
    const folder = scratchFolder({ 'a.wlan': SCENARIO });
    expect(wlan(['run', 'a.wlan', '--out', 'r.csv'], folder)).toMatchObject({ status: 0, stdout: '' });
    expect(readdirSync(folder)).toEqual(['a.wlan', 'r.csv']);
    expect(readFileSync(path.join(folder, 'r.csv'), 'utf8')).toMatch(/^study,load,/);
  });

  it.each([
    [['--study', 'curv'], 'Did you mean `curve`?'],
    [['--set', 'lod=1 Mbps'], 'Did you mean `load`?'],
    [['--set', 'load=1'], 'a.wlan:5:97: error: `load` is a bit rate and needs a unit'],
    [['--set', 'load=1 Mbsp'], '--set: error: In the value set for `load = 1 Mbsp`'],
    [['--set', 'load=1 +'], 'Cannot set `load`'],
    [['--set', 'load'], 'name=value'],
    [['--jobs', '0'], 'whole number'],
    [['--format', 'xml'], 'table, json, csv'],
    [['--out', 'a.wlan'], 'overwrite'],
    [['--out', 'nowhere/r.json'], 'no such file or folder'],
    [['--shard', '0/2'], 'from 1 to n'],
    [['--resume'], 'needs --out'],
  ])('refuses %j with status 2', (args, message) => {
    const { status, stdout, stderr } = run(args);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('reads a file as people save it just as the clean one', () => {
    const rows = (text: string | Uint8Array) => rowsIn(run(['--study', 'single', '--format', 'json'], text).stdout);
    const utf16 = (text: string) => Buffer.from(text, 'utf16le');
    const variants = {
      'BOM and CRLF': `\uFEFF${SCENARIO.replaceAll('\n', '\r\n')}`,
      CR: SCENARIO.replaceAll('\n', '\r'),
      'UTF-16LE': utf16(`\uFEFF${SCENARIO}`),
      'UTF-16BE without a mark': utf16(SCENARIO).swap16(),
      'Windows-1252': Buffer.from(SCENARIO.replace(' - ', '\xA0\x96 '), 'latin1'),
      PDF: SCENARIO.replace(' - ', ' \u2212 ').replaceAll(' ', '\u00A0').replace('µ', '\u03BC'),
    };
    const clean = rows(SCENARIO);
    for (const [name, text] of Object.entries(variants)) expect(rows(text), name).toEqual(clean);
  });
});

it('wlan check prints the place of each diagnostic, and goes on past a file that it cannot read', () => {
  const folder = scratchFolder({
    'good.wlan': SCENARIO,
    'sub/a.wlan': 'import "../lib.wlan"\ntraffic u = cbr { interval = gap }',
    'lib.wlan': '\nparam gap = 1 sec',
  });
  expect(wlan(['check', 'good.wlan'], folder)).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(wlan(['check', 'gone.wlan', 'sub/a.wlan'], folder)).toEqual({
    status: 2,
    stdout: 'lib.wlan:2:15: error: `sec` is not a unit. Did you mean `s`?\n',
    stderr: 'wlan: Cannot read gone.wlan: there is no such file or folder.\n',
  });
});

it('wlan format rewrites a file, and leaves one that does not parse', () => {
  const folder = scratchFolder({ 'a.wlan': 'param a=1', 'b.wlan': 'param b=' });
  const texts = () => ['a.wlan', 'b.wlan'].map((file) => readFileSync(path.join(folder, file), 'utf8'));
  expect(wlan(['format', '--check', 'a.wlan'], folder)).toMatchObject({ status: 1, stdout: 'a.wlan\n' });
  expect(texts()).toEqual(['param a=1', 'param b=']);
  expect(wlan(['format', 'b.wlan', 'a.wlan'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('b.wlan:1:9'),
  });
  expect(texts()).toEqual(['param a = 1\n', 'param b=']);
});
