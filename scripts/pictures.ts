// `npm run pictures [-- NAME…]` remakes the manual's charts in docs/pictures/, with the built `wlan` command.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fingerprint } from '../src/study/fingerprint.js';

const CACHE = '.cache/pictures';
/** The packaged README carries every picture, so they are no larger than a page shows them. */
const DPI = { single: 140, sheet: 110 };

interface Picture {
  /** Gives the path of a scenario. */
  source(): string;
  study: string;
  charts: string[];
}

function cached(name: string, text: string): string {
  writeFileSync(`${CACHE}/${name}`, text);
  return `${CACHE}/${name}`;
}

const sample = (name: string, study: string, ...charts: string[]): Picture => ({
  source: () => `samples/${name}.wlan`,
  study,
  charts,
});

function tutorial(study: string, chart: string): Picture {
  const blocks = [...readFileSync('docs/tutorial.md', 'utf8').matchAll(/```wlan\r?\n(.*?)```/gs)].map(
    ([, text]) => text,
  );
  return {
    source: () => cached(`${study}.wlan`, blocks.find((text) => text.includes(`study ${study}`)) ?? ''),
    study,
    charts: [chart],
  };
}

const PICTURES: Record<string, Picture> = {
  'tutorial-delay': tutorial('burstiness', 'delay'),
  'tutorial-admission': tutorial('admission', 'count'),
  'dcf-timing': { source: () => 'scripts/pictures/dcf.wlan', study: 'timing', charts: ['timeline'] },
  models: sample('near-capacity', 'models', 'delay', 'loss'),
  'najjari-queue': sample('queues/najjari-batches', 'batches', 'queueLength', 'wait'),
  'najjari-traffic': sample('najjari/traffic-types', 'trafficTypes', 'throughput', 'delay'),
  'najjari-buffer': sample('najjari/buffer-size', 'bufferSize', 'delay', 'loss'),
  'najjari-groups': sample('najjari/mixed-groups', 'mixedGroups', 'throughput', 'delay'),
  'panda-kumar': sample('panda-kumar', 'finiteBuffer', 'collision', 'delay'),
  'mollaei-tails': sample('delay-tails', 'tails', 'delayTail'),
  'mollaei-crossing': sample('delay-tails', 'exponent', 'crossing'),
  'wang-loss': sample('multiplexers/loss', 'voiceAndData', 'loss', 'queueLength'),
  'wang-region': sample('multiplexers/admission', 'voiceRegion', 'voice'),
  'mo-aloha': sample('markov/aloha', 'retries', 'backlog', 'delay'),
  'mo-csma': sample('markov/csma', 'starvation', 'share'),
};

function wlan(...words: string[]): void {
  execFileSync(process.execPath, ['dist/wlan.cjs', ...words], { stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Results are kept until the scenario or the solvers change. */
function resultsOf(source: string, study: string): string {
  const file = `${CACHE}/${fingerprint([study, ...[source, 'dist/worker.cjs'].map((path) => readFileSync(path, 'utf8'))])}.json`;
  if (!existsSync(file)) wlan('run', source, '--study', study, '--out', file);
  return file;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES);
const unknown = names.find((name) => !Object.hasOwn(PICTURES, name));
if (unknown) throw new Error(`There is no picture ${unknown}. There are ${Object.keys(PICTURES).join(', ')}.`);
mkdirSync(CACHE, { recursive: true });
for (const name of names) {
  const { source, study, charts } = PICTURES[name];
  const dpi = charts.length > 1 || charts[0] === 'timeline' ? DPI.sheet : DPI.single;
  const options = [...charts.flatMap((chart) => ['--chart', chart]), '--dpi', String(dpi)];
  wlan(
    'export',
    resultsOf(source(), study),
    '--study',
    study,
    '--to',
    'png',
    ...options,
    '--out',
    `docs/pictures/${name}.png`,
  );
  console.log(`docs/pictures/${name}.png`);
}
