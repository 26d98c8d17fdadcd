import type { Measurement } from '../../engine/measurement.js';
import { sum } from '../../engine/numerics/matrices.js';
import { meanWithInterval } from '../../engine/numerics/student.js';

export type Estimate = Omit<Measurement, 'trials'> & { ci95?: number };

/** No NaN or infinity reaches a user. */
export function checked(measurement: Measurement): Measurement {
  if (measurement.value === null || Number.isFinite(measurement.value)) return measurement;
  return { ...measurement, value: null, note: measurement.note ?? 'It has no finite value here.' };
}

/** No run saw the event, and `ci95` bounds its probability. */
export function isUpperBound({ value, ci95 }: Pick<Estimate, 'value' | 'ci95'>): boolean {
  return value === 0 && Boolean(ci95);
}

/** Combines independent runs. The metrics in `samplePaths` are not averaged, but taken from the first run. */
export function estimatesFromRuns(runs: readonly Measurement[][], samplePaths: ReadonlySet<string>): Estimate[] {
  const samples = new Map<string, Measurement[]>();
  for (const measurement of runs.flat()) {
    if (samplePaths.has(measurement.metric)) continue;
    const key = `${measurement.subject}\n${measurement.metric}\n${measurement.at}`;
    if (!samples.get(key)?.push(checked(measurement))) samples.set(key, [checked(measurement)]);
  }
  const paths = runs[0].filter(({ metric }) => samplePaths.has(metric)).map(checked);
  return [...[...samples.values()].map((group) => estimate(group, runs.length)), ...paths];
}

function estimate(samples: Measurement[], runs: number): Estimate {
  const known = samples.filter((sample): sample is Measurement & { value: number } => sample.value !== null);
  if (known.length === 0) return samples[0];
  const { mean, ci95 } = meanWithInterval(known.map(({ value }) => value));
  const trials = sum(known.map((sample) => sample.trials ?? 0));
  if (mean === 0 && trials > 0) {
    // The p at which no event in this many independent trials has probability 5%.
    const bound = -Math.expm1(Math.log(0.05) / trials);
    return { ...known[0], ci95: bound, note: `None in ${trials} trials; ci95 is a 95% upper bound.` };
  }
  const note = known.length < runs ? `Only ${known.length} of ${runs} runs gave a value.` : known[0].note;
  return { ...known[0], value: mean, ci95, note };
}
