import type { CurveRequests, Measurement, RunSettings } from '../measurement.js';
import { AliasTable } from '../numerics/alias-table.js';
import { drawGeometric } from '../numerics/discrete-draws.js';
import { Random } from '../numerics/random.js';
import { Tournament } from '../numerics/tournament.js';
import { backlogFromLevels } from './backlog.js';
import { backlogMeasurements, unstableMeasurements } from './measurements.js';
import {
  activityOf,
  capacityOf,
  inSlots,
  isStable,
  type Multiplexer,
  type OnOffSources,
  type SlottedLoad,
} from './multiplexer.js';

/** The cells of a source that is on come at random, as the models assume, or evenly, as from a real coder. */
export type Spacing = 'random' | 'even';

/** Every voice call, every level of video and the data, each on its own clock. Times are in slots. */
class Arrivals {
  private readonly sources: OnOffSources[];
  /** Source i's next cell, and after the last source the next batch of data. */
  private readonly next: Tournament;
  /** Where each source stands on its own clock, which in discrete time need not be a slot's end. */
  private readonly clocks: Float64Array;
  private readonly onUntil: Float64Array;
  private readonly sizes: AliasTable;

  constructor(
    private readonly load: SlottedLoad,
    private readonly spacing: Spacing,
    private readonly random: Random,
  ) {
    this.sources = [load.voice, load.video].flatMap((group) => new Array<OnOffSources>(group.count).fill(group));
    this.next = new Tournament(this.sources.length + 1);
    this.clocks = new Float64Array(this.sources.length);
    this.onUntil = Float64Array.from(this.sources, (source) =>
      random.uniform() < activityOf(source) ? this.wait(source.turnOff) : 0,
    );
    this.sizes = new AliasTable(load.data.sizes);
    this.sources.forEach(({ rate }, i) =>
      this.schedule(i, spacing === 'even' ? random.uniform() / rate : this.wait(rate)),
    );
    this.next.set(this.sources.length, this.wait(load.data.rate));
  }

  get time(): number {
    return this.next.earliestTime;
  }

  /** Returns the cells that arrive at `time`, and moves on. */
  take(): number {
    const { earliest } = this.next;
    if (earliest === this.sources.length) {
      this.next.set(earliest, this.time + this.wait(this.load.data.rate));
      return this.sizes.draw(this.random) + 1;
    }
    const { rate } = this.sources[earliest];
    this.schedule(earliest, this.spacing === 'even' ? 1 / rate : this.wait(rate));
    return 1;
  }

  /** The next cell is due after `gap` more of the source's time on; silences are put in between. */
  private schedule(i: number, gap: number): void {
    const { clocks, onUntil } = this;
    for (clocks[i] += gap; clocks[i] > onUntil[i];) {
      const silence = this.wait(this.sources[i].turnOn);
      clocks[i] += silence;
      onUntil[i] += silence + this.wait(this.sources[i].turnOff);
    }
    this.next.set(i, this.load.time === 'discrete' ? Math.ceil(clocks[i]) : clocks[i]);
  }

  private wait(rate: number): number {
    return this.load.time === 'discrete' ? drawGeometric(this.random, rate) : this.random.exponential() / rate;
  }
}

/** The buffer and its link. A cell that leaves at the instant of an arrival makes room first. */
class Link {
  private now = 0;
  private stored = 0;
  private departure = Infinity;

  constructor(
    private readonly arrivals: Arrivals,
    private readonly buffer: number,
  ) {}

  /** Runs on for `span`, and returns the time at each length and the counts of cells. */
  play(span: number): { times: number[]; offered: number; lost: number } {
    const { arrivals } = this;
    const times = new Array<number>(this.stored + 1).fill(0);
    let [offered, lost] = [0, 0];
    for (const stop = this.now + span; ;) {
      const next = Math.min(this.departure, arrivals.time, stop);
      times[this.stored] += next - this.now;
      this.now = next;
      if (next === stop) return { times, offered, lost };
      if (next === this.departure) {
        this.departure = --this.stored > 0 ? next + 1 : Infinity;
        continue;
      }
      const cells = arrivals.take();
      const accepted = Math.min(cells, this.buffer - this.stored);
      offered += cells;
      lost += cells - accepted;
      if (this.stored === 0) this.departure = next + 1;
      this.stored += accepted;
      while (times.length <= this.stored) times.push(0);
    }
  }
}

export function simulateMultiplexer(
  multiplexer: Multiplexer,
  settings: RunSettings,
  spacing: Spacing = 'random',
  curves: CurveRequests = {},
): Measurement[] {
  const load = inSlots(multiplexer);
  if (!isStable(load)) return unstableMeasurements(multiplexer, curves);
  const capacity = capacityOf(multiplexer);
  const link = new Link(new Arrivals(load, spacing, new Random(settings.seed, settings.run)), load.buffer);
  link.play(settings.warmup * capacity);
  const { times, offered, lost } = link.play(settings.duration * capacity);
  const levels = Float64Array.from(times, (time) => time / (settings.duration * capacity));
  return backlogMeasurements(multiplexer, backlogFromLevels(levels, offered && lost / offered), curves, offered);
}
