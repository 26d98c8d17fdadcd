import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { cooked, cooked2, ethernet, pcap, pcapng, radiotap, tcp6, udp } from './captures.js';
import { eventsOf, fixture, read, refusalOf } from './support.js';

describe.each([
  ['pcap', pcap],
  ['pcapng', pcapng],
])('%s', (_, write) => {
  const packets = (step: number) =>
    [0, 1, 2].map((i) => ({ nanoseconds: 999_000_000 + i * step, data: ethernet(udp(1, 2)), length: 500 + i }));

  it.each([true, false])('gives times and wire lengths (little-endian: %s)', (isLittleEndian) => {
    expect(eventsOf(read(write(packets(1_001_000), { isLittleEndian })))).toEqual([
      [0, 500],
      [0.001001, 501],
      [0.002002, 502],
    ]);
    const nano = read(write(packets(7), { isLittleEndian, isNano: true }), {}, 5);
    expect(eventsOf(nano)).toEqual([
      [0, 500],
      [7e-9, 501],
      [14e-9, 502],
    ]);
  });

  it('reads up to a cut, wherever it falls', () => {
    const [whole, two] = [write(packets(1000)), write(packets(1000).slice(0, 2))];
    for (let end = two.length + 1; end < whole.length; end++) {
      const { times, warnings } = read(whole.subarray(0, end));
      expect([times.length, warnings]).toEqual([2, [expect.stringContaining(`cut at byte ${two.length}`)]]);
    }
  });

  it('stops at damage, and says where', () => {
    const whole = write(packets(1000));
    const { times, warnings } = read(Uint8Array.from([...whole, ...new Uint8Array(100)]));
    expect([times.length, warnings]).toEqual([3, [expect.stringContaining(`damaged at byte ${whole.length}`)]]);
  });

  it('refuses a capture with no packets', () => {
    expect(refusalOf(write([])).message).toContain('no events');
  });
});

it('reads sections of either byte order, one after the other', () => {
  const [first, second] = [0, 1].map((i) =>
    pcapng([{ nanoseconds: i * 2e9, data: ethernet(udp(1, 2)) }], { isLittleEndian: i === 0, isNano: i === 1 }),
  );
  expect(eventsOf(read(Uint8Array.from([...first, ...second])))).toEqual([
    [0, 42],
    [2, 42],
  ]);
});

it.each([
  ['Ethernet with a VLAN tag', 1, (ip: number[]) => ethernet(ip, { vlan: true })],
  ['Linux cooked', 113, cooked],
  ['Linux cooked, version 2', 276, cooked2],
  ['radiotap', 127, radiotap],
  ['raw IP', 101, (ip: number[]) => ip],
])('finds the flows in %s', (_, linkType, frame) => {
  const packets = [udp(1, 2), tcp6(), udp(1, 2)].map((ip, i) => ({ nanoseconds: i * 1000, data: frame(ip) }));
  expect(read(pcap(packets, { linkType })).flows).toMatchObject([
    {
      protocol: 'UDP',
      source: '10.0.0.1',
      sourcePort: 5000,
      destination: '10.0.0.2',
      destinationPort: 2006,
      events: 2,
    },
    { protocol: 'TCP', source: '2001:db8::1', sourcePort: 443, destination: '2001:db8::2', events: 1 },
  ]);
});

it('keeps the data frames of a radio capture, less the radio header', () => {
  const [beacon, ack, qosNull, data] = [0x80, 0xd4, 0xc8, 0x08];
  const frames = [{ control: beacon }, {}, { control: ack }, { control: qosNull }, { control: data, flags: 0x41 }];
  const packets = frames.map((frame, i) => ({ nanoseconds: i * 1e6, data: radiotap(udp(1, 2), frame), length: 1012 }));
  const trace = read(pcapng(packets, { linkType: 127 }));
  expect(eventsOf(trace)).toEqual([
    [0, 1000],
    [0.003, 1000],
  ]);
  expect(trace.assumptions.join()).toContain('3 802.11 frames with no data');
  // An encrypted frame shows only its stations.
  expect(trace.flows[1]).toMatchObject({ source: '02:00:00:00:00:01', destination: '02:00:00:00:00:09' });
});

describe('a filter', () => {
  const frames = [
    ethernet(udp(1, 2)),
    ethernet(udp(2, 1, [2006, 5000]), { from: 2 }),
    ethernet(udp(3, 2, [53, 53])),
    ethernet(tcp6()),
  ];
  const file = pcap(frames.map((data, i) => ({ nanoseconds: i * 1000, data, length: 100 + i })));

  it.each([
    [{ address: '10.0.0.1' }, [100, 101]],
    [{ port: 53 }, [102]],
    [{ address: '10.0.0.2', port: 5000 }, [100, 101]],
    [{ address: '2001:0DB8:0:0::2' }, [103]],
    [{ address: '02-00-00-00-00-02' }, [101]],
    [{ flow: 2 }, [101]],
  ])('%j keeps %j', (filter, sizes) => {
    expect([...read(file, filter).sizes!]).toEqual(sizes);
  });

  it('is refused when it matches nothing, or cannot apply', () => {
    expect(refusalOf(file, { port: 1 }).message).toContain('none of the 4 flows');
    expect(refusalOf('0.1\n0.3\n0.2\n', { port: 1 }).message).toContain('no addresses');
  });
});

describe('the FCS', () => {
  const frame = radiotap(udp(1, 2)).slice(12);
  // zlib's own CRC-32, from the end of a gzip file.
  const withFcs = (bytes: number[]) => [...bytes, ...gzipSync(Uint8Array.from(bytes)).subarray(-8, -4)];
  const [good, bad] = [withFcs(frame), withFcs(frame).with(12, 99)];
  const capture = (frames: number[][], linkType: number) =>
    read(
      pcap(
        frames.map((data, i) => ({ nanoseconds: i * 1e6, data })),
        { linkType },
      ),
    );
  const behind = (flags: number) => (bytes: number[]) => [0, 0, 9, 0, 2, 0, 0, 0, flags, ...bytes];
  const ppi = (bytes: number[]) => [
    0,
    0,
    32,
    0,
    105,
    0,
    0,
    0,
    2,
    0,
    20,
    0,
    ...new Array(20).fill(0).with(8, 1),
    ...bytes,
  ];

  it.each([
    ['radiotap', 127, behind(0x10)],
    ['PPI', 192, ppi],
    ['no radio header', 105, (bytes: number[]) => bytes],
  ])('is checked behind %s, also before the first good frame', (_, linkType, wrap) => {
    const { times, flows, assumptions } = capture([bad, good, bad, good].map(wrap), linkType);
    expect([[...times], flows.length]).toEqual([[0, 0.002], 1]);
    expect(assumptions.join()).toContain('2 frames with a wrong FCS');
  });

  it("leaves out a driver's padding", () => {
    expect(
      capture(
        [good, bad].map((bytes) => behind(0x30)(bytes.toSpliced(26, 0, 0, 0))),
        127,
      ).times,
    ).toHaveLength(1);
  });

  it('is not trusted where no frame has it right', () => {
    const { times, warnings } = capture([bad, bad].map(behind(0x10)), 127);
    expect([times.length, warnings]).toEqual([2, [expect.stringContaining('placeholders')]]);
  });
});

it('opens an A-MSDU into its subframes', () => {
  // UDP payloads of 50, 61 and 70 B, each behind 14 + 8 + 20 + 8 B of headers.
  expect([...read(fixture('fcs-and-amsdu.pcap'), { port: 6000 }).sizes!]).toEqual([266, 100, 111, 120]);
});
