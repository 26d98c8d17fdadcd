import { counted, TraceError, type Trace } from '../../../engine/traces/trace.js';
import { joined } from '../../bytes.js';
import type { EventLog } from '../event-log.js';
import { PacketLog } from './packet-log.js';

// The layouts are those of the IETF drafts "PCAP Capture File Format" and "PCAP Next Generation (pcapng)".

const PCAP_MAGICS = new Map([
  [0xa1b2c3d4, { ticksPerSecond: 1e6, recordHeader: 16 }],
  [0xa1b23c4d, { ticksPerSecond: 1e9, recordHeader: 16 }],
  [0xa1b2cd34, { ticksPerSecond: 1e6, recordHeader: 24 }],
]);
const BLOCK = { section: 0x0a0d0d0a, interface: 1, obsoletePacket: 2, simplePacket: 3, packet: 6 };
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const OPTION = { flags: 2, resolution: 9, offset: 14 };
/** In a packet's flags. */
const CRC_ERROR = 1 << 24;
/** No capture tool writes a longer record, so such a length is damage. */
const LONGEST_RECORD = 16 * 2 ** 20;

interface Interface {
  linkType: number;
  ticksPerSecond: number;
  /** Seconds to add to its times. */
  offset: number;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The reader for a file that starts with these bytes, if it is a capture. */
export function captureReaderFor(head: Uint8Array, log: EventLog): CaptureReader | undefined {
  if (head.length < 4) return undefined;
  if (viewOf(head).getUint32(0) === BLOCK.section) return new PcapngReader(log);
  for (const isLittleEndian of [true, false]) {
    const layout = PCAP_MAGICS.get(viewOf(head).getUint32(0, isLittleEndian));
    if (layout) return new PcapReader(log, isLittleEndian, layout);
  }
  return undefined;
}

/** Cuts chunks into records, and logs the packets in them. */
abstract class CaptureReader {
  protected abstract readonly format: string;
  protected bytes: Uint8Array = new Uint8Array();
  protected view = viewOf(this.bytes);
  protected untimed = 0;
  private readonly packets: PacketLog;
  private consumed = 0;
  private isDamaged = false;
  private firstSecond?: number;

  constructor(
    private readonly log: EventLog,
    protected isLittleEndian = true,
  ) {
    this.packets = new PacketLog(log);
  }

  /** The length of the record at `at`, of which 12 bytes are there; NaN if it cannot be a record. */
  protected abstract lengthAt(at: number): number;
  /** False if the record is damaged. */
  protected abstract readRecord(at: number, length: number): boolean;

  push(chunk: Uint8Array): void {
    if (this.isDamaged) return;
    this.bytes = joined(this.bytes, chunk);
    this.view = viewOf(this.bytes);
    let at = 0;
    while (at + 12 <= this.bytes.length) {
      const length = this.lengthAt(at);
      if (length <= LONGEST_RECORD && at + length > this.bytes.length) break;
      this.isDamaged = !(length <= LONGEST_RECORD && this.readRecord(at, length));
      if (this.isDamaged) break;
      at += length;
    }
    this.consumed += at;
    this.bytes = this.bytes.subarray(at);
  }

  finish(): Trace {
    const { warnings } = this.log;
    const place = `byte ${this.consumed.toLocaleString('en-US')}`;
    if (this.isDamaged) warnings.push(`The capture is damaged at ${place}, and was read up to there.`);
    else if (this.bytes.length > 0) warnings.push(`The capture is cut short, and was read up to the cut at ${place}.`);
    if (this.untimed > 0) warnings.push(`Left out: ${counted(this.untimed, 'packet')} with no time.`);
    const format = `${this.format} (${this.packets.finish().join(', ')})`;
    return this.log.finish({ format, needsCutting: false, amounts: 'sizes', timing: 'time' });
  }

  protected u16(at: number): number {
    return this.view.getUint16(at, this.isLittleEndian);
  }

  protected u32(at: number): number {
    return this.view.getUint32(at, this.isLittleEndian);
  }

  /** The captured and the wire length stand at `lengths`, and the packet at `start`. */
  protected addPacket(
    link: Interface,
    seconds: number,
    ticks: number,
    lengths: number,
    start: number,
    hasCrcError = false,
  ): void {
    // Since 1970, a double has no room for nanoseconds.
    this.firstSecond ??= seconds + link.offset;
    this.packets.add({
      link,
      time: seconds + link.offset - this.firstSecond + ticks / link.ticksPerSecond,
      bytes: this.bytes,
      start,
      end: start + this.u32(lengths),
      wireLength: this.u32(lengths + 4),
      hasCrcError,
    });
  }
}

class PcapReader extends CaptureReader {
  protected readonly format = 'pcap';
  private link?: Interface;

  constructor(
    log: EventLog,
    isLittleEndian: boolean,
    private readonly layout: { ticksPerSecond: number; recordHeader: number },
  ) {
    super(log, isLittleEndian);
  }

  protected lengthAt(at: number): number {
    return this.link ? this.layout.recordHeader + this.u32(at + 8) : 24;
  }

  protected readRecord(at: number): boolean {
    const { ticksPerSecond, recordHeader } = this.layout;
    if (!this.link) {
      this.link = { linkType: this.u32(at + 20) & 0xffff, ticksPerSecond, offset: 0 };
      return true;
    }
    // A run of zeros, as a crash leaves at the end of a file, would read as packets of no length.
    const wireLength = this.u32(at + 12);
    if (wireLength === 0 || wireLength > LONGEST_RECORD) return false;
    this.addPacket(this.link, this.u32(at), this.u32(at + 4), at + 8, at + recordHeader);
    return true;
  }
}

class PcapngReader extends CaptureReader {
  protected readonly format = 'pcapng';
  private interfaces: Interface[] = [];

  protected lengthAt(at: number): number {
    if (this.u32(at) === BLOCK.section) this.isLittleEndian = this.view.getUint32(at + 8, true) === BYTE_ORDER_MAGIC;
    const length = this.u32(at + 4);
    return length >= 12 && length % 4 === 0 ? length : NaN;
  }

  protected readRecord(at: number, length: number): boolean {
    if (this.u32(at + length - 4) !== length) return false;
    const type = this.u32(at);
    if (type === BLOCK.section) this.interfaces = [];
    else if (type === BLOCK.simplePacket) this.untimed++;
    else if (type === BLOCK.interface) return length >= 20 && this.readInterface(at, at + length - 4);
    else if (type === BLOCK.packet || type === BLOCK.obsoletePacket) {
      const link = length >= 32 && this.interfaces.at(type === BLOCK.packet ? this.u32(at + 8) : this.u16(at + 8));
      if (!link || this.u32(at + 20) > length - 32) return false;
      const ticks = (BigInt(this.u32(at + 12)) << 32n) + BigInt(this.u32(at + 16));
      const perSecond = BigInt(link.ticksPerSecond);
      const options = at + 28 + 4 * Math.ceil(this.u32(at + 20) / 4);
      const isFlagged = this.hasCrcError(options, at + length - 4);
      this.addPacket(link, Number(ticks / perSecond), Number(ticks % perSecond), at + 20, at + 28, isFlagged);
    }
    return true;
  }

  private hasCrcError(options: number, end: number): boolean {
    for (let at = options; at + 8 <= end; at += 4 + 4 * Math.ceil(this.u16(at + 2) / 4)) {
      if (this.u16(at) === OPTION.flags) return (this.u32(at + 4) & CRC_ERROR) !== 0;
    }
    return false;
  }

  private readInterface(start: number, end: number): boolean {
    if (this.interfaces.length >= 2 ** 16) throw new TraceError('The capture has more than 65,536 interfaces.');
    const link = { linkType: this.u16(start + 8), ticksPerSecond: 1e6, offset: 0 };
    for (let at = start + 16; at + 4 <= end; at += 4 + 4 * Math.ceil(this.u16(at + 2) / 4)) {
      if (this.u16(at) === OPTION.resolution && at + 5 <= end) {
        const resolution = this.bytes[at + 4];
        link.ticksPerSecond = resolution & 0x80 ? 2 ** (resolution & 0x7f) : 10 ** resolution;
      } else if (this.u16(at) === OPTION.offset && at + 12 <= end) {
        link.offset = Number(this.view.getBigInt64(at + 4, this.isLittleEndian));
      }
    }
    this.interfaces.push(link);
    return true;
  }
}
