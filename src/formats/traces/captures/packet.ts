import { canonical, type FlowEnds } from '../flows.js';
import { radioHeaderOf, type RadioHeader } from './radio.js';

// Link types and their headers: tcpdump.org, "Link-layer header types". 802.11 frames: IEEE 802.11, clause 9.

export const LINK_NAMES: Readonly<Record<number, string | undefined>> = {
  0: 'loopback',
  1: 'Ethernet',
  12: 'raw IP',
  101: 'raw IP',
  105: '802.11',
  108: 'loopback',
  113: 'Linux cooked',
  119: 'Prism',
  127: 'radiotap',
  192: 'PPI',
  228: 'raw IP',
  229: 'raw IP',
  276: 'Linux cooked',
};

const IPV4 = 0x0800;
const IPV6 = 0x86dd;
const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
const PPPOE = 0x8864;
const ETHER_TYPES: Readonly<Record<number, string | undefined>> = { 0x0806: 'ARP', 0x888e: 'EAPOL' };
const IP_PROTOCOLS: Readonly<Record<number, string | undefined>> = {
  1: 'ICMP',
  2: 'IGMP',
  6: 'TCP',
  17: 'UDP',
  58: 'ICMPv6',
  132: 'SCTP',
};
const WITH_PORTS = [6, 17, 132];
const IPV6_OPTIONS = [0, 43, 60];
const IPV6_FRAGMENT = 44;
const ABSENT = -1;
const WIFI = 105;
const RADIO_LINKS = ['radiotap', 'PPI', 'Prism', '802.11'];
const MOST_RADIOS = 100_000;
const SNAP = 0xaaaa;
export const SUBFRAME_HEADER = 14;

/** The headers of one captured packet. It is reused for each in turn, and reads nothing past the captured bytes. */
export class Packet {
  /** The bytes of radio header, which were never on the air. */
  radioHeader = 0;
  /** Of an 802.11 frame: what the radio header says of it, and where its own header ends. */
  radio?: RadioHeader;
  headerEnd = 0;
  /** False for 802.11 management and control frames, and for data frames with no data. */
  isData = true;
  isRetry = false;
  isAmsdu = false;
  /** Where the first subframe of an A-MSDU starts, if it can be read. */
  subframes?: number;
  private bytes: Uint8Array = new Uint8Array();
  private end = 0;
  link = '';
  private etherType = 0;
  private protocol = 0;
  private addressLength = 0;
  // Where the fields start.
  private sourceStation = ABSENT;
  private destinationStation = ABSENT;
  private transmitter = ABSENT;
  private receiver = ABSENT;
  private addresses = ABSENT;
  private ports = ABSENT;
  /** The stations that have been seen on the air. */
  private readonly radios = new Set<string>();

  read(linkType: number, bytes: Uint8Array, start: number, end: number): void {
    this.bytes = bytes;
    this.end = end;
    this.radioHeader = this.etherType = 0;
    this.isData = true;
    this.isRetry = this.isAmsdu = false;
    this.radio = this.subframes = undefined;
    this.sourceStation = this.destinationStation = this.transmitter = this.receiver = ABSENT;
    this.addresses = this.ports = ABSENT;
    this.link = LINK_NAMES[linkType] ?? 'unknown';
    if (!RADIO_LINKS.includes(this.link)) return this.readLink(linkType, start);
    const radio = radioHeaderOf(this.link, bytes.subarray(start, end));
    this.radioHeader = radio.length;
    if (radio.linkType === WIFI) return this.readWifi(start + radio.length, radio);
    // PPI may hold any link, and also another radio header.
    this.read(LINK_NAMES[radio.linkType] === 'PPI' ? -1 : radio.linkType, bytes, start + radio.length, end);
    this.radioHeader += radio.length;
  }

  /** Turns to the subframe of an A-MSDU at `at`, and gives its length; 0 where its header was not captured. */
  readSubframe(at: number): number {
    if (at + SUBFRAME_HEADER > this.end) return 0;
    [this.destinationStation, this.sourceStation] = [at, at + 6];
    [this.addresses, this.ports, this.etherType] = [ABSENT, ABSENT, 0];
    this.readLlc(at + SUBFRAME_HEADER);
    return SUBFRAME_HEADER + this.word(at + 12);
  }

  private readLink(linkType: number, start: number): void {
    switch (this.link) {
      case 'Ethernet':
        [this.destinationStation, this.sourceStation] = [start, start + 6];
        return this.readPayload(this.word(start + 12), start + 14);
      case 'Linux cooked':
        this.sourceStation = start + (linkType === 113 ? 6 : 12);
        if (linkType === 113) return this.readPayload(this.word(start + 14), start + 16);
        return this.readPayload(this.word(start), start + 20);
      case 'loopback':
        return this.readIp(start + 4);
      case 'raw IP':
        return this.readIp(start);
    }
  }

  /** The same for all the packets of one flow. */
  key(withStations: boolean): string {
    const isIp = this.addresses !== ABSENT;
    const codes = [isIp ? this.protocol : this.etherType, isIp ? this.addressLength : 0];
    if (isIp) this.pushWords(codes, this.addresses, 2 * this.addressLength);
    this.pushWords(codes, this.ports, 4);
    if (withStations || !isIp) {
      this.pushWords(codes, this.sourceStation, 6);
      this.pushWords(codes, this.destinationStation, 6);
    }
    if (withStations) {
      this.pushWords(codes, this.transmitter, 6);
      this.pushWords(codes, this.receiver, 6);
    }
    return String.fromCharCode(...codes);
  }

  readonly describe = (): FlowEnds => {
    const places = [this.sourceStation, this.destinationStation, this.transmitter, this.receiver];
    const [source, destination, transmitter, receiver] = places.map((at) =>
      at === ABSENT || at + 6 > this.end ? undefined : this.hex(at, 6, 1),
    );
    const [senders, receivers] = [this.onAir(source, transmitter), this.onAir(destination, receiver)];
    if (this.addresses === ABSENT) {
      return { protocol: ETHER_TYPES[this.etherType] ?? this.link, source, destination, senders, receivers };
    }
    const [from, to] = [this.ipAddress(this.addresses), this.ipAddress(this.addresses + this.addressLength)];
    return {
      protocol: IP_PROTOCOLS[this.protocol] ?? `IP protocol ${this.protocol}`,
      source: from,
      destination: to,
      ...(this.ports !== ABSENT && { sourcePort: this.word(this.ports), destinationPort: this.word(this.ports + 2) }),
      stations: [source ?? '', destination ?? ''],
      senders: [from, ...senders],
      receivers: [to, ...receivers],
    };
  };

  /** The radio at one end of the hop, and the station behind it, unless that has a hop of its own in the capture. */
  private onAir(station = '', radio?: string): string[] {
    if (radio === undefined) return [station];
    if (this.radios.size < MOST_RADIOS) this.radios.add(radio);
    return this.radios.has(station) ? [radio] : [radio, station];
  }

  private readWifi(frame: number, radio: RadioHeader): void {
    this.radio = radio;
    const [control, flags] = [this.byte(frame), this.byte(frame + 1)];
    this.isData = (control & 0x4f) === 0x08;
    this.isRetry = (flags & 0x08) !== 0;
    const [toAp, fromAp] = [(flags & 1) !== 0, (flags & 2) !== 0];
    [this.receiver, this.transmitter] = [frame + 4, frame + 10];
    this.destinationStation = frame + (toAp ? 16 : 4);
    this.sourceStation = frame + (fromAp ? (toAp ? 24 : 16) : 10);
    const qos = frame + 24 + (toAp && fromAp ? 6 : 0);
    this.headerEnd = qos + (control & 0x80 ? (flags & 0x80 ? 6 : 2) : 0);
    this.isAmsdu = this.isData && (control & 0x80) !== 0 && (this.byte(qos) & 0x80) !== 0;
    const isProtected = (flags & 0x40) !== 0;
    if (isProtected) return;
    // Some drivers pad the header to a multiple of four bytes, and some leave the A-MSDU bit on what they have opened.
    const bodies = [this.headerEnd, this.headerEnd + ((this.headerEnd - frame) % 4)];
    const plain = bodies.find((at) => this.word(at) === SNAP && this.byte(at + 2) === 3);
    if (plain !== undefined) this.isAmsdu = false;
    if (this.isAmsdu) this.subframes = bodies.find((at) => this.word(at + SUBFRAME_HEADER) === SNAP);
    else this.readLlc(plain ?? this.headerEnd);
  }

  private readLlc(at: number): void {
    if (this.word(at) === SNAP) this.readPayload(this.word(at + 6), at + 8);
  }

  private readPayload(etherType: number, start: number): void {
    for (; VLAN_TAGS.includes(etherType); start += 4) etherType = this.word(start + 2);
    // Smaller values are 802.3 lengths.
    this.etherType = etherType > 1500 ? etherType : 0;
    if (etherType === IPV4 || etherType === IPV6) this.readIp(start);
    else if (etherType === PPPOE) this.readIp(start + 8);
  }

  private readIp(start: number): void {
    const version = this.byte(start) >> 4;
    let transport: number;
    let isLaterFragment = false;
    if (version === 4 && start + 20 <= this.end) {
      [this.addresses, this.addressLength, this.protocol] = [start + 12, 4, this.byte(start + 9)];
      transport = start + 4 * (this.byte(start) & 0x0f);
      isLaterFragment = (this.word(start + 6) & 0x1fff) !== 0;
    } else if (version === 6 && start + 40 <= this.end) {
      [this.addresses, this.addressLength, this.protocol] = [start + 8, 16, this.byte(start + 6)];
      transport = start + 40;
      while (transport < this.end && (IPV6_OPTIONS.includes(this.protocol) || this.protocol === IPV6_FRAGMENT)) {
        isLaterFragment ||= this.protocol === IPV6_FRAGMENT && this.word(transport + 2) >> 3 !== 0;
        this.protocol = this.byte(transport);
        transport += 8 * (this.byte(transport + 1) + 1);
      }
    } else return;
    if (WITH_PORTS.includes(this.protocol) && !isLaterFragment && transport + 4 <= this.end) this.ports = transport;
  }

  private pushWords(codes: number[], start: number, length: number): void {
    if (start !== ABSENT) for (let at = start; at < start + length; at += 2) codes.push(this.word(at));
  }

  private ipAddress(at: number): string {
    return this.addressLength === 4 ? this.bytes.subarray(at, at + 4).join('.') : canonical(this.hex(at, 8, 2));
  }

  private hex(at: number, groups: number, width: 1 | 2): string {
    const group = (i: number): number => (width === 1 ? this.byte(at + i) : this.word(at + 2 * i));
    return Array.from({ length: groups }, (_, i) => group(i).toString(16).padStart(2, '0')).join(':');
  }

  private byte(at: number): number {
    return at < this.end ? this.bytes[at] : 0;
  }

  private word(at: number): number {
    return 256 * this.byte(at) + this.byte(at + 1);
  }
}
