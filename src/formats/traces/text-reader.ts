import { TraceError, type Trace } from '../../engine/traces/trace.js';
import { joined } from './capture.js';
import type { EventLog } from './event-log.js';
import { ffprobeReaderFor } from './ffprobe.js';
import { TableReader } from './table-reader.js';

/** Takes a file's text in pieces that may end anywhere. */
export interface TextSink {
  write(text: string): void;
  finish(isCut: boolean): Trace;
}

const OTHER_FILES: [signature: RegExp, advice: string][] = [
  [/^PK[^ -~]{2}/, 'a zip archive or a spreadsheet. Unpack it, or save it as CSV'],
  [/^ÐÏ.à/, 'a spreadsheet. Save it as CSV'],
  [/^(BZh\d1AY|ý7zXZ|\(µ\/ý|7z¼)/, 'compressed, and not by gzip. Unpack it first'],
  [/^.{257}ustar/s, 'a tar archive. Unpack it first'],
  [/^(.{4}ftyp|.Eß£|RIFF)/s, 'a media file. List its packets with `ffprobe -show_packets -of json`, and read that'],
];

/** Decodes a text file, and hands it to the reader of its format. */
export class TextReader {
  private decoder: TextDecoder;
  /** The start of a UTF-8 character whose end is in the next chunk. */
  private unfinished: Uint8Array = new Uint8Array();
  private readonly sink: TextSink;

  constructor(head: Uint8Array, log: EventLog) {
    const encoding = encodingOf(head);
    const start = new TextDecoder(encoding).decode(head);
    const other = OTHER_FILES.find(([signature]) => signature.test(String.fromCharCode(...head)));
    if (other) throw new TraceError(`This is not a trace but ${other[1]}.`);
    if (start.replace(/[\P{Cc}\s]/gu, '').length > 2 + start.length / 20)
      throw new TraceError('This is neither text in UTF-8 or UTF-16, nor a pcap or pcapng capture.');
    this.decoder = new TextDecoder(encoding, { fatal: encoding === 'utf-8' });
    this.sink = ffprobeReaderFor(start, log) ?? new TableReader(log);
  }

  push(chunk: Uint8Array): void {
    this.sink.write(this.decoder.fatal ? this.decodeUtf8(chunk) : this.decoder.decode(chunk, { stream: true }));
  }

  finish(isCut: boolean): Trace {
    return this.sink.finish(isCut);
  }

  /** Text that turns out not to be UTF-8 is read on as Windows-1252. */
  private decodeUtf8(chunk: Uint8Array): string {
    const bytes = this.unfinished.length > 0 ? joined(this.unfinished, chunk) : chunk;
    let end = bytes.length;
    while (end > 0 && end > bytes.length - 4 && bytes[end - 1] >= 0x80) if (bytes[--end] >= 0xc0) break;
    this.unfinished = Uint8Array.from(bytes.subarray(end));
    try {
      return this.decoder.decode(bytes.subarray(0, end));
    } catch {
      this.decoder = new TextDecoder('windows-1252');
      return this.decoder.decode(bytes, { stream: true });
    }
  }
}

/** By the byte-order mark, or by where the zero bytes of ASCII characters stand. */
function encodingOf(head: Uint8Array): string {
  const zerosAt = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if ((head[0] === 0xff && head[1] === 0xfe) || zerosAt(1) > 0.4 * head.length) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || zerosAt(0) > 0.4 * head.length) return 'utf-16be';
  return 'utf-8';
}
