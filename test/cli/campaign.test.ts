import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder, WLAN, wlan } from '../support/cli.js';
import { lacksBash, lacksProgram, lacksSignals } from '../support/system.js';

const SCENARIO = `param n = 1
param time = 2 s
network cell { phy = dot11b, stations all { count = n, traffic = poisson { rate = 50 /s }, payload = 500 B } }
study growth of cell { sweep n from 1 to 7, methods = [meanField, simulation], simulate { duration = time }, expect loss < 0.1 }
study most of cell { methods = [meanField], maximize n in 1..99 while delay < 5 ms }
`;

const read = (folder: string, file: string) => readFileSync(path.join(folder, file), 'utf8');
const whole = (folder: string, ...args: string[]) =>
  wlan(['run', 'a.wlan', '--format', 'json', ...args], folder).stdout;

function folderWithShards(count: number) {
  const folder = scratchFolder({ 'a.wlan': SCENARIO });
  for (let i = 1; i <= count; i++)
    expect(wlan(['run', 'a.wlan', '--shard', `${i}/${count}`, '--out', `${i}.json`], folder).status).toBe(0);
  return folder;
}

describe('shards', () => {
  it('merge, in any order, into exactly the output of a single run', () => {
    const folder = folderWithShards(3);
    expect(JSON.parse(read(folder, '2.json'))).toMatchObject({ campaign: { shard: { index: 2, count: 3 } } });
    expect(wlan(['merge', '3.json', '1.json', '2.json', '--format', 'json'], folder)).toMatchObject({
      status: 0,
      stdout: whole(folder),
    });
  });

  it('are refused by name when missing, repeated, foreign or unfinished', () => {
    const folder = folderWithShards(3);
    wlan(['run', 'a.wlan', '--shard', '2/3', '--set', 'time=1 s', '--out', 'other.json'], folder);
    writeFileSync(path.join(folder, 'cut.json'), read(folder, '2.json').slice(0, -50));
    writeFileSync(path.join(folder, 'copy.json'), read(folder, '2.json'));
    for (const [files, message] of [
      ['1.json 3.json', 'Shard 2/3 is missing'],
      ['1.json 2.json 3.json copy.json', 'Shard 2/3 is repeated: it is in 2.json and in copy.json'],
      ['other.json 1.json 3.json', 'other.json is from another run than 1.json: the --set values differ'],
      ['1.json cut.json 3.json', 'cut.json, shard 2/3, is unfinished'],
      ['1.json a.wlan', 'a.wlan is not a shard'],
    ]) {
      expect(wlan(['merge', ...files.split(' ')], folder)).toEqual({
        status: 2,
        stdout: '',
        stderr: expect.stringContaining(message),
      });
    }
  });

  it.skipIf(lacksProgram('parallel'))('run under GNU parallel (needs it)', () => {
    const folder = scratchFolder({ 'a.wlan': SCENARIO });
    const command = [
      '-q',
      process.execPath,
      WLAN,
      'run',
      'a.wlan',
      '--jobs',
      '1',
      '--shard',
      '{}/2',
      '--out',
      '{}.json',
    ];
    expect(spawnSync('parallel', [...command, ':::', '1', '2'], { cwd: folder }).status).toBe(0);
    expect(wlan(['merge', '1.json', '2.json', '--format', 'json'], folder).stdout).toBe(whole(folder));
  });
});

it.skipIf(lacksSignals).each(['SIGINT', 'SIGKILL'] as const)(
  '--resume goes on after %s with no finished point lost (needs signals)',
  async (signal) => {
    const folder = scratchFolder({ 'a.wlan': SCENARIO });
    const journal = path.join(folder, 'r.json.partial');
    const settings = ['--set', 'time=1000 s', '--jobs', '1'];
    const finished = () => (existsSync(journal) ? readFileSync(journal, 'utf8').split('\n').length - 2 : 0);

    const child = spawn(process.execPath, [WLAN, 'run', 'a.wlan', '--out', 'r.json', ...settings], { cwd: folder });
    const exit = once(child, 'exit');
    await expect.poll(finished, { timeout: 60_000, interval: 5 }).toBeGreaterThanOrEqual(2);
    child.kill(signal);
    await exit;
    const kept = finished();
    expect([kept < 15, existsSync(path.join(folder, 'r.json'))]).toEqual([true, false]);
    appendFileSync(journal, ',[0,14,{"index":14,"meth');

    expect(wlan(['run', 'a.wlan', '--out', 'r.json', '--resume'], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--set values differ'),
    });
    const resumed = wlan(['run', 'a.wlan', '--out', 'r.json', '--resume', ...settings], folder);
    expect(resumed).toMatchObject({ status: 0, stderr: expect.stringContaining(`Resuming: ${kept} of 15`) });
    expect([read(folder, 'r.json'), existsSync(journal)]).toEqual([whole(folder, ...settings), false]);
  },
);

it.skipIf(lacksBash())(
  'writes a Slurm script that gives the results of a single run, whatever the file is called (needs bash)',
  () => {
    const name = `it's $(touch oops) a.wlan`;
    const folder = scratchFolder({
      [name]: SCENARIO,
      wlan: `#!/bin/sh\nexec "${process.execPath}" "${WLAN}" "$@"\n`,
      // Runs each job at once, and each task of an array in turn.
      sbatch: `#!/bin/bash
      last=1
      while [[ $1 == --* ]]; do [[ $1 == --array=1-* ]] && last=\${1#--array=1-}; shift; done
      for i in $(seq "$last"); do SLURM_ARRAY_TASK_ID=$i bash "$@" >&2; done
      echo 1`,
    });
    for (const program of ['wlan', 'sbatch']) chmodSync(path.join(folder, program), 0o755);
    const options = ['--set', 'time=1 s'];
    expect(wlan(['export', name, '--to', 'slurm', '--shards', '2', '--out', 'job.sh', ...options], folder).status).toBe(
      0,
    );
    expect(
      spawnSync('bash', ['job.sh'], { cwd: folder, env: { ...process.env, PATH: `${folder}:${process.env.PATH}` } })
        .status,
    ).toBe(0);
    expect(read(folder, 'it_s_touch_oops_a.json')).toBe(
      wlan(['run', name, '--format', 'json', ...options], folder).stdout,
    );
    expect(existsSync(path.join(folder, 'oops'))).toBe(false);
  },
);
