import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { ModelError } from '../engine/model-error.js';
import { causeOf } from '../formats/file-errors.js';
import { decodeText } from '../formats/text.js';
import type { Results } from '../study/results.js';
import { parseOverlay, type Overlay } from '../formats/overlay/overlay.js';
import { parseResults } from '../study/output/saved-results.js';

const MEGABYTE = 1e6;
const LARGEST_OVERLAY = 10 * MEGABYTE;
const LARGEST_RESULTS = 400 * MEGABYTE;

export async function readOverlay(path: string): Promise<Overlay> {
  return parseOverlay(basename(path), await readText(path, LARGEST_OVERLAY, 'an overlay'));
}

export async function readResults(path: string): Promise<Results> {
  return parseResults(path, await readText(path, LARGEST_RESULTS, 'saved results'));
}

async function readText(path: string, limit: number, what: string): Promise<string> {
  const refuse = (error: unknown): never => {
    throw new ModelError(`Cannot read ${path}: ${causeOf(error)}.`);
  };
  const { size } = await stat(path).catch(refuse);
  if (size > limit) throw new ModelError(`${path} is larger than ${limit / MEGABYTE} MB, the limit for ${what}.`);
  return decodeText(await readFile(path).catch(refuse));
}
