// What the simulator finds for a case, kept on disk by the case's content.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import writeFileAtomic from 'write-file-atomic';
import type { Measurement, RunSettings } from '../../src/engine/measurement.js';
import { sum } from '../../src/engine/numerics/matrices.js';
import { meanWithInterval } from '../../src/engine/numerics/student.js';
import { memoryTime } from '../../src/engine/traffic/memory-time.js';
import { meanFrameRate } from '../../src/engine/traffic/source.js';
import { playNetwork } from '../../src/engine/wifi/kernels.js';
import { flowsOf } from '../../src/engine/wifi/models/shared/cell.js';
import { fillTime } from '../../src/engine/wifi/models/shared/fill-time.js';
import type { Flow, Network } from '../../src/engine/wifi/network.js';
import { simulateNetwork } from '../../src/engine/wifi/simulator/simulate.js';

/** By subject and metric. A value that does not exist is absent. */
export type Estimates = Record<string, Record<string, { mean: number; ci95?: number } | undefined> | undefined>;

const CACHE = '.cache/accuracy';
const PLAN = {
  runs: 6,
  warmupShare: 0.2,
  /** The runs are lengthened, within these numbers of offered frames, until every flow's mean delay is this precise. */
  fewestFrames: 150_000,
  mostFrames: 2_500_000,
  precision: 0.03,
  /** A saturated queue counts as offering this many frames a second. */
  saturatedRate: 500,
};

/** Slow sources can settle the delay long before the throughput. Past `throughputNoise` they get the longest runs. */
export function truthOf(network: Network, throughputNoise = Infinity): Estimates {
  const precise = (frames: number): Estimates => {
    const estimates = runsOf(network, frames);
    const noise = noiseOf(estimates, 'delay');
    if (noise <= PLAN.precision || frames >= PLAN.mostFrames) return estimates;
    return precise(Math.min(PLAN.mostFrames, 2 * frames * (noise / PLAN.precision) ** 2));
  };
  const estimates = cached([network, PLAN], () => precise(PLAN.fewestFrames));
  const hadLongestRuns = noiseOf(estimates, 'delay') > PLAN.precision;
  if (hadLongestRuns || noiseOf(estimates, 'throughput') <= throughputNoise) return estimates;
  return cached([network, PLAN, 'longest'], () => runsOf(network, PLAN.mostFrames));
}

const MANY_RUNS = {
  fewestRuns: 12,
  mostRuns: 400,
  precision: 0.025,
  /** Offered frames: of all runs together at most, and of one run at least. */
  mostFrames: 15e6,
  framesInRun: 40_000,
  /** A run lasts at least so many seconds, and so many of its traffic's memory times. */
  shortest: 2,
  memories: 25,
};

/** In seconds. The warm-up of an overloaded cell outlasts the filling of its buffers up to this. */
const LONGEST_WARMUP = 120;

/** Adds runs instead of lengthening them, as periodic sources keep for a whole run the phases that they start with. */
export function truthOfManyRuns(network: Network): Estimates {
  const { fewestRuns, mostRuns, precision, mostFrames, framesInRun, shortest, memories } = MANY_RUNS;
  const rate = offeredRateOf(network);
  const memory = Math.max(...flowsOf(network).map(({ source }) => memoryTime(source)));
  const duration = Math.max(shortest, framesInRun / rate, memories * memory);
  const filled = Math.min(LONGEST_WARMUP, 2 * fillTime(network));
  const warmup = Math.max(duration / 4, filled);
  return cached([network, MANY_RUNS, ...(warmup === filled ? [warmup] : [])], () => {
    const runs: Measurement[][] = [];
    for (;;) {
      runs.push(playNetwork(network, { duration, warmup, seed: 1, run: runs.length }).measurements);
      const spent = runs.length >= mostRuns || runs.length * Math.max(duration, warmup) * rate >= mostFrames;
      if (runs.length < (spent ? PLAN.runs : fewestRuns) || (!spent && runs.length % 4 > 0)) continue;
      const estimates = estimatesOf(runs);
      if (spent || noiseOf(estimates, 'delay') <= precision) return estimates;
    }
  });
}

/** The widest relative 95% half-width of a metric. */
export function noiseOf(estimates: Estimates, metric: string): number {
  const values = Object.values(estimates).flatMap((metrics) => metrics?.[metric] ?? []);
  return Math.max(0, ...values.map(({ mean, ci95 = 0 }) => (mean > 0 ? ci95 / mean : 0)));
}

export function estimatesOf(runs: Measurement[][]): Estimates {
  const estimates: Estimates = {};
  runs[0].forEach(({ subject, metric }, i) => {
    const values = runs.flatMap((run) => run[i].value ?? []);
    if (values.length === runs.length) (estimates[subject] ??= {})[metric] = meanWithInterval(values);
  });
  return estimates;
}

function cached(key: unknown[], compute: () => Estimates): Estimates {
  const content = JSON.stringify(key, (_, value: unknown) =>
    typeof value === 'number' ? value.toPrecision(10) : value,
  );
  const file = `${CACHE}/${createHash('sha256').update(content).digest('hex').slice(0, 24)}.json`;
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8')) as Estimates;
  const estimates = compute();
  mkdirSync(CACHE, { recursive: true });
  writeFileAtomic.sync(file, JSON.stringify(estimates));
  return estimates;
}

export function runsOf(
  network: Network,
  frames: number,
  simulate: (network: Network, settings: RunSettings) => Measurement[] = simulateNetwork,
): Estimates {
  const duration = frames / offeredRateOf(network);
  const warmup = PLAN.warmupShare * duration;
  return estimatesOf(
    Array.from({ length: PLAN.runs }, (_, run) => simulate(network, { duration, warmup, seed: 1, run })),
  );
}

function offeredRateOf(network: Network): number {
  const rateOf = ({ source, count }: Flow, stations: number): number =>
    source.kind === 'saturated' ? PLAN.saturatedRate : stations * count * meanFrameRate(source);
  const rates = network.groups.flatMap(({ count, queues }) =>
    queues.flatMap(({ flows }) => flows.map((flow) => rateOf(flow, count))),
  );
  return sum(rates);
}
