// The time to an answer, by the whole command on one worker: a curve, a tight interval, and a rare loss.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { sum } from '../src/engine/numerics/matrices.js';
import type { Results, Row } from '../src/study/results.js';
import { measureProgram } from './built-command.js';
import { report } from './measure.js';

const folder = mkdtempSync(path.join(tmpdir(), 'wlan-'));
const [OFFICE] = readFileSync('samples/bursty-video.wlan', 'utf8').split(/^study /m);
const QUEUE = `param places = 10
  system link = queue { arrivals = h265 { rate = 60 /s }, service = deterministic { mean = 10 ms }, buffer = places }\n`;

interface Answer {
  seconds: number;
  rows(metric: string, method?: string): Row[];
}

function run(text: string, settings: string[] = [], program = 'dist/wlan.cjs'): Answer {
  const [file, out] = ['a.wlan', 'a.json'].map((name) => path.join(folder, name));
  writeFileSync(file, text);
  const options = settings.flatMap((setting) => ['--set', setting]);
  const { cpuSeconds } = measureProgram(program, ['run', file, '--jobs', '1', '--out', out, ...options]);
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

const NEAR_CAPACITY = 'load=0.35 Mbps';
const delayStudy = (settings: string): string =>
  OFFICE + simulated('office', `duration = 600 s, warmup = 10 s, ${settings}`, 'delay');

/** WLAN_RELEASE names the `wlan.cjs` of an earlier release, to be timed on the same study. */
function controlVariate(): void {
  const study = delayStudy('precision = 2%, maxRuns = 1000');
  const controlled = run(study, [NEAR_CAPACITY]);
  const [{ runs = 0, ...row }] = controlled.rows('delay');
  const [{ value, ci95 = 0 }] = run(delayStudy('runs = 150'), [NEAR_CAPACITY]).rows('delay');
  const plainRuns = 150 * (ci95 / (value ?? 1) / 0.02) ** 2;
  report(`The delay at 0.35 Mb/s, ${shown(row)} in ${runs} runs`, controlled.seconds, 's');
  report('Those runs over what 2% takes without the control variates', runs / plainRuns, '×', { atMost: 0.5 });
  if (!process.env.WLAN_RELEASE) return;
  const { seconds } = run(study, [NEAR_CAPACITY], process.env.WLAN_RELEASE);
  report("That time over the release's", controlled.seconds / seconds, '×', { atMost: 0.5 });
}

/** The true value is taken from other runs, to a fifth of the width. */
function coverage(): void {
  const seeds = 100;
  const [truth] = run(delayStudy('precision = 0.4%, maxRuns = 2000, seed = 0'), [NEAR_CAPACITY]).rows('delay');
  const study = delayStudy('precision = 2%, seed = seed').replace('methods', `sweep seed from 1 to ${seeds}, methods`);
  const rows = run(`param seed = 1\n${study}`, [NEAR_CAPACITY]).rows('delay');
  const covered = rows.filter(({ value, ci95 = 0 }) => Math.abs((value ?? NaN) - (truth.value ?? NaN)) <= ci95);
  report(`The runs that 2% takes, on average over ${seeds} seeds`, sum(rows.map(({ runs = 0 }) => runs)) / seeds, '');
  // Of intervals that cover 95% of the time, fewer than 90 in 100 do so once in a hundred tries.
  report('Their intervals that cover the true delay', (100 * covered.length) / seeds, '%', { atLeast: 90 });
}

function rareInQueue(): void {
  for (const places of [34, 53, 73, 92, 112]) {
    const study =
      'study s of link { methods = [analytic, simulation], simulate { rare = loss, precision = 20% }, plot loss }';
    const { seconds, rows } = run(QUEUE + study, [`places=${places}`]);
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
    const split = run(OFFICE + simulated('office', 'rare = loss, precision = 20%', 'loss'), [`load=${load} Mbps`]);
    const plain =
      plainDuration > 0 &&
      run(OFFICE + simulated('office', `duration = ${plainDuration} s, runs = 20`, 'loss'), [`load=${load} Mbps`]);
    const beside = plain ? `, plainly ${shown(plain.rows('loss')[0])}` : '';
    report(`Ten cameras at ${load} Mb/s: ${shown(split.rows('loss')[0])}${beside}`, split.seconds, 's', {
      atMost: 300,
    });
  }
}

const PARTS = { curves, controlVariate, coverage, rareInQueue, rareInCell };
for (const [name, part] of Object.entries(PARTS)) if (process.argv.length <= 2 || process.argv.includes(name)) part();
rmSync(folder, { recursive: true });
