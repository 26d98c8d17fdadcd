import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/engine/numerics/random.js';
import { eventsOf, read, refusalOf } from './support.js';

const SIZES = [640, 214, 90, 1500, 214, 77, 640, 1200, 214, 300, 1500, 64];
const TIMES = SIZES.map((_, i) => Number((0.02 * i + 0.001 * (i % 3)).toFixed(3)));
const EVENTS = TIMES.map((time, i) => [time, SIZES[i]]);
const rows = (row: (time: string, size: number, i: number) => string) =>
  TIMES.map((time, i) => `${row(time.toFixed(4), SIZES[i], i)}\n`).join('');
const CSV = `no,time,size\n${rows((time, size, i) => `${i + 1},${time},${size}`)}`;

describe('the guesser', () => {
  it.each([
    ['a type beside the size', rows((time, size, i) => `${time} ${i % 2 ? 6 : 17} ${size}`)],
    ['the same time twice', rows((time, size) => `${time},${(1000 + Number(time)).toFixed(4)},${size}`)],
    ['a running total', rows((time, size, i) => `${time},${size},${5000 * i + size}`)],
  ])('finds the one reading with %s', (_, text) => {
    expect(eventsOf(read(text))).toEqual(EVENTS);
  });

  it.each([
    ['size', rows((time, size) => `${time} ${size} 5060`), 'column 2 with 640, 214, 90, …; column 3'],
    [
      'time',
      rows((time, size, i) => `${time} ${Number(time) + 0.005 + (i % 4) / 1000} ${size}`),
      '--columns time=1,size=3',
    ],
    ['gap', rows((_, size, i) => `0.0${1 + ((i * 7) % 9)} 0.${1 + ((i * 5) % 7)} ${size}`), '--columns gap=1,size=3'],
  ])('lists the candidates for the %s', (role, text, advice) => {
    const { message, needs } = refusalOf(text);
    expect([needs, message, message]).toEqual([
      'columns',
      expect.stringContaining(`could be the ${role}`),
      expect.stringContaining(advice),
    ]);
  });

  it('never sums times that restart, and never sorts gaps', () => {
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 6, max: 700 }),
        fc.integer({ min: 2, max: 5 }),
        fc.boolean(),
        (seed, length, runs, hasHeader) => {
          const random = new Random(seed);
          const gaps = Array.from({ length: length * runs }, () =>
            Number((0.001 + 0.02 * random.exponential()).toFixed(6)),
          );
          let time = 0;
          const times = gaps.map((gap, i) => (time = i % length === 0 ? 0 : time + gap));
          const table = (values: number[]) =>
            `${hasHeader ? 'time,size\n' : ''}${values.map((value) => `${value.toFixed(6)},100\n`).join('')}`;
          const trace = read(table(times));
          expect([trace.duration, trace.warnings]).toEqual([
            expect.closeTo(Math.max(...times), 5),
            [expect.stringContaining('start again')],
          ]);
          if (!hasHeader)
            expect(read(table(gaps)).duration).toBeCloseTo(
              gaps.reduce((a, b) => a + b),
              5,
            );
        },
      ),
      { numRuns: 40 },
    );
  });

  it('keeps the gaps of the rows that a filter leaves out', () => {
    const text = 'gap,src,size\n0.5,a,1\n0.25,b,2\n1,b,3\n0.25,a,4\n';
    expect(eventsOf(read(text, { sender: 'a' })).flat()).toEqual([0, 1, 1.5, 4]);
  });
});

describe('footers and summaries', () => {
  it.each([
    'Summe,,6653',
    'Mittelwert,0.11,554.42',
    '合计,0.22,6653',
    ',,6653',
    ',0.222,6653,Jumlah',
    ',Toplam,6653\n,Ortalama,554.4',
    '\nИтого\nпакетов,время,байт\n12,0.222,6653',
    '12 packets captured',
    ',,,,Rata2,0.02',
  ])('leave the events as they are: %j', (footer) => {
    const trace = read(`${CSV}${footer}\n`);
    expect([eventsOf(trace), trace.warnings]).toEqual([EVENTS, [expect.stringContaining('Left out')]]);
  });

  it('are no excuse for words among the rows', () => {
    expect(refusalOf(CSV.replace('\n3,', '\nbroken\n3,')).line).toBe(4);
    expect(refusalOf(CSV.replace(',300', ',abc')).line).toBe(11);
  });
});
