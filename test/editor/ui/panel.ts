import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { COLOURS, FILLS } from '../../../src/figures/styles.js';
import { withLineEnds } from '../line-ends.js';
import { ADMISSION, ANALYTIC_OFFICE, OFFICE } from '../scenarios.js';
import type { Tests } from '../verdicts.js';
import { eventually } from '../wait.js';
import type { Workbench } from './workbench.js';

const [MODEL, SIMULATION] = [COLOURS.blue.dark, COLOURS.vermilion.dark];

export function panelTests(bench: Workbench): Tests {
  const { page, editor, panel } = bench;
  const button = (name: string) => panel.getByRole('button', { name, exact: true });
  const delay = bench.figure('delay');
  const canvas = delay.locator('canvas');
  const picture = () => canvas.evaluate((element: HTMLCanvasElement) => element.toDataURL());
  const changesPicture = async (action: () => Promise<void>) => {
    const before = await picture();
    await action();
    await eventually(async () => assert.ok((await picture()) !== before, 'the chart has not changed'));
  };
  const cursorAtLine = (line: number) => page.locator('.statusbar', { hasText: `Ln ${line},` }).waitFor();

  return {
    'Run draws what was asked first and large, with its errors, and folds the rest': async () => {
      await bench.run('curves.wlan', OFFICE);
      await bench.waitForInk('delay', MODEL);
      await bench.waitForInk('delay', SIMULATION);
      const { width, height } = (await bench.figure('throughput').locator('canvas').boundingBox())!;
      assert.ok(width > 600 && height > 300, `${width} by ${height}`);
      await delay.getByText('disagrees').waitFor();
      await panel.getByRole('row', { name: /delay meanField [\d.]+%/ }).waitFor();
      assert.equal(await bench.figure('airtime').count(), 0);
      await panel.getByText('Where time and energy go').click();
      const fills = {
        airtime: FILLS.payload,
        energyByCause: FILLS.success,
        energyByState: FILLS.overhear,
        timeline: FILLS.data,
      };
      for (const [name, { dark }] of Object.entries(fills)) await bench.waitForInk(name, dark);
      await panel.getByText('Methods and assumptions').click();
      await panel.locator('.method', { hasText: /meanField\s+residual \d/ }).waitFor();
      await panel.getByText('seed 3').waitFor();

      await panel.getByText('All values').click();
      await panel.getByRole('searchbox').fill('offered cameras');
      const table = panel.getByRole('table').last();
      for (const first of ['100 kb/s', '500 kb/s']) {
        await table.getByRole('button', { name: 'load' }).click();
        await eventually(async () => assert.equal(await table.locator('td').nth(2).innerText(), first));
      }
      await panel.getByLabel('Add a chart').selectOption('collision');
      await bench.waitForInk('collision', MODEL);
      await button('Fill the panel with delay').click();
      await eventually(async () => assert.ok((await canvas.boundingBox())!.height > 550));
    },

    'a panel outlives the first save of its file, and a paste that replaces its study and its parameters': async () => {
      await bench.closeAll();
      await bench.command('File: New Untitled Text File');
      await bench.command('Change Language Mode');
      await bench.pick('WLAN');
      await bench.replaceText(ANALYTIC_OFFICE);
      await bench.clickRun();
      await panel.getByRole('slider', { name: 'people' }).press('ArrowLeft');
      await button('Reset people').waitFor();
      await editor.click();
      await bench.command('File: Save As...');
      await bench.answerDialog('first.wlan');
      await page.locator('.tab', { hasText: 'Results: first.wlan' }).waitFor();

      await bench.replaceText(ADMISSION);
      await panel.getByRole('region', { name: 'Study admission' }).waitFor();
      await bench.status('Up to date');
      // The search sets `calls`, so a slider could do nothing.
      assert.equal(await panel.getByRole('slider', { name: 'calls' }).count(), 0);
      await panel.getByLabel('Go to a study').selectOption('bounds');
      await panel.getByRole('slider', { name: 'bound', exact: true }).press('ArrowRight');
      await bench
        .figure('loss')
        .getByLabel('At the cursor')
        .getByText(/^< 0\.\d+$/)
        .waitFor();
      await bench.waitForInk('loss', MODEL);
    },

    'an error marks the curves stale, and its line is a link': async () => {
      await bench.run('stale.wlan', OFFICE);
      await bench.retype('payload', 'paylod');
      await bench.status('Stale');
      await bench.waitForInk('delay', MODEL);
      await page.keyboard.press('Control+Home');
      await panel.getByRole('alert').getByRole('button', { name: 'Line 13' }).first().click();
      await cursorAtLine(13);
      await bench.retype('paylod', 'payload');
      await bench.status('Up to date');
    },

    'a slider reads a sweep out or moves the curves, yields to typing, and is written back to a CRLF file':
      async () => {
        await bench.run('slider.wlan', withLineEnds(OFFICE, 'CRLF'));
        await bench.waitForInk('delay', SIMULATION);
        await changesPicture(() => panel.getByRole('slider', { name: 'load' }).press('ArrowRight'));
        await delay
          .getByLabel('At the cursor')
          .getByText(/meanField: [\d.]+ m?s/)
          .waitFor();
        assert.match(await delay.getByLabel('At the cursor').innerText(), /^load = 200 kb\/s/);
        await changesPicture(() => panel.getByRole('slider', { name: 'people' }).press('ArrowLeft'));
        await button('Write back to the file').click();
        await editor.locator('.view-line', { hasText: /param\speople\s=\s9$/ }).waitFor();
        await button('Write back to the file').waitFor({ state: 'detached' });
        await panel.getByRole('slider', { name: 'people' }).press('ArrowLeft');
        await button('Reset people').waitFor();
        await bench.retype('9', '4');
        await eventually(async () => assert.equal(await panel.getByLabel('Value of people').inputValue(), '4'));
      },

    'a pin has a name, says what differed, and comes back from a reload with the rest of the panel': async () => {
      await bench.run('pin.wlan', OFFICE);
      await button('Pin').click();
      await panel.getByLabel('Name of the pin').fill('small');
      await panel.getByLabel('Name of the pin').press('Enter');
      await bench.retype('500', '900');
      await panel.getByRole('slider', { name: 'load' }).press('ArrowRight');
      await eventually(async () => {
        const values = (await delay.getByLabel('At the cursor').innerText()).match(
          /(?<=meanField(?: \(small\))?:\s+)[\d.]+/g,
        );
        assert.equal(new Set(values).size, 2);
      });
      await panel.getByRole('slider', { name: 'people' }).press('ArrowLeft');
      await button('Reset people').waitFor();
      await bench.status('Up to date');
      await delay.getByRole('button', { name: 'simulation' }).click();
      await bench.command('File: Save All Files');
      await Promise.all([page.waitForEvent('load'), bench.command('Developer: Reload Window')]);
      await panel.getByText('people = 10 (now 9); payload = 500 B (now 900 B)').waitFor();
      await delay.getByRole('button', { name: 'simulation', pressed: false }).waitFor();
      assert.equal(await panel.getByLabel('Value of people').inputValue(), '9');
      await bench.waitForInk('delay', MODEL);
      await changesPicture(() => delay.getByRole('button', { name: 'small' }).click());
    },

    'a chart has tooltips, zooms, and leads to its source, by mouse and by keyboard': async () => {
      await bench.run('mouse.wlan', OFFICE);
      await bench.waitForInk('delay', SIMULATION);
      const [point] = await bench.pixels('delay', SIMULATION);
      await changesPicture(() => canvas.hover({ position: point }));
      await canvas.click({ position: point });
      await cursorAtLine(11);
      const { x, y } = (await canvas.boundingBox())!;
      await page.mouse.move(x + 100, y + 40);
      await page.mouse.down();
      await page.mouse.move(x + 220, y + 130, { steps: 5 });
      await page.mouse.up();
      await delay.getByRole('button', { name: 'Reset the zoom' }).waitFor();
      await changesPicture(() => delay.getByRole('button', { name: 'Reset the zoom' }).click());
      await changesPicture(() => delay.getByRole('button', { name: 'log y' }).click());

      await editor.click();
      await page.keyboard.press('Control+Home');
      await delay.getByRole('button', { name: 'Fill the panel with delay' }).press('Tab');
      for (const key of ['ArrowRight', 'ArrowRight', 'ArrowDown', '+']) await page.keyboard.press(key);
      await delay.getByText(/load = 200 kb\/s; simulation: [\d.]+ ± [\d.]+ m?s \(95%\)/).waitFor();
      await delay.getByRole('button', { name: 'Reset the zoom' }).waitFor();
      await page.keyboard.press('Enter');
      await cursorAtLine(11);
    },

    'a colour has one meaning in a study, many series leave the legend small, and two sweeps make a heat map':
      async () => {
        const many = ANALYTIC_OFFICE.replace('  methods', '  sweep people from 1 to 20\n  methods');
        const other =
          'study kinds of office {\n  sweep load in [0.1 Mbps, 0.2 Mbps]\n  methods = [meanField]\n  plot offered\n}\n';
        const twoGroups = many.replace(
          '  stations',
          '  stations phones { traffic = video, payload = 100 B }\n  stations',
        );
        await bench.openFile('many.wlan', twoGroups + other);
        await bench.command('WLAN Lab: Run All Studies');
        await bench.status('Up to date');
        const legend = delay.getByRole('group', { name: 'Legend' });
        assert.ok((await legend.boundingBox())!.height < 45);
        await legend.getByRole('button', { name: '14 more' }).click();
        await legend.getByRole('button', { name: 'people = 20' }).waitFor();
        await delay.getByRole('button', { name: 'heat map' }).click();
        await delay.getByRole('img').getByText('Offered load per station (kb/s)').waitFor();
        // The first two colours are the groups', so the total takes a third.
        await bench.waitForInk('offered', COLOURS.blue.dark);
        await panel.getByLabel('Which chart of offered').selectOption('total');
        await bench.waitForInk('offered', COLOURS.green.dark);
        assert.deepEqual(await bench.pixels('offered', COLOURS.blue.dark), []);
      },

    'a chain has a diagram': async () => {
      const chain =
        'ctmc pair {\n  state n in 0..2\n  when n < 2: 1 /s -> n = n + 1\n  when n > 0: 2 /s -> n = n - 1\n  measure busy = n\n}\n';
      await bench.run('chain.wlan', `${chain}study steady of pair { methods = [analytic] }\n`);
      // The probabilities halve from state to state: 4/7, 2/7 and 1/7.
      await bench.figure('diagram').getByText('π = 0.571', { exact: true }).waitFor();
    },

    'the panel follows the theme, and fits half of a small laptop': async () => {
      await bench.run('themes.wlan', readFileSync('samples/mixed-cell.wlan', 'utf8').replace(', simulation]', ']'));
      await page.setViewportSize({ width: 1100, height: 720 });
      await bench.setTheme('Light Modern', 'vscode-light');
      await bench.waitForInk('delay', COLOURS.blue.light);
      await bench.setTheme('Dark High Contrast', 'vscode-high-contrast');
      await bench.waitForInk('delay', COLOURS.blue.dark);
      assert.ok(await panel.locator('html').evaluate((root) => root.scrollWidth <= root.clientWidth));
      await bench.setTheme('Dark Modern', 'vscode-dark');
      await page.setViewportSize({ width: 1440, height: 900 });
    },
  };
}
