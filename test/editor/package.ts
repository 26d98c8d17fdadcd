import { execSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import path from 'node:path';

/** Built files, and a screenshot of each failed test. */
export const OUTPUT = path.resolve('.cache/editor-tests');

/** Builds and packs the extension as a release would. */
export function packExtension(): string {
  const vsix = path.join(OUTPUT, 'wlan-lab.vsix');
  mkdirSync(OUTPUT, { recursive: true });
  execSync(`npm run package -- --out "${vsix}"`, { encoding: 'utf8' });
  return vsix;
}
