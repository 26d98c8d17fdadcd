import { HALVINGS, ProductPlan } from './products.js';

/** `gaps[i]`, which is positive, passes before `batches[i]` frames arrive together. */
export interface GapSample {
  kind: 'gaps';
  gaps: Float64Array;
  batches: Uint32Array;
}

/** The frames in each of a run of equal intervals. */
export interface CountSample {
  kind: 'counts';
  counts: Uint32Array;
  interval: number;
}

export type Sample = GapSample | CountSample;

/** A sample as a sequence of matrices, whose product gives its likelihood. */
export interface Observations {
  plan: ProductPlan;
  /** The plan's node for each gap or count. */
  sequence: Int32Array;
  /** Gaps start at an arrival; counts start at any time. */
  startsAtArrival: boolean;
  /** No rate may pass this. The sample could not tell a faster one from it. */
  fastestRate: number;
}

const BINS_PER_OCTAVE = 16;
/** The significant bits kept of a bin's mean gap. */
const GAP_BITS = 12;

export function sampleLength(sample: Sample): number {
  return sample.kind === 'gaps' ? sample.gaps.length : sample.counts.length;
}

/** At most `length` values of a sample, in stretches spread evenly over it. */
export function excerpt(sample: Sample, length: number): Sample {
  const stretches = 8;
  const total = sampleLength(sample);
  if (total <= length) return sample;
  const each = Math.floor(length / stretches);
  const source = (i: number): number =>
    Math.floor((Math.floor(i / each) * (total - each)) / (stretches - 1)) + (i % each);
  const pick = (values: ArrayLike<number>): number[] =>
    Array.from({ length: each * stretches }, (_, i) => values[source(i)]);
  return sample.kind === 'gaps'
    ? { ...sample, gaps: Float64Array.from(pick(sample.gaps)), batches: Uint32Array.from(pick(sample.batches)) }
    : { ...sample, counts: Uint32Array.from(pick(sample.counts)) };
}

export function extremes(values: Float64Array | Uint32Array): [smallest: number, largest: number] {
  let [smallest, largest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < smallest) smallest = values[i];
    if (values[i] > largest) largest = values[i];
  }
  return [smallest, largest];
}

/** `sizes` lists the batch size of each arrival matrix. */
export function observe(sample: Sample, sizes: readonly number[]): Observations {
  return sample.kind === 'gaps' ? observeGaps(sample, sizes) : observeCounts(sample, sizes);
}

/** A plan whose ladder holds exp(D0·2ᵉ) for every power of two in a gap. */
export function ladderFor(gaps: Float64Array, arrivals: number, fastestRate: number): ProductPlan {
  const [shortest, longest] = extremes(gaps);
  const lowest = Math.floor(Math.log2(Math.min(shortest, 1 / fastestRate))) - HALVINGS;
  return new ProductPlan(arrivals, 2 ** lowest, Math.ceil(Math.log2(longest)) - lowest + 2);
}

/**
 * Gaps within 4.4% of each other share the matrix of their mean, so an iteration takes a few hundred exponentials
 * however long the trace is. That moves the estimates by far less than their sampling error.
 */
function observeGaps({ gaps, batches }: GapSample, sizes: readonly number[]): Observations {
  const [shortest, longest] = extremes(gaps);
  const fastestRate = 100 / shortest;
  const plan = ladderFor(gaps, sizes.length, fastestRate);
  const binOf = (gap: number): number => Math.floor(BINS_PER_OCTAVE * Math.log2(gap / shortest));
  const totals = new Float64Array(binOf(longest) + 1);
  const members = new Float64Array(totals.length);
  const sequence = new Int32Array(gaps.length);
  for (let i = 0; i < gaps.length; i++) {
    const bin = (sequence[i] = binOf(gaps[i]));
    totals[bin] += gaps[i];
    members[bin]++;
  }
  const exponential = exponentials(plan);
  const indexOfSize = new Map(sizes.map((size, index) => [size, index]));
  const nodes = new Int32Array(totals.length * sizes.length);
  for (let i = 0; i < gaps.length; i++) {
    const bin = sequence[i];
    const arrival = indexOfSize.get(batches[i]) ?? 0;
    sequence[i] = nodes[bin * sizes.length + arrival] ||= plan.add([exponential(totals[bin] / members[bin]), arrival]);
  }
  return { plan, sequence, startsAtArrival: true, fastestRate };
}

/** Finds the node of exp(D0·t) as a product of rungs. Times with the same leading bits share those products. */
function exponentials(plan: ProductPlan): (time: number) => number {
  const known = new Map<number, number>();
  const nodeOf = (multiple: number, rung: number): number => {
    if (multiple % 2 === 0) return nodeOf(multiple / 2, rung + 1);
    if (multiple === 1) return plan.rung(rung);
    const key = multiple * 2 ** rung;
    const node = known.get(key) ?? plan.add([nodeOf(multiple - 1, rung), plan.rung(rung)]);
    known.set(key, node);
    return node;
  };
  return (time) => {
    const rung = Math.floor(Math.log2(time / plan.delta)) - GAP_BITS + 1;
    return nodeOf(Math.round(time / plan.delta / 2 ** rung), rung);
  };
}

/** The matrices of 0, 1, 2, … frames in a time 2t are the convolution with itself of those for t. */
function observeCounts({ counts, interval }: CountSample, sizes: readonly number[]): Observations {
  const largest = extremes(counts)[1];
  const fastestRate = (4 * largest + 32) / interval;
  const doublings = Math.ceil(Math.log2(fastestRate * interval)) + HALVINGS;
  const delta = interval / 2 ** doublings;
  const plan = new ProductPlan(sizes.length, delta, doublings + 1, delta);
  const seen = new Set(counts);
  let nodes = [plan.rung(0), ...sizes.keys()];
  for (let rung = 1; rung <= doublings; rung++) {
    const batches = mostBatchesIn(2 ** (rung - doublings), largest);
    const half = nodes;
    nodes = Array.from({ length: Math.min(largest, batches * sizes.length, 2 * half.length - 2) + 1 }, (_, frames) => {
      if (frames === 0) return plan.rung(rung);
      if (rung === doublings && !seen.has(frames)) return -1;
      return plan.add(half.flatMap((node, first) => (frames - first in half ? [node, half[frames - first]] : [])));
    });
  }
  return { plan, sequence: Int32Array.from(counts, (count) => nodes[count]), startsAtArrival: false, fastestRate };
}

/** The most batches that any `share` of an interval holds, but for a chance of 10⁻¹⁰, at the fastest rate allowed. */
function mostBatchesIn(share: number, largestCount: number): number {
  const mean = (4 * largestCount + 32) * share;
  let batches = 0;
  for (let chance = mean / share; chance > 1e-10 && batches < largestCount; batches++) chance *= mean / (batches + 2);
  return batches;
}
