// The `extensionTestsPath` entry, the same for desktop VS Code and for code-server.
import { renameSync, writeFileSync } from 'node:fs';
import { runTests } from '../verdicts.js';
import { languageTests } from './language.js';
import { resultsTests } from './results.js';

export async function run(): Promise<void> {
  const verdicts = await runTests({ ...languageTests, ...resultsTests });
  const file = process.env.WLAN_EDITOR_VERDICTS!;
  writeFileSync(`${file}.part`, JSON.stringify(verdicts));
  renameSync(`${file}.part`, file);
}
