import { TOTAL } from '../../src/engine/measurement.js';
import { searchedAxes } from '../../src/figures/figures.js';
import { formatEstimate, isBound } from '../../src/figures/format.js';
import type { Row, StudyResult } from '../../src/study/results.js';
import { modelNotes } from '../evaluation/doubts.js';
import { headlineEstimates, type Answer } from '../evaluation/prediction.js';

// Results in a few words.

const MAX_METRICS_IN_A_LINE = 3;

/** A model's 1e-40 is, to a reader, nothing. */
function show(value: number, unit: string, ci95?: number): string {
  return unit === '' && value > 0 && value < 1e-9 ? '< 1e-9' : formatEstimate(value, unit, ci95, 3);
}

/** A subject's delay, throughput and loss, in words. `brief` leaves out all intervals but the delay's. */
export function headline(answer: Answer, subject: string, brief = false): [metric: string, text: string][] {
  return headlineEstimates(answer, subject).map(({ metric, value, unit, ci95 }) => [
    metric,
    show(value, unit, brief && unit !== 's' && value !== 0 ? undefined : ci95),
  ]);
}

function span(rows: Row[]): string | undefined {
  const values = rows.flatMap(({ value }) => value ?? []);
  if (values.length === 0) return undefined;
  if (rows.every(isBound)) return show(0, rows[0].unit, Math.max(...rows.map(({ ci95 = 0 }) => ci95)));
  const [low, high] = [Math.min(...values), Math.max(...values)].map((value) => show(value, rows[0].unit));
  return low === high ? low : `${low} to ${high}`;
}

/** "meanField: throughput 100 kb/s to 395 kb/s · delay 2.4 ms to 487 ms · ✓ 1 expect". */
export function studyLine(result: StudyResult): string | undefined {
  const { rows, charts, expectations } = result;
  const method = rows.find(({ value }) => value !== null)?.method;
  const scalars = rows.filter((row) => row.method === method && (row.at === undefined || row.metric.includes('(')));
  const wanted: { metric: string; subject?: string }[] = [
    ...searchedAxes(result).map(({ name }) => ({ metric: name })),
    ...expectations,
    ...charts.flatMap(({ metrics, subject }) => (metrics.length === 1 ? [{ metric: metrics[0], subject }] : [])),
  ];
  const shown: typeof wanted = wanted.length > 0 ? wanted : scalars.map(({ metric }) => ({ metric }));
  const named = new Map(shown.map((each) => [[each.subject, each.metric].filter(Boolean).join('.'), each]));
  const figures = [...named].flatMap(([name, { metric, subject }]) => {
    const own = scalars.filter((row) => row.metric === metric && row.subject === (subject ?? row.subject));
    const ofParts = own.filter((row) => row.subject !== TOTAL);
    const text = span(ofParts.length > 0 ? ofParts : own);
    return text ? [`${name} ${text}`] : [];
  });
  const failed = expectations.filter(({ passed }) => !passed).length;
  const verdict =
    failed > 0
      ? [`✗ ${failed} of ${expectations.length} expect`]
      : expectations.length > 0
        ? [`✓ ${expectations.length} expect`]
        : [];
  const parts = [...figures.slice(0, MAX_METRICS_IN_A_LINE), ...verdict];
  const doubt = modelNotes(result).length > 0 ? '⚠ ' : '';
  return parts.length > 0 ? `${doubt}${method ? `${method}: ` : ''}${parts.join(' · ')}` : undefined;
}
