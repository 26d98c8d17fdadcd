// Bundles each program into dist/, so that neither the npm package nor the .vsix needs node_modules.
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

await build({
  ...forNode,
  entryPoints: { wlan: 'src/cli/main.ts', worker: 'src/study/worker.ts', server: 'language-server/main.ts' },
});
