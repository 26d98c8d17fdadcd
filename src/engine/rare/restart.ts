// RESTART: M. and J. Villén-Altamirano, "RESTART: a straightforward method for fast simulation of rare events" (1994).
import type { RunSettings } from '../measurement.js';
import { sum } from '../numerics/matrices.js';
import type { RareProblem, Splittable } from './splittable.js';
import { Thresholds } from './thresholds.js';

/** Each pilot run may go this many levels further than the last, which bounds the work that a wrong level can cause. */
const LEVELS_A_PILOT = 4;
const MOST_PILOTS = 24;
/** A probability of about 1e-18. */
const MOST_LEVELS = 60;
/** Keeps the pilots' random streams apart from those of the runs. */
const FIRST_PILOT = 2 ** 30;

/**
 * One run. A trial that rises a level is doubled, and the copy ends when it falls below that level again. So there are
 * 2ᴸ times as many trials at level L as plain simulation has, and each counts for 2⁻ᴸ.
 */
class Restart {
  readonly hits: Float64Array;
  highestLevel = 0;
  private readonly bins: Int32Array;
  private readonly start: number;
  private readonly end: number;

  constructor(
    private readonly system: Splittable,
    private readonly thresholds: Thresholds,
    { warmup, duration }: RunSettings,
    flows: number,
    private readonly occupancy?: Float64Array,
  ) {
    this.hits = new Float64Array(flows);
    this.bins = new Int32Array(system.progress.length);
    [this.start, this.end] = [warmup, warmup + duration];
    this.trial(0, 0);
  }

  private trial(birth: number, level: number): void {
    const { system, thresholds, bins, occupancy } = this;
    let share = 2 ** -level;
    while (system.now < this.end) {
      const before = system.now;
      const weight = before >= this.start ? share : 0;
      system.step(weight, this.hits);
      if (occupancy) for (const bin of bins) occupancy[bin] += weight * (system.now - before);
      const reached = thresholds.locate(system, bins);
      if (reached === level) continue;
      if (reached < birth) return;
      if (reached > level) this.split(level, reached);
      level = reached;
      share = 2 ** -level;
    }
  }

  private split(from: number, to: number): void {
    const { system, bins, occupancy } = this;
    const state = system.save();
    const place = occupancy && bins.slice();
    this.highestLevel = Math.max(this.highestLevel, to);
    for (let birth = from + 1, copies = 1; birth <= to; birth++, copies *= 2) {
      for (let copy = 0; copy < copies; copy++) {
        this.trial(birth, to);
        system.restore(state);
        if (place) bins.set(place);
      }
    }
  }
}

/** Pilot runs, each deeper than the last, until they meet the event. They depend on the seed, and not on the run. */
export function chooseThresholds({ rates, start }: RareProblem, settings: RunSettings): Thresholds {
  let thresholds: Thresholds | undefined;
  let [top, hits, effort, settled] = [0, 0, 0, 0];
  for (let pilot = 0; !thresholds || (pilot < MOST_PILOTS && settled < 2); pilot++) {
    const system = start(settings.seed, FIRST_PILOT + pilot);
    thresholds ??= new Thresholds(system.progress.length);
    const occupancy = thresholds.newOccupancy();
    const run = new Restart(system, thresholds, settings, rates.length, occupancy);
    thresholds.learn(occupancy.map((time) => time / settings.duration));
    hits += 2 ** top * sum(run.hits);
    effort += 2 ** top * settings.duration * sum(rates);
    const needed = Math.max(0, Math.min(MOST_LEVELS, Math.floor(Math.log2(effort / hits))));
    if (top >= needed - 1) settled++;
    top = Math.min(needed, run.highestLevel + LEVELS_A_PILOT);
    thresholds.place(top);
  }
  return thresholds;
}

/** The events in a second, for each flow. */
export function splitRun({ rates, start }: RareProblem, thresholds: Thresholds, settings: RunSettings): number[] {
  const { hits } = new Restart(start(settings.seed, settings.run), thresholds, settings, rates.length);
  return Array.from(hits, (count) => count / settings.duration);
}
