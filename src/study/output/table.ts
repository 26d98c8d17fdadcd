import { TOTAL } from '../../engine/measurement.js';
import type { Axis, Row } from '../results.js';
import type { StudySummary } from '../run/summary.js';
import type { StudyHeader } from '../study.js';
import { displayUnit, formatNumber, formatQuantity } from '../units.js';
import type { ResultStream } from './result-stream.js';

/** A table is for reading; past this, it points to the other formats. */
const MAX_VALUES = 5000;
const MAX_CURVE_LINES = 60;
const MAX_REASONS = 5;

/** A column that identifies a line. */
interface Key {
  title: string;
  of(row: Row): string;
}

const SUBJECT: Key = { title: 'subject', of: (row) => row.subject };
const METHOD: Key = { title: 'method', of: (row) => row.method };
const METRIC: Key = { title: 'metric', of: (row) => row.metric };

export async function* tableFormat({ studies }: ResultStream): AsyncGenerator<string> {
  for (const [i, study] of studies.entries()) {
    const isShown = shownMetrics(study.header);
    const rows: Row[] = [];
    let omitted = 0;
    for await (const batch of study.rows) {
      const shown = batch.filter(({ metric }) => isShown(metric));
      if (rows.length < MAX_VALUES) rows.push(...shown);
      else omitted += shown.length;
    }
    const rest = omitted > 0 ? [`… and ${omitted} more values; --format csv or json gives them all.`] : [];
    const summary = study.summary();
    const parts = [heading(summary), ...tables(summary, rows), ...rest, footnotes(rows), verdicts(summary)];
    yield `${i > 0 ? '\n' : ''}${parts.filter(Boolean).join('\n\n')}\n`;
  }
}

/** A single point has room for every metric; a sweep shows those that the study names. */
function shownMetrics({ sweeps, charts, expectations }: StudyHeader): (metric: string) => boolean {
  const named = new Set([...charts.flatMap((chart) => chart.metrics), ...expectations.map(({ metric }) => metric)]);
  return (metric) => sweeps.length === 0 || named.has(metric);
}

function heading({ name, of, simulation }: StudySummary): string {
  const intervals = simulation ? ` (± is the 95% interval of the simulation, seed ${simulation.seed})` : '';
  return `Study ${name} of ${of}${intervals}`;
}

function footnotes(rows: Row[]): string {
  const reasons = [...new Set(rows.flatMap(({ value, note }) => (value === null && note ? [`– ${note}`] : [])))];
  const bounds = rows.some(isBound) ? ['< None was seen; this is a 95% upper bound.'] : [];
  return [...reasons.slice(0, MAX_REASONS), ...bounds].join('\n');
}

function isBound({ value, ci95 }: Row): boolean {
  return value === 0 && Boolean(ci95);
}

function verdicts({ expectations }: StudySummary): string {
  return expectations
    .map(({ text, passed, message }) => (passed ? `ok      expect ${text}` : `FAILED  expect ${text}: ${message}`))
    .join('\n');
}

function tables(study: StudySummary, allRows: Row[]): string[] {
  const subjects = new Set(allRows.map((row) => row.subject));
  // Beside a single group, the total says nothing new.
  const hidesTotal = subjects.size === 2 && study.sweeps.length > 0 && study.expectations.length === 0;
  const ofParts = new Set(allRows.filter((row) => row.subject !== TOTAL).map((row) => row.metric));
  const rows = allRows.filter((row) => !(hidesTotal && row.subject === TOTAL && ofParts.has(row.metric)));
  const subject = subjects.size > 1 ? [SUBJECT] : [];
  const params = study.sweeps.map(paramKey);

  const curves = study.metrics.flatMap(({ name, argument }) => (argument ? [{ name, argument }] : []));
  const order = new Map(study.metrics.map(({ name }, i) => [name, i]));
  const scalars = rows.filter((row) => !curves.some(({ name }) => name === row.metric));
  const byMetric = (a: Row, b: Row): number =>
    a.subject.localeCompare(b.subject, 'en') || (order.get(a.metric) ?? 0) - (order.get(b.metric) ?? 0);
  const scalarTable =
    study.sweeps.length > 0
      ? pivot(scalars, [...params, ...subject, METHOD], METRIC)
      : pivot(scalars.sort(byMetric), [...subject, METRIC], METHOD);

  const curveTables = curves.map(({ name, argument }) => {
    const at: Key = { title: argument.name, of: (row) => formatQuantity(row.at ?? 0, argument.unit) };
    const lines = pivot(
      rows.filter((row) => row.metric === name),
      [...params, ...subject, at],
      METHOD,
    );
    const rest = lines.length > MAX_CURVE_LINES ? [`… and ${lines.length - MAX_CURVE_LINES} more lines`] : [];
    return lines.length > 0 ? [`${name}:`, ...lines.slice(0, MAX_CURVE_LINES), ...rest] : [];
  });
  return [scalarTable, ...curveTables].map((lines) => lines.join('\n'));
}

function paramKey({ name, unit }: Axis): Key {
  return {
    title: name,
    of({ params: { [name]: value } }) {
      return typeof value === 'number' ? formatQuantity(value, unit, 6) : value;
    },
  };
}

function cellText(row: Row): string {
  const { value, ci95, unit } = row;
  if (value === null) return '–';
  if (ci95 === undefined) return formatQuantity(value, unit);
  if (isBound(row)) return `< ${formatQuantity(ci95, unit, 2)}`;
  const { label, size } = displayUnit(unit, value);
  return `${formatNumber(value / size)} ± ${formatNumber(ci95 / size, 2)} ${label}`.trimEnd();
}

/** One line for each combination of `keys`, and one column for each value of `across`. */
function pivot(rows: Row[], keys: Key[], across: Key): string[] {
  if (rows.length === 0) return [];
  const columns = [...new Set(rows.map(across.of))];
  const lines = new Map<string, string[]>();
  for (const row of rows) {
    const labels = keys.map((key) => key.of(row));
    const line = lines.get(labels.join('\n')) ?? [...labels, ...columns.map(() => '')];
    line[keys.length + columns.indexOf(across.of(row))] = cellText(row);
    lines.set(labels.join('\n'), line);
  }
  const cells = [[...keys.map(({ title }) => title), ...columns], ...lines.values()];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  return cells.map((line) =>
    line
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
