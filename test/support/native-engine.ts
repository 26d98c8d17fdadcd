import { readdirSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import type { Plugin } from 'vitest/config';

const SOURCES = path.resolve('src/engine');
const BUILT = path.resolve('.cache/native-engine');

export const NATIVE_ENGINE = /\.cache\/native-engine\//;

/**
 * Has Node itself load `src/engine/`, compiled file by file. Vitest's own loader turns each use of an import into a
 * getter and sends each file to each worker, which makes the tests of solvers and simulators a fifth slower.
 */
export function nativeEngine(): Plugin {
  const compile = async (): Promise<void> => {
    const files = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
    const entryPoints = files.map((file) => path.join(SOURCES, file));
    await build({ entryPoints, outbase: SOURCES, outdir: BUILT, format: 'esm', target: 'node20', sourcemap: 'inline' });
  };
  let compiled: Promise<void> | undefined;
  return {
    name: 'native-engine',
    enforce: 'pre',
    async resolveId(source, importer) {
      if (!importer || !source.startsWith('.')) return undefined;
      const inside = path.relative(SOURCES, path.resolve(path.dirname(importer), source));
      if (inside.startsWith('..')) return undefined;
      await (compiled ??= compile());
      return path.join(BUILT, inside).replaceAll(path.sep, '/');
    },
  };
}
