import { counted } from '../../../engine/traces/trace.js';
import type { EventLog } from '../event-log.js';
import { crc32 } from './crc.js';
import { LINK_NAMES, Packet, SUBFRAME_HEADER } from './packet.js';

export interface Captured {
  /** The same object for all the packets of one interface. */
  link: { linkType: number };
  time: number;
  bytes: Uint8Array;
  start: number;
  end: number;
  wireLength: number;
  /** Whether the capture file itself flags it. */
  hasCrcError: boolean;
}

const FCS_BYTES = 4;
/** When so many frames fail and none passes, their last bytes are no FCS. */
const FAILURES_TO_DISTRUST = 100;
const MOST_HELD = 2000;

/** Turns captured packets into events: the data frames that arrived whole, and each packet of an A-MSDU. */
export class PacketLog {
  private readonly packet = new Packet();
  private readonly linkTypes = new Set<number>();
  /** By interface, once that is known: whether its frames end in a true FCS. */
  private readonly checksums = new Map<Captured['link'], boolean>();
  /** The packets since the first failure on an interface of which that is not known yet. */
  private held: Captured[] = [];
  private failures = 0;
  private readonly counts = { notData: 0, retries: 0, badFcs: 0, falseFcs: 0, opened: 0, closed: 0, unknownLink: 0 };

  constructor(private readonly log: EventLog) {}

  add(captured: Captured): void {
    const { link } = captured;
    this.linkTypes.add(link.linkType);
    const isRight = this.read(captured);
    if (isRight !== undefined && !this.checksums.has(link)) {
      if (isRight) this.checksums.set(link, true);
      else this.failures++;
    }
    if (this.failures === 0) return this.take(captured, isRight);
    this.held.push(captured);
    if (isRight || this.failures >= FAILURES_TO_DISTRUST || this.held.length >= MOST_HELD) this.release();
  }

  /** Says what was left out, and gives the names of the links. */
  finish(): string[] {
    this.release();
    const { assumptions, warnings, times } = this.log;
    const { notData, retries, badFcs, falseFcs, opened, closed, unknownLink } = this.counts;
    const links = [...new Set(Array.from(this.linkTypes, (type) => LINK_NAMES[type] ?? `link type ${type}`))];
    const hasRadio = ['radiotap', 'PPI', 'Prism'].some((link) => links.includes(link));
    const leftOut = times.length > 0 ? assumptions : warnings;
    assumptions.push(`A packet's size is its length on the wire${hasRadio ? ', less the radio header' : ''}.`);
    if (notData > 0) leftOut.push(withoutData(notData));
    if (badFcs > 0) leftOut.push(`Left out: ${counted(badFcs, 'frame')} with a wrong FCS.`);
    if (falseFcs > 0)
      warnings.push('No frame has a right FCS, so they are taken for placeholders, and are not checked.');
    if (retries > 0) assumptions.push(`Counted like any other frame: ${counted(retries, 'retransmission')}.`);
    if (opened > 0)
      assumptions.push(`Opened: ${counted(opened, 'A-MSDU')}. Each subframe is an event of its own length.`);
    if (closed > 0) {
      warnings.push(
        `Encrypted or not captured whole: ${counted(closed, 'A-MSDU')}. What is hidden in each counts as one event.`,
      );
    }
    if (unknownLink > 0) warnings.push('The link type is not known, so the packets are read without their addresses.');
    return links;
  }

  private release(): void {
    for (const captured of this.held) {
      const isRight = this.read(captured);
      if (isRight === false && !this.checksums.has(captured.link)) {
        this.checksums.set(captured.link, false);
        if (this.packet.radio?.hasFcs) this.counts.falseFcs++;
      }
      this.take(captured, isRight);
    }
    [this.held, this.failures] = [[], 0];
  }

  /** Reads the headers, and tells whether the frame ends in its right FCS; nothing where that cannot be checked. */
  private read({ link, bytes, start, end, wireLength }: Captured): boolean | undefined {
    const { packet } = this;
    packet.read(link.linkType, bytes, start, end);
    const { radio, headerEnd } = packet;
    const [frame, fcs] = [start + packet.radioHeader, end - FCS_BYTES];
    if (!radio || radio.hasFcs === false || radio.isFlaggedBad || this.checksums.get(link) === false) return undefined;
    if (end - start < wireLength || fcs <= frame) return undefined;
    const written = bytes[fcs] | (bytes[fcs + 1] << 8) | (bytes[fcs + 2] << 16) | (bytes[fcs + 3] << 24);
    // Simulators, and drivers for the frames that they send, write zeros.
    if (written === 0) return undefined;
    if (crc32(bytes, frame, fcs) === written) return true;
    if (!radio.isPadded) return false;
    if (!packet.isData) return undefined;
    return crc32(bytes, headerEnd + ((headerEnd - frame) % 4), fcs, crc32(bytes, frame, headerEnd)) === written;
  }

  private take({ link, time, start, wireLength, hasCrcError }: Captured, isRight?: boolean): void {
    const { packet, counts } = this;
    if (hasCrcError || packet.radio?.isFlaggedBad || (isRight === false && this.checksums.get(link))) counts.badFcs++;
    else if (!packet.isData) counts.notData++;
    else if (packet.subframes !== undefined) this.open(time, packet.subframes, start + wireLength);
    else {
      if (packet.isAmsdu) counts.closed++;
      if (packet.link === 'unknown') counts.unknownLink++;
      this.logPacket(time, Math.max(0, wireLength - packet.radioHeader));
    }
  }

  private open(time: number, first: number, end: number): void {
    this.counts.opened++;
    for (let at = first; at + SUBFRAME_HEADER + FCS_BYTES < end;) {
      const length = this.packet.readSubframe(at);
      if (length <= SUBFRAME_HEADER || at + length > end) {
        this.counts.closed++;
        return this.logPacket(time, end - at);
      }
      this.logPacket(time, length);
      at += 4 * Math.ceil(length / 4);
    }
  }

  private logPacket(time: number, size: number): void {
    const { packet, log } = this;
    if (!log.flows.admits(packet.key(log.flows.filtersStations), size, packet.describe)) return;
    if (packet.isRetry) this.counts.retries++;
    log.add(time, size);
  }
}

export function withoutData(frames: number): string {
  return `Left out: ${counted(frames, '802.11 frame')} with no data (management, control, null).`;
}
