// A first Markov chain of activity levels, read off a series of counts.
import { bisect } from '../../numerics/bisection.js';
import type { Rows } from '../../numerics/matrices.js';

export interface LevelChain {
  /** The diagonal is zero. */
  switching: Rows;
  /** The mean count in a unit of time. */
  rates: number[];
}

/** A slot's level is a class of the mean around it, and within that a class of its own count. */
export interface Labelling {
  slowClasses: number;
  /** The slots that the mean is taken over. */
  span: number;
  fastClasses: number;
  /** Each stay is cut into this many levels in turn, which makes its length more regular than an exponential one. */
  ages?: number;
}

const LLOYD_ROUNDS = 40;

/** The level of each slot, numbered from 0 without holes. */
export function levelsOfSlots(counts: Float64Array, labelling: Labelling): Uint8Array {
  const { slowClasses, span, fastClasses, ages = 1 } = labelling;
  // The root evens out the classes of counts that span orders of magnitude.
  const means = movingMeans(counts, span).map(Math.sqrt);
  const slow = Uint8Array.from(means, classifier(means, slowClasses));
  const roots = counts.map(Math.sqrt);
  const fast = Array.from({ length: slowClasses }, (_, each) =>
    classifier(
      roots.filter((_root, i) => slow[i] === each),
      fastClasses,
    ),
  );
  const labels = slow.map((each, i) => each * fastClasses + fast[each](roots[i]));
  for (let start = 0, end = 0; start < labels.length; start = end) {
    const label = labels[start];
    while (labels[end] === label) end++;
    for (let i = start; i < end; i++) labels[i] = label * ages + Math.floor((ages * (i - start)) / (end - start));
  }
  const used = [...new Set(labels)].sort((a, b) => a - b);
  return labels.map((label) => used.indexOf(label));
}

/** The series is a loop, so the chain is irreducible and spends the same share of its time in each level. */
export function chainOf(counts: Float64Array, levels: Uint8Array, slot: number): LevelChain {
  const zeros = (): number[] => new Array<number>(new Set(levels).size).fill(0);
  const [times, totals] = [zeros(), zeros()];
  const moves = times.map(() => times.slice());
  levels.forEach((level, i) => {
    times[level] += slot;
    totals[level] += counts[i];
    moves[level][levels[(i + 1) % levels.length]]++;
  });
  return {
    switching: moves.map((row, from) => row.map((count, to) => (to === from ? 0 : count / times[from]))),
    rates: totals.map((total, level) => total / times[level]),
  };
}

/** Centred, and round the loop. */
export function movingMeans(values: Float64Array, span: number): Float64Array {
  const { length } = values;
  const width = Math.max(1, Math.min(span, length));
  const at = (i: number): number => values[(i - (width >> 1) + length) % length];
  let total = 0;
  for (let i = 0; i < width; i++) total += at(i);
  return values.map((_, i) => {
    const mean = Math.max(0, total / width);
    total += at(i + width) - at(i);
    return mean;
  });
}

/** Lloyd's quantizer, from borders that are evenly spaced between the extremes. */
function classifier(values: Float64Array, classes: number): (value: number) => number {
  const sorted = values.toSorted();
  let total = 0;
  const totals = Float64Array.from({ length: sorted.length + 1 }, (_, i) => (total += i > 0 ? sorted[i - 1] : 0));
  const rankOf = (border: number): number =>
    bisect((i) => sorted[i] <= border, { low: -1, high: sorted.length }, { scale: 'whole' }).high;
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  if (!(most - least > 1e-6 * most)) return () => 0;
  let centres = Array.from({ length: classes }, (_, k) => least + ((most - least) * (k + 0.5)) / classes);
  let borders: number[] = [];
  for (let round = 0; round < LLOYD_ROUNDS; round++) {
    borders = centres.slice(1).map((centre, k) => (centre + centres[k]) / 2);
    const ranks = [0, ...borders.map(rankOf), sorted.length];
    centres = centres.map((centre, k) =>
      ranks[k + 1] > ranks[k] ? (totals[ranks[k + 1]] - totals[ranks[k]]) / (ranks[k + 1] - ranks[k]) : centre,
    );
  }
  return (value) => {
    let below = 0;
    while (below < borders.length && value > borders[below]) below++;
    return below;
  };
}
