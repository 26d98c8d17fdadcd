import { joined } from './bytes.js';

/** Node 20's own decoder takes this encoding for Latin-1, which has control codes where these are. */
const WINDOWS_1252 = '€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ';
const HEAD_BYTES = 512;

/**
 * Decodes text as editors save it, from chunks that may end anywhere: UTF-8, or UTF-16 in either byte order with or
 * without a mark. Text that turns out not to be UTF-8 is read on as Windows-1252, which covers Latin-1.
 */
export class TextStream {
  private decoder?: TextDecoder;
  /** The start of a UTF-8 character whose end is in the next chunk. */
  private unfinished: Uint8Array = new Uint8Array();

  /** `head` is the start of the file. It is only looked at. */
  constructor(head: Uint8Array) {
    const utf16 = utf16ByteOrder(head.subarray(0, HEAD_BYTES));
    this.decoder = new TextDecoder(utf16 ?? 'utf-8', { fatal: !utf16 });
  }

  decode(chunk: Uint8Array, isLast = false): string {
    if (!this.decoder) return fromWindows1252(chunk);
    if (!this.decoder.fatal) return this.decoder.decode(chunk, { stream: !isLast });
    const bytes = this.unfinished.length > 0 ? joined(this.unfinished, chunk) : chunk;
    let end = bytes.length;
    while (!isLast && end > 0 && end > bytes.length - 4 && bytes[end - 1] >= 0x80) if (bytes[--end] >= 0xc0) break;
    this.unfinished = Uint8Array.from(bytes.subarray(end));
    try {
      return this.decoder.decode(bytes.subarray(0, end));
    } catch {
      this.decoder = undefined;
      return fromWindows1252(bytes);
    }
  }
}

export function decodeText(bytes: Uint8Array): string {
  return new TextStream(bytes).decode(bytes, true);
}

function fromWindows1252(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[\x80-\x9F]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80]);
}

function utf16ByteOrder(head: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  // Mostly ASCII, it has a zero in every other byte.
  const [even, odd] = [0, 1].map((parity) => head.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (Math.max(even, odd) <= head.length / 4 || Math.min(even, odd) > head.length / 40) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
