import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** The font of PDF and PNG figures. It has Greek and Cyrillic, and is about as wide as Helvetica. */
export const FONT_FILE = 'DejaVuSansCondensed.ttf';

/** A file that the build puts beside the bundled programs. */
export function readAsset(name: string): Buffer {
  return readFileSync(join(__dirname, name));
}

/** A bundle of its own, which costs nothing at start-up. */
export function loadBundle(name: string): unknown {
  return createRequire(__filename)(join(__dirname, name));
}
