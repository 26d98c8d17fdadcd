import { listed } from '../compile/spelling.js';
import { unitNamed, UNITS } from './units.js';

// What an unknown unit was meant to be. It goes by rules, as units that are spelt alike differ by large factors.

/** In lower case. */
export const UNIT_MISTAKES = new Map(
  Object.entries({
    s: 'sec secs second seconds',
    ms: 'msec msecs millisecond milliseconds',
    us: 'usec usecs µsec microsecond microseconds',
    ns: 'nsec nanosecond nanoseconds',
    min: 'mins minute minutes',
    h: 'hr hrs hour hours',
    B: 'byte bytes octet octets',
    bit: 'bits',
    m: 'meter meters metre metres',
    W: 'watt watts',
    '%': 'percent pct',
    '/s': 'pps fps persecond',
  }).flatMap(([unit, mistakes]) => mistakes.split(' ').map((mistake) => [mistake, unit])),
);

const COUNTED = /^(packets?|pkts?|frames?|slots?|stations?|runs?|calls?|users?|mpdus?|steps?|times|x)$/i;
const OF_DATA = /^([kmg]?)(bits?|bytes?|b)(ps|s|\/.+)?$/i;

/** `units` could each stand in its place; an empty one means no unit at all. */
export function adviceOnUnit(name: string): { advice: string; units: string[] } {
  const only = (unit: string): { advice: string; units: string[] } => ({
    advice: `Did you mean \`${unit}\`?`,
    units: [unit],
  });
  const known = UNIT_MISTAKES.get(name.toLowerCase());
  if (known) return only(known);
  const [above, below] = name.split('/') as [string, string?];
  if (COUNTED.test(above)) return below ? only(`/${below}`) : { advice: 'A count is a plain number.', units: [''] };
  if (/^[kmg]ib/i.test(name))
    return { advice: 'Prefixes are powers of 1,000; for those of 1,024 multiply, as in `64 * 1024 B`.', units: [] };

  const [, letter = '', what, per] = (OF_DATA.exec(name.replace(/pbs$/, 'bps')) ?? []) as (string | undefined)[];
  if (what) {
    const prefix = letter.toLowerCase() === 'k' ? 'k' : letter.toUpperCase();
    const time = per && (per.startsWith('/') ? per : '/s');
    const [bits, bytes] = [time === '/s' ? `${prefix}bps` : `${prefix}bit${time ?? ''}`, `${prefix}B${time ?? ''}`];
    if (what.length > 1) return only(/^bit/i.test(what) ? bits : bytes);
    // All in one case, the letter says nothing, but a rate is seldom in bytes.
    const isUnsure =
      what === 'b' ? !time && letter === letter.toLowerCase() : per === per?.toUpperCase() && time !== undefined;
    if (isUnsure) return { advice: `Write \`${bytes}\` for bytes, or \`${bits}\` for bits.`, units: [bytes, bits] };
    return what === 'B' ? { advice: `A capital B is a byte: write \`${bytes}\`.`, units: [bytes] } : only(bits);
  }
  const alike = [...UNITS.keys()].find((unit) => unit.toLowerCase() === name.toLowerCase());
  if (alike && !/^M[WJ]$/.test(name)) return only(alike);
  const base = ['bps', 'Hz', 'W', 'J', 's', 'm', 'B'].find(
    (unit) => name.length === unit.length + 1 && name.endsWith(unit),
  );
  const dimension = unitNamed(base ?? '')?.dimension;
  const family = [...UNITS].filter(([, unit]) => unit.dimension === dimension).map(([unit]) => unit);
  if (base) return { advice: `Choose from ${listed(family)}.`, units: [] };
  return { advice: 'To multiply by a parameter, write `*` before it.', units: [] };
}
