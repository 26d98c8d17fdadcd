// The grid that the refined model was developed against.
import type { StationGroup } from '../../src/engine/wifi/network.js';
import { dot11b } from '../../src/engine/wifi/phy/standards.js';
import { atLoad, flow, network, onOff, poisson, stations, video, type Case } from './networks.js';

const PHY = dot11b({ dataRate: 11e6 });
const LOADS = [0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1, 1.1, 1.25, 1.5];
const STATIONS = [2, 5, 10, 20, 50];
const BUFFERS = [5, 20, 50, 100];

const FAMILIES: Record<string, (count: number, buffer: number) => StationGroup[]> = {
  Poisson: (count, buffer) => [stations(PHY, count, buffer, flow('data', poisson(), 1000))],
  'Fast on/off': (count, buffer) => [stations(PHY, count, buffer, flow('bursts', onOff(0.02, 0.06), 500))],
  'Slow on/off': (count, buffer) => [stations(PHY, count, buffer, flow('spurts', onOff(1, 2), 1000))],
  'Batch video': (count, buffer) => [stations(PHY, count, buffer, flow('video', video(buffer === 20 ? 10 : 3), 500))],
  Mixed: (count, buffer) => {
    const [cameras, phones] = [Math.ceil(count / 3), Math.floor(count / 3)];
    return [
      stations(PHY, cameras, buffer, flow('video', video(5, 2), 1000)),
      stations(PHY, phones, buffer, flow('voice', onOff(0.352, 0.65, 0.5), 200)),
      stations(PHY, count - cameras - phones, buffer, flow('data', poisson(), 1500)),
    ].filter((group) => group.count > 0);
  },
};

/** Each family meets each load with each buffer, and the numbers of stations rotate through them. */
export function gridCases(): Case[] {
  return Object.entries(FAMILIES).flatMap(([family, groupsOf], f) =>
    LOADS.flatMap((load, l) =>
      BUFFERS.map((buffer, b) => {
        const count = STATIONS[(f + l + b) % STATIONS.length];
        const name = `${family}, ${count} stations, buffer ${buffer}, load ${load}`;
        return { name, family, load, network: atLoad(network(groupsOf(count, buffer)), load) };
      }),
    ),
  );
}
