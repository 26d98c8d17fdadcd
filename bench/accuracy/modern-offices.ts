// A third generator of 802.11n, ac and ax cells, for cells that `polling` has not seen. Its loads are shares of
// the throughput that the simulator finds when the heavy flows are saturated.
import { TOTAL } from '../../src/engine/measurement.js';
import { Random } from '../../src/engine/numerics/random.js';
import { bmapFromMmpp, bmapFromPoisson, geometricBatches, withBatches } from '../../src/engine/traffic/bmap.js';
import type { Source } from '../../src/engine/traffic/source.js';
import { valueOf } from '../../src/engine/wifi/models/unlimited/unstable-rows.js';
import type { Flow, StationGroup } from '../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS } from '../../src/engine/wifi/phy/aggregation.js';
import { mcsPhy } from '../../src/engine/wifi/phy/standards.js';
import { simulateNetwork } from '../../src/engine/wifi/simulator/simulate.js';
import { Draw } from './draw.js';
import { pictures } from './modern-cells.js';
import { edcaQueue, flow, markov, network, onOff, poisson, SATURATED, video, type Case } from './networks.js';

export function officeCases(seed: number, count: number): Case[] {
  return Array.from({ length: count }, (_, index) => new OfficeDraw(new Random(seed, index)).drawn(index));
}

class OfficeDraw extends Draw {
  drawn(index: number): Case {
    const standard = this.oneOf(['n', 'ac', 'ac', 'ax', 'ax'] as const);
    const mcs = 2 + this.random.below({ n: 6, ac: 7, ax: 10 }[standard]);
    const width = this.oneOf(standard === 'n' ? [20e6, 40e6] : [20e6, 40e6, 80e6, 160e6]);
    const phy = mcsPhy({
      standard,
      mcs,
      width,
      streams: this.oneOf([1, 1, 2]),
      guardInterval: 0.8e-6,
      preamble: 'ns3',
    });
    const down = index % 2 === 0;
    const category = this.oneOf(['bestEffort', 'video'] as const);
    const [flows, bytes] = [2 + this.random.below(15), this.oneOf([600, 1200, 1400, 1500])];
    const buffer = this.oneOf([100, 256, 500, 1000]) * (down ? 2 : 1);
    const limits = AGGREGATION_LIMITS[standard];
    const aggregation = { ...limits, maxMpdus: this.oneOf([32, 64, limits.maxMpdus]), maxAmsduBits: 0 };
    const groupWith = (each: Flow): StationGroup => ({
      name: 'heavy',
      count: down ? 1 : flows,
      phy,
      accessPoint: down,
      aggregation,
      queues: [edcaQueue(phy, category, buffer, { ...each, count: down ? flows : 1 })],
    });
    const saturated = network([groupWith(flow('heavy', SATURATED, bytes))]);
    const capacity = valueOf(
      simulateNetwork(saturated, { duration: 2, warmup: 0.2, seed: 1, run: 0 }),
      TOTAL,
      'throughput',
    );
    const load = Number(this.within(0.2, 0.9).toFixed(2));
    const groups = [groupWith(this.traffic(bytes, Number(((load * capacity) / (8 * bytes * flows)).toPrecision(2))))];
    const calls = this.oneOf([0, 0, 1, 2, 3, 5]);
    if (calls > 0) {
      const speech = this.oneOf<Source>([poisson(50), { kind: 'cbr', interval: 0.02 }, onOff(0.6, 0.9, 20)]);
      groups.push({
        name: 'calls',
        count: calls,
        phy,
        queues: [edcaQueue(phy, 'voice', 100, flow('calls', speech, 172))],
      });
    }
    const name = `Office ${index}: ${standard} at ${Math.round(phy.dataRate / 1e6)}, ${flows} ${category}, ${calls} calls, load ${load}`;
    return { name, family: down ? 'Downlink' : 'Uplink', load, network: network(groups) };
  }

  /** Of so many frames a second. */
  private traffic(bytes: number, rate: number): Flow {
    const kind = this.random.below(10);
    if (kind === 0) return pictures('heavy', bytes, 1 / this.oneOf([30, 50, 90]), 0.002)(rate);
    const [change, sizes] = [this.between(1, 50), geometricBatches(0.85, 4 + this.random.below(28))];
    const switching = [
      [0, change, 0],
      [change, 0, change / 2],
      [0, change, 0],
    ];
    const sources = [
      { kind: 'cbr', interval: 1 / rate } as const,
      ...[0, 1, 2].map(() => poisson(rate)),
      markov(
        withBatches(bmapFromPoisson(1), () => sizes),
        rate,
      ),
      markov(
        withBatches(bmapFromPoisson(1), () => sizes),
        rate,
      ),
      onOff(1 / change, this.within(0.5, 3) / change, rate),
      markov(bmapFromMmpp(switching, [1, 3, 6]), rate),
      video(this.oneOf([4, 12]), rate),
    ];
    return flow('heavy', sources[kind - 1], bytes);
  }
}
