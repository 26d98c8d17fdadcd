import { TOTAL, type CurveRequests, type Measurement, type RunSettings } from '../../measurement.js';

/** Values by metric. One that is not finite, such as a mean over no customers, becomes null with `whyNot`. */
export function measured(
  values: Record<string, number>,
  whyNot = 'It does not exist.',
  subject = TOTAL,
): Measurement[] {
  return Object.entries(values).map(([metric, value]) =>
    Number.isFinite(value) ? { subject, metric, value } : { subject, metric, value: null, note: whyNot },
  );
}

/** The requested points of the curve `distribution`, given the probability of each whole number from 0. */
export function distributionCurve(
  curves: CurveRequests,
  probability: (n: number) => number | undefined,
): Measurement[] {
  return (curves.distribution ?? []).map((at) => ({
    subject: TOTAL,
    metric: 'distribution',
    at,
    value: Number.isInteger(at) && at >= 0 ? (probability(at) ?? 0) : 0,
  }));
}

export function meanOf(probabilities: ArrayLike<number>): number {
  let mean = 0;
  for (let n = 1; n < probabilities.length; n++) mean += n * probabilities[n];
  return mean;
}

/** The time that a simulated count spends at each value. */
export class Occupancy {
  private readonly times: number[] = [];
  private total = 0;

  add(count: number, time: number): void {
    while (this.times.length <= count) this.times.push(0);
    this.times[count] += time;
    this.total += time;
  }

  probabilities(): number[] {
    return this.times.map((time) => time / this.total);
  }
}

/** Plays the warm-up, and then the measured time. `play` carries its state over from one call to the next. */
export function afterWarmup<T>({ warmup, duration }: RunSettings, play: (span: number) => T): T {
  play(warmup);
  return play(duration);
}
