import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { ModelError } from '../../engine/model-error.js';
import { TraceReader } from '../../engine/traces/read/reader.js';
import { TraceError, type ReadOptions, type Trace } from '../../engine/traces/trace.js';
import { causeOf } from '../files/errors.js';

const CHUNK_BYTES = 1 << 18;
/** Far more than any real trace shrinks by. Past it, a small file would keep a reader busy for minutes. */
const HIGHEST_COMPRESSION = 500;
const ALWAYS_UNPACKED = 32 * 2 ** 20;

/** Reads a trace, gzipped or not, without ever holding the whole file. */
export async function readTraceFile(
  path: string,
  options: ReadOptions = {},
  onBytesRead?: (bytes: number) => void,
): Promise<Trace> {
  const reader = new TraceReader(options);
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  let unpacked = 0;
  try {
    for await (const chunk of await contentOf(file)) {
      if ((unpacked += chunk.length) > ALWAYS_UNPACKED + HIGHEST_COMPRESSION * file.bytesRead) {
        throw new TraceError(`The file unpacks to over ${HIGHEST_COMPRESSION} times its size. Unpack it first.`);
      }
      reader.push(chunk);
      onBytesRead?.(file.bytesRead);
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (error instanceof ModelError || code === undefined) throw error;
    if (code === 'Z_BUF_ERROR') return reader.finish('The gzip file is cut short, and was read up to the cut.');
    throw new TraceError(`Cannot read it: ${code.startsWith('Z_') ? 'its gzip data is damaged' : causeOf(error)}.`);
  } finally {
    file.destroy();
  }
  return reader.finish();
}

/** The first chunk shows whether to unpack. The file may be a pipe, so it is read only once. */
async function contentOf(file: Readable): Promise<AsyncIterable<Uint8Array>> {
  const chunks = file[Symbol.asyncIterator]() as AsyncIterableIterator<Uint8Array>;
  const first = await chunks.next();
  async function* all(): AsyncGenerator<Uint8Array> {
    if (first.done) return;
    yield first.value;
    yield* chunks;
  }
  const isGzip = !first.done && first.value[0] === 0x1f && first.value[1] === 0x8b;
  // An error reaches whoever reads the last stream.
  return isGzip ? pipeline(Readable.from(all()), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined) : all();
}
