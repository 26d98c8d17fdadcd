// Retakes media/screenshot.png and docs/pictures/panel.png in real VS Code. The other themes go to .cache/editor-tests/.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { installHost } from './host/install.js';
import { OUTPUT, packExtension } from './package.js';
import { withWorkbench } from './ui/index.js';

const SAMPLE = 'bursty-video.wlan';
const OTHER_THEMES = {
  'Dark High Contrast': 'vscode-high-contrast',
  'Light High Contrast': 'vscode-high-contrast-light',
};

const scratch = mkdtempSync(path.join(tmpdir(), 'wlan-screenshot-'));
const folder = path.join(scratch, 'samples');
mkdirSync(folder);
const settings = { 'editor.wordWrap': 'on', 'editor.fontSize': 13, 'workbench.activityBar.location': 'hidden' };
try {
  await withWorkbench(installHost(), { vsix: packExtension(), settings, scale: 1.25 }, folder, async (bench) => {
    const { page } = bench;
    await bench.run(SAMPLE, readFileSync(path.join('samples', SAMPLE), 'utf8'));
    await bench.editor.locator('.view-line', { hasText: /cameras.*✓.*ms.*loss/ }).waitFor();
    await page.mouse.move(0, 0);
    await page.screenshot({ path: 'media/screenshot.png' });

    await bench.panel.getByRole('button', { name: 'Pin', exact: true }).click();
    await bench.panel.getByLabel('Value of cameraCount').fill('8');
    await bench.panel.getByLabel('Value of cameraCount').press('Enter');
    await bench.panel.getByText('(now 8)').waitFor();
    await bench.status('Up to date');
    for (let step = 0; step < 5; step++) await bench.panel.getByRole('slider', { name: 'load' }).press('ArrowRight');
    await bench.panel.getByRole('button', { name: 'Fill the panel with delay' }).click();
    await bench.setTheme('Light Modern', 'vscode-light');
    await page.setViewportSize({ width: 1440, height: 700 });
    await page.locator('iframe.webview.ready').screenshot({ path: 'docs/pictures/panel.png', scale: 'css' });

    await page.setViewportSize({ width: 1280, height: 800 });
    for (const [name, kind] of Object.entries(OTHER_THEMES)) {
      await bench.setTheme(name, kind);
      await page.screenshot({ path: path.join(OUTPUT, `${kind}.png`) });
    }
  });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
