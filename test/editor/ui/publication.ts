import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Locator } from 'playwright-core';
import { COLOURS } from '../../../src/figures/styles.js';
import { OFFICE } from '../scenarios.js';
import type { Tests } from '../verdicts.js';
import { eventually } from '../wait.js';
import type { Workbench } from './workbench.js';

export function publicationTests(bench: Workbench): Tests {
  const { page, panel } = bench;
  const button = (name: string) => panel.getByRole('button', { name, exact: true });
  const save = async (opener: Locator, format: string, file: string) => {
    await opener.click();
    await bench.choose(format);
    await bench.answerDialog(file);
    await eventually(() => assert.ok(existsSync(bench.path(file)), `no ${file} among ${readdirSync(bench.folder)}`));
    return readFileSync(bench.path(file), 'latin1');
  };

  return {
    'a CSV file lies over the charts with its intervals and its errors, and a bad one is refused by line': async () => {
      writeFileSync(
        bench.path('testbed.csv'),
        'ci95;load (Mbps);delay (ms)\r\n0,5;0,2;2,5\r\n1;0,25;9\r\n5;0,35;60\r\n',
      );
      writeFileSync(bench.path('spoilt.csv'), 'load,delay\n1,2\n2,oops\n');
      await bench.run('overlay.wlan', OFFICE);
      await button('Overlay').click();
      await bench.answerDialog('testbed.csv');
      await bench.waitForInk('delay', COLOURS.green.dark, 5);
      await panel.getByRole('slider', { name: 'load' }).press('ArrowRight');
      await bench.figure('delay').getByText('2.5 ± 0.5 ms').waitFor();
      await panel.getByRole('row', { name: /delay testbed .*[\d.]+%/ }).waitFor();
      await button('Lay a CSV file over throughput').click();
      await bench.answerDialog('spoilt.csv');
      await page.locator('.notification-toast', { hasText: 'spoilt.csv:3:' }).waitFor();
      await button('Remove testbed.csv').click();
      await button('testbed').waitFor({ state: 'detached' });
    },

    'a chart exports as it is shown, to PDF, SVG and pgfplots': async () => {
      await bench.run('figure.wlan', OFFICE);
      await bench.figure('delay').getByRole('button', { name: 'meanField' }).click();
      const svg = await save(button('Export delay'), 'SVG', 'delay.svg');
      assert.match(svg, /^<svg.*Mean delay \(m?s\).*simulation/s);
      assert.doesNotMatch(svg, /meanField/);
      assert.match(await save(button('Export delay'), 'PDF', 'delay.pdf'), /^%PDF.*FontFile2/s);
      assert.match(await save(button('Export delay'), 'pgfplots', 'delay.tex'), /ymode=log/);
    },

    'results export as CSV, as JSON that reopens, and as a report that draws without a request': async () => {
      await bench.run('data.wlan', OFFICE);
      assert.match(await save(button('Export'), 'CSV', 'data.csv'), /^study,load,method,subject,metric,value/);
      const { scenario, version, studies } = JSON.parse(await save(button('Export'), 'JSON', 'data.json'));
      assert.deepEqual(
        [scenario.text, version, studies[0].simulation.seed],
        [OFFICE, JSON.parse(readFileSync('package.json', 'utf8')).version, 3],
      );
      await save(button('Export'), 'Report', 'report.html');
      await bench.closeAll();
      await bench.command('WLAN Lab: Open Saved Results');
      await bench.answerDialog('data.json');
      await bench.waitForInk('delay', COLOURS.vermilion.dark);

      const report = await page.context().browser()!.newPage();
      const events: string[] = [];
      report
        .on('console', (message) => events.push(message.text()))
        .on('pageerror', (error) => events.push(error.message));
      report.on('request', (request) => events.push(request.url()));
      const url = pathToFileURL(bench.path('report.html')).href;
      await report.goto(url);
      await report.getByText('Where time and energy go').click();
      await report.getByRole('figure', { name: 'timeline' }).locator('canvas[width]').waitFor();
      await report.close();
      assert.deepEqual(events, [url]);
    },
  };
}
