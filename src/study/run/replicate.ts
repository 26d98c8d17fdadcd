import type { Row } from '../results.js';
import { watchedMetrics, type Point, type Study } from '../study.js';
import type { Outcome } from '../subject.js';
import { formatNumber } from '../units.js';
import type { Remark } from './job.js';

export interface Replications {
  outcomes: Outcome[];
  rows: Row[];
  remarks: Remark[];
}

/**
 * Makes the planned runs and, under `precision`, more of them in waves. The size of a wave depends on the results so
 * far and on nothing else, so the number of workers cannot change the rows.
 */
export async function replicate(
  study: Study,
  point: Point,
  simulate: (run: number) => Promise<Outcome>,
  combine: (outcomes: Outcome[]) => Row[],
): Promise<Replications> {
  const { runs, maxRuns, precision } = point.simulation;
  const watched = watchedMetrics(study.header);
  const curves = new Set(study.header.metrics.filter(({ argument }) => argument).map(({ name }) => name));
  const outcomes: Outcome[] = [];
  for (let wanted = runs; ;) {
    const wave = Array.from({ length: wanted - outcomes.length }, (_, i) => simulate(outcomes.length + i));
    outcomes.push(...(await Promise.all(wave)));
    const rows = combine(outcomes);
    if (precision === undefined) return { outcomes, rows, remarks: [] };

    const loose = rows.filter((row) => watched.has(row.metric) && !curves.has(row.metric) && width(row) > precision);
    if (loose.length === 0 || wanted >= maxRuns) return concluded(outcomes, rows, loose, precision);
    // An interval shrinks as the square root of the runs; at most double them, as the estimate is itself noisy.
    const growth = Math.min(2, (Math.max(...loose.map(width)) / precision) ** 2);
    wanted = Math.min(maxRuns, Math.max(wanted + 2, Math.ceil(wanted * growth)));
  }
}

/** A zero has an upper bound in place of an interval, and no relative width. */
function width({ value, ci95 = 0 }: Row): number {
  return value ? ci95 / Math.abs(value) : 0;
}

function concluded(outcomes: Outcome[], rows: Row[], loose: Row[], precision: number): Replications {
  const target = `${formatNumber(precision * 100)}%`;
  const runs = outcomes.length;
  const budgetEnded = `The budget of ${runs} runs ended before`;
  const names = [...new Set(loose.map((row) => `\`${row.metric}\``))].join(', ');
  const remark: Remark =
    loose.length === 0
      ? { severity: 'info', message: `The precision of ${target} was reached.` }
      : { severity: 'warning', message: `${budgetEnded} ${names} reached a precision of ${target}.` };
  const noted = rows.map((row) => ({
    ...row,
    note: loose.includes(row) ? `${budgetEnded} it reached a precision of ${target}.` : row.note,
    runs,
  }));
  return { outcomes, rows: noted, remarks: [remark] };
}
