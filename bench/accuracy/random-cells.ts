// Random DCF cells, wider in range than the grid.
import { Random } from '../../src/engine/numerics/random.js';
import { balanced, bmapFromMmpp, bmapFromOnOff, bmapFromPoisson } from '../../src/engine/traffic/bmap.js';
import { withFrameRate, type Source } from '../../src/engine/traffic/source.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { dot11a, dot11b, dot11g } from '../../src/engine/wifi/phy/standards.js';
import { Draw } from './draw.js';
import { atLoad, batched, flow, markov, network, SATURATED, stations, type Case } from './networks.js';

const PHYS: Record<string, Phy> = {
  '11b at 2': dot11b({ dataRate: 2e6 }),
  '11b at 11': dot11b({ dataRate: 11e6, ackRate: 2e6 }),
  '11a at 6': dot11a({ dataRate: 6e6 }),
  '11a at 54': dot11a({ dataRate: 54e6 }),
  '11g at 24': dot11g({ dataRate: 24e6 }),
};

export function randomCases(seed: number, count: number): Case[] {
  return Array.from({ length: count }, (_, index) => new CellDraw(new Random(seed, index)).drawn(index));
}

class CellDraw extends Draw {
  drawn(index: number): Case {
    const phyName = this.oneOf(Object.keys(PHYS));
    const phy = PHYS[phyName];
    const kinds = this.oneOf([1, 1, 2, 3]);
    const groups = Array.from({ length: kinds }, (_, i) => {
      const count = Math.round(this.between(1, 40 / kinds));
      const only = flow(`group${i + 1}`, this.source(), this.oneOf([100, 250, 500, 1000, 1500]));
      return stations(phy, count, Math.round(this.between(3, 300)), only);
    });
    const rts = this.random.uniform() < 0.3;
    const settings = {
      rtsThresholdBits: rts ? 0 : Infinity,
      maxAttempts: this.oneOf([4, 7, 7, Infinity]),
      collisionWait: this.oneOf(['difs', 'difs', 'eifs'] as const),
    };
    const [low, high] =
      this.random.uniform() < 0.5
        ? [0.7, 1.1]
        : this.oneOf([
            [0.1, 0.7],
            [0.1, 0.7],
            [1.1, 1.5],
          ]);
    const load = Number((low + (high - low) * this.random.uniform()).toFixed(2));
    const sizes = groups.map(({ count, queues }) => `${count}×${queues[0].buffer}`).join(' + ');
    const name = `Cell ${index}: ${phyName}${rts ? ' with RTS' : ''}, ${sizes}`;
    if (this.random.uniform() < 0.15) {
      const greedy = stations(phy, 1 + this.random.below(4), 50, flow('greedy', SATURATED, 1500));
      const others = atLoad(network(groups, settings), load / 2);
      const cell = { ...others, groups: [...others.groups, greedy] };
      return { name: `${name} and ${greedy.count} saturated`, family: 'With saturated stations', network: cell };
    }
    const family = kinds === 1 ? 'One group' : 'Two or three groups';
    return { name: `${name}, load ${load}`, family, load, network: atLoad(network(groups, settings), load) };
  }

  private source(): Source {
    const rate = this.between(1, 5);
    const time = this.between(0.005, 2);
    const kind = this.oneOf(['poisson', 'onOff', 'onOff', 'mmpp', 'mmpp', 'bmap']);
    const batch = this.oneOf([1, 1, 3, 8]);
    if (kind === 'poisson') return markov(batched(bmapFromPoisson(1), batch), rate);
    if (kind === 'onOff') return markov(batched(bmapFromOnOff(1, time, time * this.between(0.5, 8)), batch), rate);
    const phases = Array.from({ length: 2 + this.random.below(5) }, () => this.between(1, 30));
    const matrix = (entry: (rate: number) => number): number[][] => phases.map((each) => phases.map(() => entry(each)));
    const switching = matrix(() => this.between(0.1, 3) / (time * phases.length));
    if (kind === 'mmpp') return markov(batched(bmapFromMmpp(switching, phases), batch), rate);
    // Its phases change at arrivals, as those of a BMAP fitted to a trace do.
    const arrivals = phases.map((each, i) => phases.map((_, j) => each * (i === j ? 1 : this.between(0.005, 0.3))));
    const D = batched(balanced([matrix(() => 0), arrivals]), batch);
    return withFrameRate({ kind: 'bmap', D, loadScales: 'time' }, rate);
  }
}
