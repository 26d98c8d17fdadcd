// Random 802.11be cells with downlink OFDMA or with two or three links (STR), on which `polling` is measured.
import { Random } from '../../src/engine/numerics/random.js';
import type { Source } from '../../src/engine/traffic/source.js';
import { loadAsOneCell } from '../../src/engine/wifi/models/shared/capacity.js';
import type { Link, StationGroup } from '../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS } from '../../src/engine/wifi/phy/aggregation.js';
import type { AccessCategory } from '../../src/engine/wifi/phy/edca.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { mcsPhy } from '../../src/engine/wifi/phy/standards.js';
import { Draw } from './draw.js';
import { trafficOf, TRAFFIC_KINDS } from './modern-cells.js';
import { edcaQueue, flow, network, poisson, type Case } from './networks.js';

export function ofdmaCases(seed: number, count: number): Case[] {
  return Array.from({ length: count }, (_, index) => new Wifi7Draw(new Random(seed, index)).ofdma(index));
}

export function linkCases(seed: number, count: number): Case[] {
  return Array.from({ length: count }, (_, index) => new Wifi7Draw(new Random(seed, index)).links(index));
}

class Wifi7Draw extends Draw {
  ofdma(index: number): Case {
    const phy = this.phy();
    const load = Number(this.within(0.15, 0.85).toFixed(2));
    const ofdmaUsers = this.oneOf([2, 4, 4, 8, 9]);
    const groups = [{ ...this.heavy('down', [phy], load, Math.round(this.between(2, 20))), ofdmaUsers }];
    const neighbour = this.oneOf(['Alone', 'Beside calls']);
    const cell = network(neighbour === 'Alone' ? groups : [...groups, this.calls(phy)]);
    return { name: `OFDMA ${index}: ${ofdmaUsers} users, load ${load}`, family: neighbour, load, network: cell };
  }

  links(index: number): Case {
    const first = this.phy();
    const phys = [first, this.oneOf([first, this.phy()]), ...this.oneOf([[], [], [], [this.phy()]])];
    const links = phys.map((phy, i): Link => ({
      name: `link${i}`,
      phy,
      channel: { low: 0, high: phy.mcsFormat?.width ?? 0, primary: 10e6 },
    }));
    const family = this.oneOf(['Downlink', 'Downlink', 'Beside a neighbour', 'Uplink']);
    const busy = family === 'Beside a neighbour' ? this.within(0.1, 0.6) : 0;
    const load = Number(this.within(0.15, 0.85 - busy / 2).toFixed(2));
    const heavy = this.heavy(family === 'Uplink' ? 'up' : 'down', phys, load, Math.round(this.between(1, 10)));
    const groups: StationGroup[] = [{ ...heavy, links: phys.map((phy, link) => ({ link, phy })) }];
    if (busy > 0) groups.push({ ...this.heavy('neighbour', [phys[1]], busy, 1), links: [{ link: 1, phy: phys[1] }] });
    return {
      name: `Links ${index}: ${links.length} links, load ${load}`,
      family,
      load,
      network: network(groups, { links }),
    };
  }

  private phy(): Phy {
    const [mcs, width] = [this.oneOf([3, 5, 7, 9, 11]), this.oneOf([20e6, 40e6, 40e6, 80e6])];
    return mcsPhy({ standard: 'be', mcs, width, streams: 1, guardInterval: 0.8e-6, preamble: 'ns3' });
  }

  /** The load is a share of what the links carry together, one receiver at a time. */
  private heavy(name: string, phys: Phy[], load: number, flows: number): StationGroup {
    const accessPoint = name === 'down';
    const category = this.oneOf<AccessCategory>(['bestEffort', 'bestEffort', 'video']);
    const buffer = this.oneOf([200, 500, 2000]);
    const aggregation = { ...AGGREGATION_LIMITS.be, maxMpdus: this.oneOf([64, 256, 256, 1024]), maxAmsduBits: 0 };
    const traffic = trafficOf(this, this.oneOf(TRAFFIC_KINDS), name, this.oneOf([200, 700, 1400, 1400]));
    const groupAt = (phy: Phy, rate: number): StationGroup => ({
      name,
      count: accessPoint ? 1 : flows,
      phy,
      accessPoint,
      aggregation,
      queues: [edcaQueue(phy, category, buffer, { ...traffic(rate / flows), count: accessPoint ? flows : 1 })],
    });
    const capacity = phys.reduce((all, phy) => all + 1000 / (loadAsOneCell(network([groupAt(phy, 1000)])) ?? 1), 0);
    return groupAt(phys[0], Number((load * capacity).toPrecision(3)));
  }

  private calls(phy: Phy): StationGroup {
    const speech = this.oneOf<Source>([poisson(50), { kind: 'cbr', interval: 0.02 }]);
    const queues = [edcaQueue(phy, 'voice', 50, flow('calls', speech, 200))];
    return { name: 'calls', count: this.oneOf([1, 2, 4]), phy, queues };
  }
}
