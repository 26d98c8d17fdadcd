import { TOTAL } from '../../engine/measurement.js';
import { compare } from '../comparison.js';
import type { Answer, Axis, ParamValue, Params, Row } from '../results.js';
import type { StudySummary } from '../run/summary.js';
import { plottedIn, sweptAxes, watchedMetrics } from '../study.js';
import { formatQuantity } from '../units.js';
import type { ResultStream } from './result-stream.js';
import { Cells, pivot, valueText, type Key } from './table-cells.js';

/** A table is for reading; past this, it points to the other formats. */
const MAX_VALUES = 5000;
const MAX_CURVE_LINES = 60;

const SUBJECT: Key<Row> = { title: 'subject', of: (row) => row.subject };
const METRIC: Key<Row> = { title: 'metric', of: (row) => row.metric };
const METHOD: Key<{ method: string }> = { title: 'method', of: (row) => row.method };

/** Each study gives the answer of its search, then what it plots, then its other rows. */
export async function* tableFormat({ studies }: ResultStream): AsyncGenerator<string> {
  for (const [i, study] of studies.entries()) {
    // A single point has room for every metric; a sweep shows those that the study names.
    const watched = watchedMetrics(study.header);
    const rows: Row[] = [];
    let omitted = 0;
    for await (const batch of study.rows) {
      const shown = batch.filter(({ metric }) => study.header.sweeps.length === 0 || watched.has(metric));
      if (rows.length < MAX_VALUES) rows.push(...shown);
      else omitted += shown.length;
    }
    const rest = omitted > 0 ? [`… and ${omitted} more values; --format csv or json gives them all.`] : [];
    const summary = study.summary();
    const { reference, deviations } = compare({ ...summary, rows });
    const isPlotted = plottedIn(summary);
    const cells = new Cells(new Set(rows.filter((row) => isPlotted(row) && deviations.get(row)?.disagrees)), reference);
    const body = [answerTable(summary, cells), ...tables(summary, rows, cells)];
    const parts = [heading(summary), ...body, ...rest, cells.footnotes(), verdicts(summary)];
    yield `${i > 0 ? '\n' : ''}${parts.filter(Boolean).join('\n\n')}\n`;
  }
}

function heading({ name, of, simulation }: StudySummary): string {
  const intervals = simulation ? ` (± is the 95% interval of the simulation, seed ${simulation.seed})` : '';
  return `Study ${name} of ${of}${intervals}`;
}

function verdicts({ expectations }: StudySummary): string {
  return expectations
    .map(({ text, passed, message }) => (passed ? `ok      expect ${text}` : `FAILED  expect ${text}: ${message}`))
    .join('\n');
}

function answerTable(study: StudySummary, cells: Cells): string {
  const { search, answers = [], metrics } = study;
  if (!search) return '';
  const { objective, over } = search;
  const entries = answers.slice(0, MAX_VALUES).flatMap((answer): (Answer & { name: string; text: string })[] => {
    const { best, value = null, ci95, note } = answer;
    const chosen = over.map(({ name, unit }, i) => {
      const text = best ? paramText(best[name], unit) : 'none';
      return { ...answer, name, text: note && i === 0 ? `${text} ${cells.mark(note)}` : text };
    });
    if (!objective) return chosen;
    const unit = metrics.find(({ name }) => name === objective.metric)?.unit ?? '';
    return [...chosen, { ...answer, name: qualified(objective), text: valueText({ value, ci95, unit }) }];
  });
  type Entry = (typeof entries)[number];
  const name: Key<Entry> = { title: 'answer', of: (entry) => entry.name };
  const [keys, across] =
    study.sweeps.length > 0 ? [[...sweptAxes(study).map(paramKey), METHOD], name] : [[name], METHOD];
  return [search.text, ...pivot<Entry>(entries, keys, across.of, ({ text }) => text)].join('\n');
}

function qualified({ subject, metric }: { subject?: string; metric: string }): string {
  return subject ? `${subject}.${metric}` : metric;
}

function tables(study: StudySummary, allRows: Row[], cells: Cells): string[] {
  const { charts, search } = study;
  const subjects = new Set(allRows.map((row) => row.subject));
  const isPlotted = plottedIn(study);
  const isSingledOut = plottedIn({ charts: charts.filter((chart) => chart.subject ?? chart.subjects) });
  // Beside a single group, the total says nothing new.
  const hidesTotal = subjects.size === 2 && study.sweeps.length > 0 && study.expectations.length === 0;
  const ofParts = new Set(allRows.filter((row) => row.subject !== TOTAL).map((row) => row.metric));
  const isAnswer = (row: Row): boolean =>
    row.subject === TOTAL && (search?.over.some(({ name }) => name === row.metric) ?? false);
  const rows = allRows.filter(
    (row) => !isAnswer(row) && !(hidesTotal && row.subject === TOTAL && ofParts.has(row.metric) && !isSingledOut(row)),
  );
  const subject = subjects.size > 1 ? [SUBJECT] : [];
  const params = sweptAxes(study).map(paramKey);
  const text = (row: Row): string => cells.text(row);

  const curves = study.metrics.flatMap(({ name, argument }) => (argument ? [{ name, argument }] : []));
  const names = [...new Set([...charts.flatMap((chart) => chart.metrics), ...study.metrics.map(({ name }) => name)])];
  const order = new Map(names.map((name, i) => [name, i]));
  const byMetric = (a: Row, b: Row): number => (order.get(a.metric) ?? 0) - (order.get(b.metric) ?? 0);
  const scalarTable = (part: Row[]): string[] =>
    params.length > 0
      ? pivot(part, [...params, ...subject, METHOD], METRIC.of, text)
      : pivot(
          part.sort((a, b) => a.subject.localeCompare(b.subject, 'en') || byMetric(a, b)),
          [...subject, METRIC],
          METHOD.of,
          text,
        );
  const scalars = rows.filter((row) => !curves.some(({ name }) => name === row.metric));
  const isObjective = (row: Row): boolean =>
    row.metric === search?.objective?.metric && row.subject === search.objective.subject;
  const isOfAll = plottedIn({ charts: charts.filter((chart) => !(chart.subject ?? chart.subjects)) });
  const charted = new Set(
    charts.flatMap((chart) => [...chart.metrics, ...(chart.versus ? [chart.versus.metric] : [])]),
  );
  const watched = watchedMetrics(study);
  const leads = (row: Row): boolean =>
    isPlotted(row) || (params.length === 0 && watched.has(row.metric) && !charted.has(row.metric));
  // In a sweep, `plot phones.delay` leaves out the other subjects' delay, unless a condition may be about it.
  const follows = (row: Row): boolean =>
    !leads(row) &&
    (params.length === 0 ||
      search !== undefined ||
      !charted.has(row.metric) ||
      study.expectations.some(({ metric }) => metric === row.metric));
  const singled = scalars.filter((row) => isSingledOut(row) && !isObjective(row));
  const columns = [...new Set(singled.toSorted(byMetric).map(qualified))];
  const lead =
    params.length > 0
      ? [pivot(singled, [...params, METHOD], qualified, text, columns), scalarTable(scalars.filter(isOfAll))]
      : [scalarTable(scalars.filter(leads))];

  const curveTables = curves.map(({ name, argument }) => {
    const at: Key<Row> = { title: argument.name, of: (row) => formatQuantity(row.at ?? 0, argument.unit) };
    const own = rows.filter((row) => row.metric === name && isPlotted(row));
    const lines = pivot(own, [...params, ...subject, at], METHOD.of, text);
    const rest = lines.length > MAX_CURVE_LINES ? [`… and ${lines.length - MAX_CURVE_LINES} more lines`] : [];
    return lines.length > 0 ? [`${name}:`, ...lines.slice(0, MAX_CURVE_LINES), ...rest] : [];
  });
  return [...lead, ...curveTables, scalarTable(scalars.filter(follows))].map((lines) => lines.join('\n'));
}

function paramText(value: ParamValue, unit: string): string {
  return typeof value === 'number' ? formatQuantity(value, unit, 6) : value;
}

function paramKey({ name, unit }: Axis): Key<{ params: Params }> {
  return { title: name, of: ({ params }) => paramText(params[name], unit) };
}
