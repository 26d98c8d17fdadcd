// How well the default fit predicts its trace in a simulated 802.11b cell: `npm run bench -- prediction [TRACE…]`.
// A trace is a file, or a made-up one with its seed, as in film:101, browsing:101 or call:101.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { sum } from '../src/engine/numerics/matrices.js';
import { trialBuffers } from '../src/engine/traces/predict/trial-cell.js';
import { meanFrameRate, type Source } from '../src/engine/traffic/source.js';
import type { Executor } from '../src/study/executor.js';
import { perform } from '../src/study/tasks.js';
import { fitArrivals } from '../src/study/traces/fit.js';
import { simulated, type Cell, type Estimates } from './prediction/cell.js';
import { arrivalsNamed } from './prediction/traces.js';

const FILMS = [101, 102, 103, 104, 105, 106].map((seed) => `film:${seed}`);
const LOADS = [0.5, 0.7, 0.9];
const LEAST_LOSS = 0.002;
const CACHE = '.cache/prediction';

const executor: Executor = { size: 1, run: (task, input) => perform(task, input, () => undefined) };
const percent = (share: number): string => `${share < 0 ? '' : '+'}${(100 * share).toFixed(0)}%`;

/** A replay is kept, since it does not change with the fit. Delete the folder when the simulator does. */
function replayed(name: string, source: Source, cell: Cell): Estimates {
  const file = path.join(
    CACHE,
    createHash('sha256')
      .update(JSON.stringify([name, cell]))
      .digest('hex'),
  );
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(simulated(source, cell)));
  return JSON.parse(readFileSync(file, 'utf8')) as Estimates;
}

mkdirSync(CACHE, { recursive: true });
for (const name of process.argv.length > 2 ? process.argv.slice(2) : FILMS) {
  const arrivals = arrivalsNamed(name);
  const { D, pictures, family, verdict } = await fitArrivals(arrivals, {}, { executor });
  const model: Source = pictures ? { ...pictures, cut: 'resized' } : { kind: 'bmap', D, loadScales: 'time' };
  const rateError = meanFrameRate(model) / meanFrameRate(arrivals) - 1;
  const claims = `delay to ${verdict.delay.upToLoad}, loss to ${verdict.loss?.upToLoad ?? 0.9}`;
  console.log(`${path.basename(name)}: ${family}, rate ${(100 * rateError).toFixed(1)}%; the verdict trusts ${claims}`);
  const [buffer] = trialBuffers(arrivals);
  const meanBatch = sum(arrivals.batches) / arrivals.batches.length;
  // Neither of these is among the cells that the fit itself tries.
  for (const size of [
    { stations: 5, buffer },
    { stations: 7, buffer: 6 * buffer },
  ]) {
    for (const load of LOADS) {
      const cell = { ...size, load, meanBatch };
      const [trace, fitted] = [replayed(name, { ...arrivals, sizes: undefined }, cell), simulated(model, cell)];
      const compared = (metric: keyof Estimates, tolerance: number): string => {
        const [a, b] = [trace[metric], fitted[metric]];
        const ratio = b.mean / a.mean;
        const chance = Math.hypot(b.error, ratio * a.error) / a.mean;
        const value = metric === 'delay' ? `${(1000 * a.mean).toPrecision(3)} ms` : `${(100 * a.mean).toPrecision(2)}%`;
        return `${metric} ${value} ${percent(ratio - 1)} ± ${percent(chance).slice(1)}${Math.abs(ratio - 1) > tolerance ? ' MISSED' : ''}`;
      };
      const loss = trace.loss.mean > LEAST_LOSS ? compared('loss', 0.5) : '';
      console.log(
        `  ${size.stations} stations, buffer ${size.buffer}, load ${load}: ${compared('delay', 0.25).padEnd(36)}${loss}`,
      );
    }
  }
}
