import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { sum } from '../../../src/engine/numerics/matrices.js';
import { Random } from '../../../src/engine/numerics/random.js';
import type { Arrivals } from '../../../src/engine/traces/arrivals.js';
import { TraceReader } from '../../../src/formats/traces/reader.js';
import { TraceError, type ReadOptions, type Trace } from '../../../src/engine/traces/trace.js';
import type { Bmap } from '../../../src/engine/traffic/bmap.js';
import { samplerFactory } from '../../../src/engine/traffic/sampler.js';

/** Other people's traces are not part of the project. The tests that read them are skipped where they are absent. */
export const realTrace = (name: string) => path.resolve('../shared/traces', name);
export const BELLCORE = realTrace('bc-pAug89-first10000.iat');
export const hasRealTraces = existsSync(BELLCORE);

export const fixturePath = (name: string) => path.resolve('test/fixtures/traces', name);
export const fixture = (name: string) => Uint8Array.from(readFileSync(fixturePath(name)));

export function read(content: string | Uint8Array, options?: ReadOptions, chunk = Infinity) {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  const reader = new TraceReader(options);
  for (let at = 0; at < bytes.length; at += chunk) reader.push(bytes.subarray(at, at + chunk));
  return reader.finish();
}

/** To the nanosecond. */
export function eventsOf({ times, sizes }: Trace) {
  return Array.from(times, (time, i) => [Number(time.toFixed(9)), ...(sizes ? [sizes[i]] : [])]);
}

export function refusalOf(content: string | Uint8Array, options?: ReadOptions) {
  try {
    read(content, options);
  } catch (error) {
    if (error instanceof TraceError) return error;
    throw error;
  }
  throw new Error('The file was read.');
}

export function arrivalsFrom(gaps: ArrayLike<number>, batches = Array.from(gaps, () => 1)): Arrivals {
  const loop = { gaps: Float64Array.from(gaps), batches: Uint32Array.from(batches) };
  return { kind: 'trace', ...loop, timeScale: 1, lead: gaps[0], duration: sum(loop.gaps) };
}

export function sampled(D: Bmap, length: number, seed = 1) {
  const sampler = samplerFactory({ kind: 'bmap', D, loadScales: 'time' })(new Random(seed));
  const [gaps, batches]: number[][] = [[], []];
  for (let before = 0; gaps.length < length; sampler.advance()) {
    gaps.push(sampler.time - before);
    batches.push(sampler.frames);
    before = sampler.time;
  }
  return arrivalsFrom(gaps, batches);
}
