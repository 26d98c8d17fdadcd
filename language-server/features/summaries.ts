import { TOTAL, type Measurement } from '../../src/engine/measurement.js';
import type { Row, StudyResult } from '../../src/study/results.js';
import { formatQuantity } from '../../src/study/units.js';
import type { Prediction } from '../evaluation/prediction.js';

// Results in a few words.

const HEADLINE = { delay: 's', throughput: 'bit/s', loss: '' };
const MAX_METRICS_IN_A_LINE = 3;

/** A model's 1e-40 is, to a reader, nothing. */
function show(value: number, unit: string): string {
  return unit === '' && value > 0 && value < 1e-9 ? '< 1e-9' : formatQuantity(value, unit, 3);
}

/** A subject's predicted delay, throughput and loss. A saturated one has only an access delay. */
export function headline({ measurements }: Prediction, subject: string): [metric: string, text: string][] {
  const find = (name: string): Measurement | undefined =>
    measurements.find((each) => each.subject === subject && each.metric === name && Number.isFinite(each.value));
  return Object.entries(HEADLINE).flatMap(([name, unit]): [string, string][] => {
    const found = find(name) ?? (name === 'delay' ? find('accessDelay') : undefined);
    return found ? [[found.metric, show(found.value ?? 0, unit)]] : [];
  });
}

function span(rows: Row[]): string | undefined {
  const values = rows.flatMap(({ value }) => value ?? []);
  if (values.length === 0) return undefined;
  const [low, high] = [Math.min(...values), Math.max(...values)].map((value) => show(value, rows[0].unit));
  return low === high ? low : `${low} to ${high}`;
}

/** "meanField: throughput 100 kb/s to 395 kb/s · delay 2.4 ms to 487 ms · ✓ 1 expect". */
export function studyLine({ rows, charts, expectations, maximized }: StudyResult): string | undefined {
  const method = rows.find(({ value }) => value !== null)?.method;
  const scalars = rows.filter((row) => row.method === method && (row.at === undefined || row.metric.includes('(')));
  const plotted = charts.filter(({ metrics }) => metrics.length === 1).map(({ metrics }) => metrics[0]);
  const names = new Set([
    ...(maximized ? [maximized.name] : []),
    ...expectations.map(({ metric }) => metric),
    ...plotted,
  ]);
  const figures = [...(names.size > 0 ? names : new Set(scalars.map(({ metric }) => metric)))].flatMap((name) => {
    const ofMetric = scalars.filter(({ metric }) => metric === name);
    const ofParts = ofMetric.filter(({ subject }) => subject !== TOTAL);
    const text = span(ofParts.length > 0 ? ofParts : ofMetric);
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
  return parts.length > 0 ? `${method ? `${method}: ` : ''}${parts.join(' · ')}` : undefined;
}
