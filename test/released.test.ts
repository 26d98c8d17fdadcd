import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { Results } from '../src/study/results.js';
import { wlan } from './support/cli.js';
import { publicInterface } from './support/interface.js';
import { rowOf, runFile } from './support/scenario.js';

// What a release wrote. These files are never regenerated; a new release adds its own.
const FOLDER = 'test/fixtures/released';
const scenarios = readdirSync(FOLDER).flatMap((file) => /(.*)\.json$/.exec(file)?.[1] ?? []);
const read = (file: string) => readFileSync(`${FOLDER}/${file}`, 'utf8');

describe.each(scenarios)('%s', (scenario) => {
  const saved = JSON.parse(read(`${scenario}.json`)) as Results;

  it('opens as a report with every study', () => {
    const { status, stdout } = wlan(['report', `${FOLDER}/${scenario}.json`]);
    expect(status).toBe(0);
    for (const { name } of saved.studies) expect(stdout).toContain(`"${name}"`);
  });

  it('still gives every row that it gave, in the same unit, and the same analytic values', async () => {
    const studies = await runFile(`${FOLDER}/${scenario}.wlan`);
    saved.studies.forEach(({ rows, methods }, i) => {
      expect(studies[i].expectations.filter(({ passed }) => !passed)).toEqual([]);
      for (const { params, method, subject, metric, at, unit, value } of rows) {
        const row = rowOf(studies[i], { params, method, subject, metric, at });
        expect(row.unit).toBe(unit);
        if (methods.find(({ name }) => name === method)!.simulated) continue;
        const place = `${saved.studies[i].name}: ${subject}.${metric}`;
        if (value === null) expect(row.value, place).toBeNull();
        else expect(Math.abs(row.value! - value), place).toBeLessThanOrEqual(1e-6 * Math.abs(value) + 1e-15);
      }
    });
  });
});

it('merges released shards as the release did', () => {
  const merged = wlan(['merge', `${FOLDER}/shards/1.json`, `${FOLDER}/shards/2.json`, '--format', 'csv']);
  expect(merged).toMatchObject({ status: 0, stdout: read('shards/merged.csv') });
});

it('keeps every released command, flag, setting, kind, property, default, method and metric', () => {
  const now = new Set(publicInterface());
  const released = read('interface.txt').trimEnd().split('\n');
  expect(released.filter((line) => !now.has(line))).toEqual([]);
});
