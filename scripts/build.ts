// Bundles each program into dist/, so that neither the npm package nor the .vsix needs node_modules.
import { copyFile } from 'node:fs/promises';
import { build, type BuildOptions } from 'esbuild';

const forNode: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  mainFields: ['module', 'main'],
  logLevel: 'warning',
};

/** What the PNG export reads at run time, by its name in dist/. */
const ASSETS = {
  'resvg.wasm': '@resvg/resvg-wasm/index_bg.wasm',
  'DejaVuSans.ttf': 'dejavu-fonts-ttf/ttf/DejaVuSans.ttf',
  'DejaVuSans.LICENSE.txt': 'dejavu-fonts-ttf/LICENSE',
};

await Promise.all([
  build({
    ...forNode,
    entryPoints: { wlan: 'src/cli/main.ts', worker: 'src/study/worker.ts', server: 'language-server/main.ts' },
  }),
  build({ ...forNode, entryPoints: { extension: 'src/extension/main.ts' }, external: ['vscode'] }),
  build({
    entryPoints: { webview: 'webview/main.ts' },
    bundle: true,
    minify: true,
    target: 'es2022',
    outdir: 'dist',
    logLevel: 'warning',
  }),
]);
await Promise.all(Object.entries(ASSETS).map(([name, from]) => copyFile(`node_modules/${from}`, `dist/${name}`)));
