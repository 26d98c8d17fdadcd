import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { ModelError } from '../../engine/model-error.js';
import { causeOf } from '../../formats/file-errors.js';

export type Content = string | Uint8Array | AsyncIterable<string> | Iterable<string>;

const BUFFERED_CHARACTERS = 1 << 16;

/** Fewer, larger writes. */
export async function* buffered(content: Content): AsyncGenerator<string | Uint8Array> {
  if (typeof content === 'string' || content instanceof Uint8Array) return yield content;
  let pending = '';
  for await (const piece of content) {
    pending += piece;
    if (pending.length < BUFFERED_CHARACTERS) continue;
    yield pending;
    pending = '';
  }
  yield pending;
}

/** Whether the path is a device, a pipe or the like, which cannot be replaced by a rename. */
export async function isSpecialFile(path: string): Promise<boolean> {
  return stat(path).then(
    (stats) => !stats.isFile(),
    () => false,
  );
}

/** Writes beside the file and renames, so that a reader, a crash or an error in `content` never leaves half a file. */
export async function writeAtomically(path: string, content: Content): Promise<void> {
  const refuse = (error: unknown): never => {
    throw new ModelError(`Cannot write ${path}: ${causeOf(error)}.`);
  };
  const isSpecial = await isSpecialFile(path);
  const target = await realpath(path).catch(() => path);
  const draft = isSpecial ? path : `${target}.writing`;
  const file = await open(draft, 'w').catch(refuse);
  try {
    for await (const piece of buffered(content)) await file.writeFile(piece).catch(refuse);
    if (!isSpecial) await file.sync().catch(refuse);
    await file.close();
    if (!isSpecial) await rename(draft, target).catch(refuse);
  } catch (error) {
    await file.close();
    if (!isSpecial) await rm(draft, { force: true });
    throw error;
  }
}
