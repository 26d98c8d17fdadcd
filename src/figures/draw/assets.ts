import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A file that the build puts beside the bundled programs. */
export function readAsset(name: string): Buffer {
  return readFileSync(join(__dirname, name));
}
