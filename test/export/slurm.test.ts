import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { slurmScript } from '../../src/export/slurm.js';
import { scratchFolder } from '../support/cli.js';
import { lacksBash } from '../support/system.js';

const PROGRAMS = {
  // Notes its arguments. Unless DRY is set it runs the job at once, and each task of an array in turn.
  sbatch: `#!/bin/bash
    echo "$* \${SBATCH_ARRAY_INX:-}" >> sbatch.log
    first=1 last=1
    while [[ $1 == -* ]]; do [[ $1 =~ ^--array=([0-9]+)-([0-9]+) ]] && first=\${BASH_REMATCH[1]} last=\${BASH_REMATCH[2]}; shift; done
    [ -n "$DRY" ] || for i in $(seq "$first" "$last"); do SLURM_ARRAY_TASK_ID=$i bash "$@" >&2; done
    echo '77;cluster'`,
  scontrol: '#!/bin/sh\n[ -n "$CONFIG" ] && echo "$CONFIG"',
  wlan: '#!/bin/sh\necho "$*" >> wlan.log',
  npx: '#!/bin/sh\nexec "$@"',
  'my tools/wlan': '#!/bin/sh\nexec wlan "$@"',
};

function submit(job, args = [], env = {}) {
  const folder = scratchFolder({ ...PROGRAMS, 'job.sh': slurmScript({ name: 'a', runArguments: ['a.wlan'], ...job }) });
  for (const program of Object.keys(PROGRAMS)) chmodSync(path.join(folder, program), 0o755);
  const { status, stderr } = spawnSync('bash', ['job.sh', ...args], {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, PATH: `${folder}:${process.env.PATH}`, ...env },
  });
  const lines = (name) =>
    existsSync(`${folder}/${name}`) ? readFileSync(`${folder}/${name}`, 'utf8').trim().split('\n') : [];
  const shards = lines('wlan.log').flatMap((line) => /--shard (\d+)/.exec(line)?.[1] ?? []);
  return { status, stderr, jobs: lines('sbatch.log'), shards: shards.map(Number).sort((a, b) => a - b) };
}

describe.skipIf(lacksBash())('the Slurm script (needs bash)', () => {
  it("keeps within Slurm's default array size", () => {
    expect(submit({ shards: 5000 }, [], { DRY: '1' }).jobs[0]).toContain('--array=1-1000 ');
  });

  it.each(['MaxArraySize            = 4', 'MaxArraySize = 99\nSchedulerParameters = defer,max_array_tasks=3'])(
    'runs every shard once where the cluster has %j',
    (CONFIG) => {
      const { jobs, shards } = submit({ shards: 8 }, [], { CONFIG });
      expect(jobs[0]).toContain('--array=1-3 ');
      expect(shards).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    },
  );

  it.each([
    [{ throttle: 2 }, [], {}, '1-8%2'],
    [{ throttle: 2 }, ['--array=%3'], {}, '1-8%3'],
    [{}, ['--array', '1-8%4'], {}, '1-8%4'],
    [{}, ['-a', '3,5-7:2'], {}, '3,5-7:2'],
    [{}, ['-a2'], {}, '2'],
    [{}, [], { SBATCH_ARRAY_INX: '2-3' }, '2-3'],
  ])('gives %j %j %j to the shards, and no array to the merge', (job, args, env, array) => {
    const [shards, merge] = submit({ shards: 8, ...job }, ['--time=5', ...args], { DRY: '1', ...env }).jobs;
    expect(shards).toContain(`--time=5 --job-name=a --array=${array} `);
    expect(merge.trim()).toBe(
      '--parsable --time=5 --job-name=a-merge --dependency=afterany:77 --output=a.shards/merge.log job.sh merge',
    );
  });

  it.each(['0-7', '1-9'])('refuses the tasks %s, and submits nothing', (range) => {
    expect(submit({ shards: 8 }, [`--array=${range}`])).toMatchObject({
      status: 2,
      jobs: [],
      stderr: expect.stringContaining('from 1 to 8'),
    });
  });

  it.each(['npx wlan', './my tools/wlan', 'npx "./my tools/wlan"'])('runs WLAN=%s', (WLAN) => {
    expect(submit({ shards: 2 }, [], { WLAN }).shards).toEqual([1, 2]);
  });
});
