// `npm start`: evaluates the video sample, prints its table, writes its report, and opens VS Code on the samples.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { formatResults } from '../src/study/output/result-stream.js';
import { tableFormat } from '../src/study/output/table.js';
import type { Results } from '../src/study/results.js';

const SAMPLE = 'samples/bursty-video.wlan';
const RESULTS = 'out/bursty-video.json';
const REPORT = 'out/bursty-video.html';

function wlan(...args: string[]): void {
  execFileSync(process.execPath, ['dist/wlan.cjs', ...args], { stdio: 'inherit' });
}

mkdirSync('out', { recursive: true });
wlan('run', SAMPLE, '--out', RESULTS);
wlan('report', RESULTS, '--out', REPORT);
console.log(await formatResults(JSON.parse(readFileSync(RESULTS, 'utf8')) as Results, tableFormat));
console.log(`The charts are in ${REPORT}.`);

// On Windows `code` is a batch file, which only a shell can start.
const shell = process.platform === 'win32';
const args = [`--extensionDevelopmentPath=${path.resolve()}`, path.resolve('samples'), path.resolve(SAMPLE)];
const { status } = spawnSync('code', shell ? args.map((arg) => `"${arg}"`) : args, { shell, stdio: 'inherit' });
if (status !== 0) {
  console.log(`
VS Code did not start, as there is no working \`code\` command here. To use the extension:
  1. npm run package
  2. In VS Code, run "Extensions: Install from VSIX…" and choose the .vsix file in this folder.
  3. Open ${SAMPLE}, and click Run above its study.`);
}
