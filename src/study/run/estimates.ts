import { TOTAL, type Measurement } from '../../engine/measurement.js';
import { controlledMean, type ControlSample } from '../../engine/numerics/control-variate.js';
import { sum } from '../../engine/numerics/matrices.js';
import { meanWithInterval } from '../../engine/numerics/student.js';
import type { Control } from '../offered-load.js';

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

export interface Estimation {
  control?: Control;
  /** How many of a metric's events come together. */
  clusterSize?(metric: string): number;
}

/** Past this half-width, relative to the value, a few split runs dominate and the interval means little. */
const WIDEST_SPLIT = 0.6;
const TOO_RARE = 'Lengthen `duration`, or add `precision`.';

/** Combines independent runs. The metrics in `samplePaths` are not averaged, but taken from the first run. */
export function estimatesFromRuns(
  runs: readonly Measurement[][],
  samplePaths: ReadonlySet<string>,
  estimation: Estimation = {},
): Estimate[] {
  const { control } = estimation;
  const samples = new Map<string, Measurement[]>();
  for (const measurement of runs.flat()) {
    if (samplePaths.has(measurement.metric)) continue;
    const key = keyOf(measurement);
    if (!samples.get(key)?.push(checked(measurement))) samples.set(key, [checked(measurement)]);
  }
  const loads = (control && samples.get(keyOf({ subject: TOTAL, metric: control.metric }))) ?? [];
  const controls = (control ? controlSamples(control, loads) : []).filter(
    ({ values }) => values.length === runs.length,
  );
  const controlled = (group: Measurement[], plain: Estimate): Estimate => {
    const values = group.flatMap(({ value }) => value ?? []);
    if (!control || values.length < runs.length) return plain;
    // The control's own row stays as it was measured, and split runs have arrivals of their own.
    const sharper =
      group[0].metric === control.metric || group[0].isSplit ? undefined : controlledMean(values, controls);
    const isPlausible = sharper && sharper.mean >= Math.min(...values) && sharper.mean <= Math.max(...values);
    return isPlausible ? { ...plain, value: sharper.mean, ci95: sharper.ci95 } : plain;
  };
  const paths = runs[0].filter(({ metric }) => samplePaths.has(metric)).map(checked);
  return [
    ...[...samples.values()].map((group) => controlled(group, estimate(group, runs.length, estimation))),
    ...paths,
  ];
}

function controlSamples({ mean, swing }: Control, loads: Measurement[]): ControlSample[] {
  return [
    { values: loads.flatMap(({ value }) => value ?? []), trueMean: mean },
    ...(swing ? [{ values: loads.flatMap((load) => load.swing ?? []), trueMean: swing.variance }] : []),
  ];
}

function keyOf({ subject, metric, at }: Omit<Measurement, 'value'>): string {
  return `${subject}\n${metric}\n${at}`;
}

function estimate(samples: Measurement[], runs: number, { clusterSize }: Estimation): Estimate {
  const known = samples.filter((sample): sample is Measurement & { value: number } => sample.value !== null);
  if (known.length === 0) return samples[0];
  const [first] = known;
  const { mean, ci95 } = meanWithInterval(known.map(({ value }) => value));
  if (first.isSplit && mean === 0)
    return { ...first, value: null, note: `Splitting failed: no run met the event. ${TOO_RARE}` };
  if (first.isSplit && !(ci95 !== undefined && ci95 <= WIDEST_SPLIT * mean)) {
    return {
      ...first,
      value: mean,
      ci95,
      note: `Splitting failed to settle, so neither this value nor its interval can be trusted. ${TOO_RARE}`,
    };
  }
  const trials = sum(known.map((sample) => sample.trials ?? 0));
  if (mean === 0 && trials > 0) {
    // The p at which no event in this many independent clusters has probability 5%.
    const size = clusterSize?.(first.metric) ?? 1;
    const bound = -Math.expm1((Math.log(0.05) * size) / trials);
    const clusters = size < 1.5 ? '' : `, for events in clusters of ${Number(size.toPrecision(2))}`;
    return { ...first, ci95: bound, note: `None in ${trials} trials; ci95 is a 95% upper bound${clusters}.` };
  }
  const note = known.length < runs ? `Only ${known.length} of ${runs} runs gave a value.` : first.note;
  return { ...first, value: mean, ci95, note };
}
