// `npm run bench -- redraw`: from a key in real VS Code to the changed pixels of a chart. It needs the tests' host.
// The time ends when all points are drawn. With `refined` it is that of the default model.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { installHost } from '../test/editor/host/install.js';
import { packExtension } from '../test/editor/package.js';
import { withWorkbench } from '../test/editor/ui/index.js';
import { curveScenario, defaultModelScenario } from './curve-scenario.js';
import { median, report } from './measure.js';

const ofDefaultModel = process.argv.includes('refined');
const folder = mkdtempSync(path.join(tmpdir(), 'wlan-'));
await withWorkbench(
  installHost(),
  { vsix: packExtension(), settings: { 'editor.wordWrap': 'on' } },
  folder,
  async (bench) => {
    await bench.run('curve.wlan', (ofDefaultModel ? defaultModelScenario : curveScenario)(500));
    await bench.retype('500', '400');
    const canvas = bench.figure('delay').locator('canvas');
    const times: number[] = [];
    // None of these has been computed before.
    for (let payload = 415; payload <= 555; payload += 10) {
      await bench.page.waitForTimeout(1000);
      for (let i = 0; i < 3; i++) await bench.page.keyboard.press('Shift+ArrowLeft');
      // Chart.js clears the canvas before it draws, so the frame after that shows whether the picture has changed.
      const watcher = await canvas.evaluateHandle((element: HTMLCanvasElement) => ({
        drawn: new Promise<number>((resolve, reject) => {
          const context = element.getContext('2d') as CanvasRenderingContext2D;
          const status = document.querySelector('[role=status]') as Element;
          const before = element.toDataURL();
          const look = (): void =>
            void requestAnimationFrame(() => {
              const now = Date.now();
              if (status.textContent !== 'Up to date' || element.toDataURL() === before) return;
              observer.disconnect();
              resolve(now);
            });
          const observer = new MutationObserver(look);
          observer.observe(status, { characterData: true, childList: true, subtree: true });
          context.clearRect = (...area) => {
            CanvasRenderingContext2D.prototype.clearRect.apply(context, area);
            look();
          };
          setTimeout(() => reject(new Error(`No new curve in 30 s; the panel says "${status.textContent}".`)), 30_000);
        }),
      }));
      const drawn = watcher.evaluate((each) => each.drawn);
      const start = Date.now();
      await bench.page.keyboard.insertText(String(payload));
      times.push((await drawn) - start);
    }
    console.log(`Each edit, in ms: ${times.join(' ')}`);
    const [curve, atMost] = ofDefaultModel ? ['22-point refined', 400] : ['20-point meanField', 250];
    report(`Edit to the redrawn ${curve} curve, in VS Code`, median(times), 'ms', { atMost });
  },
);
rmSync(folder, { recursive: true });
