import { evaluatorOf } from '../../engine/chains/formula.js';
import { TOTAL, type Measurement } from '../../engine/measurement.js';
import type { Row } from '../results.js';
import type { Derived, MetricFormula, MetricInput, Probe } from '../study.js';
import { checked, isUpperBound } from './estimates.js';

type Entry = Pick<Row, 'subject' | 'metric' | 'value' | 'ci95' | 'note'>;

/** The scalars of one solve, of one run or of the rows, by subject and by their names in the rows. */
export class MetricValues {
  private readonly bySubject = new Map<string, Map<string, Entry>>();

  constructor(entries: Iterable<Entry>) {
    for (const entry of entries) this.add(entry);
  }

  static fromMeasurements(measurements: readonly Measurement[], probes: readonly Probe[]): MetricValues {
    return new MetricValues(
      measurements.flatMap((each) =>
        each.at === undefined
          ? checked(each)
          : probes
              .filter(({ metric, at }) => metric === each.metric && at === each.at)
              .map(({ label }) => ({ ...checked(each), metric: label })),
      ),
    );
  }

  get subjects(): string[] {
    return [...this.bySubject.keys()];
  }

  add(entry: Entry): void {
    const metrics = this.bySubject.get(entry.subject) ?? new Map<string, Entry>();
    this.bySubject.set(entry.subject, metrics.set(entry.metric, entry));
  }

  find(input: MetricInput, subject: string): Entry | undefined {
    return this.bySubject.get(input.subject ?? subject)?.get(input.metric);
  }

  /** The subjects that have all the inputs. Where each input names its own, that is the total alone. */
  subjectsWith(inputs: readonly MetricInput[]): string[] {
    const candidates = inputs.every(({ subject }) => subject) ? [TOTAL] : this.subjects;
    return candidates.filter((subject) => inputs.every((input) => this.find(input, subject)));
  }

  /** With no subject named, a question is about the total, or about every part where the method gives no total. */
  subjectsMeant(inputs: readonly MetricInput[]): string[] {
    const subjects = this.subjectsWith(inputs);
    return subjects.includes(TOTAL) ? [TOTAL] : subjects;
  }

  /** It has no value where an input has none, and keeps a remark on an input. */
  evaluate(
    { formula, inputs }: Pick<MetricFormula, 'formula' | 'inputs'>,
    subject: string,
  ): Pick<Entry, 'value' | 'note'> {
    const entries = inputs.map((input) => this.find(input, subject));
    const lacking = entries.findIndex((entry) => !entry || entry.value === null);
    if (lacking >= 0) return { value: null, note: entries[lacking]?.note };
    const value = evaluatorOf(formula)(entries.map((entry) => entry?.value ?? 0));
    if (Number.isNaN(value)) return { value: null, note: 'It has no finite value here.' };
    return { value, note: entries.find((entry) => entry?.note)?.note };
  }

  /** How far the formula moves when an event that no run saw has the upper bound of its probability. */
  doubtOf(
    { formula, inputs }: Pick<MetricFormula, 'formula' | 'inputs'>,
    subject: string,
    bounded = isUpperBound,
  ): number {
    const entries = inputs.map((input) => this.find(input, subject));
    const values = entries.map((entry) => entry?.value ?? 0);
    const evaluate = evaluatorOf(formula);
    const shifts = entries.map((entry) => {
      if (!entry || !bounded(entry)) return 0;
      const moved = values.map((value, i) => (entries[i] === entry ? value + (entry.ci95 ?? 0) : value));
      return Math.abs(evaluate(moved) - evaluate(values));
    });
    return shifts.filter(Number.isFinite).reduce((total, shift) => total + shift, 0);
  }

  /** Adds the measures, each for every subject that has its inputs, and returns them. */
  derive(measures: readonly Derived[]): Measurement[] {
    return measures.flatMap((measure) =>
      this.subjectsWith(measure.inputs).map((subject) => {
        const measurement = checked({ subject, metric: measure.name, ...this.evaluate(measure, subject) });
        this.add(measurement);
        return measurement;
      }),
    );
  }
}

/** Runs that all saw no loss agree exactly on `1 - loss`. Its interval then comes from the bound on `loss`. */
export function withBoundsCarried(rows: Row[], measures: readonly Derived[]): Row[] {
  if (measures.length === 0 || !rows.some(isUpperBound)) return rows;
  const values = new MetricValues(rows);
  const widened = new Set<Entry>();
  for (const measure of measures) {
    for (const row of rows.filter(({ metric, value }) => metric === measure.name && value !== null)) {
      const doubt = values.doubtOf(measure, row.subject, (entry) => isUpperBound(entry) || widened.has(entry as Entry));
      if (doubt > (row.ci95 ?? 0)) widened.add(Object.assign(row, { ci95: doubt }));
    }
  }
  return rows;
}
