// Random 802.11n, ac and ax cells with A-MPDUs: the set that `polling` was developed against.
import { bmapFromOnOff, bmapFromPoisson, geometricBatches, withBatches } from '../../src/engine/traffic/bmap.js';
import { Random } from '../../src/engine/numerics/random.js';
import { withFrameRate, type Source } from '../../src/engine/traffic/source.js';
import { payloadsOfPictures } from '../../src/engine/wifi/flow-sizes.js';
import { loadFactor } from '../../src/engine/wifi/models/shared/capacity.js';
import type { Flow, Network, StationGroup } from '../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS } from '../../src/engine/wifi/phy/aggregation.js';
import type { AccessCategory } from '../../src/engine/wifi/phy/edca.js';
import type { McsChoice, Phy } from '../../src/engine/wifi/phy/phy.js';
import { mcsPhy } from '../../src/engine/wifi/phy/standards.js';
import { Draw } from './draw.js';
import { edcaQueue, flow, markov, network, onOff, poisson, video, type Case } from './networks.js';

/** Gives the flow that offers so many frames a second. */
type Traffic = (rate: number) => Flow;

export const TRAFFIC_KINDS = ['poisson', 'poisson', 'batches', 'batches', 'onOff', 'onOff', 'mmpp', 'cbr', 'pictures'];

export function modernCases(seed: number, count: number): Case[] {
  return Array.from({ length: count }, (_, index) => modernCase(new Draw(new Random(seed, index)), index));
}

function modernCase(draw: Draw, index: number): Case {
  const standard = draw.oneOf(['n', 'ac', 'ax'] as const);
  const phy = mcsPhy({
    standard,
    mcs: draw.oneOf(standard === 'n' ? [3, 5, 7] : [4, 5, 7, 8]),
    width: draw.oneOf(standard === 'n' ? [20e6, 40e6] : [20e6, 40e6, 80e6, 80e6]),
    streams: draw.oneOf([1, 2]),
    guardInterval: 0.8e-6,
    preamble: 'standard',
  });
  const direction = draw.oneOf(['Uplink', 'Uplink', 'Uplink', 'Downlink', 'Downlink', 'Downlink', 'Both ways']);
  const heavy = (direction === 'Both ways' ? [true, false] : [direction === 'Downlink']).map((down) =>
    heavyGroup(draw, phy, standard, down),
  );
  const load = Number(draw.within(0.2, 0.9).toFixed(2));
  const cellAt = (rate: number): Network => network(heavy.map(({ at }) => at(rate)));
  const cell = cellAt(Number(((1000 * load) / (loadFactor(cellAt(1000)) ?? 1)).toPrecision(3)));
  const calls = draw.oneOf([0, 0, 1, 2, 4, 6]);
  if (calls > 0) {
    const speech = draw.oneOf<Source>([poisson(50), { kind: 'cbr', interval: 0.02 }, onOff(0.352, 0.65, 17.5)]);
    const queue = edcaQueue(phy, 'voice', 50, flow('calls', speech, 200));
    cell.groups.push({ name: 'calls', count: calls, phy, queues: [queue] });
  }
  const name = `Cell ${index}: ${standard} ${Math.round(phy.dataRate / 1e6)}, ${heavy.map(({ label }) => label).join(' + ')}, ${calls} calls, load ${load}`;
  return { name, family: direction, load, network: cell };
}

function heavyGroup(
  draw: Draw,
  phy: Phy,
  standard: McsChoice['standard'],
  down: boolean,
): { label: string; at: (rate: number) => StationGroup } {
  const name = down ? 'down' : 'up';
  const flows = Math.round(draw.between(2, 16));
  const category = draw.oneOf<AccessCategory>(['bestEffort', 'video']);
  const buffer = draw.oneOf([50, 200, 500, 2000]);
  const maxMpdus = draw.oneOf(standard === 'ax' ? [16, 64, 64, 256] : [16, 32, 64, 64]);
  const kind = draw.oneOf(TRAFFIC_KINDS);
  const traffic = trafficOf(draw, kind, name, draw.oneOf([500, 1000, 1400, 1500]));
  return {
    label: `${flows} ${name} ${kind} ${category} ${maxMpdus}/${buffer}`,
    at: (rate) => ({
      name,
      count: down ? 1 : flows,
      phy,
      accessPoint: down,
      aggregation: { ...AGGREGATION_LIMITS[standard], maxMpdus, maxAmsduBits: 0 },
      queues: [edcaQueue(phy, category, buffer, { ...traffic(rate / flows), count: down ? flows : 1 })],
    }),
  };
}

export function trafficOf(draw: Draw, kind: string, name: string, bytes: number): Traffic {
  const scaled = (source: Source): Traffic => {
    return (rate) => flow(name, withFrameRate(source, rate), bytes);
  };
  const time = draw.between(0.005, 0.5);
  switch (kind) {
    case 'batches': {
      const sizes = geometricBatches(draw.oneOf([0.8, 0.95, 1]), draw.oneOf([8, 24, 60]));
      return scaled(markov(withBatches(bmapFromPoisson(1), () => sizes)));
    }
    case 'onOff':
      return scaled(markov(bmapFromOnOff(1, time, time * draw.between(0.5, 4))));
    case 'mmpp':
      return scaled(video(draw.oneOf([1, 3, 10])));
    case 'cbr':
      return scaled({ kind: 'cbr', interval: 1 });
    case 'pictures':
      return pictures(name, bytes, 1 / draw.oneOf([30, 60, 90]), draw.oneOf([0, 0.002]));
    default:
      return scaled(poisson());
  }
}

export function pictures(name: string, bytes: number, interval: number, jitter: number): Traffic {
  return (rate) => {
    const frameBits = 8 * bytes;
    const meanBits = Math.max(0.5, rate * interval - 0.5) * frameBits;
    const source: Source = { kind: 'pictures', interval, meanBits, spread: 0.105, jitter, pattern: [1], frameBits };
    return { name, count: 1, source, payloads: payloadsOfPictures(source) };
  };
}
