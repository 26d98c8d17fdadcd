import { createReadStream, type ReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { TraceReader } from './reader.js';
import {
  counted,
  isFiltered,
  MOST_EVENTS,
  TraceError,
  type ReadOptions,
  type Trace,
} from '../../engine/traces/trace.js';
import { causeOf } from '../file-errors.js';
import { isZip, ZipContent, ZipCut } from './zip.js';

/** Far more than a real trace shrinks by. Past it, a small file could keep a reader busy for minutes. */
const HIGHEST_COMPRESSION = 100;
const ALWAYS_UNPACKED = 16 * 2 ** 20;
/** After this many events, the share of the file that they took tells its total. */
const EVENTS_TO_JUDGE = 500_000;

interface Content {
  chunks: AsyncIterable<Uint8Array>;
  /** For a packed file, the bytes of it that have been unpacked. */
  packedBytes?: () => number;
}

/** Reads a trace, packed or not, without ever holding the whole file. */
export async function readTraceFile(
  path: string,
  options: ReadOptions = {},
  onProgress?: (fraction: number) => void,
): Promise<Trace> {
  const reader = new TraceReader(options);
  let file: ReadStream | undefined;
  try {
    const { size } = await stat(path);
    const { chunks, packedBytes } = await contentOf((file = createReadStream(path)));
    let bytes = 0;
    for await (const chunk of chunks) {
      bytes += chunk.length;
      const taken = packedBytes?.() ?? bytes;
      if (bytes > ALWAYS_UNPACKED + HIGHEST_COMPRESSION * taken) {
        throw new TraceError(`The file unpacks to over ${HIGHEST_COMPRESSION} times its size. Unpack it first.`);
      }
      reader.push(chunk);
      // A pipe has no size.
      if (size === 0) continue;
      if (!isFiltered(options)) refuseEarly(reader.events, taken / size);
      onProgress?.(taken / size);
    }
  } catch (error) {
    if (error instanceof ZipCut) return reader.finish('The zip file is cut short, and was read up to the cut.');
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    if (code === 'Z_BUF_ERROR') return reader.finish('The gzip file is cut short, and was read up to the cut.');
    throw new TraceError(`Cannot read it: ${code.startsWith('Z_') ? 'its gzip data is damaged' : causeOf(error)}.`);
  } finally {
    file?.destroy();
  }
  return reader.finish();
}

/** Rows grow longer as their times do, so the estimate runs high; the margin allows for that. */
function refuseEarly(events: number, share: number): void {
  if (events < EVENTS_TO_JUDGE || events / share < 1.25 * MOST_EVENTS) return;
  const estimate = counted(Number((events / share).toPrecision(2)), 'event');
  throw new TraceError(
    `The trace has about ${estimate}; the limit is ${counted(MOST_EVENTS, 'event')}. Filter it, or cut it shorter.`,
  );
}

/** The first chunk shows whether to unpack. The file may be a pipe, so it is read only once. */
async function contentOf(file: Readable): Promise<Content> {
  const rest = file[Symbol.asyncIterator]() as AsyncIterableIterator<Uint8Array>;
  const first = await rest.next();
  async function* all(): AsyncGenerator<Uint8Array> {
    if (first.done) return;
    yield first.value;
    yield* rest;
  }
  if (!first.done && isZip(first.value)) {
    const zip = new ZipContent(all());
    return { chunks: zip, packedBytes: () => zip.packedBytes };
  }
  if (first.done || first.value[0] !== 0x1f || first.value[1] !== 0x8b) return { chunks: all() };
  // An error reaches whoever reads the last stream.
  const gunzip = pipeline(Readable.from(all()), createGunzip({ chunkSize: 1 << 16 }), () => undefined);
  return { chunks: gunzip, packedBytes: () => gunzip.bytesWritten };
}
