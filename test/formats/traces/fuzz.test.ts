import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TraceError, type ReadOptions } from '../../../src/engine/traces/trace.js';
import { summaryOf } from '../../../src/study/traces/summary.js';
import { cooked, ethernet, pcap, pcapng, radiotap, tcp6, udp } from './captures.js';
import { fixture, read } from './support.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 800);
const lines = (row: (i: number) => string) => Array.from({ length: 24 }, (_, i) => `${row(i)}\n`).join('');
const frames = (frame: (ip: number[]) => number[]) =>
  Array.from({ length: 12 }, (_, i) => ({ nanoseconds: i * 1e6, data: frame(i % 2 ? udp(1, 2) : tcp6()) }));

const FILES = [
  pcap(frames(ethernet)),
  pcap(frames(cooked), { linkType: 113, isLittleEndian: false }),
  pcapng(frames(radiotap), { linkType: 127, isNano: true }),
  ...[
    lines((i) => `${((i * 7) % 5) / 100}`),
    `Zeit [ms];Länge\n${lines((i) => `${i},5;${(i * 37) % 900}`)}`,
    lines((i) => `${i}\t${i * 40}\tP\t${800 * (1 + (i % 4))}\t40.5`),
    `"No.","Time","Source","Length","Info"\n${lines((i) => `"${i}","2024-01-02 10:00:${10 + i}.5","::1","60","1 → 2"`)}`,
    lines((i) => `packet,video,0,${i},${i / 25},${i},${i / 25},1,0.04,${(i * 37) % 900},N/A,K_`),
    lines((i) => `[PACKET]\npts_time=${i}\nsize=${i}\n[/PACKET]`),
    `{"packets":[${lines((i) => `{"pts_time":"${i}","size":"9","tags":{"a":[1]}},`)}{}]}`,
  ].map((text) => Uint8Array.from(Buffer.from(text))),
  ...[
    'fcs-and-amsdu.pcap',
    'tcpdump-v-tttt.txt',
    'tshark-delta.txt',
    'wireshark.csv',
    'ffprobe-av-some.csv',
    'x264.stats',
    'ns3-ip.tr',
    'field/ns2-events.tr',
    'field/omnet.vec',
    'field/x265-log.csv',
  ].map(fixture),
];

const PIECES = [
  '"',
  '\n',
  '\r',
  ',',
  ';',
  '\t',
  ' ',
  '-',
  '.',
  'e999',
  '1e308',
  '9'.repeat(30),
  '{',
  '[',
  ']',
  '}',
  '\\',
  '#',
  ':',
  'N/A',
  'é',
];
const inserted = fc.oneof(
  fc.uint8Array({ maxLength: 4 }),
  fc.constantFrom(Uint8Array.of(255, 255, 255, 255), new Uint8Array(4), ...PIECES.map((piece) => Buffer.from(piece))),
);
const edit = fc.record({ at: fc.nat(), removed: fc.constantFrom(undefined, 0, 1, 30, 1e6), inserted });

const damaged = fc.tuple(fc.constantFrom(...FILES), fc.array(edit, { maxLength: 6 })).map(([file, edits]) =>
  edits.reduce((bytes, { at, inserted, removed = inserted.length }) => {
    const start = at % (bytes.length + 1);
    return Uint8Array.from([...bytes.subarray(0, start), ...inserted, ...bytes.subarray(start + removed)]);
  }, file),
);
const noise = fc.oneof(
  fc.uint8Array({ maxLength: 600 }),
  fc
    .array(fc.constantFrom(...PIECES, '0', '1', '25', 'time', 'size', 'I'), { size: 'large' })
    .map((pieces) => Buffer.from(pieces.join(''))),
);
const options = fc.constantFrom<ReadOptions[]>(
  {},
  {},
  {},
  { frameRate: 30 },
  { interval: 1 },
  { columns: 'gap,size' },
  { address: '::1' },
);

function outcomeOf(bytes: Uint8Array, given: ReadOptions, chunk?: number) {
  try {
    return read(bytes, given, chunk);
  } catch (error) {
    if (error instanceof TraceError) return undefined;
    throw error;
  }
}

it.each([
  ['damaged files', damaged],
  ['noise', noise],
])('gives a sound trace or a refusal for %s, however the chunks fall', (_, files) => {
  fc.assert(
    fc.property(files, options, fc.integer({ min: 1, max: 200 }), (bytes, given, chunk) => {
      const trace = outcomeOf(bytes, given);
      expect(outcomeOf(bytes, given, chunk)?.times).toEqual(trace?.times);
      if (!trace) return;
      const { times, duration, sizes = [0] } = trace;
      expect(times.every((time, i) => time >= (times[i - 1] ?? 0) && time <= duration)).toBe(true);
      expect(sizes.every((size) => size >= 0 && size < Infinity)).toBe(true);
      expect(
        Object.values(summaryOf(trace).statistics ?? {}).filter((value) => value !== null && !Number.isFinite(value)),
      ).toEqual([]);
    }),
    { numRuns },
  );
});
