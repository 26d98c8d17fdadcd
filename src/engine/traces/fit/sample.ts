import { ModelError } from '../../model-error.js';
import type { Arrivals } from '../arrivals.js';
import { counted } from '../trace.js';
import { extremes, sampleLength, type CountSample, type GapSample, type Sample } from './observations.js';

export const LARGEST_FITTED_BATCH = 1000;
const MOST_SAMPLES = 2_000_000;
const FEWEST_SAMPLES = 5;
/** The work of a fit to counts grows with the square of the largest. */
const LARGEST_COUNT = 250;

export interface Prepared {
  sample: Sample;
  /** The batch sizes that the model may have. */
  sizes: number[];
  warnings: string[];
}

/** What a model is fitted to: the gaps and batches, or with an `interval` the frames in each. */
export function sampleOf(arrivals: Arrivals, maxBatch?: number, interval?: number): Prepared {
  const warnings: string[] = [];
  const sample = interval
    ? countsOf(arrivals, interval)
    : withBatchesOfAtMost(maxBatch ?? LARGEST_FITTED_BATCH, measuredGaps(arrivals), warnings);
  const length = sampleLength(sample);
  const noun = interval ? 'interval' : 'gap';
  if (length < FEWEST_SAMPLES) {
    throw new ModelError(`A fit needs at least ${counted(FEWEST_SAMPLES, noun)}, and the trace has ${length}.`);
  }
  if (length === MOST_SAMPLES) warnings.push(`Only the first ${counted(MOST_SAMPLES, noun)} are fitted.`);
  if (sample.kind === 'gaps') return { sample, sizes: [...new Set(sample.batches)].sort((a, b) => a - b), warnings };
  const largest = Math.min(maxBatch ?? 1, extremes(sample.counts)[1]);
  return { sample, sizes: Array.from({ length: largest }, (_, k) => k + 1), warnings };
}

/** A batch with no gap before it only starts the clock. */
export function measuredGaps({ gaps, batches, lead }: Arrivals): GapSample {
  const first = lead > 0 ? 0 : 1;
  return { kind: 'gaps', gaps: gaps.subarray(first), batches: batches.subarray(first) };
}

/** Cuts larger batches into parts, spread over the shortest gap of the trace. Every frame is kept. */
function withBatchesOfAtMost(largest: number, { gaps, batches }: GapSample, warnings: string[]): GapSample {
  const oversized = batches.reduce((count, batch) => count + Number(batch > largest), 0);
  if (oversized === 0) {
    return { kind: 'gaps', gaps: gaps.subarray(0, MOST_SAMPLES), batches: batches.subarray(0, MOST_SAMPLES) };
  }
  const [shortest] = extremes(gaps);
  const length = Math.min(
    MOST_SAMPLES,
    batches.reduce((total, batch) => total + Math.ceil(batch / largest), 0),
  );
  const parts: GapSample = { kind: 'gaps', gaps: new Float64Array(length), batches: new Uint32Array(length) };
  for (let i = 0, next = 0, borrowed = 0; next < length; i++) {
    const count = Math.ceil(batches[i] / largest);
    for (let part = 0; part < count && next < length; part++, next++) {
      parts.gaps[next] = part === 0 ? gaps[i] - borrowed : shortest / count;
      parts.batches[next] = Math.floor((batches[i] + part) / count);
    }
    borrowed = (shortest * (count - 1)) / count;
  }
  warnings.push(
    `${counted(oversized, 'batch', 'batches')} of more than ${counted(largest, 'frame')} had to be cut into parts, ` +
      `spread over the trace's shortest gap of ${+shortest.toPrecision(3)} s.`,
  );
  return parts;
}

/** A last interval that the trace does not fill is left out. */
function countsOf({ gaps, batches, lead, duration }: Arrivals, interval: number): CountSample {
  // An arrival on a boundary belongs to the later interval, whichever way its time was rounded.
  const indexAt = (time: number): number => Math.floor(time / interval + 1e-6);
  const counts = new Float64Array(Math.min(indexAt(duration), MOST_SAMPLES));
  for (let i = 0, time = lead; i < gaps.length && indexAt(time) < counts.length; time += gaps[++i]) {
    counts[indexAt(time)] += batches[i];
  }
  const largest = extremes(counts)[1];
  if (largest === 0) throw new ModelError('No whole interval holds an arrival. Choose another `--interval`.');
  if (largest > LARGEST_COUNT) {
    throw new ModelError(
      `One interval holds ${counted(largest, 'frame')}, and a fit to counts takes at most ${LARGEST_COUNT}. ` +
        'Choose a shorter `--interval` or a larger `--payload`, or fit the gaps.',
    );
  }
  return { kind: 'counts', counts: Uint32Array.from(counts), interval };
}
