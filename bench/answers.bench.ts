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
const queueOf = (places: number): string =>
  `system link = queue { arrivals = h265 { rate = 60 /s }, service = deterministic { mean = 10 ms }, buffer = ${places} }\n`;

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

/** 1.5 half-widths are three standard errors. */
function reportAgreement(what: string, row: Row, reference: Row): void {
  const distance = Math.abs((row.value ?? NaN) - (reference.value ?? NaN));
  report(`  beside ${what}: apart by`, distance / Math.hypot(row.ci95 ?? 0, reference.ci95 ?? 0), 'ci95', {
    atMost: 1.5,
  });
}

function reportSplit(what: string, row: Row, seconds: number, atMost: number): void {
  // A value that is not within a fifth is no answer, however soon it came.
  const isTight = (row.ci95 ?? Infinity) <= 0.2 * (row.value ?? 0);
  report(`${what}: ${shown(row)}`, isTight ? seconds : Infinity, 's', { atMost });
}

function splitBesideExact(what: string, system: string, metric: string, solver: string, length = ''): void {
  const study = `study s of link { methods = [${solver}, simulation], simulate { rare = ${metric}, precision = 20%${length} }, plot ${metric} }`;
  const { seconds, rows } = run(system + study);
  const [[split], [exact]] = [rows(metric), rows(metric, solver)];
  reportSplit(what, split, seconds, 60);
  reportAgreement(`the exact ${exact.value?.toExponential(2)}`, split, exact);
}

function rareInQueue(): void {
  for (const places of [34, 53, 73, 92, 112])
    splitBesideExact(`BMAP/D/1/${places}`, queueOf(places), 'loss', 'analytic');
  splitBesideExact('Later than 700 ms in BMAP/D/1/112', queueOf(112), 'deadlineMiss(700 ms)', 'analytic');
}

function rareInMultiplexer(): void {
  const system = `system link = multiplexer {
    capacity = 1.544 Mbps, buffer = 20, voice = voiceCalls { count = 24, rate = 1 / 6 ms, on = 352 ms, off = 650 ms }
  }\n`;
  splitBesideExact('24 calls on 1.5 Mb/s', system, 'loss', 'exact', ', duration = 30 s');
}

/** A cell has no exact value, so the plain runs are as long as a minute or two allow. */
function rareInCell(): void {
  for (const [load, precision, plainDuration] of [
    [0.3, 10, 30_000],
    [0.288, 15, 100_000],
    [0.26, 20, 0],
  ]) {
    const answer = (settings: string): Answer =>
      run(OFFICE + simulated('office', settings, 'loss'), [`load=${load} Mbps`]);
    const { seconds, rows } = answer(`rare = loss, precision = ${precision}%`);
    const [split] = rows('loss');
    reportSplit(`Ten cameras at ${load} Mb/s`, split, seconds, 300);
    if (plainDuration === 0) continue;
    const plain = answer(`duration = ${plainDuration} s, runs = 20`);
    const [reference] = plain.rows('loss');
    reportAgreement(`plain runs, ${shown(reference)} in ${Math.round(plain.seconds)} s`, split, reference);
  }
}

function lateInCell(): void {
  const study = simulated('office', 'rare = deadlineMiss(100 ms), precision = 20%', 'deadlineMiss(100 ms)');
  const { seconds, rows } = run(OFFICE + study, ['load=0.2 Mbps']);
  reportSplit('Ten cameras at 0.2 Mb/s, later than 100 ms', rows('deadlineMiss(100 ms)')[0], seconds, 300);
}

/** Over many seeds, in BMAP/D/1/53, whose loss is near 1e-6: the intervals of splitting, and the bounds of plain runs. */
function rareCoverage(): void {
  const overSeeds = (seeds: number, settings: string): { exact: number; rows: Row[] } => {
    const study = `study s of link { sweep seed from 1 to ${seeds}, methods = [analytic, simulation], simulate { ${settings}, seed = seed }, plot loss }`;
    const { rows } = run(`param seed = 1\n${queueOf(53)}${study}`);
    return { exact: rows('loss', 'analytic')[0].value ?? NaN, rows: rows('loss') };
  };
  const split = overSeeds(100, 'rare = loss, duration = 100 s');
  const covered = split.rows.filter(({ value, ci95 = 0 }) => Math.abs((value ?? NaN) - split.exact) <= ci95);
  report('Of 100 intervals by splitting, those that cover the exact loss', covered.length, '%', { atLeast: 90 });
  // These runs offer 3.6 million frames, so three over that number lies just below the exact loss.
  const plain = overSeeds(100, 'duration = 12000 s, runs = 5');
  const unseen = plain.rows.filter(({ value }) => value === 0);
  report('Of 100 plain studies of 3.6 million frames, those that see no loss', unseen.length, '%');
  const tooHopeful = unseen.filter(({ ci95 = 0 }) => ci95 < plain.exact);
  report('  and that give a bound below the exact loss', tooHopeful.length, '%', { atMost: 5 });
}

const PARTS = {
  curves,
  controlVariate,
  coverage,
  rareInQueue,
  rareInMultiplexer,
  rareInCell,
  lateInCell,
  rareCoverage,
};
for (const [name, part] of Object.entries(PARTS)) if (process.argv.length <= 2 || process.argv.includes(name)) part();
rmSync(folder, { recursive: true });
