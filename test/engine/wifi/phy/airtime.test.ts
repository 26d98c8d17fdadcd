import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { ackTimeout, airtimesOf, dataAirtime, eifs } from '../../../../src/engine/wifi/phy/airtime.js';
import { mcsProblem } from '../../../../src/engine/wifi/phy/mcs.js';
import { dot11a, dot11b, dot11g, mcsPhy } from '../../../../src/engine/wifi/phy/standards.js';

const micros = (seconds) => Math.round(seconds * 1e9) / 1000;
const choice = (standard, mcs, megahertz = 20, streams = 1, guard = 800, preamble = 'ns3') => ({
  standard,
  mcs,
  width: megahertz * 1e6,
  streams,
  guardInterval: guard * 1e-9,
  preamble,
});

describe('against ns-3.37, as bench/ns3/airtimes.cc prints it', () => {
  const rows = parse(readFileSync('test/fixtures/ns3/airtimes.csv'), { columns: true, cast: true });
  const legacy = { a: dot11a, b: dot11b, bShort: (rates) => dot11b(rates, 'short'), g: dot11g };
  const choiceOf = (row) => choice(row.standard, row.format, row.width, row.streams, row.guard);
  const phyOf = (row) => legacy[row.standard]?.({ dataRate: row.format * 1e6 }) ?? mcsPhy(choiceOf(row));

  // ns-3 also times three combinations that 802.11ac marks as not valid, and refuses one that is valid.
  it.each([
    ['b', 4],
    ['bShort', 4],
    ['a', 8],
    ['g', 8],
    ['n', 128],
    ['ac', 618],
    ['ax', 1152],
  ])('%s has the same airtimes in all %i formats', (standard, formats) => {
    const valid = rows.filter((row) => row.standard === standard && (standard in legacy || !mcsProblem(choiceOf(row))));
    expect(valid).toHaveLength(formats);
    for (const row of valid) {
      const airtime = (bytes) => Math.round(dataAirtime(phyOf(row), bytes * 8) * 1e9);
      const ours = { ...row, '14 B': airtime(14), '1542 B': airtime(1542), '65535 B': airtime(65535) };
      expect(ours).toEqual(row);
      expect([airtime(row.edge), airtime(row.edge + 1) > row['1542 B']], JSON.stringify(row)).toEqual([
        row['1542 B'],
        true,
      ]);
    }
  });
});

describe('against the standard', () => {
  it.each([
    [choice('n', 7), 65],
    [choice('n', 7, 40, 4, 400), 600],
    [choice('ac', 9, 80, 1, 400), 433.3],
    [choice('ac', 9, 20, 6), 520],
    [choice('ac', 9, 160, 8, 400), 6933.3],
    [choice('ax', 0), 8.6],
    [choice('ax', 11, 160, 8), 9607.8],
  ])('%j has the rate of the MCS tables', (mcs, megabits) => {
    expect(mcsProblem(mcs)).toBeUndefined();
    expect(mcsPhy(mcs).dataRate / 1e6).toBeCloseTo(megabits, 1);
  });

  it.each([
    [choice('n', 0, 20, 1, 800, 'standard'), 36],
    [choice('ac', 0, 20, 1, 800, 'standard'), 40],
    [choice('ac', 0, 20, 3, 800, 'standard'), 52],
    [choice('ax', 0, 20, 1, 800, 'standard'), 43.2],
    [choice('ax', 0, 20, 2, 3200, 'standard'), 68],
  ])('%j has the preamble of the PPDU format', (mcs, preamble) => {
    expect(micros(mcsPhy(mcs).mcsFormat.preambleTime)).toBe(preamble);
  });

  it.each([
    [choice('n', 8), 'mcs'],
    [choice('n', 0, 80), 'width'],
    [choice('n', 0, 20, 5), 'streams'],
    [choice('ac', 9, 20, 1), 'mcs'],
    [choice('ac', 6, 80, 7), 'mcs'],
    [choice('ac', 9, 160, 3), 'mcs'],
    [choice('ac', 0, 20, 1, 1600), 'guardInterval'],
    [choice('ax', 0, 20, 1, 400), 'guardInterval'],
    [choice('ax', 1.5), 'mcs'],
  ])('%j is refused for its %s', (mcs, setting) => {
    expect(mcsProblem(mcs)?.setting).toBe(setting);
  });

  it('answers an MCS at the highest mandatory rate below its reference rate', () => {
    expect([0, 1, 2, 3, 11].map((mcs) => mcsPhy(choice('ax', mcs)).ackRate / 1e6)).toEqual([6, 12, 12, 24, 24]);
  });

  it('sends a lone MPDU behind a delimiter from 802.11ac on', () => {
    // 26 bits a symbol: 38 B + 100 B + 22 bits fill 44 symbols, and with 4 B more 45.
    expect(micros(airtimesOf(mcsPhy(choice('n', 0)), 800).data)).toBe(36 + 44 * 4);
    expect(micros(airtimesOf(mcsPhy(choice('ac', 0)), 800).data)).toBe(36 + 45 * 4);
  });

  it('has the known ACK timeouts and EIFS', () => {
    const phys = [dot11b({ dataRate: 11e6 }), dot11b({ dataRate: 11e6 }, 'short'), dot11a({ dataRate: 54e6 })];
    expect(phys.map((phy) => micros(ackTimeout(phy)))).toEqual([222, 126, 45]);
    expect(phys.map((phy) => micros(eifs(phy)))).toEqual([364, 364, 94]);
    expect(micros(eifs(dot11g({ dataRate: 54e6 })))).toBe(10 + 304 + 28);
  });
});
