// The `extensionTestsPath` entry, the same for desktop VS Code and for code-server.
import { renameSync, writeFileSync } from 'node:fs';
import { onBothLineEnds } from '../line-ends.js';
import { runTests } from '../verdicts.js';
import { useLineEnds } from './documents.js';
import { languageTests } from './language.js';
import { resultsTests } from './results.js';

export async function run(): Promise<void> {
  const verdicts = await runTests(onBothLineEnds({ ...languageTests, ...resultsTests }, useLineEnds));
  const file = process.env.WLAN_EDITOR_VERDICTS!;
  writeFileSync(`${file}.part`, JSON.stringify(verdicts));
  renameSync(`${file}.part`, file);
}
