import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { dataAirtime, symbolsTime } from '../../../../src/engine/wifi/phy/airtime.js';
import {
  downlinkFormat,
  partitionsOf,
  uplinkFormat,
  userListTime,
} from '../../../../src/engine/wifi/phy/resource-units.js';
import { mcsPhy } from '../../../../src/engine/wifi/phy/standards.js';
import { triggerBits } from '../../../../src/engine/wifi/phy/triggers.js';

const choiceOf = (standard, width, mcs, streams = 1, guard = 800) => ({
  standard,
  mcs,
  width: width * 1e6,
  streams,
  guardInterval: guard / 1e9,
  preamble: 'ns3',
});

// From bench/space/airtimes.cc.
const ROWS = readFileSync('test/fixtures/reference/unit-airtimes.csv', 'utf8').trim().split(/\r?\n/).slice(1);

function airtimeOf(choice, format, units, bits) {
  if (format === 'su') return dataAirtime(mcsPhy(choice), bits);
  const partition = partitionsOf(choice).find((each) => each.units === units);
  const own = (format === 'down' ? downlinkFormat : uplinkFormat)(choice, partition);
  return own.preambleTime + (format === 'down' ? userListTime(choice, units, choice.mcs) : 0) + symbolsTime(own, bits);
}

it.each(['be,su', 'ax,down', 'ax,up', 'be,down', 'be,up'])("%s has ns-3.48's airtimes", (kind) => {
  // With one user on 160 MHz or more, ns-3 forgets that user's field.
  const rows = ROWS.filter((row) => row.startsWith(kind) && !/down,(160|320),1,/.test(row));
  const own = rows.map((row) => {
    const [standard, format, ...numbers] = row.split(',');
    const [width, units, mcs, streams, guard] = numbers.map(Number);
    const times = [36, 1542, 65535].map((bytes) =>
      airtimeOf(choiceOf(standard, width, mcs, streams, guard), format, units, 8 * bytes),
    );
    return [standard, format, width, units, mcs, streams, guard, ...times.map((time) => Math.round(time * 1e9))].join();
  });
  expect(rows.length).toBeGreaterThan(50);
  expect(own).toEqual(rows);
});

it('reaches the top rate of 802.11be', () => {
  expect(mcsPhy(choiceOf('be', 320, 13, 8)).dataRate / 1e6).toBeCloseTo(23_058.8, 1);
});

it('has the MU-BAR sizes that ns-3.48 sends', () => {
  expect(
    ['ax', 'be'].map((standard) => triggerBits(mcsPhy(choiceOf(standard, 20, 7)), 'blockAckRequest', 1) / 8),
  ).toEqual([37, 46]);
});
