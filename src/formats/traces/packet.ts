import { canonical, type FlowEnds } from './flows.js';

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

/** The headers of one captured packet. It is reused for each in turn, and reads nothing past the captured bytes. */
export class Packet {
  /** The bytes of radio header, which were never on the air. */
  radioHeader = 0;
  /** False for 802.11 management and control frames, and for data frames with no data. */
  isData = true;
  isRetry = false;
  private bytes: Uint8Array = new Uint8Array();
  private end = 0;
  private link = '';
  private etherType = 0;
  private protocol = 0;
  private addressLength = 0;
  // Where the fields start.
  private sourceStation = ABSENT;
  private destinationStation = ABSENT;
  private addresses = ABSENT;
  private ports = ABSENT;

  read(linkType: number, bytes: Uint8Array, start: number, end: number): void {
    this.bytes = bytes;
    this.end = end;
    this.link = LINK_NAMES[linkType] ?? 'unknown';
    this.radioHeader = this.etherType = 0;
    this.isData = true;
    this.isRetry = false;
    this.sourceStation = this.destinationStation = this.addresses = this.ports = ABSENT;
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
      case 'radiotap':
      case 'PPI':
        return this.readWifi(start, this.byte(start + 2) + 256 * this.byte(start + 3));
      case 'Prism':
        return this.readWifi(start, this.byte(start + 4) + this.byte(start + 7));
      case '802.11':
        return this.readWifi(start, 0);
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
    return String.fromCharCode(...codes);
  }

  readonly describe = (): FlowEnds => {
    const [source, destination] = [this.sourceStation, this.destinationStation].map((at) =>
      at === ABSENT || at + 6 > this.end ? undefined : this.hex(at, 6, 1),
    );
    if (this.addresses === ABSENT) return { protocol: ETHER_TYPES[this.etherType] ?? this.link, source, destination };
    return {
      protocol: IP_PROTOCOLS[this.protocol] ?? `IP protocol ${this.protocol}`,
      source: this.ipAddress(this.addresses),
      destination: this.ipAddress(this.addresses + this.addressLength),
      ...(this.ports !== ABSENT && { sourcePort: this.word(this.ports), destinationPort: this.word(this.ports + 2) }),
      stations: [source ?? '', destination ?? ''],
    };
  };

  private readWifi(start: number, radioHeader: number): void {
    const frame = start + (this.radioHeader = radioHeader);
    const [control, flags] = [this.byte(frame), this.byte(frame + 1)];
    this.isData = (control & 0x4f) === 0x08;
    this.isRetry = (flags & 0x08) !== 0;
    const [toAp, fromAp] = [(flags & 1) !== 0, (flags & 2) !== 0];
    this.destinationStation = frame + (toAp ? 16 : 4);
    this.sourceStation = frame + (fromAp ? (toAp ? 24 : 16) : 10);
    const isProtected = (flags & 0x40) !== 0;
    if (isProtected) return;
    const qosFields = control & 0x80 ? (flags & 0x80 ? 6 : 2) : 0;
    const header = 24 + (toAp && fromAp ? 6 : 0) + qosFields;
    // Some drivers pad the header to a multiple of four bytes.
    const llc = frame + header + (this.word(frame + header) === 0xaaaa ? 0 : header % 4);
    if (this.word(llc) === 0xaaaa) this.readPayload(this.word(llc + 6), llc + 8);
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
