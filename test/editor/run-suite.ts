import { mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { runOnDesktop } from './host/desktop.js';
import type { Installation } from './host/install.js';
import { startHost } from './host/start.js';
import { OUTPUT } from './package.js';
import type { Verdict } from './verdicts.js';
import { eventually, PATIENCE } from './wait.js';

const EXTENSION = path.resolve('.');
const SUITE = path.join(OUTPUT, 'suite.cjs');

/** Runs the extension suite inside code-server, or inside the desktop VS Code at the path `host`. */
export async function runSuite(host: Installation | string, scratch: string): Promise<Verdict[]> {
  await build({
    entryPoints: ['test/editor/suite/index.ts'],
    outfile: SUITE,
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode', 'mocha'],
  });
  const workspace = path.join(scratch, 'suite');
  mkdirSync(workspace);
  // A browser has no exit status, so the verdicts come back in a file.
  const env = { WLAN_EDITOR_VERDICTS: path.join(scratch, 'verdicts.json') };
  const verdicts = (): Verdict[] => JSON.parse(readFileSync(env.WLAN_EDITOR_VERDICTS, 'utf8'));

  if (typeof host === 'string') {
    runOnDesktop(host, { extension: EXTENSION, suite: SUITE, workspace, profile: path.join(scratch, 'profile'), env });
    return verdicts();
  }
  const { open, log, stop } = await startHost(host, { env });
  try {
    await open(workspace, { extensionDevelopmentPath: EXTENSION, extensionTestsPath: SUITE });
    return await eventually(verdicts, 10 * PATIENCE);
  } catch (cause) {
    throw new Error(`The suite gave no verdicts.\n${log()}`, { cause });
  } finally {
    await stop();
  }
}
