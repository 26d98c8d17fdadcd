import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

// What some systems lack. A test that needs one says so in its title, and skips.

/** CI installs them all, so there nothing may skip. */
export const lacks = (isThere: () => boolean) => !process.env.CI && !isThere();

export const lacksProgram = (name: string) => lacks(() => spawnSync(name, ['--version']).status === 0);

export const lacksSignals = process.platform === 'win32';

/** The bash of Git for Windows or WSL sees other paths than Node does. */
export const lacksBash = () => process.platform === 'win32' || lacksProgram('bash');

export const lacksSymlinks = () =>
  lacks(() => {
    const folder = mkdtempSync(path.join(tmpdir(), 'wlan-'));
    try {
      symlinkSync('target', path.join(folder, 'link'));
      return true;
    } catch {
      return false;
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
