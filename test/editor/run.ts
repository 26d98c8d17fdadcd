// The tests in real VS Code; docs/architecture.md describes them.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { downloadDesktop } from './host/desktop.js';
import { installHost, type Installation } from './host/install.js';
import { packExtension } from './package.js';
import { runSuite } from './run-suite.js';
import { runUiTests } from './ui/index.js';
import { printVerdict, type Verdict } from './verdicts.js';

const { values: flags } = parseArgs({ options: { desktop: { type: 'boolean' }, only: { type: 'string' } } });
const skipped: string[] = [];
const verdicts: Verdict[] = [];

function firstLine(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split('\n')[0];
}

function failure(error: unknown): Verdict[] {
  return [{ title: 'running the tests', error: error instanceof Error ? error.stack : String(error) }];
}

function printed(found: Verdict[]): Verdict[] {
  found.forEach(printVerdict);
  return found;
}

function offlineHost(): Installation | undefined {
  try {
    return installHost();
  } catch (error) {
    skipped.push(`The tests of the installed .vsix, which need code-server: ${firstLine(error)}`);
    return undefined;
  }
}

async function desktopHost(): Promise<string | undefined> {
  try {
    if (process.platform === 'linux' && !process.env.DISPLAY) throw new Error('there is no display; try xvfb-run.');
    return await downloadDesktop();
  } catch (error) {
    skipped.push(`The extension suite, on the desktop: ${firstLine(error)}`);
    return undefined;
  }
}

const offline = flags.desktop ? undefined : offlineHost();
const host = offline ?? (await desktopHost());
const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), 'wlan-editor-')));
try {
  const vsix = host && packExtension();
  // Each set has a host of its own, and spends much of its time waiting for it, so they run side by side.
  const suite = host && flags.only !== 'ui' ? runSuite(host, scratch).catch(failure) : undefined;
  if (offline && vsix && flags.only !== 'suite') {
    console.log('The installed .vsix, as a person sees it:');
    verdicts.push(...(await runUiTests(offline, vsix, scratch).catch((error: unknown) => printed(failure(error)))));
  }
  if (suite) {
    console.log(`The extension suite, in ${offline ? 'code-server' : 'desktop VS Code'}:`);
    verdicts.push(...printed(await suite));
  }
} catch (error) {
  verdicts.push(...printed(failure(error)));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

if (skipped.length > 0) {
  const rule = '!'.repeat(72);
  console.log(
    [rule, 'SKIPPED: tests in real VS Code did not run.', ...skipped.map((why) => `- ${why}`), rule].join('\n'),
  );
  if (process.env.CI) verdicts.push({ title: 'skipped', error: 'Under CI, nothing may be skipped.' });
}
const failed = verdicts.filter(({ error }) => error).length;
console.log(`${verdicts.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || (host && verdicts.length === 0) ? 1 : 0;
