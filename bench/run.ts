// `npm run bench [-- NAME [ARGUMENT…]]` runs every bench/NAME.bench.ts, or the one script named.
// Each is bundled as the product is, and gets a process of its own so that its memory is its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { buildSync } from 'esbuild';

const [wanted, ...rest] = process.argv.slice(2);
const files = readdirSync('bench');
const scripts = files.filter((file) =>
  wanted ? [`${wanted}.bench.ts`, `${wanted}.ts`].includes(file) : file.endsWith('.bench.ts'),
);
if (scripts.length === 0) {
  const names = files.filter((file) => file.endsWith('.bench.ts')).map((file) => file.split('.')[0]);
  console.error(`There is no benchmark "${wanted}". Choose from: ${names.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${availableParallelism()} × ${cpus()[0].model}`);
for (const script of scripts) {
  const name = script.split('.')[0];
  const outfile = `.cache/bench/${name}.mjs`;
  buildSync({
    entryPoints: [`bench/${script}`],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    loader: { '.h': 'text', '.cc': 'text' },
  });
  console.log(`\n${name}`);
  const { status } = spawnSync(process.execPath, ['--expose-gc', outfile, ...rest], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
