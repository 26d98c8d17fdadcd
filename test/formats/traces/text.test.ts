import { describe, expect, it } from 'vitest';
import { arrivalsOf, defaultPayload } from '../../../src/engine/traces/arrivals.js';
import { eventsOf, read, refusalOf } from './support.js';

// One made-up video at 25 frames a second, written in every format.
const SIZES = [12001, 803, 1407, 655, 3002, 911, 760, 2950, 640, 777, 9803, 590, 845];
const CODING_ORDER = [0, 3, 1, 2, 6, 4, 5, 9, 7, 8, 12, 10, 11];
const EVENTS = SIZES.map((size, i) => [Number((i * 0.04).toFixed(9)), size]);
const type = (i: number) => (i === 0 ? 'I' : i % 3 === 0 ? 'P' : 'B');
const seconds = (i: number) => (i * 0.04).toFixed(6);
const rows = (row: (i: number, size: number) => string, order = [...SIZES.keys()]) =>
  order.map((i) => `${row(i, SIZES[i])}\n`).join('');

const asu = (factor: number) =>
  rows((i, size) => `${i}\t${i * 40}.0\t${type(i)}\t${size * factor}\t41.5`, CODING_ORDER);
const berlin = rows((i, size) => `${i + 1}\t\t${type(i)}\t\t${i * 40}\t\t${size}`, CODING_ORDER);
const packets = CODING_ORDER.map((i) => ({
  codec_type: 'video',
  pts_time: seconds(i),
  size: `${SIZES[i]}`,
  tags: { a: '"}]' },
}));
const wireshark = (time: (i: number) => string) =>
  '"No.","Time","Source","Destination","Protocol","Length","Info"\n' +
  rows(
    (i, size) =>
      `"${i + 1}","${time(i)}","10.0.0.1","10.0.0.${2 + (i % 2)}","UDP","${size}","5000 → ${2006 + (i % 2)} ""a, b"""`,
  );
const CSV = `time,size\n${rows((i, size) => `${seconds(i)},${size}`)}`;

describe('formats', () => {
  it.each([
    ['table', CSV],
    ['table', rows((i, size) => `  ${seconds(i)}   ${size}`)],
    ['table', `Length (bits)\tport\tTime [µs]\n${rows((i, size) => `${8 * size}\t80\t${i * 40000}`)}`],
    ['table', `time,size\nms,kB\n${rows((i, size) => `${i * 40},${size / 1000}`)}`],
    ['table', `# Format: burstSizeBytes, timeToNextFrameSeconds\n${rows((_, size) => `${size},0.04`)}`],
    ['table', rows((i, size) => `${1_700_000_000_000 + i * 40},${size}`)],
    ['table', `timestamp,bytes\n${rows((i, size) => `${new Date(1_704_067_199_800 + i * 40).toISOString()},${size}`)}`],
    [
      'table',
      `time,bytes\n${rows((i, size) => `${new Date(86_399_800 + i * 40).toISOString().slice(11, 23)},${size}`)}`,
    ],
    ['Wireshark CSV', wireshark(seconds)],
    ['Wireshark CSV', wireshark((i) => `Jan  2, 2024 10:00:0${seconds(i)} CET`)],
    ['Wireshark CSV', wireshark((i) => seconds(Math.min(i, 1)))],
    ['ASU verbose video trace', `# Frame  Time [ms]  Type  Size [Bit]  PSNR-Y [dB]  VQM (if exists)\n${asu(8)}`],
    ['ASU verbose video trace', asu(8)],
    ['ASU verbose video trace', asu(1)],
    ['TU Berlin video trace', `Frame No. Frametype Time[ms] Length [byte]\n------\n${berlin}`],
    ['TU Berlin video trace', berlin],
    [
      'EvalVid video trace',
      rows((i, size) => `${i + 1}\t${type(i)}\t${size}\t${Math.ceil(size / 1024)}\t${seconds(i)}`),
    ],
    ['ffprobe JSON', JSON.stringify({ streams: [{ size: 1 }], packets, format: { size: '5' } }, null, 4)],
    [
      'ffprobe JSON',
      JSON.stringify({ frames: SIZES.map((size, i) => ({ pkt_pts_time: seconds(i), pkt_size: size })) }),
    ],
    [
      'ffprobe CSV',
      rows((i, size) => `packet,video,0,${i * 3600},${seconds(i)},N/A,N/A,3600,0.04,${size},N/A,__`, CODING_ORDER),
    ],
    ['ffprobe CSV', rows((i, size) => `${seconds(i)},3600,${size},${i ? '__' : 'K_,side_data,\n'}`, CODING_ORDER)],
    ['ffprobe packet list', rows((i, size) => `[PACKET]\npts_time=${seconds(i)}\nsize=${size}\n[/PACKET]`)],
    ['ffprobe packet list', rows((i, size) => `packet|pts_time=${seconds(i)}|size=${size}`)],
  ])('reads %s (%#)', (format, text) => {
    const trace = read(text, {}, 7);
    expect([trace.format, eventsOf(trace)]).toEqual([format, EVENTS]);
    expect(trace.assumptions.length).toBeGreaterThan(0);
  });

  it.each([
    ['ASU terse', rows((_, size) => `${8 * size}\t38.25`)],
    ['TU Berlin terse', rows((_, size) => `${size}`)],
    ['a raw stream', JSON.stringify({ packets: SIZES.map((size) => ({ size })) })],
  ])('asks for the frame rate of %s', (_, text) => {
    expect(refusalOf(text)).toMatchObject({ needs: 'frameRate', message: expect.stringContaining('--frame-rate') });
    expect(eventsOf(read(text, { frameRate: 25 }))).toEqual(EVENTS);
  });

  it('tells gaps from times in a single column', () => {
    expect(eventsOf(read('0.5\n0.25\n1\n0.25\n')).flat()).toEqual([0.5, 0.75, 1.75, 2]);
    expect(eventsOf(read('0.02\n0.02\n0.02\n')).flat()).toEqual([0.02, 0.04, 0.06]);
    expect(eventsOf(read('10.5\n10.75\n11.75\n12\n')).flat()).toEqual([0, 0.25, 1.25, 1.5]);
    expect(eventsOf(read('300\n100\n200\n', { timeUnit: 'us' })).flat()).toEqual([0.0003, 0.0004, 0.0006]);
  });

  it('keeps the nanoseconds of times since 1970', () => {
    expect(eventsOf(read('1700000000.999999999\n1700000001.000000002\n')).flat()).toEqual([0, 3e-9]);
    expect(eventsOf(read('1700000000999999999\n1700000001000000002\n')).flat()).toEqual([0, 3e-9]);
  });

  it('takes the columns and units that it is given', () => {
    const text = `a,b,c\n${rows((i, size) => `${8 * size},7,${i * 40}`)}`;
    for (const columns of ['size,_,time', 'time=3,size=a']) {
      expect(eventsOf(read(text, { columns, timeUnit: 'ms', sizeUnit: 'bit' }))).toEqual(EVENTS);
    }
    expect(refusalOf(text, { columns: 'time=d' }).message).toContain('the file has "a", "b", "c"');
  });

  it("filters Wireshark's rows by address and by port", () => {
    expect(read(wireshark(seconds), { address: '10.0.0.3' }).times).toHaveLength(6);
    expect(read(wireshark(seconds), { port: 2006 }).times).toHaveLength(7);
  });
});

describe('a file as people save it', () => {
  const european = CSV.replaceAll(',', ';').replaceAll('.', ',');

  it.each<[string, string | Uint8Array]>([
    ['BOM and CRLF', `\ufeff${CSV.replaceAll('\n', '\r\n')}`],
    ['CR', CSV.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
    ['UTF-16, big-endian, with no mark', Buffer.from(CSV, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(`Zeit [µs];Größe\n${rows((i, size) => `${i * 40000};${size}`)}`, 'latin1')],
    ['decimal commas', european],
    ['grouped digits', european.replace(/;(\d+)(\d{3})/g, ';$1.$2')],
    ['quotes and grouping', CSV.replace(/[^,\n]+/g, '"$&"').replace(/,"(\d+)(\d{3})"/g, ',"$1,$2"')],
    ['titles', `sep=,\nCamera 3, floor 2\nRows,13\n\n${CSV}`],
    ['comments and blanks', `% made today\n${CSV.replace('803\n', '803\n\n# pause\n,\n')}\n\n`],
    ['a comment that reads like a header', `# the size and time of each, from the lab\n${CSV.slice(10)}`],
    ['quotes behind backslashes', `time,size,note\n${rows((i, size) => `${seconds(i)},${size},"a \\"b\\""`)}`],
    ['no last line end', CSV.trimEnd()],
    ['its header twice', CSV.replace('803\n', '803\ntime,size\n')],
    ['a row of totals', `${CSV}Total,35144\n`],
    ['a line break in a cell', `time,size,note\n${rows((i, size) => `${seconds(i)},${size},"a\nb"`)}`],
    ['rows in falling order', `time,size\n${rows((i, size) => `${seconds(i)},${size}`, [...SIZES.keys()].reverse())}`],
  ])('with %s', (_, content) => {
    for (const chunk of [1, Infinity]) expect(eventsOf(read(content, {}, chunk))).toEqual(EVENTS);
  });

  it('with decimal commas in a single column', () => {
    expect(eventsOf(read('0,5\n0,025\n1,5\n')).flat()).toEqual([0.5, 0.525, 2.025]);
    expect(refusalOf('3,5\n1,25\n2,5\n')).toMatchObject({ line: 1, needs: 'columns' });
    expect(read('3,5\n1,25\n2,5\n', { columns: 'gap' }).duration).toBe(7.25);
  });
});

describe('refusals', () => {
  it.each([
    [CSV.replace('655', '6x5'), 5, '"6x5", which is not a valid size'],
    [CSV.replace('655', '-655'), 5, 'not a valid size'],
    [CSV.replace(',655', ''), 5, 'should hold the size, but is missing'],
    [CSV.replace('3002', '3,002'), 6, 'more than 2 cells'],
    [CSV.replace('0.000000', '#DIV/0!'), 2, 'not a valid time'],
    [CSV.replace('655', '"655'), 5, 'never closed'],
    ['NaN\n0.5\n0.2\n0.3\n', 1, 'not a valid gap'],
    [`${'0.5\n0.2\n'.repeat(1000)}-0.1\n`, 2001, 'not a valid gap'],
    ['{"packets": [\n{"pts_time": "0", "size": "1"},\n{"pts_time": "x", "size": "1"}]}', 3, 'pts_time is "x"'],
    ['0'.repeat(1_000_001), 1, 'longer than a million'],
    ['', undefined, 'empty'],
    ['time,size\n', undefined, 'no rows'],
    ['{"a": 1}', undefined, 'no list of "packets"'],
    ['PK\x03\x04', undefined, 'zip archive'],
  ])('give the line and the cause (%#)', (text, line, cause) => {
    expect(refusalOf(text)).toMatchObject({ line, message: expect.stringContaining(cause) });
  });
});

describe('arrivals', () => {
  const trace = read('time,size\n0,4000\n1,3001\n1,100\n2,0\n4,9000\n');

  it('cut events to the payload, join those of one instant, and close the loop with the mean gap', () => {
    const { gaps, batches } = arrivalsOf(trace, defaultPayload(trace));
    expect([[...gaps], [...batches]]).toEqual([
      [2, 1, 3],
      [3, 4, 6],
    ]);
    expect(defaultPayload(trace, 2)).toBe(4500);
  });

  it('leave packets whole', () => {
    expect(defaultPayload(read('time,size\n0,1514\n1,60\n'))).toBeUndefined();
  });

  it('come from counts per interval', () => {
    const { gaps, batches, duration } = arrivalsOf(read('0\n2\n0\n0\n5\n0\n', { interval: 0.5 }));
    expect([[...gaps], [...batches], duration]).toEqual([[1.5, 1.5], [2, 5], 3]);
  });
});
