// The ffprobe outputs that name their fields: JSON, XML, compact, default, flat and INI.
import { TraceError, type Trace } from '../../../engine/traces/trace.js';
import { LONGEST_LINE } from '../../lines.js';
import { lineSink, type LineReader, type TextFormat, type TextSink } from '../text-sink.js';
import { PacketList, type Fields } from './ffprobe-packets.js';

const LISTS = ['packets', 'frames', 'packets_and_frames'];
const JSON_START = /^\s*(\{\s*("|\}|$)|\[\s*\{)/;
const NAMED_FIELDS =
  /^(\[(PACKET|FRAME)\]|(packet|frame)[,|]\w+=|(\w+=[^,|]*[,|])*\w*ts_time=\S|\s*<(packet|frame) \w+=|\[?(packets\.packet|frames\.frame)\.\d)/;

function isJson(sample: string[]): boolean {
  return JSON_START.test(
    sample
      .filter((line) => !/^\s*(#|\/\/|```)/.test(line))
      .slice(0, 2)
      .join(''),
  );
}

export const ffprobeFields: TextFormat = {
  names: ['ffprobe'],
  recognises: (sample) => isJson(sample) || sample.some((line) => NAMED_FIELDS.test(line)),
  open: (log, sample) =>
    isJson(sample)
      ? new JsonReader(new PacketList(log, 'ffprobe JSON'))
      : lineSink(new FieldReader(new PacketList(log, 'ffprobe packet list'))),
};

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
    this.packets.add(fields, line, fields.type);
  }
}

/** `name=value`: a packet a line, or a field a line. There a packet ends at a heading, or where a name comes again. */
class FieldReader implements LineReader {
  private open?: { fields: Fields; line: number; section?: string };
  private section?: string;
  /** Inside the fields of a stream, of side data and the like. */
  private isElsewhere = false;

  constructor(private readonly packets: PacketList) {}

  read(text: string, line: number): void {
    const row = text.trim();
    const [, element] = /^<(packet|frame) /.exec(row) ?? [];
    const [, heading] = /^\[(.*)\]$/.exec(row) ?? [];
    const [, path, name, value] = /^((?:\w+\.)*)(\w+)="?([^,|"]*)"?$/.exec(row) ?? [];
    if (element) {
      const pairs = Array.from(row.matchAll(/ (\w+)="([^"]*)"/g), (pair) => pair.slice(1));
      this.packets.add(Object.fromEntries(pairs), line, element);
    } else if (heading) this.enter(heading);
    else if (name) {
      if (path) this.enter(path.slice(0, -1));
      this.addField(name, value, line);
    } else if (/^((packet|frame)[,|]|(\w+=[^,|]*[,|])*\w+_time=)/.test(row) && !this.open) {
      const pairs = row.split(/[,|]/).map((pair) => pair.split('='));
      this.packets.add(Object.fromEntries(pairs.toReversed()), line, pairs[0].length === 1 ? pairs[0][0] : undefined);
    }
  }

  finish(isCut: boolean): Trace {
    if (!isCut) this.close();
    return this.packets.finish();
  }

  private enter(heading: string): void {
    if (heading === this.section && heading.includes('.')) return;
    this.close();
    this.section = heading;
    this.isElsewhere = !/^(PACKET|FRAME|\w+\.(packet|frame)\.\d+)$/.test(heading);
  }

  private addField(name: string, value: string, line: number): void {
    if (this.isElsewhere) return;
    if (this.open && Object.hasOwn(this.open.fields, name)) this.close();
    this.open ??= { fields: {}, line, section: this.section?.replace(/\.\d+$/, '') };
    this.open.fields[name] = value;
  }

  private close(): void {
    if (this.open) this.packets.add(this.open.fields, this.open.line, this.open.section);
    this.open = undefined;
  }
}
