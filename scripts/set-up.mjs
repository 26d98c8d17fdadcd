// Installs the dependencies if they are missing or outdated, and builds. Plain JavaScript, as it runs before anything
// is installed. All output goes to standard error, which leaves that of `npm pack` to npm.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });
const read = (file) => JSON.parse(readFileSync(file, 'utf8'));

function isInstalled([name, version]) {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(manifest) && read(manifest).version === version.replace(/^[~^]/, '');
}

// A global install from git runs this without the development dependencies, and with npm's global flag set.
if (!Object.entries(read('package.json').devDependencies).every(isInstalled)) {
  run('npm ci --global=false --prefix . --include=dev --ignore-scripts --no-audit --no-fund');
}
run('npm run --silent build');
