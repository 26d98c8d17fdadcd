// Writes small captures, from the published layouts of the formats.

export interface Captured {
  /** Since the first of 2024. */
  nanoseconds: number;
  data: number[];
  /** The length on the wire, if the packet was not captured whole. */
  length?: number;
}

const START = 1_704_067_200n;
const word = (value: number) => [value >> 8, value & 255];
const station = (last: number) => [2, 0, 0, 0, 0, last];
const filler = (length: number) => new Array<number>(length).fill(0);

export function udp(from: number, to: number, ports = [5000, 2006]) {
  return [0x45, ...filler(8), 17, 0, 0, 10, 0, 0, from, 10, 0, 0, to, ...ports.flatMap(word), ...filler(4)];
}

/** From 2001:db8::1 to 2001:db8::2, behind a hop-by-hop header. */
export function tcp6() {
  const address = (last: number) => [0x20, 0x01, 0x0d, 0xb8, ...filler(11), last];
  return [0x60, ...filler(5), 0, 64, ...address(1), ...address(2), 6, ...filler(7), ...word(443), ...word(50000)];
}

const etherType = (ip: number[]) => word(ip[0] === 0x60 ? 0x86dd : 0x0800);

export function ethernet(ip: number[], { vlan = false, from = 1 } = {}) {
  return [...station(9), ...station(from), ...(vlan ? [0x81, 0, 0, 5] : []), ...etherType(ip), ...ip];
}

export const cooked = (ip: number[]) => [0, 0, 0, 1, 0, 6, ...station(1), 0, 0, ...etherType(ip), ...ip];
export const cooked2 = (ip: number[]) => [...etherType(ip), ...filler(9), 6, ...station(1), 0, 0, ...ip];

/** Behind 12 bytes of radiotap, from station 1 to the access point. The default is a QoS data frame. */
export function radiotap(ip: number[], { control = 0x88, flags = 0x01 } = {}) {
  const header = [control, flags, 0, 0, ...station(7), ...station(1), ...station(9), ...filler(4)];
  return [0, 0, 12, ...filler(9), ...header, 0xaa, 0xaa, 3, 0, 0, 0, ...etherType(ip), ...ip];
}

function writer(isLittleEndian: boolean) {
  const integer = (width: number) => (value: number | bigint) => {
    const bytes = Array.from({ length: width }, (_, i) => Number((BigInt(value) >> BigInt(8 * i)) & 255n));
    return isLittleEndian ? bytes : bytes.reverse();
  };
  return { u16: integer(2), u32: integer(4) };
}

export function pcap(packets: Captured[], { linkType = 1, isLittleEndian = true, isNano = false } = {}) {
  const { u16, u32 } = writer(isLittleEndian);
  const head = [
    ...u32(isNano ? 0xa1b23c4d : 0xa1b2c3d4),
    ...u16(2),
    ...u16(4),
    ...[0, 0, 65535, linkType].flatMap(u32),
  ];
  const records = packets.flatMap(({ nanoseconds, data, length = data.length }) => {
    const fraction = Math.round((nanoseconds % 1e9) / (isNano ? 1 : 1000));
    return [...[START + BigInt(Math.floor(nanoseconds / 1e9)), fraction, data.length, length].flatMap(u32), ...data];
  });
  return Uint8Array.from([...head, ...records]);
}

export function pcapng(packets: Captured[], { linkType = 1, isLittleEndian = true, isNano = false } = {}) {
  const { u16, u32 } = writer(isLittleEndian);
  const block = (type: number, body: number[]) => {
    const padded = [...body, ...filler(-body.length & 3)];
    return [...u32(type), ...u32(padded.length + 12), ...padded, ...u32(padded.length + 12)];
  };
  const options = [
    ...u16(2),
    ...u16(3),
    101,
    110,
    48,
    0,
    ...(isNano ? [...u16(9), ...u16(1), 9, 0, 0, 0] : []),
    ...u32(0),
  ];
  return Uint8Array.from([
    ...block(0x0a0d0d0a, [...u32(0x1a2b3c4d), ...u16(1), ...u16(0), ...filler(8).fill(255)]),
    ...block(1, [...u16(linkType), 0, 0, ...u32(0), ...options]),
    ...block(4, filler(4)),
    ...packets.flatMap(({ nanoseconds, data, length = data.length }) => {
      const ticks = (START * 1_000_000_000n + BigInt(nanoseconds)) / (isNano ? 1n : 1000n);
      return block(6, [...[0, ticks >> 32n, ticks, data.length, length].flatMap(u32), ...data]);
    }),
  ]);
}
