import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { FrameLocator, Locator, Page } from 'playwright-core';
import { eventually } from '../wait.js';

/** VS Code as a person uses it: by keyboard and mouse, and by what is on the screen. */
export class Workbench {
  readonly panel: FrameLocator;
  readonly editor: Locator;
  private readonly quickInput: Locator;

  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {
    this.panel = page.frameLocator('iframe.webview.ready >> visible=true').frameLocator('#active-frame');
    this.editor = page.locator('.editor-instance .monaco-editor').first();
    this.quickInput = page.locator('.quick-input-widget');
  }

  path(name: string): string {
    return path.join(this.folder, name);
  }

  async command(title: string): Promise<void> {
    // Keys pressed in a webview reach the workbench late, or not at all.
    await eventually(async () => {
      const centre = this.page.locator('.command-center-center');
      // After a slow start, VS Code may leave the command centre hidden.
      await ((await centre.isVisible()) ? centre.click({ timeout: 5000 }) : this.page.keyboard.press('F1'));
      await this.quickInput.locator('input[type=text]').fill(`>${title}`, { timeout: 5000 });
    });
    await this.choose(title);
  }

  /** Clicks an entry of the open quick pick. */
  async choose(label: string): Promise<void> {
    const name = this.page.locator('.label-name', { hasText: label });
    // A closed pick keeps its rows, and the next one reuses them for other entries, so only a visible row may be taken.
    await this.quickInput.locator('.monaco-list-row', { has: name }).filter({ visible: true }).first().click();
  }

  async pick(label: string): Promise<void> {
    await this.quickInput.locator('input[type=text]').fill(label);
    await this.choose(label);
  }

  /** Answers the open or save dialog with a file of the workspace. `next` shows if another question takes its place. */
  async answerDialog(name: string, next?: Locator): Promise<void> {
    const input = this.quickInput.locator('input[type=text]');
    // Once it has listed the folder, the dialog overwrites whatever has been typed.
    await this.quickInput.locator('.monaco-list-row').getByText('..', { exact: true }).waitFor();
    await eventually(async () => {
      await input.fill(this.path(name));
      assert.equal(await input.inputValue(), this.path(name));
    });
    await input.press('Enter');
    await (next ? next.waitFor() : this.quickInput.waitFor({ state: 'hidden' }));
  }

  async closeAll(): Promise<void> {
    await this.page.keyboard.press('Escape');
    if (await this.page.locator('.tab.dirty').count()) await this.command('File: Save All Files');
    await this.page.locator('.tab.dirty').first().waitFor({ state: 'detached' });
    await this.command('View: Close All Editor Groups');
    await this.page.locator('.tab').first().waitFor({ state: 'detached' });
  }

  /** Writes a file and opens it alone. */
  async openFile(name: string, text: string): Promise<void> {
    await this.closeAll();
    writeFileSync(this.path(name), text);
    await this.command('File: Open File...');
    await this.answerDialog(name);
    await this.page.locator('.tab.active', { hasText: name }).waitFor();
  }

  /** Opens a scenario, clicks Run over its first study, and waits for the panel to finish. */
  async run(name: string, text: string): Promise<void> {
    await this.openFile(name, text);
    await this.clickRun();
    await this.status('Up to date');
  }

  async clickRun(): Promise<void> {
    await this.editor.locator('.codelens-decoration a', { hasText: 'Run' }).first().click();
  }

  async status(text: string | RegExp): Promise<void> {
    await this.panel.getByRole('status').getByText(text).waitFor();
  }

  /** The middle of the first occurrence of a word in the editor. */
  async positionOf(word: string): Promise<{ x: number; y: number }> {
    const token = this.editor.locator('.view-line span span', { hasText: word }).first();
    return token.evaluate((element, text) => {
      const range = document.createRange();
      const start = element.textContent.indexOf(text);
      range.setStart(element.firstChild!, start);
      range.setEnd(element.firstChild!, start + text.length);
      const { x, y, width, height } = range.getBoundingClientRect();
      return { x: x + width / 2, y: y + height / 2 };
    }, word);
  }

  /** Double-clicks a word and types over it. */
  async retype(word: string, text: string): Promise<void> {
    await eventually(async () => {
      const { x, y } = await this.positionOf(word);
      await this.page.mouse.dblclick(x, y);
      await this.page.locator('.statusbar', { hasText: `(${word.length} selected)` }).waitFor({ timeout: 3000 });
    });
    await this.page.keyboard.insertText(text);
  }

  /** Puts a text in place of all that the editor holds. */
  async replaceText(text: string): Promise<void> {
    await this.editor.click();
    await this.page.keyboard.press('Control+A');
    await this.page.keyboard.insertText(text);
  }

  /** Rests the mouse on a word until a hover with `expected` in it shows. */
  async hover(word: string, expected: Locator): Promise<void> {
    await eventually(async () => {
      const { x, y } = await this.positionOf(word);
      await this.page.mouse.move(x + 300, y + 300);
      await this.page.mouse.move(x, y, { steps: 3 });
      await this.page.locator('.monaco-hover', { has: expected }).first().waitFor({ timeout: 4000 });
    });
  }

  async setTheme(name: string, kind: string): Promise<void> {
    await this.command('Preferences: Color Theme');
    await this.quickInput.getByPlaceholder('Select Color Theme').waitFor();
    await this.pick(name);
    await this.panel.locator(`body[data-vscode-theme-kind="${kind}"]`).waitFor();
  }

  figure(name: string): Locator {
    return this.panel.getByRole('figure', { name, exact: true });
  }

  /** Where a figure's canvas has pixels of about this colour, in CSS pixels from its corner. */
  async pixels(figure: string, hex: string): Promise<{ x: number; y: number }[]> {
    const canvas = this.figure(figure).locator('canvas');
    await canvas.scrollIntoViewIfNeeded();
    return canvas.evaluate((element: HTMLCanvasElement, colour) => {
      const wanted = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
      const { data, width } = element.getContext('2d')!.getImageData(0, 0, element.width, element.height);
      const ratio = width / element.clientWidth;
      const found = [];
      for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3] < 200 || wanted.some((channel, k) => Math.abs(data[i + k] - channel) > 12)) continue;
        found.push({ x: ((i / 4) % width) / ratio, y: Math.floor(i / 4 / width) / ratio });
      }
      return found;
    }, hex);
  }

  async waitForInk(figure: string, hex: string, least = 50): Promise<void> {
    await eventually(async () => assert.ok((await this.pixels(figure, hex)).length > least, `no ${hex} in ${figure}`));
  }
}
