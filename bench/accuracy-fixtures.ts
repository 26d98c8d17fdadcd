// `npm run bench -- accuracy-fixtures [SET…]` simulates the cases of test/accuracy.test.ts again.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fixtureOf, guardedCases, GUARDED_METRICS, GUARDED_SETS } from './accuracy/guard.js';
import { truthIn } from './accuracy/sets.js';

const rounded = (_: string, value: unknown): unknown =>
  typeof value === 'number' ? Number(value.toPrecision(5)) : value;

for (const set of process.argv.length > 2 ? process.argv.slice(2) : GUARDED_SETS) {
  const lines = guardedCases(set).map((each) => {
    const truth = Object.entries(truthIn(set, each)).map(([subject, metrics]) => [
      subject,
      Object.fromEntries(GUARDED_METRICS.map((metric) => [metric, metrics?.[metric]])),
    ]);
    return `${JSON.stringify(each.name)}: ${JSON.stringify(Object.fromEntries(truth), rounded)}`;
  });
  mkdirSync(dirname(fixtureOf(set)), { recursive: true });
  writeFileSync(fixtureOf(set), `{\n${lines.join(',\n')}\n}\n`);
}
