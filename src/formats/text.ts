/**
 * Text as editors save it: UTF-8, UTF-16 in either byte order with or without a mark, and otherwise Windows-1252,
 * which covers Latin-1.
 */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16ByteOrder(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Node 20's own decoder takes this encoding for Latin-1, which has control codes where these are.
    return Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\x80-\x9F]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80]);
  }
}

const WINDOWS_1252 = '€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ';

function utf16ByteOrder(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Mostly ASCII, it has a zero in every other byte.
  const head = bytes.subarray(0, 400);
  const [even, odd] = [0, 1].map((parity) => head.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (Math.max(even, odd) <= head.length / 4 || Math.min(even, odd) > head.length / 40) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
