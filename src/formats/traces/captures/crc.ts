const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

/** The CRC-32 of IEEE 802.3, continued from that of the bytes `before`. Node has it built in only from 20.15. */
export function crc32(bytes: Uint8Array, start: number, end: number, before = 0): number {
  let remainder = ~before;
  for (let at = start; at < end; at++) remainder = TABLE[(remainder ^ bytes[at]) & 0xff] ^ (remainder >>> 8);
  return ~remainder;
}
