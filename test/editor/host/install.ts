import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** The last release that runs on Node 20. It holds VS Code 1.100. */
const CODE_SERVER = 'code-server@4.100.3';
const FOLDER = path.resolve('.cache/editor-host');

export interface Installation {
  /** The script that starts code-server. */
  entry: string;
  chromium: string;
}

function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => existsSync(file));
}

/** Installs code-server, the real workbench and extension host, from npm alone. Throws with what is missing. */
export function installHost(): Installation {
  if (process.platform === 'win32') throw new Error('code-server needs symlinks and signals, which Windows lacks.');
  const chromium = process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');
  if (!chromium || !existsSync(chromium)) throw new Error('Chromium is not installed; install it, or set CHROMIUM.');
  const finished = path.join(FOLDER, '.installed');
  if (!existsSync(finished)) {
    const missing = ['g++', 'make', 'python3'].filter((name) => !findProgram(name));
    if (missing.length > 0) throw new Error(`Building code-server needs ${missing.join(', ')}.`);
    console.log(`Installing ${CODE_SERVER} into ${path.relative('.', FOLDER)}, once. It takes about a minute.`);
    install();
    writeFileSync(finished, '');
  }
  return { entry: path.join(FOLDER, 'node_modules/code-server/out/node/entry.js'), chromium };
}

function install(): void {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(path.join(FOLDER, 'package.json'), '{ "private": true }\n');
  // The packages' own install scripts download binaries, so the three native modules that matter are built here.
  npm(FOLDER, 'install', '--ignore-scripts', '--save-exact', CODE_SERVER);
  npm(FOLDER, 'rebuild', 'argon2');
  const vscode = path.join(FOLDER, 'node_modules/code-server/lib/vscode');
  npm(vscode, 'install', '--ignore-scripts', '--omit=dev');
  npm(vscode, 'rebuild', '@vscode/spdlog', 'native-watchdog');
  symlinkSync('node_modules', path.join(vscode, 'node_modules.asar'));
}

function npm(cwd: string, ...args: string[]): void {
  // Under `npm test`, this would make npm work on our own package.
  const { npm_config_local_prefix: _prefix, ...inherited } = process.env;
  execFileSync('npm', args, { cwd, env: { ...inherited, npm_config_build_from_source: 'true' }, stdio: 'pipe' });
}
