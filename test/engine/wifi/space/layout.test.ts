import { expect, it } from 'vitest';
import { dot11b } from '../../../../src/engine/wifi/phy/standards.js';
import { channelOf } from '../../../../src/engine/wifi/space/channels.js';
import { curveAtRate, fromDecibels } from '../../../../src/engine/wifi/space/error-curves.js';
import { floorPlanOf } from '../../../../src/engine/wifi/space/floor-plan.js';
import { Layout } from '../../../../src/engine/wifi/space/layout.js';
import { lossBetween } from '../../../../src/engine/wifi/space/path-loss.js';
import { networkIn } from '../../../support/ns3-references.js';

const room = (
  pathLoss,
  groups = 'stations desks { count = 2, at = circle { radius = 28 m }, to = ap, traffic = saturated, payload = 100 B }',
) =>
  networkIn(
    `network room { phy = dot11a { dataRate = 6 Mbps }, pathLoss = ${pathLoss}\naccessPoint ap { at = [0 m, 0 m] }\n${groups} }`,
  );

// By hand from IEEE 802.11-14/0980: free space at 5 GHz loses 46.43 dB at 1 m.
it.each([
  ['logDistance', [11, 1, 0], 76.68],
  ['logDistance', [1, 1, 0], 46.68],
  ['logDistance { walls = [[[5 m, -9 m], [5 m, 1 m]], [[5 m, 1 m], [5 m, 9 m]]] }', [11, 1, 0], 81.68],
  ['residential', [5, 1, 0], 58.47],
  ['residential', [21, 1, 0], 60.4 + 21.07 + 10],
  ['residential', [1, 1, 4], 58.47 + 18.3],
  ['enterprise', [41, 1, 0], 66.43 + 21.07 + 14],
])('%s loses the right amount from [1, 1] to %j', async (model, point, loss) => {
  const { pathLoss } = await room(model);
  expect(lossBetween(pathLoss, [1, 1, 0], point, 5e9)).toBeCloseTo(loss, 1);
  expect(lossBetween(pathLoss, point, [1, 1, 0], 5e9)).toBeCloseTo(loss, 1);
});

it.each([
  [5e9, 36, 20, [5170, 5190, 5180]],
  [5e9, 48, 80, [5170, 5250, 5240]],
  [5e9, 42, 80, [5170, 5250, 5180]],
  [5e9, 157, 40, [5775, 5795 + 20, 5785]],
  [6e9, 5, 320, [5945, 6265, 5975]],
  [2.4e9, 11, 40, [2432, 2472, 2462]],
  [5e9, 38, 20, undefined],
  [5e9, 140, 160, undefined],
])('channel %d, %d of %d MHz', (band, number, width, edges) => {
  const channel = channelOf(band, number, width * 1e6);
  expect(channel && [channel.low, channel.high, channel.primary].map((hertz) => hertz / 1e6)).toEqual(edges);
});

it('802.11b at 1 Mb/s follows its formula', () => {
  // Q(√11) = 4.56e-4.
  expect(curveAtRate(dot11b({ dataRate: 1e6 }), 1e6).errorsPerBit(fromDecibels(0)) / 4.56e-4).toBeCloseTo(1, 1);
});

it('a disc is filled evenly and afresh in each run, and shadowing is normal and mutual', async () => {
  const network = await room(
    'logDistance { shadowing = 5 dB }',
    'stations desks { count = 1500, at = disc { radius = 1 m }, to = ap, traffic = saturated, payload = 100 B }',
  );
  const [layout, next] = [0, 1].map((run) => new Layout(network, 1, run));
  const [desks, [ap]] = [layout.membersOf('desks'), layout.membersOf('ap')];
  expect(desks.filter(({ at }) => Math.hypot(...at) < 0.5).length / 1500).toBeCloseTo(0.25, 1);
  expect(next.nodes[0].at).not.toEqual(desks[0].at);
  expect(Math.sqrt(desks.reduce((all, desk) => all + (layout.loss(ap, desk) - 46.68) ** 2, 0) / 1500) / 5).toBeCloseTo(
    1,
    1,
  );
  expect(layout.loss(desks[3], desks[9])).toBe(layout.loss(desks[9], desks[3]));
});

it('the floor plan shows who is hidden from whom', async () => {
  const { nodes, flows, hidden } = floorPlanOf(await room('logDistance'), 1);
  expect(nodes.map(({ name, at }) => [name, Math.round(at[0])])).toEqual([
    ['desks 1', 28],
    ['desks 2', -28],
    ['ap', 0],
  ]);
  expect(flows).toEqual([
    { from: 0, to: 2 },
    { from: 1, to: 2 },
  ]);
  expect(hidden).toEqual([[0, 1]]);
});
