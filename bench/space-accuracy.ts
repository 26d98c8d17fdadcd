// `npm run bench -- space-accuracy [SEED [NETWORKS]]` prints the table of docs/space-models.md. With `fixtures` for a
// seed it stores the simulated truth of the guard test. Simulations are kept in .cache/; delete that to repeat them.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { ModelError } from '../src/engine/model-error.js';
import { errorsOf, networkOf, simulated, type CellError, type Throughputs } from './space-models/compare.js';
import { spaceCases, uoraCases, type SpaceCase } from './space-models/networks.js';

const CACHE = '.cache/space-accuracy';
/** The models were developed against seed 1, and their notes also against seed 2. */
const PUBLISHED = { seed: 3, networks: 20 };
const GUARDED = { seed: 2, networks: 3 };

const casesOf = (seed: number, each: number): SpaceCase[] => [...spaceCases(seed, each), ...uoraCases(seed, each)];

async function truthOf({ text }: SpaceCase): Promise<Throughputs> {
  const file = `${CACHE}/${createHash('sha256').update(text).digest('hex').slice(0, 16)}.json`;
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(simulated(await networkOf(text))));
  return JSON.parse(readFileSync(file, 'utf8')) as Throughputs;
}

function summary(cells: CellError[], key: 'error' | 'errorOfMean' = 'error'): string {
  // A cell that delivers nothing in the simulation has no relative error.
  const sizes = cells
    .map((cell) => Math.abs(cell[key]))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const at = (share: number): number => 100 * sizes[Math.ceil(share * sizes.length) - 1];
  return sizes.length > 0
    ? [0.5, 0.9, 1].map((share) => `${at(share).toFixed(at(share) < 10 ? 1 : 0)}%`).join(', ')
    : '–';
}

function printLine(family: string, cells: CellError[]): void {
  const [plain, noted] = [cells.filter(({ note }) => !note), cells.filter(({ note }) => note)];
  const within = (some: CellError[]): string =>
    `${some.filter(({ error }) => Math.abs(error) <= 0.1).length} of ${some.length}`;
  console.log(
    `| ${[family, within(plain), summary(plain), within(noted), summary(noted), summary(cells, 'errorOfMean')].join(' | ')} |`,
  );
}

async function printErrors(cases: SpaceCase[]): Promise<void> {
  const families = new Map<string, CellError[]>();
  const remarks: string[] = [];
  for (const each of cases) {
    try {
      const cells = errorsOf(await networkOf(each.text), await truthOf(each));
      families.set(each.family, [...(families.get(each.family) ?? []), ...cells]);
      for (const { cell, error, note } of cells) {
        if (!note && Math.abs(error) > 0.1)
          remarks.push(`${each.name} ${cell}: ${(100 * error).toFixed(0)}% with no note`);
      }
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      remarks.push(`${each.name} is refused: ${error.message}`);
    }
  }
  console.log(
    '| Networks | No note: within 10% | Error | With a note: within 10% | Error | All: error over the mean cell |',
  );
  console.log('|---|---|---|---|---|---|');
  for (const [family, cells] of families) printLine(family, cells);
  printLine(
    'All but UORA',
    [...families].flatMap(([family, cells]) => (family === 'UORA' ? [] : cells)),
  );
  console.log(`\n${remarks.join('\n')}`);
}

async function storeFixtures(): Promise<void> {
  const truths: Record<string, Throughputs> = {};
  for (const each of casesOf(GUARDED.seed, GUARDED.networks)) truths[each.name] = await truthOf(each);
  const stored = { ...GUARDED, truths };
  writeFileSync('test/fixtures/space-models.json', `${JSON.stringify(stored, null, 2)}\n`);
}

mkdirSync(CACHE, { recursive: true });
const [seed = PUBLISHED.seed, networks = PUBLISHED.networks] = process.argv.slice(2);
await (seed === 'fixtures' ? storeFixtures() : printErrors(casesOf(Number(seed), Number(networks))));
