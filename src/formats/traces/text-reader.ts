import { TraceError, type Trace } from '../../engine/traces/trace.js';
import { TextStream } from '../text.js';
import type { EventLog } from './event-log.js';
import { encoderLog } from './named/encoder-log.js';
import { ffprobeCsv } from './named/ffprobe-csv.js';
import { ffprobeFields } from './named/ffprobe.js';
import { mahimahi } from './named/mahimahi.js';
import { ns2 } from './named/ns2.js';
import { ns3 } from './named/ns3.js';
import { omnet } from './named/omnet.js';
import { tcpdump } from './named/tcpdump.js';
import { tshark } from './named/tshark.js';
import { x265Csv } from './named/x265-csv.js';
import { TableReader } from './table-reader.js';
import { LONGEST_READ, plainLine, type TextFormat, type TextSink } from './text-sink.js';

const OTHER_FILES: [signature: RegExp, advice: string][] = [
  [/^PK[^ -~]{2}/, 'a zip archive inside another archive. Unpack it first'],
  [/^ÐÏ.à/, 'a spreadsheet. Save it as CSV'],
  [/^(BZh\d1AY|ý7zXZ|\(µ\/ý|7z¼)/, 'compressed, and not by gzip or zip. Unpack it first'],
  [/^.{257}ustar/s, 'a tar archive. Unpack it first'],
  [/^(.{4}ftyp|.Eß£|RIFF)/s, 'a media file. List its packets with `ffprobe -show_packets -of json`, and read that'],
];

/** The format is found from this many characters at the start. */
const SAMPLE_CHARACTERS = 1 << 16;
const NAMED_FORMATS: TextFormat[] = [
  ffprobeFields,
  ffprobeCsv,
  x265Csv,
  encoderLog,
  ns3,
  ns2,
  omnet,
  tshark,
  tcpdump,
  mahimahi,
];

/** Decodes a text file, and hands it to the reader of its format. */
export class TextReader {
  private readonly text: TextStream;
  private held = '';
  private sink?: TextSink;

  constructor(
    head: Uint8Array,
    private readonly log: EventLog,
  ) {
    const start = new TextStream(head).decode(head);
    const other = OTHER_FILES.find(([signature]) => signature.test(String.fromCharCode(...head)));
    if (other) throw new TraceError(`This is not a trace but ${other[1]}.`);
    if (start.replace(/[\P{Cc}\s]/gu, '').length > 2 + start.length / 20)
      throw new TraceError('This is neither text in UTF-8 or UTF-16, nor a pcap or pcapng capture.');
    this.text = new TextStream(head);
  }

  push(chunk: Uint8Array): void {
    const text = this.text.decode(chunk);
    if (this.sink) this.sink.write(text);
    else if ((this.held += text).length > SAMPLE_CHARACTERS) this.start();
  }

  finish(isCut: boolean): Trace {
    return (this.sink ?? this.start()).finish(isCut);
  }

  private start(): TextSink {
    const lines = this.held.slice(0, SAMPLE_CHARACTERS).split(/\r\n?|\n/);
    if (this.held.length > SAMPLE_CHARACTERS && lines.length > 1) lines.pop();
    const sample = lines.map((line) => plainLine(line.slice(0, LONGEST_READ))).filter((line) => line.trim() !== '');
    this.sink = formatOf(sample, this.log)?.open(this.log, sample) ?? new TableReader(this.log);
    this.sink.write(this.held);
    this.held = '';
    return this.sink;
  }
}

/** Nothing for a table. Naming the columns makes any file a table that can be one. */
function formatOf(sample: string[], { options: { inputFormat, columns }, warnings }: EventLog): TextFormat | undefined {
  const allowed = NAMED_FORMATS.filter(({ names }) => !inputFormat || names.includes(inputFormat));
  const found = allowed.find((format) => format.recognises(sample));
  if (inputFormat) return found ?? allowed.at(-1);
  if (!found || columns === undefined || found === ffprobeFields) return found;
  if (found !== ffprobeCsv) {
    warnings.push(
      `This looks like ${found.names[0]} output, but with \`--columns\` it is read as a table of one event a row.`,
    );
  }
  return undefined;
}
