import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { arrivalsOf, defaultPayload, type Arrivals } from '../../src/engine/traces/arrivals.js';
import { TraceReader } from '../../src/formats/traces/reader.js';
import { browsing, call, csvOf, film } from './made-up.js';

const MAKERS = { film, browsing, call };

/** `name` is a file, or a made-up trace with its seed, as in `film:101`. */
export function arrivalsNamed(name: string): Arrivals {
  const [kind, seed] = name.split(':');
  const reader = new TraceReader();
  if (existsSync(name)) reader.push(readFileSync(name));
  else if (kind in MAKERS) reader.push(Buffer.from(csvOf(MAKERS[kind as keyof typeof MAKERS](Number(seed)))));
  else throw new Error(`${path.resolve(name)} is missing, and is not one of ${Object.keys(MAKERS).join(':N, ')}:N.`);
  const trace = reader.finish();
  return arrivalsOf(trace, kind === 'film' ? 1500 : defaultPayload(trace));
}
