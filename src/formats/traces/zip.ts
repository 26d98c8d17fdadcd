import { Unzip, UnzipInflate, type UnzipFile } from 'fflate';
import { quoted, TraceError } from '../../engine/traces/trace.js';

/** Folders, and what macOS and Windows put beside a file. */
const CLUTTER = /[/\\]$|(^|[/\\])(__MACOSX[/\\]|\.DS_Store$|\._|Thumbs\.db$)/;
const SPREADSHEET = /^(\[Content_Types\]\.xml|mimetype|(xl|_rels|docProps)\/.*)$/;
const DEFLATED_OR_STORED = [0, 8];
/** Small, so that a piece unpacks to no more than some megabytes. */
const PIECE = 16_384;
const ENCRYPTED = { at: 6, bit: 1 };

export class ZipCut extends Error {}

export function isZip(head: Uint8Array): boolean {
  return head[0] === 0x50 && head[1] === 0x4b && [0x304, 0x506].includes(256 * head[2] + head[3]);
}

/** The content of the one file in a zip archive. */
export class ZipContent implements AsyncIterable<Uint8Array> {
  packedBytes = 0;
  private name?: string;
  private isWhole = false;
  private readonly unpacked: Uint8Array[] = [];
  private refusal?: TraceError;

  constructor(private readonly chunks: AsyncIterable<Uint8Array>) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const unzip = new Unzip((file) => this.enter(file));
    unzip.register(UnzipInflate);
    for await (const chunk of this.chunks) {
      if (this.packedBytes === 0 && chunk[ENCRYPTED.at] & ENCRYPTED.bit) this.refuse('is encrypted. Unpack it first');
      for (let at = 0; at < chunk.length; at += PIECE) {
        const piece = chunk.subarray(at, at + PIECE);
        this.packedBytes += piece.length;
        try {
          unzip.push(piece);
        } catch {
          this.refuse('is damaged');
        }
        if (this.refusal) throw this.refusal;
        yield* this.unpacked.splice(0);
      }
    }
    if (this.name === undefined) throw new TraceError('The zip archive holds no file.');
    if (!this.isWhole) throw new ZipCut();
  }

  private enter(file: UnzipFile): void {
    const isClutter = CLUTTER.test(file.name);
    if (SPREADSHEET.test(file.name))
      this.refusal ??= new TraceError('This is not a trace but a spreadsheet. Save it as CSV.');
    if (!isClutter && this.name !== undefined) {
      this.refuse(`holds several files, such as ${quoted(this.name)} and ${quoted(file.name)}. Unpack the one to read`);
    }
    if (!DEFLATED_OR_STORED.includes(file.compression)) this.refuse('is not packed by Deflate. Unpack it first');
    if (this.refusal || isClutter) return;
    this.name = file.name;
    file.ondata = (error, data, isLast) => {
      if (error) return this.refuse('is damaged or encrypted');
      this.unpacked.push(data);
      this.isWhole = isLast;
    };
    file.start();
  }

  private refuse(cause: string): void {
    this.refusal ??= new TraceError(`The zip archive ${cause}.`);
  }
}
