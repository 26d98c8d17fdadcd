import { logarithmicGrid } from '../numerics/grids.js';
import { sum } from '../numerics/matrices.js';
import { MeasuredStatistics } from '../traffic/measured-statistics.js';
import type { TraceSource } from '../traffic/source.js';
import type { TrafficStatistics } from '../traffic/statistics.js';
import type { Sample } from './fit/observations.js';

/** The largest difference between two gap distributions that still counts as a fit, beyond chance. */
const WORST_DISTANCE = 0.1;
const WORST_RATE_ERROR = 0.05;
const WORST_DISPERSION_RATIO = 2;
/** With this many windows, a measured variance is good to some 20%. */
const JUDGED_WINDOWS = 50;

/** Windows from the mean gap up to the longest of which the trace holds `fewest`. */
export function windowsFor({ batchRate, duration }: MeasuredStatistics, fewest: number): number[] {
  return logarithmicGrid(1 / batchRate, duration / fewest, 4);
}

/** Kolmogorov's distance between the gaps and a model's, taken at each hundredth of the sorted gaps. */
function gapDistance(gaps: Float64Array, model: TrafficStatistics): number {
  const sorted = gaps.toSorted();
  const ranks = Array.from({ length: 101 }, (_, i) => Math.round((i * (gaps.length - 1)) / 100));
  const distanceAt = (rank: number): number => {
    const below = 1 - model.gapTail(sorted[rank]);
    return Math.max(below - rank / gaps.length, (rank + 1) / gaps.length - below);
  };
  return Math.max(...ranks.map(distanceAt));
}

/** What a user must know before trusting the model. A fit to counts is not judged on times below its interval. */
export function shortcomings(source: TraceSource, sample: Sample, model: TrafficStatistics): string[] {
  const trace = new MeasuredStatistics(sample.kind === 'gaps' ? { ...sample, timeScale: 1 } : source);
  const [gaps, shortestWindow] = sample.kind === 'gaps' ? [sample.gaps, 0] : [undefined, sample.interval];
  const figure = (value: number): number => Number(value.toPrecision(2));
  const found: string[] = [];
  const distance = gaps ? gapDistance(gaps, model) : 0;
  if (gaps && distance > WORST_DISTANCE + 1.36 / Math.sqrt(gaps.length)) {
    found.push(
      trace.scv < Math.min(model.scv, 1) / 2
        ? `the trace is nearly periodic, with a gap SCV of ${figure(trace.scv)} to the model's ${figure(model.scv)}`
        : `the two gap distributions differ by up to ${figure(100 * distance)} percentage points`,
    );
  }
  if (Math.abs(model.rate / trace.rate - 1) > WORST_RATE_ERROR) {
    found.push(`the model's rate is ${figure((100 * model.rate) / trace.rate)}% of the trace's`);
  }
  const [worst] = windowsFor(trace, JUDGED_WINDOWS)
    .filter((window) => window >= shortestWindow)
    .map((window) => ({ window, measured: trace.idc(window) ?? 0, modelled: model.idc(window) ?? 0 }))
    .map((each) => ({ ...each, ratio: Math.max(each.measured / each.modelled, each.modelled / each.measured) }))
    .sort((a, b) => b.ratio - a.ratio);
  if (worst?.ratio > WORST_DISPERSION_RATIO) {
    const [window, measured, modelled] = [worst.window, worst.measured, worst.modelled].map(figure);
    found.push(`over ${window} s the index of dispersion is ${measured} in the trace and ${modelled} in the model`);
  }
  return found;
}

/**
 * The mean time in a queue with a fixed service time and no limit, when the trace is replayed for ever at a load below
 * 1 (Lindley's recursion). The queue empties once in every loop, so the second loop is like all later ones.
 */
export function replayedDelay({ gaps, batches }: TraceSource, service: number): number {
  let [work, total] = [0, 0];
  for (let loop = 0; loop < 2; loop++) {
    total = 0;
    for (let i = 0; i < gaps.length; i++) {
      work = Math.max(0, work - gaps[i]);
      total += batches[i] * (work + (service * (batches[i] + 1)) / 2);
      work += batches[i] * service;
    }
  }
  return total / sum(batches);
}
