import type { Row, StudyResult } from './results.js';
import { sweptAxes } from './study.js';

/** A model disagrees where it lies outside the reference's 95% interval by more than this share of its value. */
const TOLERANCE = 0.1;
/** Differences below this are rounding, whatever their relative size. */
const NEGLIGIBLE = 1e-14;

export interface Deviation {
  /** (model − reference) / |reference|. Absent where the reference cannot be told from zero. */
  relative?: number;
  disagrees: boolean;
}

export interface Comparison {
  /** The method taken as the truth. */
  reference?: string;
  deviations: Map<Row, Deviation>;
}

/** Identifies what a row measures, whatever the method. */
export function quantityKey(study: Pick<StudyResult, 'sweeps'>, row: Row): string {
  return [row.subject, row.metric, row.at, ...sweptAxes(study).map(({ name }) => row.params[name])].join('\n');
}

export function compare(study: Pick<StudyResult, 'sweeps' | 'methods' | 'rows' | 'search'>): Comparison {
  const { methods, rows } = study;
  const named = (name: string): string | undefined => methods.find((method) => method.name === name)?.name;
  const reference = named('simulation') ?? methods.find((method) => method.simulated)?.name ?? named('exact');
  const truths = new Map(rows.filter((row) => row.method === reference).map((row) => [quantityKey(study, row), row]));
  const chosen = (study.search?.over ?? []).map(({ name }) => name);
  const deviations = new Map<Row, Deviation>();
  for (const row of rows) {
    const truth = row.method === reference ? undefined : truths.get(quantityKey(study, row));
    // Methods that a search led to different answers describe different systems.
    const isAlike = chosen.includes(row.metric) || chosen.every((name) => row.params[name] === truth?.params[name]);
    const deviation = truth && isAlike && deviationOf(row, truth);
    if (deviation) deviations.set(row, deviation);
  }
  return { reference, deviations };
}

export function deviationOf(
  row: Pick<Row, 'value' | 'ci95'>,
  truth: Pick<Row, 'value' | 'ci95'>,
): Deviation | undefined {
  if (row.value === null || truth.value === null) return undefined;
  // A simulation that saw nothing, and gives no bound, contradicts nothing.
  if (truth.value === 0 && !truth.ci95) return undefined;
  const difference = row.value - truth.value;
  const size = Math.abs(truth.value);
  const noise = (truth.ci95 ?? 0) + (row.ci95 ?? 0) + NEGLIGIBLE;
  return {
    relative: size > (truth.ci95 ?? 0) + NEGLIGIBLE ? difference / size : undefined,
    disagrees: Math.abs(difference) > noise + TOLERANCE * size,
  };
}
