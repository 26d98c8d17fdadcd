import { execFileSync, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { chromium, type Browser, type Page } from 'playwright-core';
import { PATIENCE } from '../wait.js';
import type { Installation } from './install.js';

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.enableExperiments': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'workbench.colorTheme': 'Default Dark Modern',
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'chat.commandCenter.enabled': false,
  'git.enabled': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'remote.autoForwardPorts': false,
};

const SERVER_FLAGS = ['--disable-telemetry', '--disable-update-check', '--disable-workspace-trust', '--disable-proxy'];
const BROWSER_FLAGS = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];

export interface HostOptions {
  vsix?: string;
  env?: Record<string, string>;
  settings?: Record<string, unknown>;
  /** Device pixels to a CSS pixel. */
  scale?: number;
}

interface Host {
  page: Page;
  /** `files` are paths by the name of the workbench's option, such as `openFile`. */
  open(folder: string, files: Record<string, string>): Promise<void>;
  log(): string;
  stop(): Promise<void>;
}

/** Starts code-server on the loopback address with a throwaway profile, and a browser that can reach nothing else. */
export async function startHost(installation: Installation, options: HostOptions): Promise<Host> {
  const profile = mkdtempSync(path.join(tmpdir(), 'wlan-host-'));
  const args = [installation.entry, ...prepareProfile(profile, options)];
  const env = {
    ...process.env,
    ...options.env,
    EXTENSIONS_GALLERY: '{}',
    XDG_DATA_HOME: profile,
    XDG_CONFIG_HOME: profile,
  };
  if (options.vsix) execFileSync(process.execPath, [...args, '--install-extension', options.vsix], { env });

  // It leads a process group of its own, so that its extension hosts end with it.
  const server = spawn(process.execPath, [...args, '--bind-addr', '127.0.0.1:0', ...SERVER_FLAGS], {
    env,
    detached: true,
  });
  const exited = once(server, 'exit');
  const kill = (): void => {
    if (server.pid && server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
  };
  process.once('exit', kill);
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (log += chunk));
  let browser: Browser | undefined;
  const stop = async (): Promise<void> => {
    await browser?.close();
    kill();
    await exited;
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  };

  try {
    const url = await addressOf(server, () => log);
    browser = await chromium.launch({ executablePath: installation.chromium, args: BROWSER_FLAGS });
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, deviceScaleFactor: options.scale });
    page.setDefaultTimeout(PATIENCE);
    const open: Host['open'] = async (folder, files) => {
      const payload = Object.entries(files).map(([name, file]) => [name, `vscode-remote://${url.host}${file}`]);
      await page.goto(`${url}?${new URLSearchParams({ folder, payload: JSON.stringify(payload) })}`);
    };
    return { page, open, log: () => log, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Returns the arguments that make code-server use it. */
function prepareProfile(profile: string, { settings }: HostOptions): string[] {
  const [config, data, extensions] = ['config.yaml', 'data', 'extensions'].map((name) => path.join(profile, name));
  mkdirSync(path.join(data, 'User'), { recursive: true });
  writeFileSync(path.join(data, 'User/settings.json'), JSON.stringify({ ...SETTINGS, ...settings }));
  writeFileSync(config, 'auth: none\n');
  return ['--config', config, '--user-data-dir', data, '--extensions-dir', extensions];
}

function addressOf(server: ChildProcessWithoutNullStreams, log: () => string): Promise<URL> {
  return new Promise((resolve, reject) => {
    server.stdout.on('data', () => {
      const [, address] = /listening on (http:\S+)/.exec(log()) ?? [];
      if (address) resolve(new URL(address));
    });
    server.once('exit', () => reject(new Error(`code-server ended at once:\n${log()}`)));
  });
}
