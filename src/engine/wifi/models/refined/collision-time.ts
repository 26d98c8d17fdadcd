import { sum } from '../../../numerics/matrices.js';
import type { RefinedCell } from './cell.js';

/** The mean of the longest frame at a boundary where two or more send. */
export class LongestFrame {
  /** The distinct times, rising, and for each the share of every contender's frames that are no longer. */
  private readonly times: number[];
  private readonly shorter: number[][];
  private readonly counts: number[];

  constructor({ contenders }: RefinedCell) {
    const frames = contenders.map(({ exchange }) => exchange.collisions);
    this.times = [...new Set(frames.flat().map(({ time }) => time))].sort((a, b) => a - b);
    this.shorter = this.times.map((time) =>
      frames.map((sizes) => sum(sizes.map((size) => (size.time <= time ? size.probability : 0)))),
    );
    this.counts = contenders.map(({ count }) => count);
  }

  /** Among so many `stations` of each contender, which send with these `chances`. */
  among(stations: readonly number[], chances: readonly number[]): number {
    const { times, shorter, counts } = this;
    if (times.length === 1) return times[0];
    // A fraction of a station is one or two whole ones that are busy for a fraction of the time.
    const whole = stations.map((busy, i) => (busy < 1 ? Math.min(counts[i], 2) : busy));
    const each = chances.map((chance, i) => (chance * stations[i]) / whole[i]);
    const silence = Math.exp(sum(each.map((chance, i) => whole[i] * Math.log1p(-chance))));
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
