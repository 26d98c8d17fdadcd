// Reading and fitting, as the whole `wlan` command with its workers.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { measureCommand } from './built-command.js';
import { report } from './measure.js';
import { browsing, csvOf, film } from './prediction/made-up.js';

const EVENTS = 1_000_000;
const BELLCORE = process.argv[2] ?? '../shared/traces/bc-pAug89-first10000.iat';

const folder = mkdtempSync(path.join(tmpdir(), 'wlan-'));
const inFolder = (name: string): string => path.join(folder, name);
writeFileSync(
  inFolder('source.wlan'),
  `traffic video = mmpp {
    switching = [[_, 7, 10], [34, _, 36], [61, 70, _]], rates = [700, 200, 100]
    batch = geometric { ratio = 0.8, max = 3 }
  }`,
);
measureCommand('generate', inFolder('source.wlan'), '--batches', `${EVENTS}`, '--out', inFolder('trace.csv'));
writeFileSync(inFolder('trace.csv.gz'), gzipSync(readFileSync(inFolder('trace.csv')), { level: 1 }));

/** UDP over Ethernet on a hundred ports, of which the headers were captured. */
function capture(): Buffer {
  const record = 16 + 42;
  const file = Buffer.alloc(24 + EVENTS * record);
  [0xa1b2c3d4, 0x00040002, 0, 0, 42, 1].forEach((word, i) => file.writeUInt32LE(word, 4 * i));
  for (let i = 0, at = 24; i < EVENTS; i++, at += record) {
    [Math.floor(i / 1000), (i % 1000) * 1000, 42, 1000].forEach((word, k) => file.writeUInt32LE(word, at + 4 * k));
    file.set([0x08, 0x00, 0x45], at + 16 + 12);
    file[at + 16 + 23] = 17;
    file.writeUInt16BE(5000 + (i % 100), at + 16 + 34);
  }
  return file;
}
writeFileSync(inFolder('trace.pcap'), capture());

for (const file of ['trace.csv', 'trace.csv.gz', 'trace.pcap']) {
  const { seconds, cpuSeconds, peakMegabytes } = measureCommand('trace', inFolder(file));
  report(`\`wlan trace ${file}\`, a million events`, seconds, 's', { atMost: 2 });
  report('  processor time', cpuSeconds, 's');
  report('  peak memory', peakMegabytes, 'MB', { atMost: 300 });
}

const million = measureCommand('fit', inFolder('trace.csv'), '--phases', '3');
report('`wlan fit trace.csv --phases 3`, a million batches of up to 3', million.seconds, 's', { atMost: 30 });
report('  processor time', million.cpuSeconds, 's');
report('  peak memory', million.peakMegabytes, 'MB', { atMost: 300 });

const FITTED_EVENTS = 50_000;
for (const [name, events] of Object.entries({ film: film(1, FITTED_EVENTS), browsing: browsing(1, FITTED_EVENTS) })) {
  writeFileSync(inFolder(`${name}.csv`), csvOf(events));
  const fit = measureCommand('fit', inFolder(`${name}.csv`), '--payload', '1500B');
  report(`\`wlan fit\` on 50,000 events of made-up ${name}`, fit.seconds, 's', { atMost: 15 });
  report('  processor time', fit.cpuSeconds, 's');
}
rmSync(folder, { recursive: true });

if (existsSync(BELLCORE)) {
  const fit = measureCommand('fit', BELLCORE, '--phases', '5', '--max-batch', '1', '--format', 'json');
  const { logLikelihood } = JSON.parse(fit.stdout) as { logLikelihood: number };
  report('`wlan fit --phases 5` on 10,000 gaps of BC-pAug89', fit.seconds, 's', { atMost: 3.1 });
  report('  processor time', fit.cpuSeconds, 's', { atMost: 3.1 });
  report("  log-likelihood above BuTools' 51,239.6", logLikelihood - 51_239.58, '', { atLeast: 0 });
} else {
  console.log('  Skipped: the Bellcore fit. Give a file of its first 10,000 gaps: npm run bench -- traces FILE');
}
