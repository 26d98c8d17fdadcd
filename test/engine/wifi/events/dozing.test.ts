import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EventSimulation } from '../../../../src/engine/wifi/events/event-simulation.js';
import { islandsOf } from '../../../../src/engine/wifi/events/islands.js';
import { measurementsOf } from '../../../../src/engine/wifi/simulator/measurements.js';
import { Layout } from '../../../../src/engine/wifi/space/layout.js';
import { networkIn } from '../../../support/ns3-references.js';

const floors = fc.record({
  spacing: fc.constantFrom(15, 30, 45),
  space: fc.constantFrom('', 'obssPd = -72 dBm', 'collisionWait = eifs', 'sensitivity = -90 dBm'),
  channels: fc.constantFrom('channel = 36', 'channel = [36, 40], width = 40 MHz', 'channel = [1, 2, 4]'),
  downlink: fc.constantFrom('', 'downlink = ofdma { users = 2 }'),
  category: fc.constantFrom('bestEffort', 'video'),
});

const floorOf = ({ spacing, space, channels, downlink, category }) => `network floor {
  phy = dot11ax { mcs = 4 }, pathLoss = logDistance { shadowing = 4 dB }
  ${space}
  accessPoint aps {
    count = 4, at = grid { first = [0 m, 0 m], spacing = ${spacing} m, columns = 2 }, ${channels}, aggregation = ampdu
    ${downlink}
    flow down { to = desks, category = ${category}, traffic = poisson { rate = 150 /s }, payload = 1000 B }
  }
  stations desks { count = 12, at = disc { radius = 14 m }, to = aps, traffic = poisson { rate = 60 /s }, payload = 200 B }
}`;

function play(network, { mayDoze = true, mayCount = true } = {}) {
  const kernel = new EventSimulation(network, { duration: 0.3, warmup: 0, seed: 1, run: 0 });
  if (!mayDoze) for (const { receiver } of kernel.radios) receiver.mayDoze = false;
  if (!mayCount) for (const queue of kernel.parts.queues) queue.hasOneOutlet = false;
  kernel.measure(0.3);
  return {
    values: measurementsOf(kernel, network, {}),
    dozers: kernel.radios.filter(({ receiver }) => receiver.isDozing).length,
  };
}

it('neither dozing nor counting frames in place of making MPDUs changes a result', async () => {
  let dozers = 0;
  for (const floor of fc.sample(floors, { numRuns: 24, seed: 3 })) {
    const network = await networkIn(floorOf(floor));
    const dozing = play(network);
    for (const without of [{ mayDoze: false }, { mayCount: false }])
      expect(dozing.values, JSON.stringify([floor, without])).toEqual(play(network, without).values);
    dozers += dozing.dozers;
  }
  expect(dozers).toBeGreaterThan(50);
});

it.each([
  ['36, 40, 36, 44', [8, 4, 4]],
  ['1, 4, 7, 11', [12, 4]],
])('channels %s make islands of %j nodes', async (numbers, sizes) => {
  const floor = { spacing: 15, space: '', channels: `channel = [${numbers}]`, downlink: '', category: 'video' };
  const islands = islandsOf(new Layout(await networkIn(floorOf(floor)), 1, 0));
  expect(islands.map(({ length }) => length)).toEqual(sizes);
});
