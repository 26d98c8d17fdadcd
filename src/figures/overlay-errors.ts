import { deviationOf, type Deviation } from '../study/comparison.js';
import type { Row, StudyResult } from '../study/results.js';

export interface OverlayDeviation extends Deviation {
  row: Row;
  /** The reference has no point just here, so it was read between two. */
  interpolated: boolean;
}

/** Numbers this close are one number, written twice. */
const SAME = 1e-6;

function isSame(a: unknown, b: unknown): boolean {
  return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) <= SAME * Math.abs(b) : a === b;
}

/** An overlay's rows of one metric against the reference's. A row that could belong to several curves is left out. */
export function overlayDeviations(study: StudyResult, rows: Row[], reference: Row[]): OverlayDeviation[] {
  const metric = study.metrics.find(({ name }) => name === rows.at(0)?.metric);
  const across = metric?.argument ? undefined : study.sweeps.at(0);
  const further = study.sweeps.filter((sweep) => sweep !== across);
  const xOf = ({ at, params }: Row): unknown => (across ? params[across.name] : at);
  return rows.flatMap((row) => {
    const fits = ({ subject, params }: Row): boolean =>
      subject === row.subject &&
      further.every(({ name }) => !Object.hasOwn(row.params, name) || isSame(row.params[name], params[name]));
    const curve = reference.filter(fits);
    if (further.some(({ name }) => curve.some(({ params }) => params[name] !== curve[0].params[name]))) return [];
    const x = xOf(row);
    const exact = curve.find((other) => isSame(x, xOf(other)));
    const truth =
      exact ??
      (typeof x === 'number' ? between(curve, (other) => Number(xOf(other)), x, metric?.logarithmic) : undefined);
    const deviation = truth && deviationOf(row, truth);
    return deviation ? [{ ...deviation, row, interpolated: !exact }] : [];
  });
}

/** On the straight line between the two neighbours, as a chart of the metric draws it. */
function between(
  curve: Row[],
  xOf: (row: Row) => number,
  x: number,
  logarithmic = false,
): Pick<Row, 'value' | 'ci95'> | undefined {
  const sorted = curve.filter((row) => !Number.isNaN(xOf(row))).sort((a, b) => xOf(a) - xOf(b));
  const index = sorted.findIndex((row) => xOf(row) > x);
  if (index < 1) return undefined;
  const [left, right] = [sorted[index - 1], sorted[index]];
  if (left.value === null || right.value === null) return undefined;
  const share = (x - xOf(left)) / (xOf(right) - xOf(left));
  const mix = (a: number, b: number): number =>
    logarithmic && a > 0 && b > 0 ? a * (b / a) ** share : a + (b - a) * share;
  return { value: mix(left.value, right.value), ci95: mix(left.ci95 ?? 0, right.ci95 ?? 0) };
}
