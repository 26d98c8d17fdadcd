import { once } from 'node:events';
import { statSync } from 'node:fs';
import { ModelError } from '../engine/model-error.js';
import { buffered, writeAtomically, type Content } from '../study/output/write.js';
import { progressBar } from './progress.js';

/** Writes to the file `out`, atomically, or else to standard output. */
export async function writeOutput(out: string | undefined, content: Content): Promise<void> {
  if (out !== undefined) return writeAtomically(out, content);
  for await (const piece of buffered(content)) {
    progressBar.clear();
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  }
}

/** Refuses an `--out` that would replace an input. */
export function checkOutput(out: string | undefined, ...inputs: string[]): void {
  const identity = (file: string): string | undefined => {
    try {
      const stats = statSync(file, { bigint: true });
      return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
    } catch {
      return undefined;
    }
  };
  const target = out === undefined ? undefined : identity(out);
  if (target && inputs.some((input) => identity(input) === target))
    throw new ModelError(`--out would overwrite the input ${out}.`);
}
