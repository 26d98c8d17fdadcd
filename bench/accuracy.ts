// `npm run accuracy [-- SET…]` prints every model's error against the simulator: the tables of docs/accuracy.md.
// With `modern` and `offices` it also draws that page's chart.
import { networkSubject } from '../src/study/subjects/network/index.js';
import { drawErrors } from './accuracy/chart.js';
import { errorsOf, type Errors } from './accuracy/errors.js';
import type { Case } from './accuracy/networks.js';
import { MODERN_SETS, SETS, truthIn } from './accuracy/sets.js';
import { printNotes, printTable, type Column, type Line } from './accuracy/tables.js';
import { noiseOf } from './accuracy/truth.js';

const LOAD_RANGES = {
  'Load under 70%': [0, 0.699],
  'Load 70% to 110%': [0.7, 1.1],
  'Load over 110%': [1.101, Infinity],
};
const BROKEN_DOWN = ['refined', 'meanField', 'bianchi'];

const delayColumns = (saturated: boolean): Column[] => [
  {
    title: saturated ? 'Access delay' : 'Mean delay',
    metric: saturated ? 'accessDelay' : 'delay',
    shares: ['median', '90%', 'worst'],
  },
  { title: 'Throughput', metric: 'throughput', shares: ['median', '90%', 'worst'] },
  { title: 'Loss', metric: 'loss', shares: ['90%', 'worst'] },
];
const FURTHER = ['total.delay', 'total.throughput', 'delayP50', 'delayP95', 'delayP99', 'collision', 'energy'];

/** Returns the errors of the default model. */
function printSet(name: string, cases: Case[]): Errors[] {
  const truths = cases.map((each, i) => {
    process.stderr.write(process.stderr.isTTY ? `${name}: simulating ${i + 1} of ${cases.length}\r` : '');
    return truthIn(name, each);
  });
  const methods = networkSubject.methods.filter((method) =>
    MODERN_SETS.includes(name) ? method.name === 'refined' : !['simulation', 'polling'].includes(method.name),
  );
  const start = process.cpuUsage().user;
  const results = new Map(
    methods.map((method) => [method.name, cases.map(({ network }, i) => errorsOf(method, network, truths[i]))]),
  );
  const spent = (process.cpuUsage().user - start) / 1000 / cases.length;
  const errorsFor = (method: string, wanted: (each: Case) => boolean = () => true): Errors[] =>
    (results.get(method) ?? []).filter((errors, i): errors is Errors => errors !== undefined && wanted(cases[i]));
  const byMethod = methods.map((method): Line => ({ labels: [`\`${method.name}\``], errors: errorsFor(method.name) }));
  const within = (label: string, wanted: (each: Case) => boolean): Line[] =>
    BROKEN_DOWN.map((method) => ({ labels: [label, `\`${method}\``], errors: errorsFor(method, wanted) }));

  console.log(`## ${name}: ${cases.length} cases, ${spent.toFixed(0)} ms of processor time each\n`);
  const columns = delayColumns(name === 'saturated');
  printTable(['Method'], columns, byMethod);
  printTable(['Cells', 'Method'], columns, [
    ...[...new Set(cases.map(({ family }) => family))].flatMap((family) =>
      within(family, (each) => each.family === family),
    ),
    ...Object.entries(LOAD_RANGES).flatMap(([label, [low, high]]) =>
      within(label, ({ load = -1 }) => load >= low && load <= high),
    ),
  ]);
  const refined = errorsFor('refined');
  printTable(
    ['`refined`'],
    [...columns, { title: '`delayP99`', metric: 'delayP99', shares: ['median', '90%'] }],
    ['Without a note', 'With a note'].map((label, noted) => ({
      labels: [label],
      errors: refined.filter((each) => each.noted === noted),
    })),
  );
  printNotes(refined);
  printTable(
    ['Method'],
    FURTHER.map((metric) => ({ title: `\`${metric}\``, metric, shares: ['median', '90%'] })),
    byMethod,
  );
  const noise = truths.map((truth) => ({ delay: noiseOf(truth, 'delay'), throughput: noiseOf(truth, 'throughput') }));
  printTable(['Noise'], delayColumns(false).slice(0, 2), [
    { labels: ["The simulation's 95% half-width"], errors: noise },
  ]);
  return refined;
}

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SETS);
const found = new Map<string, Errors[]>();
for (const name of wanted) {
  const cases = SETS[name];
  if (!cases) {
    console.error(`There is no set "${name}". Choose from: ${Object.keys(SETS).join(', ')}.`);
    process.exit(2);
  }
  found.set(name, printSet(name, cases()));
}
const [modern, unseen] = ['modern', 'offices'].map((name) => found.get(name));
if (modern && unseen) drawErrors({ Development: modern, Unseen: unseen });
