// Random networks, as scenario text. A flow's name begins with that of its cell, such as `c2`.
import { Random } from '../../src/engine/numerics/random.js';
import { Draw } from '../accuracy/draw.js';

export interface SpaceCase {
  name: string;
  family: string;
  text: string;
}

interface Radio {
  phy: string;
  /** Roughly what one cell carries, in bit/s. */
  capacity: number;
  aggregates: boolean;
}

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

class NetworkDraw extends Draw {
  whole(low: number, high: number): number {
    return Math.floor(this.within(low, high + 1));
  }

  chance(probability: number): boolean {
    return this.within(0, 1) < probability;
  }

  legacy(): Radio {
    const rate = this.oneOf([6, 12, 24, 36, 54]);
    return { phy: `dot11a { dataRate = ${rate} Mbps }`, capacity: 1e6 / (1 / rate + 1 / 50), aggregates: false };
  }

  modern(isAuto: boolean): Radio {
    const [mcs, width] = [this.whole(1, 7), this.oneOf([20, 40])];
    const phy = `${this.oneOf(['dot11ac', 'dot11ax'])} { mcs = ${isAuto ? 'auto' : mcs}, width = ${width} MHz }`;
    return { phy, capacity: (isAuto ? 10 : mcs + 1) * width * 0.35e6, aggregates: true };
  }

  /** Saturated, or Poisson at 10% to 120% of an equal part of the capacity. */
  traffic({ capacity }: Radio, sharers: number, saturated: number): string {
    const bytes = this.oneOf([300, 700, 1000, 1500]);
    const rate = Math.ceil((this.within(0.1, 1.2) * capacity) / sharers / (8 * bytes));
    return `traffic = ${this.chance(saturated) ? 'saturated' : `poisson { rate = ${rate} /s }`}, payload = ${bytes} B`;
  }

  /** An access point and its stations, with downlink, uplink or both. */
  cell(name: string, radio: Radio, cells: number, places = ['', '']): string {
    const count = this.whole(1, 4);
    const direction = this.oneOf(['down', 'down', 'up', 'both']);
    const buffer = radio.aggregates ? 'aggregation = ampdu, buffer = 256' : 'buffer = 50';
    const traffic = (): string => this.traffic(radio, (count * cells) / (direction === 'both' ? 1 : 2), 0.5);
    const down = direction === 'up' ? '' : `${buffer}, flow down { to = ${name}s, ${traffic()} }`;
    const up = direction === 'down' ? '' : `to = ${name}a, ${buffer}, ${traffic()}`;
    const listed = (...parts: string[]): string => parts.filter(Boolean).join(', ');
    return `accessPoint ${name}a { ${listed(places[0], down)} }
      stations ${name}s { ${listed(`count = ${count}`, places[1], up)} }`;
  }

  /** Cells that hear each other wholly or not at all. */
  cellGraph(): string {
    const radio = this.chance(0.5) ? this.legacy() : this.modern(false);
    const cells = this.whole(3, 6);
    const apart = range(cells).flatMap((a) =>
      range(a).flatMap((b) => (a - b === 2 || this.chance(0.4) ? [[a, b]] : [])),
    );
    const hidden = apart.flatMap(([a, b]) => ['aa', 'as', 'sa', 'ss'].map(([x, y]) => `[c${a}${x}, c${b}${y}]`));
    const members = range(cells).map((i) => this.cell(`c${i}`, radio, cells));
    return this.network(radio, this.chance(0.25), `hidden = [${hidden.join(', ')}]`, members);
  }

  /** Groups around one access point, some hidden from others or among themselves. Each counts as a cell. */
  hiddenStations(radio: Radio, hasRts: boolean): string {
    const counts = range(this.whole(2, 4)).map(() => this.oneOf([1, 1, 2, 3]));
    const stations = counts.reduce((a, b) => a + b);
    const isHidden = (a: number, b: number): boolean => (a === 1 && b === 0) || this.chance(a === b ? 0.2 : 0.5);
    const hidden = counts.flatMap((count, a) =>
      range(count > 1 ? a + 1 : a).flatMap((b) => (isHidden(a, b) ? [`[c${a}s, c${b}s]`] : [])),
    );
    const saturated = this.oneOf([0, 0.5, 1]);
    const buffer = radio.aggregates ? 'aggregation = ampdu, buffer = 256' : 'buffer = 50';
    const groups = counts.map(
      (count, i) =>
        `stations c${i}s { count = ${count}, to = ap, ${buffer}, ${this.traffic(radio, 1.5 * stations, saturated)} }`,
    );
    return this.network(radio, hasRts, `hidden = [${hidden.join(', ')}]`, ['accessPoint ap { }', ...groups]);
  }

  /** Cells on a rough grid, on one channel or two. */
  floor(radio: Radio): string {
    const [cells, spacing, radius] = [this.whole(2, 6), this.between(12, 60), this.within(3, 10)];
    const channels = this.oneOf([[36], [36], [36, 44]]);
    const members = range(cells).map((i) => {
      const [x, y] = [i % 3, Math.floor(i / 3)].map((place) => (spacing * (place + this.within(-0.2, 0.2))).toFixed(1));
      const accessPoint = `at = [${x} m, ${y} m], channel = ${this.oneOf(channels)}`;
      return this.cell(`c${i}`, radio, cells, [accessPoint, `at = disc { radius = ${radius.toFixed(1)} m }`]);
    });
    const pathLoss = `pathLoss = ${this.oneOf(['logDistance', 'logDistance { exponent = 3.5 }'])}`;
    return this.network(radio, this.chance(0.25), pathLoss, members);
  }

  /** Flats behind walls, with shadowing, unequal powers and windows, and channel errors. */
  flats(): string {
    const radio = this.chance(0.3) ? this.legacy() : this.modern(true);
    const [cells, channels] = [this.whole(4, 10), this.oneOf([[36], [36, 44]])];
    const members = range(cells).map((i) => {
      const [x, y] = [Math.floor(i / 2), i % 2].map((place) => 10 * place + 5);
      const own = this.oneOf(['', '', ', txPower = 20 dBm', ', cwMin = 31', ', frameErrorRate = 0.1']);
      const accessPoint = `at = [${x} m, ${y} m], channel = ${this.oneOf(channels)}${own}`;
      return this.cell(`c${i}`, radio, cells, [accessPoint, 'at = rectangle { size = [9 m, 9 m] }']);
    });
    const pathLoss = `pathLoss = residential { shadowing = ${this.oneOf([0, 5])} dB }`;
    return this.network(radio, this.chance(0.25), pathLoss, members);
  }

  private network({ phy }: Radio, hasRts: boolean, space: string, members: string[]): string {
    return `network n {\n${[`phy = ${phy}`, `access = ${hasRts ? 'rtsCts' : 'basic'}`, space, ...members].join('\n')}\n}`;
  }
}

const FAMILIES: Record<string, (draw: NetworkDraw) => string> = {
  'Cells on a graph': (draw) => draw.cellGraph(),
  'Hidden stations, basic access': (draw) => draw.hiddenStations(draw.legacy(), false),
  'Hidden stations, RTS/CTS': (draw) =>
    draw.hiddenStations(draw.chance(0.6) ? draw.legacy() : draw.modern(false), true),
  'Hidden stations, A-MPDUs without RTS/CTS': (draw) => draw.hiddenStations(draw.modern(false), false),
  'Floors, 802.11a': (draw) => draw.floor(draw.legacy()),
  'Floors, A-MPDUs': (draw) => draw.floor(draw.modern(draw.chance(0.6))),
  'Flats behind walls': (draw) => draw.flats(),
};

export function spaceCases(seed: number, each: number): SpaceCase[] {
  return Object.entries(FAMILIES).flatMap(([family, make], f) =>
    range(each).map((i) => ({
      name: `${seed}-${f}-${i}`,
      family,
      text: make(new NetworkDraw(new Random(seed, f, i))),
    })),
  );
}

/** Saturated stations that send only on random-access units. */
export function uoraCases(seed: number, count: number): SpaceCase[] {
  return range(count).map((i) => {
    const draw = new NetworkDraw(new Random(seed, Object.keys(FAMILIES).length, i));
    const [width, least, bytes] = [draw.oneOf([20, 40, 80]), draw.whole(0, 5), draw.oneOf([100, 400, 1000])];
    const windows = `ocwMin = ${2 ** least - 1}, ocwMax = ${2 ** draw.whole(Math.max(3, least), 7) - 1}`;
    const units = draw.whole(1, (9 * width) / 20);
    const interval = draw.oneOf([0, 0, 1, 3]);
    const errors = draw.chance(0.2) ? ', frameErrorRate = 0.1' : '';
    const text = `network n {
      phy = ${draw.oneOf(['dot11ax', 'dot11be'])} { mcs = ${draw.whole(3, 9)}, width = ${width} MHz }
      accessPoint ap {
        uplink = trigger {
          users = 0, randomUnits = ${units}, interval = ${interval} ms, ${windows}, edca = muEdca { timer = infinite }
        }
      }
      stations c0s { count = ${Math.round(draw.between(1, 100))}, to = ap, traffic = saturated, payload = ${bytes} B${errors} }
    }`;
    return { name: `${seed}-uora-${i}`, family: 'UORA', text };
  });
}
