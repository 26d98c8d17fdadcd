// `npm run package [-- --out FILE]` makes the .vsix.
import { rmSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { createVSIX } from '@vscode/vsce';
import { extensionPage } from './extension-page.js';

const PAGE = 'dist/README.md';

const { values } = parseArgs({ options: { out: { type: 'string', short: 'o' } } });
writeFileSync(PAGE, extensionPage());
try {
  await createVSIX({
    packagePath: values.out,
    readmePath: PAGE,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
} finally {
  rmSync(PAGE);
}
