import { sum, type Rows } from '../../numerics/matrices.js';
import { Random } from '../../numerics/random.js';
import { arrivalRates, candidateFrom, rateCount, rowsAt, type Candidate } from './family.js';
import type { Sample } from './observations.js';

/** `mmpp` keeps the phase at an arrival; `bmap` may change it. */
export type Structure = 'mmpp' | 'bmap';

/** The share of a phase's rate that goes to transitions outside its Erlang branch, so that EM can grow them. */
const LEAK = 0.02;

/**
 * Seeded starting points. A `bmap` start is a set of Erlang branches, one of which is passed between two arrivals
 * (Okamura and Dohi's structure). The starts go through the ways to split the phases into branches.
 */
export function startingPoints(
  sample: Sample,
  sizes: number[],
  { phases, structure, seed, count }: { phases: number; structure: Structure; seed: number; count: number },
): Candidate[] {
  const profile = profileOf(sample, sizes);
  return Array.from({ length: count }, (_, index) => {
    const random = new Random(seed, phases, index);
    // A general fit tries an MMPP too, which it would be slow to reach from the branches.
    const modulated = structure === 'mmpp' || index % 12 === 11;
    const orders = modulated ? new Array<number>(phases).fill(1) : branchOrders(phases, index, count, random);
    const branches = branchesFor(orders, profile, random);
    const { silent, arriving } = modulated
      ? modulatedRates(branches, structure === 'mmpp' ? 0 : LEAK, random)
      : branchRates(branches, random);
    const shares = branches.flatMap(({ order, sizeShares }) => new Array<number[]>(order).fill(sizeShares));
    return candidateFrom(sizes, silent, arriving, shares);
  });
}

/** Lifts the parameters that an excerpt took almost to zero, since a longer sample may need them. */
export function revived(candidate: Candidate): Candidate {
  const { phases: m, sizes, parameters } = candidate;
  const silent = rowsAt(parameters, m, 0);
  const leaving = arrivalRates(candidate).map((row, i) => sum(row) + sum(silent[i]));
  const least = (index: number): number =>
    index < rateCount(candidate) ? (1e-4 * leaving[Math.floor(index / m) % m]) / m : 1e-3 / sizes.length;
  return { ...candidate, parameters: parameters.map((value, index) => value && Math.max(value, least(index))) };
}

/** Every ordered split in turn, while the starts are enough for that; else one long branch, and random splits. */
function branchOrders(phases: number, index: number, count: number, random: Random): number[] {
  const splitChance = index === 0 ? 0 : random.uniform();
  const orders = [1];
  for (let joint = 0; joint < phases - 1; joint++) {
    const splits = 2 ** (phases - 1) <= count ? (index >> joint) % 2 === 1 : random.uniform() < splitChance;
    if (splits) orders.push(1);
    else orders[orders.length - 1]++;
  }
  return orders;
}

function shuffled<T>(items: readonly T[], random: Random): T[] {
  const keyed = items.map((item) => ({ item, key: random.uniform() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

interface Profile {
  /** Typical times between batches, in rising order. */
  gaps: Float64Array;
  /** The share of each batch size. */
  sizeShares: number[];
}

function profileOf(sample: Sample, sizes: readonly number[]): Profile {
  if (sample.kind === 'counts') {
    const meanSize = sum(sizes) / sizes.length;
    const gaps = Float64Array.from(sample.counts, (count) => (sample.interval * meanSize) / (count + 0.2));
    return { gaps: gaps.sort(), sizeShares: sizes.map(() => 1 / sizes.length) };
  }
  const tally = new Map<number, number>();
  for (const batch of sample.batches) tally.set(batch, (tally.get(batch) ?? 0) + 1);
  const total = sample.batches.length + sizes.length;
  return { gaps: sample.gaps.toSorted(), sizeShares: sizes.map((size) => ((tally.get(size) ?? 0) + 1) / total) };
}

interface Branch {
  order: number;
  meanGap: number;
  sizeShares: number[];
}

/** Each branch takes a slice of the sorted gaps, and favours a slice of the batch sizes. */
function branchesFor(orders: number[], { gaps, sizeShares }: Profile, random: Random): Branch[] {
  // Cuts lean to the top, where a few long gaps often need a branch of their own.
  const lean = 1 + 2 * random.uniform();
  const cuts = [0, ...orders.slice(1).map(() => 1 - random.uniform() ** lean), 1].sort((a, b) => a - b);
  const favourites = shuffled([...orders.keys()], random);
  return orders.map((order, branch) => {
    const first = Math.floor(cuts[branch] * gaps.length);
    const slice = gaps.subarray(first, Math.max(first + 1, Math.floor(cuts[branch + 1] * gaps.length)));
    let below = 0;
    const weights = sizeShares.map((share) => {
      const distance = ((below += share) - share / 2) * orders.length - favourites[branch] - 0.5;
      return share * (0.1 + Math.exp(-distance * distance));
    });
    const total = sum(weights);
    return { order, meanGap: sum(slice) / slice.length, sizeShares: weights.map((weight) => weight / total) };
  });
}

interface Rates {
  silent: Rows;
  arriving: Rows;
}

function branchRates(branches: Branch[], random: Random): Rates {
  const phases = branches.flatMap(({ order, meanGap }, branch) =>
    Array.from({ length: order }, (_, stage) => ({ branch, stage, last: stage === order - 1, rate: order / meanGap })),
  );
  const stay = random.uniform();
  const leak = (): number => (LEAK * random.exponential()) / phases.length;
  const entering = (from: number, to: number): number =>
    (from === to ? stay : 0) + ((1 - stay) * (0.5 + random.uniform())) / branches.length;
  return {
    silent: phases.map(({ last, rate }, i) =>
      phases.map((_, j) => (i === j ? 0 : rate * (j === i + 1 && !last ? 1 : leak()))),
    ),
    arriving: phases.map(({ branch, last, rate }) =>
      phases.map((to) => rate * (last && to.stage === 0 ? entering(branch, to.branch) : leak())),
    ),
  };
}

function modulatedRates(branches: Branch[], leak: number, random: Random): Rates {
  const switchesPerArrival = 10 ** (-2 * random.uniform());
  const rows = (share: (i: number, j: number) => number): Rows =>
    branches.map(({ meanGap }, i) => branches.map((_, j) => share(i, j) / meanGap));
  return {
    silent: rows((i, j) => (i === j ? 0 : (switchesPerArrival * random.exponential()) / branches.length)),
    arriving: rows((i, j) => (i === j ? 1 : (leak * switchesPerArrival) / branches.length)),
  };
}
