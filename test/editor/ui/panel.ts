import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { COLOURS } from '../../../src/figures/styles.js';
import { withLineEnds } from '../line-ends.js';
import { OFFICE } from '../scenarios.js';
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
    'Run draws the model and the simulation, with the errors, assumptions and residual': async () => {
      await bench.run('curves.wlan', OFFICE);
      await bench.waitForInk('delay', MODEL);
      await bench.waitForInk('delay', SIMULATION);
      await delay.getByText('disagrees').waitFor();
      await panel.getByRole('row', { name: /delay meanField [\d.]+%/ }).waitFor();
      await panel
        .locator('.method', { hasText: /meanField\s+residual \d/ })
        .getByRole('listitem')
        .first()
        .waitFor();
      await panel.getByText('seed 3').waitFor();
    },

    'the airtime, the energy and a timeline are drawn': async () => {
      await bench.run('breakdowns.wlan', OFFICE);
      for (const name of ['airtime', 'energyByCause', 'energyByState', 'timeline']) await bench.waitForInk(name, MODEL);
      for (const part of ['payload', 'headers', 'backoff', 'collisions', 'idle']) {
        await bench.figure('airtime').getByRole('button', { name: part, exact: true }).waitFor();
      }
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

    'a slider moves the curves, and its value is written back to a CRLF file': async () => {
      await bench.run('slider.wlan', withLineEnds(OFFICE, 'CRLF'));
      await bench.waitForInk('delay', SIMULATION);
      await changesPicture(() => panel.getByRole('slider', { name: 'people' }).press('ArrowLeft'));
      await button('Write back to the file').click();
      await editor.locator('.view-line', { hasText: /param\speople\s=\s9$/ }).waitFor();
      await button('Write back to the file').waitFor({ state: 'detached' });
    },

    'a value typed into the file wins over its slider': async () => {
      await bench.run('typed.wlan', OFFICE);
      await panel.getByRole('slider', { name: 'people' }).press('ArrowLeft');
      await button('Reset people').waitFor();
      await bench.retype('10', '4');
      await eventually(async () => assert.equal(await panel.getByLabel('Value of people').inputValue(), '4'));
    },

    'a pinned result stays for comparison with the next edit': async () => {
      await bench.run('pin.wlan', OFFICE);
      await button('Pin').click();
      await bench.retype('500', '900');
      await eventually(async () => {
        await canvas.press('ArrowRight');
        const announced = [];
        for (let series = 0; series < 4; series++) {
          await canvas.press('ArrowDown');
          announced.push(await delay.locator('[aria-live]').textContent());
        }
        const values = announced.flatMap((text) => /meanField(?: \(pinned\))?: ([\d.]+)/.exec(text!)?.[1] ?? []);
        assert.equal(new Set(values).size, 2, announced.join('\n'));
      });
      await changesPicture(() => delay.getByRole('button', { name: 'pinned' }).click());
    },

    'a chart has tooltips, zooms, and leads to its source': async () => {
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
    },

    'a chart works by keyboard': async () => {
      await bench.run('keys.wlan', OFFICE);
      await bench.waitForInk('delay', SIMULATION);
      await delay.getByRole('button', { name: 'Export delay' }).press('Tab');
      for (const key of ['ArrowRight', 'ArrowRight', 'ArrowDown', '+']) await page.keyboard.press(key);
      await delay.getByText(/load = 200 kb\/s; simulation: [\d.]+ ± [\d.]+ m?s \(95%\)/).waitFor();
      await delay.getByRole('button', { name: 'Reset the zoom' }).waitFor();
      await page.keyboard.press('Enter');
      await cursorAtLine(11);
    },

    'the table filters and sorts, and any metric can be drawn': async () => {
      await bench.run('table.wlan', OFFICE);
      await panel.getByText('All values').click();
      await panel.getByRole('searchbox').fill('offered cameras');
      const table = panel.getByRole('table').last();
      for (const first of ['100 kb/s', '500 kb/s']) {
        await table.getByRole('button', { name: 'load' }).click();
        await eventually(async () => assert.equal(await table.locator('td').nth(2).innerText(), first));
      }
      await panel.getByLabel('Add a chart').selectOption('collision');
      await bench.waitForInk('collision', MODEL);
    },

    'with many series the legend stays small': async () => {
      const many = OFFICE.replace(
        'methods = [meanField, simulation]',
        'sweep people from 1 to 20\n  methods = [meanField]',
      );
      await bench.run('many.wlan', many);
      const legend = delay.getByRole('group', { name: 'Legend' });
      assert.ok((await legend.boundingBox())!.height < 45);
      await legend.getByRole('button', { name: '15 more' }).click();
      await legend.getByRole('button', { name: 'people = 20' }).waitFor();
    },

    'a chain has a diagram': async () => {
      const chain =
        'ctmc pair {\n  state n in 0..2\n  when n < 2: 1 /s -> n = n + 1\n  when n > 0: 2 /s -> n = n - 1\n  measure busy = n\n}\n';
      await bench.run('chain.wlan', `${chain}study steady of pair { methods = [analytic] }\n`);
      // The probabilities halve from state to state: 4/7, 2/7 and 1/7.
      await bench.figure('diagram').getByText('π = 0.571').waitFor();
    },

    'the panel comes back from a reload as it was left': async () => {
      await bench.run('reload.wlan', OFFICE);
      await button('Pin').click();
      await panel.getByRole('slider', { name: 'people' }).press('ArrowLeft');
      await button('Reset people').waitFor();
      await bench.status('Up to date');
      await delay.getByRole('button', { name: 'simulation' }).click();
      await Promise.all([page.waitForEvent('load'), bench.command('Developer: Reload Window')]);
      await panel.getByRole('button', { name: 'Pin', exact: true, pressed: true }).waitFor();
      await delay.getByRole('button', { name: 'simulation', pressed: false }).waitFor();
      assert.equal(await panel.getByLabel('Value of people').inputValue(), '9');
      await bench.waitForInk('delay', MODEL);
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
