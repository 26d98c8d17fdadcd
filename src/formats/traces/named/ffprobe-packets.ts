import { counted, quoted, TraceError, type Trace } from '../../../engine/traces/trace.js';
import type { EventLog } from '../event-log.js';

const TIME_FIELDS = ['pts_time', 'pkt_pts_time', 'best_effort_timestamp_time', 'dts_time', 'pkt_dts_time'];
const SIZE_FIELDS = ['size', 'pkt_size'];
const SEXAGESIMAL = /^(-?)(\d+):(\d\d):(\d\d\.\d+)$/;

export type Fields = Record<string, unknown>;

/** A time as ffprobe prints it, in seconds or with `-sexagesimal`. */
export function secondsIn(text: string): number {
  const [, sign, hours, minutes, seconds] = SEXAGESIMAL.exec(text) ?? [];
  return hours ? Number(`${sign}1`) * (3600 * +hours + 60 * +minutes + +seconds) : Number(text);
}

/** Logs the packets or frames that ffprobe lists, in whatever way it wrote them. */
export class PacketList {
  private readonly timeFields = new Set<string>();
  private rows = 0;
  private untimed = 0;
  private section?: unknown;
  private hasSizes?: boolean;

  constructor(
    readonly log: EventLog,
    private readonly format: string,
  ) {}

  /** A list of both packets and frames has each picture twice, so only the section that comes first counts. */
  add(fields: Fields, line: number, section?: unknown): void {
    if ((this.section ??= section) !== section) return;
    const given = (name: string): boolean => (fields[name] ?? 'N/A') !== 'N/A';
    const numberIn = (name: string): number => {
      const value = fields[name];
      const isScalar = typeof value === 'number' || (typeof value === 'string' && value.trim() !== '');
      const number = isScalar ? secondsIn(String(value)) : NaN;
      if (Number.isFinite(number) && (name.endsWith('time') || (number >= 0 && Number.isInteger(number))))
        return number;
      throw new TraceError(`${name} is ${isScalar ? quoted(String(value)) : 'empty'}, not a valid number.`, { line });
    };
    const [timeField, sizeField] = [TIME_FIELDS.find(given), SIZE_FIELDS.find(given)];
    this.hasSizes ??= sizeField !== undefined;
    if (this.hasSizes && !sizeField) throw new TraceError('This packet has no size.', { line });
    const size = sizeField ? numberIn(sizeField) : 0;
    const { flows, options } = this.log;
    const stream = streamName(fields.codec_type ?? fields.media_type, fields.stream_index);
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
    if (options.frameRate && this.log.flows.list().length > 1 && !options.flow) {
      throw new TraceError('One `--frame-rate` cannot time several streams. Keep one, as in `--flow 1`.', {
        needs: 'flow',
      });
    }
    if (this.untimed > 0) warnings.push(`Left out: ${counted(this.untimed, 'packet')} with no time.`);
    const timing = options.frameRate ? `${options.frameRate} frames a second` : [...this.timeFields].join(', or ');
    if (this.hasSizes === false)
      warnings.push('No size was found, so each picture is one frame. Ask ffprobe for size or pkt_size.');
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
