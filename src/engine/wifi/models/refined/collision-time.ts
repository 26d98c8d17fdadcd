import { sum } from '../../../numerics/matrices.js';
import type { RefinedCell } from './cell.js';
import { column } from './lattice.js';

/** The mean of the longest frame at a boundary where two or more send. */
export class LongestFrame {
  /** The distinct times, rising, and for each the share of every contender's frames that are no longer. */
  private readonly times: Float64Array;
  private readonly shorter: Float64Array[] = [];
  private readonly counts: Float64Array;
  /** Room for the whole stations of each contender, and the chance of each to send. */
  private readonly whole: Float64Array;
  private readonly each: Float64Array;

  constructor({ contenders }: RefinedCell) {
    const frames = contenders.map(({ exchange }) => exchange.collisions);
    this.times = Float64Array.from(new Set(frames.flat().map(({ time }) => time))).sort();
    for (const time of this.times)
      this.shorter.push(
        column(frames, (sizes) => sum(sizes.map((size) => (size.time <= time ? size.probability : 0)))),
      );
    this.counts = column(contenders, ({ count }) => count);
    this.whole = new Float64Array(contenders.length);
    this.each = new Float64Array(contenders.length);
  }

  /** Among so many `stations` of each contender, which send with these `chances`. */
  among(stations: Float64Array, chances: Float64Array): number {
    const { times, shorter, counts, whole, each } = this;
    if (times.length === 1) return times[0];
    let logSilence = 0;
    for (let i = 0; i < each.length; i++) {
      // Fewer than two stations are one or two whole ones that are busy for a part of the time.
      whole[i] = Math.max(stations[i], Math.min(counts[i], 2));
      each[i] = (chances[i] * stations[i]) / whole[i];
      logSilence += whole[i] * Math.log1p(-each[i]);
    }
    const silence = Math.exp(logSilence);
    let total = 0;
    let reached = 0;
    for (let t = 0; t < times.length; t++) {
      let logNoneLonger = 0;
      let odds = 0;
      for (let i = 0; i < each.length; i++) {
        if (shorter[t][i] < 1) logNoneLonger += whole[i] * Math.log1p(-each[i] * (1 - shorter[t][i]));
        odds += (whole[i] * each[i] * shorter[t][i]) / (1 - each[i]);
      }
      const upTo = Math.max(reached, Math.exp(logNoneLonger) - silence * (1 + odds));
      total += (upTo - reached) * times[t];
      reached = upTo;
    }
    return reached > 1e-14 ? total / reached : times[0];
  }
}
