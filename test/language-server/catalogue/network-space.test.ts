import { expect, it } from 'vitest';
import { isPlainCell } from '../../../src/engine/wifi/topology.js';
import { networkIn } from '../../support/ns3-references.js';
import { diagnose } from '../../support/scenario.js';

const SENDS = 'traffic = saturated, payload = 1000 B, aggregation = none';
const AX = 'phy = dot11ax { mcs = 7 }';
const PLACED = `${AX}, pathLoss = logDistance\naccessPoint ap { at = [0 m, 0 m] }`;
const LINKS = 'link one { phy = dot11be { mcs = 7 } }\nlink two { phy = dot11be { mcs = 7 } }';
const network = (body) => `network n {\n${body}\n}`;

it.each([
  [
    `${PLACED}\nstations s { at = [60 m, 0 m], to = ap, ${SENDS} }`,
    /warning reach: `s` cannot reach `ap`: at 60 m its frames have an SNR of 9.9 dB, .*−84 dBm/,
  ],
  [
    `${PLACED}\nstations s { at = [40 m, 0 m], to = ap, ${SENDS} }`,
    /at 40 m its frames have an SNR of 15.2 dB, and MCS 7 needs 20.4 dB/,
  ],
  [
    `${PLACED}\nstations s { at = [60 m, 0 m], txPower = 30 dBm, to = ap, ${SENDS} }`,
    /at 60 m the answers have an SNR of 9.9 dB/,
  ],
  [
    `${PLACED}\nstations s { count = 9, at = disc { radius = 60 m }, to = ap, ${SENDS} }`,
    /In some runs `s` \d cannot reach/,
  ],
  [`${AX}, hidden = [[s, ap]]\naccessPoint ap { }\nstations s { to = ap, ${SENDS} }`, /`hidden` parts them/],
  [`${PLACED}\nstations s { to = ap, ${SENDS} }`, /error .*`s` needs `at`/],
  [`${PLACED}\nstations s { at = [1 m, 0 m], ${SENDS} }`, /error .*`s` needs `to`/],
  [`${PLACED}\nstations s { count = 3, at = [[1 m, 0 m], [2 m, 0 m]], to = ap, ${SENDS} }`, /error .*only 2 points/],
  [
    `${PLACED}\nstations s { count = 2000, at = [1 m, 0 m], to = ap, ${SENDS} }`,
    /error range: .*2,000 stations and access points/,
  ],
  [`${AX}\nstations s { txPower = 3 dBm, ${SENDS} }`, /error .*no effect without path loss/],
  [`phy = dot11ax { mcs = auto }\nstations s { ${SENDS} }`, /error .*needs `pathLoss`/],
  [`${AX}\nstations s { channel = 37, ${SENDS} }`, /error range: There is no channel 37 of 20 MHz at 5 GHz/],
  [
    `${AX}\naccessPoint ap { channel = 40 }\nstations s { channel = 36, to = ap, ${SENDS} }`,
    /error .*another `channel`/,
  ],
  [
    `${AX}\naccessPoint ap { count = 2 }\nstations s { count = 3, to = ap, ${SENDS} }`,
    /error .*cannot be dealt evenly/,
  ],
  [`${AX}\nstations s { to = s, ${SENDS} }`, /error .*cannot send to itself/],
  [
    `${AX}\naccessPoint ap { to = s, ${SENDS} }\nstations s { mcs = 1 }`,
    /warning .*only receives, so `mcs` has no effect/,
  ],
  [`phy = dot11ac { mcs = 7 }\naccessPoint ap { downlink = ofdma, ${SENDS} }`, /error .*OFDMA needs/],
  [`${AX}\naccessPoint ap { downlink = ofdma { users = 10 }, ${SENDS} }`, /error range: .*at most 9 resource units/],
  [`${AX}\naccessPoint ap { uplink = trigger { interval = 1 ms } }\nstations s { ${SENDS} }`, /error .*nobody to poll/],
  [
    `${AX}\naccessPoint ap { uplink = trigger { users = 9, interval = 1 ms } }\nstations s { count = 9, mcs = 0, to = ap, ${SENDS} }`,
    /warning .*outlast the longest PPDU/,
  ],
  [
    `${LINKS}\naccessPoint ap { uplink = trigger { interval = 1 ms }, multiLink = emlsr }\nstations s { to = ap, ${SENDS} }`,
    /error .*EMLSR stations are not simulated/,
  ],
  [
    `${LINKS}\naccessPoint ap { links = [one] }\nstations s { links = [two], to = ap, ${SENDS} }`,
    /error .*no link in common/,
  ],
  [`${LINKS}\n${AX}\nstations s { ${SENDS} }`, /error .*one `phy`, or `link`/],
  [`${AX}\nstations s { multiLink = emlsr, ${SENDS} }`, /error .*`multiLink` needs/],
])('%s', async (body, message) => {
  expect((await diagnose(network(body))).join('\n')).toMatch(message);
});

it('gives a flow a copy for each receiver, and keeps the fast kernel for named receivers alone', async () => {
  const cell = await networkIn(
    network(
      `${AX}\naccessPoint ap { flow down { count = 2, to = s, traffic = saturated, payload = 100 B } }\nstations s { count = 3 }`,
    ),
  );
  expect(cell.groups[0].queues[0].flows[0]).toMatchObject({ count: 6, to: { group: 's', stations: 3 } });
  expect(isPlainCell(cell)).toBe(true);
});

it("gives stations their own access point's channel", async () => {
  const { groups } = await networkIn(
    network(`${AX}\naccessPoint ap { count = 3, channel = [36, 40] }\nstations s { count = 6, to = ap, ${SENDS} }`),
  );
  expect(groups[0].channels.map(({ primary }) => primary / 1e6)).toEqual([5180, 5180, 5200, 5200, 5180, 5180]);
});
