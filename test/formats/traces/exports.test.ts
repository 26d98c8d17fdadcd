// Files that the real tools wrote, each held to the capture or the film that it was made from.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { sum } from '../../../src/engine/numerics/matrices.js';
import type { ReadOptions, Trace } from '../../../src/engine/traces/trace.js';
import { readTraceFile } from '../../../src/formats/traces/file.js';
import { scratchFolder } from '../../support/cli.js';
import { eventsOf, fixture, fixturePath, read, refusalOf } from './support.js';

const open = (name: string, options?: ReadOptions) => read(fixture(name), options, 97);
const timesOf = (trace: Trace) => eventsOf(trace).map(([time]) => time);
const totals = ({ times, duration, sizes }: Trace) => [times.length, Number(duration.toFixed(6)), sizes && sum(sizes)];

it('reads distinct whole times as seconds, and says what else they may be', async () => {
  const times = [0, 2, 9, 15, 18, 21, 34, 39, 46, 50];
  const trace = await read(times.join('\n'));
  expect(timesOf(trace)).toEqual(times);
  expect(trace.warnings).toContainEqual(expect.stringContaining('`--input-format mahimahi`'));
});

describe('the field inputs', () => {
  const cases = JSON.parse(readFileSync(fixturePath('field/cases.json'), 'utf8'));
  const settled: Record<string, [string, ReadOptions]> = {
    'mahimahi.down': ['`--input-format mahimahi`', { inputFormat: 'mahimahi' }],
    'tshark-fields-no-header.txt': ['`--columns time=2,size=7`', { columns: 'time=2,size=7' }],
  };

  it.each(cases)('$file', ({ file, options: [flag, value], events, duration, bytes = expect.any(Number) }) => {
    const [advice, answer] = settled[file] ?? [];
    if (advice) expect(refusalOf(fixture(`field/${file}`)).message).toContain(advice);
    const options = answer ?? (flag && { [flag === '--port' ? 'port' : 'frameRate']: Number(value) });
    expect(totals(open(`field/${file}`, options))).toEqual([events, duration, bytes]);
  });
});

describe('an export of a capture', () => {
  const WHOLE = [
    'tcpdump-e-ttt.txt',
    'tshark.txt',
    'tshark-delta.txt',
    'wireshark.csv',
    'wireshark-delta.csv',
    'wireshark-doy.csv',
  ];
  const FILTERS = [
    {},
    { port: 443 },
    { port: 53 },
    { port: 80 },
    { sender: '192.0.2.2', port: 443 },
    { receiver: '192.0.2.2' },
    { flow: 4 },
  ];

  it.each([...WHOLE, 'tshark-fields.csv'])('%s has its events, under every filter', (name) => {
    for (const filter of FILTERS) expect(eventsOf(open(name, filter))).toEqual(eventsOf(open('ethernet.pcap', filter)));
  });

  it.each([
    ['tcpdump.txt', [0, 100, 600, 300, 0, 50]],
    ['tcpdump-q-tt.txt', [0, 100, 600, 300, 0, 50]],
    ['tcpdump-v-tttt.txt', [40, 140, 640, 340, 40, 90]],
  ])('%s has its times, and the lengths that it shows', (name, sizes) => {
    expect(timesOf(open(name))).toEqual(timesOf(open('ethernet.pcap')));
    expect([...open(name, { port: 443 }).sizes!]).toEqual(sizes);
  });

  it('skips a dump of the bytes', () => {
    expect(eventsOf(open('tcpdump-ex-ttttt.txt'))).toEqual(eventsOf(open('ethernet.pcap')).slice(0, 5));
  });

  it.each(['wireshark-monitor.csv', 'tshark-monitor-doy.txt', 'tcpdump-monitor.txt'])(
    '%s has only the data frames',
    (name) => {
      const trace = open(name);
      expect(timesOf(trace)).toEqual(timesOf(open('monitor.pcap')));
      expect(trace.assumptions.join()).toContain('9 802.11 frames with no data');
    },
  );

  const wireshark = (...rows: string[]) =>
    `No.,Time,Source,Destination,Protocol,Length,Info\n${rows.map((row, i) => `${i + 1},${row}\n`).join('')}`;

  it('says which rows a port filter could not place', () => {
    const text = wireshark(
      '0.0,a,b,QUIC,100,Initial',
      '0.1,a,c,RTP,200,PT=0',
      '0.2,b,a,QUIC,300,Protected',
      '0.3,a,b,ICMP,98,Echo',
    );
    const { sizes, warnings } = read(text, { port: 443 });
    expect([...sizes!]).toEqual([100, 300]);
    expect(warnings).toEqual([expect.stringMatching(/usual port.*2 rows/), expect.stringMatching(/Left out: 1 row/)]);
  });

  it('reads hours and minutes, and refuses a time reference', () => {
    expect(timesOf(read(wireshark('59.5s,a,b,UDP,9,x', '1m 0.5s,a,b,UDP,9,x', '1h 0m 0.5s,a,b,UDP,9,x')))).toEqual([
      0, 1, 3541,
    ]);
    const rows = ['0.0', '0.4', '*REF*', '0.1', '0.2'].map((time) => `${time},a,b,UDP,9,x`);
    expect(refusalOf(wireshark(...rows))).toMatchObject({
      line: 4,
      message: expect.stringContaining('time reference'),
    });
  });

  it('names the largest flow', () => {
    expect(open('wireshark.csv').assumptions.at(-1)).toContain(
      '`--flow 4` would keep the largest, TCP 192.0.2.1:443 → 192.0.2.2:50000',
    );
  });
});

describe('video', () => {
  it.each([
    '-packets.csv',
    '-frames.csv',
    '-some.csv',
    '-some-frames.csv',
    '.xml',
    '-flat.txt',
    '-bare.txt',
    '-both.txt',
  ])('ffprobe-av%s has the packets of the JSON', (ending) => {
    const sorted = (name: string) => eventsOf(open(name)).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    expect(sorted(`ffprobe-av${ending}`)).toEqual(sorted('ffprobe-av.json'));
    expect(
      open(`ffprobe-av${ending}`)
        .flows.map(({ events }) => events)
        .sort(),
    ).toEqual([6, 8]);
  });

  it('keeps one of two video streams', () => {
    expect(totals(open('ffprobe-two-videos.csv', { flow: 2 }))).toEqual([
      8,
      0.28,
      sum(open('ffprobe-two-videos.csv').sizes!) / 2,
    ]);
  });

  it.each(['x264.log', 'x264.stats'])('%s sums to the 6,295 B that x264 wrote, at its own rate', (name) => {
    expect(totals(open(name))).toEqual([15, 0.56, 6295]);
  });

  it.each(['x265.csv', 'vstats.log'])('%s asks for the frame rate', (name) => {
    expect(refusalOf(fixture(name)).needs).toBe('frameRate');
    expect(totals(open(name, { frameRate: 50 })).slice(0, 2)).toEqual([15, 0.28]);
  });
});

describe('simulators', () => {
  it.each(['ns3-wifi.tr', 'ns3-ip.tr'])('%s counts a relayed packet once', (name) => {
    expect([...open(name).sizes!]).toEqual([540, 540, 540, 540]);
  });

  it("keeps ns-3's frames, whose FCS is zero, and tells a station's own hop from the relay", () => {
    expect(open('ns3-wifi.pcap', { port: 9 }).times).toHaveLength(8);
    for (const filter of [
      { sender: '00:00:00:00:00:02' },
      { sender: '00:00:00:00:00:01' },
      { receiver: '00:00:00:00:00:03' },
    ]) {
      expect(open('ns3-wifi.pcap', { port: 9, ...filter }).times).toHaveLength(4);
    }
  });

  const lines = (row: (time: number, id: number) => string[]) => [1, 2, 4].flatMap(row).join('\n');

  it.each([
    [
      'over three hops',
      lines((t, id) =>
        [0, 1, 2].flatMap((hop) =>
          [...'+-r'].map((event) => `${event} ${t + hop / 10} ${hop} ${hop + 1} tcp 512 ------- 1 0.0 3.1 ${id} ${id}`),
        ),
      ),
    ],
    ['with only its receptions', lines((t, id) => [`r ${t} 2 3 tcp 512 ------- 1 0.0 3.1 ${id} ${id}`])],
    [
      'wireless',
      `M 0.0 0 (1.0, 2.0, 0.0), (3.0, 4.0), 1.0\ns 0.1 _0_ RTR  --- 9 message 32 [0 0 0 0] ------- [0:255 -1:255 32 0]\n${lines(
        (t, id) =>
          ['s AGT', 'r RTR', 's MAC', 'r AGT'].map(
            (row) => `${row[0]} ${t} _0_ ${row.slice(2)}  --- ${id} tcp 512 [0 0 0 0] ------- [0:0 3:1 32 0] [0 0] 0 0`,
          ),
      )}`,
    ],
    [
      'wireless, in the new format',
      lines((t, id) =>
        ['AGT', 'MAC'].map(
          (layer) =>
            `s -t ${t} -Hs 0 -Hd -2 -Ni 0 -Nl ${layer} -Nw --- -Ma 0 -Is 0.0 -Id 3.1 -It tcp -Il 512 -If 0 -Ii ${id} -Iv 32`,
        ),
      ),
    ],
  ])('an ns-2 trace %s counts each packet once', (_, text) => {
    const trace = read(text, { receiver: '3' });
    expect([trace.format, trace.warnings, eventsOf(trace).flat()]).toEqual([
      'ns-2 trace',
      [],
      [0, 512, 1, 512, 3, 512],
    ]);
  });

  it('takes the one OMNeT++ vector of sizes, in its unit, and asks where there are several', () => {
    const text = `version 3\nrun a\nvector 0 Net.app endToEndDelay:vector ETV\nvector 1 Net.app "packet length" TV\nattr unit b\n0 1 0.5 0.001\n1 1.5 800\n1 2.5 1600\n`;
    expect(eventsOf(read(text)).flat()).toEqual([0, 100, 1, 200]);
    const both = `${text}vector 2 Net.sink packetReceived:vector(packetBytes) ETV\n2 5 3 70\n2 6 5 90\n`;
    expect(refusalOf(both)).toMatchObject({ needs: 'flow', message: expect.stringMatching(/2 is .*3 is .*--flow 2/) });
    expect(eventsOf(read(both, { flow: 3 })).flat()).toEqual([0, 70, 2, 90]);
  });
});

describe('a zip archive', () => {
  const csv = fixture('wireshark.csv');
  const readZip = (bytes: Uint8Array) => readTraceFile(path.join(scratchFolder({ 'a.zip': bytes }), 'a.zip'));

  it('opens with one file in it, whatever folders and clutter it has', async () => {
    const zips = [fixture('wireshark.zip'), zipSync({ run: { 'a.csv': csv }, '__MACOSX/run/._a.csv': strToU8('x') })];
    for (const zip of zips) expect(eventsOf(await readZip(zip))).toEqual(eventsOf(read(csv)));
  });

  it('is read up to a cut', async () => {
    const { times, warnings } = await readZip(zipSync({ 'a.csv': csv }, { level: 0 }).subarray(0, 700));
    expect([times.length > 3, warnings[0]]).toEqual([true, expect.stringContaining('cut short')]);
  });

  it.each([
    [{ 'a.csv': csv, 'b.csv': csv }, 'several files, such as "a.csv" and "b.csv"'],
    [{ '[Content_Types].xml': csv }, 'spreadsheet'],
    [{}, 'no file'],
  ])('is refused otherwise (%#)', async (files, cause) => {
    await expect(readZip(zipSync(files))).rejects.toThrow(cause);
  });
});
