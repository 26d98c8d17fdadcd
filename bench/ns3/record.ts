// Records ns-3's results for the cases in test/fixtures/ns3, or for those named (`floors/hidden-pair`), each in a CSV file beside its
// scenario. With no argument it also records the airtimes. It needs `npm run build`, g++, and ns-3.48 in WLAN_NS3.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { compileWithNs3 } from './installation.js';

const FIXTURES = 'test/fixtures/ns3';
const WORK = '.cache/ns3';

if (!process.env.WLAN_NS3) throw new Error('Set WLAN_NS3 to the folder of a built ns-3.48.');
const named = process.argv.slice(2);
const casesIn = (kind: string): string[] =>
  readdirSync(`${FIXTURES}/${kind}`).flatMap((file) => (file.endsWith('.wlan') ? `${kind}/${file.slice(0, -5)}` : []));
const cases = named.length > 0 ? named : ['cases', 'floors'].flatMap(casesIn);
mkdirSync(WORK, { recursive: true });

function record(program: string, options: string[], file: string): void {
  writeFileSync(file, execFileSync(program, options, { encoding: 'utf8' }).replace(/^check\d+,/gm, 'check,'));
  console.error(`Recorded ${file}`);
}

if (named.length === 0) {
  compileWithNs3('bench/ns3/airtimes.cc', `${WORK}/airtimes`);
  record(`${WORK}/airtimes`, [], `${FIXTURES}/airtimes.csv`);
}

// Each case is one study `check` of a network `cell`. Numbered, they share a program, which is slow to compile.
const numbered = cases.map((name, i) =>
  readFileSync(`${FIXTURES}/${name}.wlan`, 'utf8').replace(/\b(cell|check)\b/g, `$1${i}`),
);
writeFileSync(`${WORK}/cases.wlan`, numbered.join('\n'));
execFileSync(process.execPath, [
  'dist/wlan.cjs',
  'export',
  `${WORK}/cases.wlan`,
  '--to',
  'ns3',
  '--out',
  `${WORK}/cases.cc`,
]);
compileWithNs3(`${WORK}/cases.cc`, `${WORK}/cases`, ['-O1']);
cases.forEach((name, i) => record(`${WORK}/cases`, [`--point=${i + 1}`], `${FIXTURES}/${name}.csv`));
