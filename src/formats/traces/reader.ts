import { TraceError, type ReadOptions, type Trace } from '../../engine/traces/trace.js';
import { joined } from '../bytes.js';
import { captureReaderFor } from './captures/capture.js';
import { EventLog } from './event-log.js';
import { TextReader } from './text-reader.js';

/** Enough of a file to tell a capture from text, and one encoding from another. */
const HEAD_BYTES = 512;

interface ChunkReader {
  push(chunk: Uint8Array): void;
  finish(isCut: boolean): Trace;
}

/** Reads a trace from the chunks of its file, however they are cut, and finds the format from the content. */
export class TraceReader {
  private readonly log: EventLog;
  private head: Uint8Array = new Uint8Array();
  private reader?: ChunkReader;

  constructor(options: ReadOptions = {}) {
    this.log = new EventLog(options);
  }

  get events(): number {
    return this.log.times.length;
  }

  push(chunk: Uint8Array): void {
    if (this.reader) return this.reader.push(chunk);
    this.head = joined(this.head, chunk);
    if (this.head.length >= HEAD_BYTES) this.start();
  }

  /** `cut` is a warning that the chunks ended before the file's content did. */
  finish(cut?: string): Trace {
    if (cut) this.log.warnings.push(cut);
    if (this.head.length === 0) throw new TraceError(cut ?? 'The file is empty.');
    return (this.reader ?? this.start()).finish(cut !== undefined);
  }

  private start(): ChunkReader {
    const head = this.head.subarray(0, HEAD_BYTES);
    const reader: ChunkReader = captureReaderFor(head, this.log) ?? new TextReader(head, this.log);
    reader.push(this.head);
    return (this.reader = reader);
  }
}
