// Light flows that have no priority over a heavy one: browsing or sensors beside video, with and without A-MPDUs.
import { Random } from '../../src/engine/numerics/random.js';
import type { Source } from '../../src/engine/traffic/source.js';
import { loadFactor } from '../../src/engine/wifi/models/shared/capacity.js';
import type { Network } from '../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS } from '../../src/engine/wifi/phy/aggregation.js';
import { mcsPhy } from '../../src/engine/wifi/phy/standards.js';
import { Draw } from './draw.js';
import { TRAFFIC_KINDS, trafficOf } from './modern-cells.js';
import { edcaQueue, flow, network, onOff, poisson, type Case } from './networks.js';

/** The categories of the heavy flow and of the light one. */
const PAIRS = [
  ['video', 'bestEffort'],
  ['video', 'bestEffort'],
  ['video', 'background'],
  ['bestEffort', 'background'],
  ['bestEffort', 'bestEffort'],
  ['video', 'video'],
] as const;

/** Those that send `singly` have no aggregates and no TXOPs. */
export function bystanderCases(seed: number, count: number, singly = false): Case[] {
  return Array.from({ length: count }, (_, index) => bystanderCase(new Draw(new Random(seed, index)), index, singly));
}

function bystanderCase(draw: Draw, index: number, singly: boolean): Case {
  const [ahead, behind] = draw.oneOf(PAIRS);
  const aggregates = !singly && (ahead !== 'video' || draw.oneOf([true, false]));
  const standard = aggregates ? draw.oneOf(['n', 'ac', 'ax'] as const) : 'n';
  const width = aggregates ? draw.oneOf([20e6, 40e6]) : 20e6;
  const phy = mcsPhy({
    standard,
    mcs: draw.oneOf([3, 5, 7]),
    width,
    streams: 1,
    guardInterval: 0.8e-6,
    preamble: 'standard',
  });
  const aggregation = aggregates
    ? { ...AGGREGATION_LIMITS[standard], maxMpdus: draw.oneOf([32, 64]), maxAmsduBits: 0 }
    : undefined;
  const down = draw.oneOf([false, false, true]);
  const flows = Math.round(draw.between(2, 12));
  const kind = draw.oneOf([...TRAFFIC_KINDS, 'batches']);
  const [traffic, buffer] = [trafficOf(draw, kind, 'heavy', draw.oneOf([1000, 1400])), draw.oneOf([100, 500])];
  const cellAt = (rate: number): Network => {
    const queue = edcaQueue(phy, ahead, buffer, { ...traffic(rate / flows), count: down ? flows : 1 }, !singly);
    return network([{ name: 'heavy', count: down ? 1 : flows, phy, accessPoint: down, aggregation, queues: [queue] }]);
  };
  const load = Number(draw.within(0.2, 0.85).toFixed(2));
  const cell = cellAt(Number(((1000 * load) / (loadFactor(cellAt(1000)) ?? 1)).toPrecision(3)));
  const [count, rate] = [draw.oneOf([1, 2, 4, 6]), draw.oneOf([5, 10, 20, 50])];
  const source = draw.oneOf<Source>([
    poisson(rate),
    poisson(rate),
    { kind: 'cbr', interval: 1 / rate },
    onOff(0.35, 0.65, rate),
  ]);
  const light = edcaQueue(phy, behind, 100, flow('light', source, draw.oneOf([100, 200, 1000])), !singly);
  cell.groups.push({ name: 'light', count, phy, aggregation, queues: [light] });
  const name = `Bystanders ${index}: ${count} ${behind} beside ${flows} ${down ? 'down' : 'up'} ${kind} ${ahead}, ${aggregates ? standard : 'no aggregates'}, load ${load}`;
  return { name, family: ahead === behind ? 'Equal priority' : 'Lower priority', load, network: cell };
}
