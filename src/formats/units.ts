/** A unit in a user's file, as the SI unit of the rows and its size in that unit. */
export interface WrittenUnit {
  si: string;
  factor: number;
}

const PREFIXES = { n: 1e-9, u: 1e-6, µ: 1e-6, μ: 1e-6, m: 1e-3, '': 1, k: 1e3, K: 1e3, M: 1e6, G: 1e9 };
const SPELLED_PREFIXES = { nano: 1e-9, micro: 1e-6, milli: 1e-3, kilo: 1e3, mega: 1e6, giga: 1e9 };

const BASES: [spellings: string[], si: string, factor: number][] = [
  [['s', 'sec', 'secs', 'second', 'seconds'], 's', 1],
  [['bps', 'b/s', 'bit/s', 'bits/s'], 'bit/s', 1],
  [['B/s'], 'bit/s', 8],
  [['bit', 'bits'], 'bit', 1],
  [['B', 'byte', 'bytes', 'octet', 'octets'], 'bit', 8],
  [['J'], 'J', 1],
  [['W'], 'W', 1],
  [['Hz'], '1/s', 1],
];

const UNITS = new Map<string, WrittenUnit>([
  ...BASES.flatMap(([spellings, si, factor]) =>
    spellings.flatMap((spelling) =>
      Object.entries({ ...PREFIXES, ...SPELLED_PREFIXES }).map(
        ([prefix, size]) => [prefix + spelling, { si, factor: factor * size }] as const,
      ),
    ),
  ),
  // Nobody measures in millibits.
  ['mbps', { si: 'bit/s', factor: 1e6 }],
  ['min', { si: 's', factor: 60 }],
  ['h', { si: 's', factor: 3600 }],
  ['/s', { si: '1/s', factor: 1 }],
  ['1/s', { si: '1/s', factor: 1 }],
  ['%', { si: '', factor: 0.01 }],
]);

/** Headers are often typed all in capitals. */
export function unitNamed(name: string): WrittenUnit | undefined {
  return UNITS.get(name) ?? (name === name.toUpperCase() ? UNITS.get(name.toLowerCase()) : undefined);
}

/** A word of a heading whose case is lost. A bare `b` is then a byte, as sizes are. */
export function unitOfWord(word: string): WrittenUnit | undefined {
  return UNITS.get(word.replace(/^(k?)b$/, '$1B'));
}
