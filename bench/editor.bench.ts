// The language server over the real protocol, from an edit to its answer.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CancellationTokenSource, type Diagnostic } from 'vscode-languageserver';
import type { RunResponse } from '../language-server/requests/protocol.js';
import { LspClient } from '../test/support/lsp-client.js';
import { curveScenario, VIDEO } from './curve-scenario.js';
import { median, report } from './measure.js';

/** A brisk typist's pause between keys. */
const PAUSE_MILLISECONDS = 80;

const folder = mkdtempSync(path.join(tmpdir(), 'wlan-'));
// On a signal the server collects its garbage and writes down what is left.
const heapFile = path.join(folder, 'heap');
const probe = `import { writeFileSync } from 'node:fs';
  process.on('SIGUSR2', () => { gc(); writeFileSync(${JSON.stringify(heapFile)}, String(process.memoryUsage().heapUsed)); });`;
const client = await LspClient.start(folder, {}, [
  '--expose-gc',
  '--import',
  `data:text/javascript,${encodeURIComponent(probe)}`,
]);

async function medianOver(repeats: number, work: (i: number) => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let i = 0; i < repeats; i++) {
    const start = performance.now();
    await work(i);
    times.push(performance.now() - start);
    await sleep(PAUSE_MILLISECONDS);
  }
  return median(times);
}

/** Each edit makes a new mistake in a file that still parses, so every check runs. */
function editToDiagnostic(file: string, text: string): Promise<number> {
  const names = (i: number) => (diagnostics: Diagnostic[]) =>
    diagnostics.some(({ message }) => message.includes(`typo${i}\``));
  return medianOver(21, (i) => client.edit(file, `${text}\nparam extra = typo${i}`, names(i)));
}

function run(file: string, source = new CancellationTokenSource()): Promise<RunResponse> {
  return client.connection.sendRequest('wlan/run', { uri: client.uri(file), runId: 1 }, source.token);
}

async function heapMegabytes(): Promise<number> {
  client.process.kill('SIGUSR2');
  await sleep(1000);
  return Number(readFileSync(heapFile, 'utf8')) / 2 ** 20;
}

report('Edit to diagnostic, bursty-video.wlan', await editToDiagnostic('a.wlan', VIDEO), 'ms', { atMost: 100 });

const cancellation = new CancellationTokenSource();
await client.edit('long.wlan', VIDEO.replace('300 s', '600000 s'));
const simulation = run('long.wlan', cancellation);
await sleep(500);
report('The same while a simulation uses every core', await editToDiagnostic('a.wlan', VIDEO), 'ms', { atMost: 100 });
cancellation.cancel();
if ((await simulation).status !== 'cancelled') throw new Error('The simulation ended before the edits did.');
await client.close('long.wlan');

const copies = Math.ceil(2000 / (VIDEO.split('\n').length - 1));
const renamed = (i: number): string =>
  VIDEO.replace(/\b(load(?! = load)|maxBatch|cameraCount|video|office|burstiness)\b/g, `$1${i}`);
const long = Array.from({ length: copies }, (_, i) => renamed(i)).join('');
if ((await client.edit('b.wlan', long)).length > 0) throw new Error('The long file has errors.');
const size = `${long.split('\n').length} lines with ${copies} networks and studies`;
report(`Edit to diagnostic, ${size}`, await editToDiagnostic('b.wlan', long), 'ms', { atMost: 300 });
await client.close('b.wlan');

const redraw = async (text: string): Promise<void> => {
  await client.type('a.wlan', text);
  if ((await run('a.wlan')).status !== 'done') throw new Error('The run failed.');
};
report(
  'Edit to the rows of a 20-point meanField curve',
  await medianOver(11, (i) => redraw(curveScenario(400 + i))),
  'ms',
  {
    atMost: 250,
  },
);
report(
  'The same after an edit that changes no study',
  await medianOver(11, (i) => redraw(`${curveScenario(400)}// ${i}`)),
  'ms',
);

const heaps: number[] = [];
for (let i = 0; i < 2000; i++) {
  await client.edit('a.wlan', `${curveScenario(400 + (i % 20))}// ${i}`);
  if (i % 10 === 0) await run('a.wlan');
  if (i % 1000 === 999) heaps.push(await heapMegabytes());
}
report("The server's heap after 1,000 edits and 100 runs", heaps[0], 'MB');
report('Its growth over as many again', heaps[1] - heaps[0], 'MB', { atMost: 2 });

await client.stop();
rmSync(folder, { recursive: true });
