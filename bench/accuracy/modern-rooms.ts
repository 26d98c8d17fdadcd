// A second generator of 802.11n, ac and ax cells, against which `polling` was developed too. Beside the first it has
// unequal flows, mixed payloads, A-MSDUs, RTS/CTS, noise, two-way calls, and loads that are set against the PHY rate.
import { Random } from '../../src/engine/numerics/random.js';
import {
  bmapFromMmpp,
  bmapFromOnOff,
  bmapFromPoisson,
  geometricBatches,
  withBatches,
} from '../../src/engine/traffic/bmap.js';
import { withFrameRate, type Source } from '../../src/engine/traffic/source.js';
import { meanBitsOf } from '../../src/engine/wifi/flow-sizes.js';
import { loadFactor } from '../../src/engine/wifi/models/shared/capacity.js';
import type { Flow, Network, StationGroup } from '../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS } from '../../src/engine/wifi/phy/aggregation.js';
import type { McsChoice } from '../../src/engine/wifi/phy/phy.js';
import { mcsPhy } from '../../src/engine/wifi/phy/standards.js';
import { Draw } from './draw.js';
import { pictures } from './modern-cells.js';
import { edcaQueue, flow, markov, network, onOff, poisson, type Case } from './networks.js';

const RADIOS: [McsChoice['standard'], mcs: number, megahertz: number, streams: number][] = [
  ['n', 4, 20, 1],
  ['n', 7, 20, 1],
  ['n', 6, 40, 2],
  ['ac', 3, 40, 1],
  ['ac', 7, 80, 1],
  ['ac', 9, 80, 2],
  ['ac', 6, 20, 2],
  ['ax', 5, 20, 1],
  ['ax', 9, 40, 2],
  ['ax', 11, 80, 1],
  ['ax', 7, 80, 2],
];

const MIXED_PAYLOADS = [
  { bits: 8 * 100, probability: 0.3 },
  { bits: 8 * 600, probability: 0.2 },
  { bits: 8 * 1500, probability: 0.5 },
];

export function roomCases(seed: number, count: number): Case[] {
  return Array.from({ length: count }, (_, index) => new RoomDraw(new Random(seed, index)).drawn(index));
}

class RoomDraw extends Draw {
  drawn(index: number): Case {
    const [standard, mcs, megahertz, streams] = this.oneOf(RADIOS);
    const phy = mcsPhy({ standard, mcs, width: megahertz * 1e6, streams, guardInterval: 0.8e-6, preamble: 'ns3' });
    const limits = AGGREGATION_LIMITS[standard];
    const maxMpdus = Math.min(limits.maxMpdus, this.oneOf([8, 32, 64, 64, 128, 256]));
    const aggregation = { ...limits, maxMpdus, maxAmsduBits: this.chance(0.1) ? 3839 * 8 : 0 };
    const errors = this.chance(0.15) ? ({ per: 'frame', probability: this.between(0.01, 0.1) } as const) : undefined;
    const down = this.chance(0.5);
    const category = this.chance(0.5) ? 'video' : 'bestEffort';
    const buffer = this.oneOf([50, 50, 128, 300, 1000, 4000]);
    const count = 2 + this.random.below(15);
    const counts = this.chance(0.25) ? [Math.ceil(count / 3), count - Math.ceil(count / 3)] : [count];
    const traffics = counts.map((_, i) => this.traffic(`flow${i + 1}`));
    const weights = counts.map((_, i) => (i === 0 ? this.between(1, 5) : 1));
    const calls = this.chance(0.6) ? 1 + this.random.below(4) : 0;
    const speech = this.oneOf<Source>([poisson(50), { kind: 'cbr', interval: 0.02 }, onOff(1, 1.35, 21)]);
    const twoWay = calls > 0 && down && this.chance(0.3);
    const rtsThresholdBits = this.chance(0.15) ? 8 * 3000 : Infinity;

    const cellAt = (bitRate: number, withCalls: boolean): Network => {
      const share = bitRate / counts.reduce((all, each, i) => all + each * weights[i], 0);
      const flows = traffics.map((traffic, i) => traffic(share * weights[i]));
      const call = (name: string, copies: number): Flow => flow(name, speech, 160, copies);
      const common = { phy, aggregation, errors };
      const downlink = {
        ...edcaQueue(phy, category, buffer, flows[0]),
        flows: flows.map((each, i) => ({ ...each, count: counts[i] })),
      };
      const answers = withCalls && twoWay ? [edcaQueue(phy, 'voice', 50, call('answers', calls))] : [];
      const groups: StationGroup[] = down
        ? [{ ...common, name: 'ap', count: 1, accessPoint: true, queues: [...answers, downlink] }]
        : flows.map((each, i) => ({
            ...common,
            name: each.name,
            count: counts[i],
            queues: [edcaQueue(phy, category, buffer, each)],
          }));
      if (withCalls && calls > 0) {
        groups.push({ name: 'phones', count: calls, phy, queues: [edcaQueue(phy, 'voice', 50, call('phones', 1))] });
      }
      return network(groups, { rtsThresholdBits });
    };
    const load = Number(this.within(0.2, 0.9).toFixed(2));
    const ofPhyRate = this.chance(0.3);
    const half = phy.dataRate / 2;
    const capacity = ofPhyRate ? phy.dataRate : half / (loadFactor(cellAt(half, false)) ?? 1);
    return {
      name: `Room ${index}: ${standard} at ${Math.round(phy.dataRate / 1e6)}, ${counts.join(' + ')} ${down ? 'down' : 'up'}, ${category}, ${calls} calls, ${load} of ${ofPhyRate ? 'the PHY rate' : 'capacity'}`,
      family: down ? 'Downlink' : 'Uplink',
      load: ofPhyRate ? undefined : load,
      network: cellAt(Number((load * capacity).toPrecision(3)), true),
    };
  }

  /** Gives the flow that offers a bit rate. */
  private traffic(name: string): (bitRate: number) => Flow {
    const bytes = this.oneOf([700, 1200, 1460, 1500]);
    if (this.chance(0.15)) {
      const ofFrames = pictures(name, bytes, 1 / this.oneOf([25, 60, 72, 120]), 0.001);
      return (bitRate) => ofFrames(bitRate / (8 * bytes));
    }
    const payloads = this.chance(0.2) ? MIXED_PAYLOADS : [{ bits: 8 * bytes, probability: 1 }];
    const source = this.source();
    return (bitRate) => ({ name, count: 1, payloads, source: withFrameRate(source, bitRate / meanBitsOf(payloads)) });
  }

  private source(): Source {
    const sizes = geometricBatches(this.within(0.7, 1), 2 + this.random.below(40));
    const [on, off] = [this.between(0.01, 0.3), this.between(0.02, 0.6)];
    const levels = bmapFromMmpp(
      [
        [0, 1 / on],
        [1 / off, 0],
      ],
      [this.between(2, 8), 1],
    );
    return this.oneOf<Source>([
      poisson(),
      poisson(),
      markov(withBatches(bmapFromPoisson(1), () => sizes)),
      markov(withBatches(bmapFromPoisson(1), () => sizes)),
      markov(bmapFromOnOff(1, on, off)),
      markov(withBatches(bmapFromOnOff(1, on, off), () => geometricBatches(0.7, 6))),
      markov(levels),
      { kind: 'cbr', interval: 1, ...(this.chance(0.5) && { batch: sizes }) },
    ]);
  }

  private chance(probability: number): boolean {
    return this.random.uniform() < probability;
  }
}
