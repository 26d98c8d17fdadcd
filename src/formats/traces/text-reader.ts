import { TraceError, type Trace } from '../../engine/traces/trace.js';
import { TextStream } from '../text.js';
import type { EventLog } from './event-log.js';
import { ffprobeReaderFor } from './ffprobe.js';
import { TableReader } from './table-reader.js';
import type { TextSink } from './text-sink.js';

const OTHER_FILES: [signature: RegExp, advice: string][] = [
  [/^PK[^ -~]{2}/, 'a zip archive or a spreadsheet. Unpack it, or save it as CSV'],
  [/^ÐÏ.à/, 'a spreadsheet. Save it as CSV'],
  [/^(BZh\d1AY|ý7zXZ|\(µ\/ý|7z¼)/, 'compressed, and not by gzip. Unpack it first'],
  [/^.{257}ustar/s, 'a tar archive. Unpack it first'],
  [/^(.{4}ftyp|.Eß£|RIFF)/s, 'a media file. List its packets with `ffprobe -show_packets -of json`, and read that'],
];

/** Decodes a text file, and hands it to the reader of its format. */
export class TextReader {
  private readonly text: TextStream;
  private readonly sink: TextSink;

  constructor(head: Uint8Array, log: EventLog) {
    const start = new TextStream(head).decode(head);
    const other = OTHER_FILES.find(([signature]) => signature.test(String.fromCharCode(...head)));
    if (other) throw new TraceError(`This is not a trace but ${other[1]}.`);
    if (start.replace(/[\P{Cc}\s]/gu, '').length > 2 + start.length / 20)
      throw new TraceError('This is neither text in UTF-8 or UTF-16, nor a pcap or pcapng capture.');
    this.text = new TextStream(head);
    this.sink = ffprobeReaderFor(start, log) ?? new TableReader(log);
  }

  push(chunk: Uint8Array): void {
    this.sink.write(this.text.decode(chunk));
  }

  finish(isCut: boolean): Trace {
    return this.sink.finish(isCut);
  }
}
