import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { downloadAndUnzipVSCode } from '@vscode/test-electron';

/** That of code-server. From 1.131 on, macOS builds lack the executable that @vscode/test-electron 2 looks for. */
const VERSION = '1.100.3';

/** The path of its executable. */
export function downloadDesktop(): Promise<string> {
  return downloadAndUnzipVSCode({ version: VERSION, cachePath: path.resolve('.cache/vscode-desktop') });
}

interface DesktopRun {
  extension: string;
  suite: string;
  workspace: string;
  profile: string;
  env: Record<string, string>;
}

const FLAGS = [
  '--disable-extensions',
  '--disable-updates',
  '--disable-workspace-trust',
  '--skip-welcome',
  '--skip-release-notes',
];

/** The library's own `runTests` goes through a shell on Windows, which splits paths at their spaces. */
export function runOnDesktop(executable: string, { extension, suite, workspace, profile, env }: DesktopRun): void {
  const args = [
    workspace,
    ...FLAGS,
    // An unpacked download has no set-uid helper for Chromium's sandbox.
    ...(process.platform === 'linux' ? ['--no-sandbox'] : []),
    `--user-data-dir=${profile}`,
    `--extensionDevelopmentPath=${extension}`,
    `--extensionTestsPath=${suite}`,
  ];
  // VS Code's own terminal sets this, and it would start the executable as plain Node.
  const { ELECTRON_RUN_AS_NODE: _asNode, ...inherited } = process.env;
  execFileSync(executable, args, { env: { ...inherited, ...env }, stdio: 'inherit' });
}
