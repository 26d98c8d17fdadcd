// The headers that capture tools put before a frame: radiotap.org, "Defined fields", and CACE Technologies,
// "Per-Packet Information Header Specification".

export interface RadioHeader {
  length: number;
  /** Of what follows it. */
  linkType: number;
  /** Whether the frame ends in its FCS; absent where the header does not say. */
  hasFcs?: boolean;
  isFlaggedBad?: boolean;
  /** Whether bytes that were never sent pad the frame's header to a multiple of four. */
  isPadded?: boolean;
}

const WIFI = 105;
const RADIOTAP = { hasTime: 1, hasFlags: 2, isExtended: 0x80, fcs: 0x10, padding: 0x20, badFcs: 0x40 };
const PPI = { common: 2, fcs: 1, badFcs: 4, isAligned: 1 };

export function radioHeaderOf(link: string, packet: Uint8Array): RadioHeader {
  const byte = (at: number): number => packet[at] ?? 0;
  const word = (at: number): number => byte(at) + 256 * byte(at + 1);
  if (link === '802.11') return { length: 0, linkType: WIFI };
  // Prism's length is in either byte order.
  if (link === 'Prism') return { length: byte(4) + byte(7), linkType: WIFI };
  const length = word(2);
  if (link === 'PPI') {
    const header = { length, linkType: word(4) };
    const alignment = byte(1) & PPI.isAligned ? 4 : 1;
    for (
      let at = 8;
      at + 14 <= Math.min(length, packet.length);
      at += 4 + alignment * Math.ceil(word(at + 2) / alignment)
    ) {
      if (word(at) !== PPI.common) continue;
      return { ...header, hasFcs: (byte(at + 12) & PPI.fcs) !== 0, isFlaggedBad: (byte(at + 12) & PPI.badFcs) !== 0 };
    }
    return header;
  }
  if (!(byte(4) & RADIOTAP.hasFlags)) return { length, linkType: WIFI };
  let fields = 8;
  while (byte(fields - 1) & RADIOTAP.isExtended) fields += 4;
  const flags = byte(byte(4) & RADIOTAP.hasTime ? 8 * Math.ceil(fields / 8) + 8 : fields);
  return {
    length,
    linkType: WIFI,
    hasFcs: (flags & RADIOTAP.fcs) !== 0,
    isFlaggedBad: (flags & RADIOTAP.badFcs) !== 0,
    isPadded: (flags & RADIOTAP.padding) !== 0,
  };
}
