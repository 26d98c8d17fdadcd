// The `wlan` command as a whole: start-up, workers, and a long campaign.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { measureCommand } from './built-command.js';
import { medianMilliseconds, report } from './measure.js';

const wlan = (...args: string[]): number => measureCommand(...args).peakMegabytes;

const folder = mkdtempSync(path.join(tmpdir(), 'wlan-'));
const [scenario, out] = ['a.wlan', 'r.json'].map((name) => path.join(folder, name));
writeFileSync(
  scenario,
  `param load = 0.35 Mbps
  param loads = 100
  param n = 10
  param time = 20000 s
  network cell {
    phy = dot11b
    stations all { count = n, traffic = onOff { rate = 1 /s, on = 20 ms, off = 20 ms }, load = load, payload = 500 B }
  }
  study runs of cell { methods = [simulation], simulate { duration = time, runs = 16 } }
  study campaign of cell {
    sweep n from 1 to 20
    sweep load from 1 kbps to loads * 1 kbps
    methods = [meanField, simulation]
    simulate { duration = 1 s, runs = 2 }
  }`,
);

report(
  '`wlan run saturation.wlan`, start to end',
  medianMilliseconds(() => execFileSync(process.execPath, ['dist/wlan.cjs', 'run', 'samples/saturation.wlan'])),
  'ms',
  { atMost: 500 },
);

const runs = (...options: string[]): number => wlan('run', scenario, '--study', 'runs', ...options);
const [one, two] = ['1', '2'].map((jobs) =>
  medianMilliseconds(() => runs('--jobs', jobs, '--set', 'time=5000 s'), 3, 0),
);
report('Two workers against one, 16 runs of 5,000 s, start-up included', one / two, '×', { atLeast: 1.7 });
report('Peak memory, 16 runs of 500 s', runs('--set', 'time=500 s'), 'MB');
report('Peak memory, 16 runs of 5,000 s', runs('--set', 'time=5000 s'), 'MB');

for (const points of [2500, 10_000]) {
  const start = performance.now();
  const peak = wlan('run', scenario, '--study', 'campaign', '--set', `loads=${points / 20}`, '--out', out);
  const what = `A campaign of ${points.toLocaleString('en-US')} points, model and simulation`;
  report(`${what}, ${Math.round(statSync(out).size / 2 ** 20)} MB of rows`, (performance.now() - start) / 1000, 's');
  report('Its peak memory', peak, 'MB');
}
rmSync(folder, { recursive: true });
