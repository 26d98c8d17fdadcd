import { mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Installation } from '../host/install.js';
import { startHost, type HostOptions } from '../host/start.js';
import { OUTPUT } from '../package.js';
import { printVerdict, runTests, type Tests, type Verdict } from '../verdicts.js';
import { editorTests } from './editor.js';
import { extensionPageTests } from './extension-page.js';
import { panelTests } from './panel.js';
import { publicationTests } from './publication.js';
import { Workbench } from './workbench.js';

/** Lends a fresh VS Code, open on `folder`, to `use`. */
export async function withWorkbench<T>(
  installation: Installation,
  options: HostOptions,
  folder: string,
  use: (workbench: Workbench) => Promise<T>,
): Promise<T> {
  const { page, open, stop } = await startHost(installation, options);
  try {
    // tsx wraps named functions in this helper, and functions that are sent to the page keep the call.
    await page.addInitScript('globalThis.__name = (f) => f');
    await open(folder, {});
    await page.locator('.explorer-folders-view').waitFor();
    const workbench = new Workbench(page, folder);
    await workbench.command('View: Toggle Primary Side Bar Visibility');
    return await use(workbench);
  } finally {
    await stop();
  }
}

export function runUiTests(installation: Installation, vsix: string, scratch: string): Promise<Verdict[]> {
  const folder = path.join(scratch, 'ui');
  mkdirSync(folder);
  // The suite tests the background simulation, which here would only take a core from the tests.
  return withWorkbench(installation, { vsix, settings: { 'wlan.liveSimulation': false } }, folder, (workbench) => {
    const tests = {
      ...editorTests(workbench),
      ...panelTests(workbench),
      ...publicationTests(workbench),
      ...extensionPageTests(workbench),
    };
    return runTests(photographingFailures(tests, workbench), printVerdict);
  });
}

function photographingFailures(tests: Tests, { page }: Workbench): Tests {
  const entries = Object.entries(tests).map(([title, test]) => {
    const file = path.join(OUTPUT, `failed-${title.replace(/\W+/g, '-').slice(0, 40)}.png`);
    const photograph = async (error: unknown): Promise<never> => {
      await page.screenshot({ path: file });
      throw error;
    };
    return [title, () => test().catch(photograph)];
  });
  return Object.fromEntries(entries);
}
