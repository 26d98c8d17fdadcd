import { execSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { extensionPage } from '../scripts/extension-page.js';
import { referenceManual } from '../scripts/reference.js';
import { scratchFolder } from './support/cli.js';

it('has a reference manual that matches the catalogue (`npm run manual` writes it)', () => {
  expect(readFileSync('docs/reference.md', 'utf8')).toBe(referenceManual());
});

it('has a page for the extension whose every link leads to a place on it', () => {
  const page = extensionPage();
  const anchors = new Set([...page.matchAll(/<a id="(.*?)"/g)].map(([, id]) => `#${id}`));
  const targets = [...page.replace(/^```.*?^```|`.*?`/gms, '').matchAll(/\]\((?!https:|data:image)([^)]*)\)/g)].map(
    ([, target]) => target,
  );
  expect(targets).toContain('#page-tutorial');
  expect(targets.filter((target) => !anchors.has(target))).toEqual([]);
});

it('works when packed and installed outside the checkout', () => {
  // A copy without scripts is packed, as `prepare` would rebuild dist/ under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync('package.json', 'utf8'));
  const [copy, home] = [scratchFolder(), scratchFolder()];
  for (const entry of manifest.files) cpSync(entry, path.join(copy, entry), { recursive: true });
  writeFileSync(path.join(copy, 'package.json'), JSON.stringify(manifest));
  const npm = (cwd: string, ...args: string[]) =>
    // On Windows npm is a batch file, which only a shell can start; the quotes keep paths with spaces whole.
    execSync(`npm ${args.map((arg) => `"${arg}"`).join(' ')} --silent`, { cwd });
  npm(copy, 'pack', '--pack-destination', home);
  npm(home, 'install', '--offline', '--no-audit', '--prefix', home, `./${readdirSync(home)[0]}`);
  const output = npm(
    home,
    'exec',
    '--offline',
    '--prefix',
    home,
    'wlan',
    'run',
    'node_modules/wlan-lab/samples/saturation.wlan',
  );
  expect(output.toString()).toContain('836.8 kb/s');
});
