// Retakes media/screenshot.png in real VS Code. The same view in the other themes goes to .cache/editor-tests/.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { installHost } from './host/install.js';
import { OUTPUT, packExtension } from './package.js';
import { withWorkbench } from './ui/index.js';

const SAMPLE = 'bursty-video.wlan';
const OTHER_THEMES = {
  'Light Modern': 'vscode-light',
  'Dark High Contrast': 'vscode-high-contrast',
  'Light High Contrast': 'vscode-high-contrast-light',
};

const scratch = mkdtempSync(path.join(tmpdir(), 'wlan-screenshot-'));
const folder = path.join(scratch, 'samples');
mkdirSync(folder);
const settings = { 'editor.wordWrap': 'on', 'editor.fontSize': 13, 'workbench.activityBar.location': 'hidden' };
try {
  await withWorkbench(installHost(), { vsix: packExtension(), settings, scale: 1.5 }, folder, async (bench) => {
    const { page } = bench;
    await bench.run(SAMPLE, readFileSync(path.join('samples', SAMPLE), 'utf8'));
    await bench.editor.locator('.view-line', { hasText: /cameras.*ms.*loss/ }).waitFor();
    await page.mouse.move(0, 0);
    await page.screenshot({ path: 'media/screenshot.png' });
    await page.setViewportSize({ width: 1280, height: 800 });
    for (const [name, kind] of Object.entries(OTHER_THEMES)) {
      await bench.setTheme(name, kind);
      await page.screenshot({ path: path.join(OUTPUT, `${kind}.png`) });
    }
  });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
