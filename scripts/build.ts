// Bundles each program into dist/, so that neither the npm package nor the .vsix needs node_modules.
import { copyFile, writeFile } from 'node:fs/promises';
import { build, type BuildOptions } from 'esbuild';
import { licenceNotices } from './notices.js';

const common: BuildOptions = { bundle: true, outdir: 'dist', metafile: true, logLevel: 'warning' };

const forNode: BuildOptions = {
  ...common,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  loader: { '.h': 'text', '.cc': 'text' },
  mainFields: ['module', 'main'],
  // A quarter less for Node to read at each start. Names stay, for stack traces.
  minifyWhitespace: true,
  legalComments: 'none',
  lineLimit: 200,
};

/** What the PDF and PNG exports read at run time, by its name in dist/. */
const ASSETS = {
  'resvg.wasm': '@resvg/resvg-wasm/index_bg.wasm',
  'DejaVuSansCondensed.ttf': 'dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf',
  'DejaVuSans.LICENSE.txt': 'dejavu-fonts-ttf/LICENSE',
};

const bundles = await Promise.all([
  build({
    ...forNode,
    entryPoints: { wlan: 'src/cli/main.ts', worker: 'src/study/worker.ts', server: 'language-server/main.ts' },
  }),
  build({ ...forNode, entryPoints: { extension: 'src/extension/main.ts' }, external: ['vscode'] }),
  build({
    ...forNode,
    entryPoints: { pdf: 'src/figures/draw/pdf.ts' },
    // For browsers, fontkit's Unicode tables are in the code and not in files beside it.
    conditions: ['browser'],
    logOverride: { 'empty-import-meta': 'silent' },
  }),
  build({ ...common, entryPoints: { webview: 'webview/main.ts' }, minify: true, target: 'es2022' }),
]);
await Promise.all(Object.entries(ASSETS).map(([name, from]) => copyFile(`node_modules/${from}`, `dist/${name}`)));
const bundled = bundles.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
await writeFile('dist/THIRD-PARTY-NOTICES.txt', licenceNotices(bundled));
