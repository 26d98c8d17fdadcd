import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { WorkerPool } from '../src/study/worker-pool.js';
import { diagnose, runText } from './support/scenario.js';

const filesIn = (folder: string, ending: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(ending))
    .map((file) => `${folder}/${file}`);

// The built workers, one a core, so that this longest file leaves no core idle at the end of the tests.
const executor = new WorkerPool(path.resolve('dist/worker.cjs'));
afterAll(() => executor.close());

// The samples carry their expected results, so they are a regression suite too.
it.each(filesIn('samples', '.wlan'))('%s runs and meets its expectations', async (file) => {
  for (const { rows, notices, expectations } of await runText(readFileSync(file, 'utf8'), { file, executor })) {
    expect(rows.filter(({ value }) => value !== null)).not.toHaveLength(0);
    expect(rows.filter(({ value, note }) => value === null && !note)).toEqual([]);
    expect(notices.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(expectations.filter(({ passed }) => !passed)).toEqual([]);
  }
});

it.each(filesIn('samples', '.wlan'))('%s says where its expected values come from', (file) => {
  const studies = readFileSync(file, 'utf8').split(/^(?=study )/m);
  const unexplained = studies.filter((study) => /^ +expect /m.test(study) && !/^ +\/\/.*\n +expect /m.test(study));
  expect(unexplained.map((study) => study.split('\n')[0])).toEqual([]);
});

describe.each(['README.md', ...filesIn('docs', '.md'), ...filesIn('media', '.md')])('%s', (page) => {
  const text = readFileSync(page, 'utf8');

  it('has valid examples and links', async () => {
    for (const [, example] of text.matchAll(/^```wlan\n(.*?)^```/gms)) {
      // An example may import a sample, or read a trace that lies among them.
      const diagnostics = await diagnose(example, { file: 'samples/example.wlan' });
      expect(
        diagnostics.filter((line) => line.includes(' error ')),
        example,
      ).toEqual([]);
    }
    const links = [...text.matchAll(/\]\((?!\w+:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(links.filter((target) => !existsSync(path.join(path.dirname(page), target)))).toEqual([]);
  });
});
