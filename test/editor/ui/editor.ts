import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { Random } from '../../../src/engine/numerics/random.js';
import { LONG_OFFICE, OFFICE } from '../scenarios.js';
import type { Tests } from '../verdicts.js';
import { eventually } from '../wait.js';
import type { Workbench } from './workbench.js';

export function editorTests(bench: Workbench): Tests {
  const { page, editor, panel } = bench;
  return {
    'the walkthrough leads to a copy of a sample': async () => {
      await bench.command('Welcome: Open Walkthrough...');
      await bench.pick('Get Started with WLAN Lab');
      await page.locator('.getting-started-step .monaco-button', { hasText: 'New Scenario from Sample' }).click();
      await bench.pick('bursty-video');
      await bench.answerDialog('mine.wlan');
      await editor.getByText('burstiness').first().waitFor();
      assert.equal(readFileSync(bench.path('mine.wlan'), 'utf8'), readFileSync('samples/bursty-video.wlan', 'utf8'));
    },

    'a scenario is coloured, and a mistake has a squiggle with its cause': async () => {
      await bench.openFile('mistake.wlan', `// A note\n${OFFICE.replace('traffic = video', 'traffic = vidoe')}`);
      await editor.locator('.squiggly-error').first().waitFor();
      await bench.hover('vidoe', page.getByText('Did you mean'));
      const colourOf = (word: string) =>
        editor
          .locator('.view-line span span', { hasText: word })
          .first()
          .evaluate((span) => getComputedStyle(span).color);
      await eventually(async () =>
        assert.equal(new Set(await Promise.all(['note', 'param', '0.2', 'sweep'].map(colourOf))).size, 4),
      );
    },

    'predictions show beside a group, and a plot in a study’s hover': async () => {
      await bench.run('inline.wlan', OFFICE);
      await editor.locator('.view-line', { hasText: /cameras.*ms.*loss/ }).waitFor();
      await bench.hover('growth', page.locator('img[src^="data:image/svg"]'));
      const image = page.locator('.monaco-hover img');
      await eventually(async () => assert.ok(await image.evaluate((img: HTMLImageElement) => img.naturalWidth > 100)));
    },

    'the status bar shows a run and cancels it': async () => {
      await bench.openFile('long.wlan', LONG_OFFICE);
      await page.getByRole('button', { name: 'WLAN Lab: Run all studies' }).click();
      await bench.figure('delay').waitFor();
      await panel.getByRole('progressbar').waitFor();
      await page.getByRole('button', { name: 'WLAN Lab: Cancel the run' }).click();
      await bench.status('Cancelled');
    },

    'the output channel records a run': async () => {
      await bench.run('logged.wlan', OFFICE);
      await bench.command('WLAN Lab: Show Output');
      await page.locator('.output-view .view-line', { hasText: /Ran\sgrowth\sof\slogged\.wlan/ }).waitFor();
      await bench.command('View: Toggle Panel Visibility');
    },

    'a traffic exports as MATLAB and NumPy matrices': async () => {
      await bench.openFile('matrices.wlan', OFFICE);
      for (const [format, file] of Object.entries({ MATLAB: 'video.m', NumPy: 'video.py' })) {
        await bench.command('WLAN Lab: Export Traffic as Matrices');
        await bench.choose(format);
        await bench.answerDialog(file);
        // D0's diagonal is minus the switching rate and the arrival rate.
        await eventually(() => assert.match(readFileSync(bench.path(file), 'utf8'), /-1\.5.*-11/s));
      }
    },

    'a trace is fitted into the scenario, and shown beside its model': async () => {
      const random = new Random(1);
      const gaps = Array.from({ length: 2000 }, () => (0.01 * random.exponential()).toFixed(6));
      writeFileSync(bench.path('gaps.csv'), ['gap (s)', ...gaps].join('\n'));
      await bench.openFile('fitted.wlan', '// From a trace\n');
      await bench.command('WLAN Lab: Fit Traffic from Trace');
      await bench.answerDialog('gaps.csv', bench.page.getByText('Choose the number of phases'));
      await bench.choose('2 phases');
      await editor.locator('.view-line', { hasText: /traffic\sgaps/ }).waitFor();
      await panel.locator('canvas[width]').first().waitFor();
    },
  };
}
