// The time to an answer, by the whole command on one worker: a curve, a tight interval, and a rare loss.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Results, Row } from '../src/study/results.js';
import { measureCommand } from './built-command.js';
import { report } from './measure.js';

const folder = mkdtempSync(path.join(tmpdir(), 'wlan-'));
const [OFFICE] = readFileSync('samples/bursty-video.wlan', 'utf8').split(/^study /m);
const QUEUE = `param places = 10
  system link = queue { arrivals = h265 { rate = 60 /s }, service = deterministic { mean = 10 ms }, buffer = places }\n`;

function run(text: string, ...settings: string[]): { seconds: number; rows(metric: string, method?: string): Row[] } {
  const [file, out] = ['a.wlan', 'a.json'].map((name) => path.join(folder, name));
  writeFileSync(file, text);
  const options = settings.flatMap((setting) => ['--set', setting]);
  const { cpuSeconds } = measureCommand('run', file, '--jobs', '1', '--out', out, ...options);
  const [{ rows }] = (JSON.parse(readFileSync(out, 'utf8')) as Results).studies;
  return {
    seconds: cpuSeconds,
    rows: (metric, method = 'simulation') =>
      rows.filter((row) => row.subject === 'total' && row.metric === metric && row.method === method),
  };
}

const simulated = (of: string, settings: string, metric: string): string =>
  `study s of ${of} { methods = [simulation], simulate { ${settings} }, plot ${metric} }`;
const shown = ({ value, ci95 = 0 }: Row): string =>
  `${value?.toExponential(2)} ± ${Math.round((100 * ci95) / (value ?? 1))}%`;

function curves(): void {
  const [refined, meanField] = ['refined', 'meanField'].map(
    (method) =>
      run(`${OFFICE}study s of office { sweep load from 0.1 Mbps to 0.6 Mbps points 100, methods = [${method}] }`)
        .seconds,
  );
  report('A refined curve of 100 points', refined, 's');
  report('The same over a meanField one', refined / meanField, '×', { atMost: 3 });
}

function controlVariate(): void {
  const study = (settings: string): ReturnType<typeof run> =>
    run(OFFICE + simulated('office', `duration = 600 s, warmup = 10 s, ${settings}`, 'delay'), 'load=0.35 Mbps');
  const controlled = study('precision = 2%, maxRuns = 1000');
  const [{ runs = 0, ...row }] = controlled.rows('delay');
  const [{ value, ci95 = 0 }] = study(`runs = ${runs}`).rows('delay');
  const plainRuns = runs * (ci95 / (value ?? 1) / 0.02) ** 2;
  report(`The delay at 0.35 Mb/s, ${shown(row)} in ${runs} runs`, controlled.seconds, 's');
  report('Those runs over what 2% takes without the control variate', runs / plainRuns, '×', { atMost: 0.5 });
}

function rareInQueue(): void {
  for (const places of [34, 53, 73, 92, 112]) {
    const study =
      'study s of link { methods = [analytic, simulation], simulate { rare = loss, precision = 20% }, plot loss }';
    const { seconds, rows } = run(QUEUE + study, `places=${places}`);
    const exact = rows('loss', 'analytic')[0].value?.toExponential(2);
    report(`BMAP/D/1/${places}: ${shown(rows('loss')[0])}, exactly ${exact}`, seconds, 's', { atMost: 60 });
  }
}

function rareInCell(): void {
  for (const [load, plainDuration] of [
    [0.315, 4000],
    [0.3, 20_000],
    [0.26, 0],
  ]) {
    const split = run(OFFICE + simulated('office', 'rare = loss, precision = 20%', 'loss'), `load=${load} Mbps`);
    const plain =
      plainDuration > 0 &&
      run(OFFICE + simulated('office', `duration = ${plainDuration} s, runs = 20`, 'loss'), `load=${load} Mbps`);
    const beside = plain ? `, plainly ${shown(plain.rows('loss')[0])}` : '';
    report(`Ten cameras at ${load} Mb/s: ${shown(split.rows('loss')[0])}${beside}`, split.seconds, 's', {
      atMost: 300,
    });
  }
}

const PARTS = { curves, controlVariate, rareInQueue, rareInCell };
for (const [name, part] of Object.entries(PARTS)) if (process.argv.length <= 2 || process.argv.includes(name)) part();
rmSync(folder, { recursive: true });
