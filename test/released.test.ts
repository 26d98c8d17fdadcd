import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { Results } from '../src/study/results.js';
import { wlan } from './support/cli.js';
import { rowOf, runFile } from './support/scenario.js';

// What users stored with a release. These files are never regenerated; a new format version adds a pair.
const FOLDER = 'test/fixtures/released';
const versions = readdirSync(FOLDER).flatMap((file) => /(.*)\.json$/.exec(file)?.[1] ?? []);

describe.each(versions)('%s', (version) => {
  const saved = JSON.parse(readFileSync(`${FOLDER}/${version}.json`, 'utf8')) as Results;

  it('opens as a report with every study', () => {
    const { status, stdout } = wlan(['report', `${FOLDER}/${version}.json`]);
    expect(status).toBe(0);
    for (const { name } of saved.studies) expect(stdout).toContain(`"${name}"`);
  });

  it('still runs, and gives every row that it gave, in the same unit', async () => {
    const studies = await runFile(`${FOLDER}/${version}.wlan`);
    saved.studies.forEach(({ rows }, i) => {
      for (const { params, method, subject, metric, at, unit } of rows) {
        expect(rowOf(studies[i], { params, method, subject, metric, at }).unit).toBe(unit);
      }
    });
  });
});
