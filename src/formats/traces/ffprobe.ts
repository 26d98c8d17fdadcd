import { counted, quoted, TraceError, type Trace } from '../../engine/traces/trace.js';
import type { EventLog } from './event-log.js';
import { LineSplitter, LONGEST_LINE } from '../lines.js';
import { refuseLine, type TextSink } from './text-sink.js';

// The ffprobe outputs that name their fields. Its plain CSV is a table.

const TIME_FIELDS = ['pts_time', 'pkt_pts_time', 'best_effort_timestamp_time', 'dts_time', 'pkt_dts_time'];
const SIZE_FIELDS = ['size', 'pkt_size'];
const LISTS = ['packets', 'frames', 'packets_and_frames'];

type Fields = Record<string, unknown>;

export function ffprobeReaderFor(start: string, log: EventLog): TextSink | undefined {
  if (/^(\s*(#|\/\/|```).*\n)*\s*(\{\s*("|\}|$)|\[\s*\{)/.test(start))
    return new JsonReader(new PacketList(log, 'ffprobe JSON'));
  if (/^(\[(PACKET|FRAME)\]|(packet|frame)[,|]\w+=|\w+_time=[^,|\s]+[,|]\w+=)/m.test(start)) {
    return new FieldReader(new PacketList(log, 'ffprobe packet list'));
  }
  return undefined;
}

class PacketList {
  private readonly timeFields = new Set<string>();
  private rows = 0;
  private untimed = 0;
  private hasSizes?: boolean;

  constructor(
    readonly log: EventLog,
    private readonly format: string,
  ) {}

  add(fields: Fields, line: number): void {
    const given = (name: string): boolean => (fields[name] ?? 'N/A') !== 'N/A';
    const numberIn = (name: string): number => {
      const value = fields[name];
      const isScalar = typeof value === 'number' || (typeof value === 'string' && value.trim() !== '');
      if (isScalar && Number.isFinite(Number(value)) && (name.endsWith('time') || Number(value) >= 0)) return +value;
      throw new TraceError(`${name} is ${isScalar ? quoted(String(value)) : 'empty'}, not a valid number.`, { line });
    };
    const [timeField, sizeField] = [TIME_FIELDS.find(given), SIZE_FIELDS.find(given)];
    this.hasSizes ??= sizeField !== undefined;
    if (this.hasSizes && !sizeField) throw new TraceError('This packet has no size.', { line });
    const size = sizeField ? numberIn(sizeField) : 0;
    const { flows, options } = this.log;
    const stream = streamName(fields.codec_type, fields.stream_index);
    if (stream && !flows.admits(stream, size, () => ({ protocol: stream }))) return;
    if (options.frameRate) return this.log.add(this.rows++ / options.frameRate, size);
    if (timeField) {
      this.timeFields.add(timeField);
      this.log.add(numberIn(timeField), size);
    } else this.untimed++;
  }

  finish(): Trace {
    const { assumptions, warnings, options, times } = this.log;
    if (this.untimed > times.length) {
      throw new TraceError('The packets have no pts_time or dts_time. Give their rate, as in `--frame-rate 30`.', {
        needs: 'frameRate',
      });
    }
    if (this.untimed > 0) warnings.push(`Left out: ${counted(this.untimed, 'packet')} with no time.`);
    const timing = options.frameRate ? `${options.frameRate} frames a second` : [...this.timeFields].join(', or ');
    assumptions.push(`Times are from ${timing}${this.hasSizes ? ', and sizes are in bytes' : ''}.`);
    const amounts = this.hasSizes ? 'sizes' : undefined;
    return this.log.finish({ format: this.format, needsCutting: true, amounts, timing: 'time', isReordered: true });
  }
}

/** Such as "video stream 0"; empty when the list does not say. */
export function streamName(type: unknown, index: unknown): string {
  const [kind, number] = [type, index].map((part) => (['string', 'number'].includes(typeof part) ? part : ''));
  return kind === '' && number === '' ? '' : `${kind} stream ${number}`.trim();
}

/** Finds the objects in the list of packets, so that each is parsed alone and the whole never is in memory. */
class JsonReader implements TextSink {
  private depth = 0;
  private line = 1;
  private isInString = false;
  private isEscaped = false;
  /** The start of the latest string in the outermost object. */
  private key = '';
  /** The depth inside the list, while the text is there. */
  private listDepth?: number;
  private hasList = false;
  /** The text so far of a packet that began in an earlier piece. */
  private packet?: { text: string; line: number };

  constructor(private readonly packets: PacketList) {}

  write(text: string): void {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const character = text[at];
      if (character === '\n') this.line++;
      else if (this.isInString) this.readInString(character);
      else if (character === '"') [this.isInString, this.key] = [true, ''];
      else if (character === '{' || character === '[') {
        if (this.depth === this.listDepth) [start, this.packet] = [at, { text: '', line: this.line }];
        else if (character === '[' && this.opensList()) [this.listDepth, this.hasList] = [this.depth + 1, true];
        this.depth++;
      } else if (character === '}' || character === ']') {
        if (this.depth-- === this.listDepth) this.listDepth = undefined;
        else if (this.depth === this.listDepth) this.closePacket(text.slice(start, at + 1));
      }
    }
    if (this.packet && (this.packet.text += text.slice(start)).length > LONGEST_LINE) {
      throw new TraceError('This packet is longer than a million characters.', { line: this.packet.line });
    }
  }

  finish(isCut: boolean): Trace {
    if (!this.hasList) {
      throw new TraceError('This JSON has no list of "packets" or "frames", as `ffprobe -show_packets` writes.');
    }
    if (this.depth > 0 && !isCut) this.packets.log.warnings.push('The JSON is cut short, and was read up to the cut.');
    return this.packets.finish();
  }

  private opensList(): boolean {
    return this.depth === 0 || (this.depth === 1 && LISTS.includes(this.key));
  }

  private readInString(character: string): void {
    if (character === '"' && !this.isEscaped) this.isInString = false;
    else if (this.depth === 1 && this.key.length < 32) this.key += character;
    this.isEscaped = character === '\\' && !this.isEscaped;
  }

  private closePacket(end: string): void {
    const { text = '', line = this.line } = this.packet ?? {};
    this.packet = undefined;
    let fields: Fields;
    try {
      fields = JSON.parse(text + end) as Fields;
    } catch {
      throw new TraceError('The packet that starts here is not valid JSON.', { line });
    }
    // A list of packets and frames has each picture twice.
    if (fields.type !== 'frame') this.packets.add(fields, line);
  }
}

/** `name=value`, one a line between [PACKET] and [/PACKET], or a packet a line. */
class FieldReader implements TextSink {
  private readonly lines = new LineSplitter((text, line) => this.read(text.trim(), line), refuseLine);
  private section?: Fields;

  constructor(private readonly packets: PacketList) {}

  write(text: string): void {
    this.lines.write(text);
  }

  finish(isCut: boolean): Trace {
    this.lines.finish(isCut);
    return this.packets.finish();
  }

  private read(text: string, line: number): void {
    const pairs = text.split(/[,|]/).map((pair) => pair.split('='));
    if (/^\[(PACKET|FRAME)\]$/.test(text)) this.section = {};
    else if (!this.section) {
      if (/^((packet|frame)[,|]|\w+_time=)/.test(text)) this.packets.add(Object.fromEntries(pairs), line);
    } else if (/^\[\/(PACKET|FRAME)\]$/.test(text)) {
      this.packets.add(this.section, line);
      this.section = undefined;
    } else this.section[pairs[0][0]] ??= pairs[0][1];
  }
}
