import assert from 'node:assert/strict';
import type { Tests } from '../verdicts.js';
import { eventually } from '../wait.js';
import type { Workbench } from './workbench.js';

export function extensionPageTests(bench: Workbench): Tests {
  const { page, panel } = bench;
  return {
    "the extension's own page shows its picture, and its links lead to the manual": async () => {
      await bench.closeAll();
      await bench.command('Extensions: Show Enabled Extensions');
      await page.locator('.extension-list-item', { hasText: 'WLAN Lab' }).first().click();
      const picture = panel.locator('img').first();
      await eventually(async () =>
        assert.ok(await picture.evaluate((image: HTMLImageElement) => image.naturalWidth > 500)),
      );
      await panel.getByRole('link', { name: 'Architecture', exact: true }).first().click();
      const heading = panel.getByRole('heading', { name: 'Architecture', exact: true });
      await eventually(async () =>
        assert.ok(await heading.evaluate((each) => Math.abs(each.getBoundingClientRect().top) < 200)),
      );
      await bench.command('View: Toggle Primary Side Bar Visibility');
    },
  };
}
