import { TOTAL } from '../engine/measurement.js';
import type { ChartSpec, Row, StudyResult } from '../study/results.js';
import { sweptAxes } from '../study/study.js';
import { distinct, groupBy } from './collections.js';
import { quantityKey, type Deviation } from '../study/comparison.js';
import { formatParam, formatPlace, formatPercent, formatEstimate, formatSignedPercent, joined } from './format.js';
import type { StudyData } from './layers.js';
import type { TableEntry, StudyView, Table } from './model.js';
import { overlayDeviations } from './overlay-errors.js';

const MOST_ROWS = 3000;
const NO_VALUE: TableEntry = { text: '' };

/** Every scalar, with a column for each method and for each model's error. The `shown` metrics come first. */
export function valuesTable({ study, layers, comparison }: StudyData, shown: string[]): Table {
  const curves = new Set(study.metrics.filter((metric) => metric.argument).map(({ name }) => name));
  const own = layers.filter((layer) => layer.role !== 'overlay' && !layer.pin);
  const metrics = distinct([...shown, ...own.flatMap((layer) => [...layer.rows.keys()])]).filter((m) => !curves.has(m));
  const rows = metrics.flatMap((metric) => own.flatMap((layer) => layer.rows.get(metric) ?? []));
  const lines = [...groupBy(rows, (row) => quantityKey(study, row)).values()];
  const methods = study.methods.map(({ name }) => name);
  const models = comparison.reference ? methods.filter((name) => name !== comparison.reference) : [];
  const hasParts = rows.some(({ subject }) => subject !== TOTAL);

  const cellsOf = (line: Row[]): TableEntry[] => {
    const [{ params, subject, metric }] = line;
    const by = (method: string): Row | undefined => line.find((row) => row.method === method);
    return [
      { text: metric },
      ...(hasParts ? [{ text: subject }] : []),
      ...sweptAxes(study).map(({ name, unit }) => {
        const value = params[name] ?? '';
        return { text: formatParam(value, unit), order: typeof value === 'number' ? value : undefined };
      }),
      ...methods.map((method) => valueCell(by(method))),
      ...models.map(by).map((row) => errorCell(row && comparison.deviations.get(row))),
    ];
  };
  return {
    columns: [
      'Metric',
      ...(hasParts ? ['Subject'] : []),
      ...sweptAxes(study).map(({ name }) => name),
      ...methods,
      ...models.map((name) => (models.length === 1 ? 'Error' : `Error of ${name}`)),
    ],
    rows: lines.slice(0, MOST_ROWS).map(cellsOf),
    omitted: Math.max(0, lines.length - MOST_ROWS),
  };
}

function valueCell(row: Row | undefined): TableEntry {
  if (!row) return NO_VALUE;
  const { value, unit, ci95, note } = row;
  return value === null ? { text: 'none', note } : { text: formatEstimate(value, unit, ci95), order: value, note };
}

function errorCell(deviation: Deviation | undefined): TableEntry {
  if (deviation?.relative === undefined) return deviation?.disagrees ? { text: 'outside', flagged: true } : NO_VALUE;
  const { relative, disagrees } = deviation;
  return { text: formatSignedPercent(relative), order: Math.abs(relative), flagged: disagrees };
}

type Compared = Deviation & { row: Row; interpolated?: boolean };

/**
 * A line for each chart's metric and each model or overlay, over all points and all parts that the chart shows. In a
 * study of models alone, overlays are held against the first.
 */
export function errorsTable({ study, layers, comparison }: StudyData, specs: ChartSpec[]): StudyView['errors'] {
  const reference = comparison.reference ?? study.methods.at(0)?.name;
  const truths = layers.find(({ name, pin, role }) => name === reference && !pin && role !== 'overlay');
  const shown = specs.flatMap(({ metrics, subject }) => metrics.map((metric) => ({ metric, subject })));
  const named = groupBy(shown, ({ metric, subject }) => (subject ? `${subject}.${metric}` : metric));
  const rows = [...named].flatMap(([name, [{ metric, subject }]]) =>
    layers.flatMap((layer) => {
      const own = (layer.rows.get(metric) ?? []).filter((row) => row.subject === (subject ?? row.subject));
      const compared: Compared[] =
        layer.role === 'overlay'
          ? overlayDeviations(study, own, truths?.rows.get(metric) ?? [])
          : own.flatMap((row) => {
              const deviation = comparison.deviations.get(row);
              return deviation ? [{ row, ...deviation }] : [];
            });
      if (compared.length === 0) return [];
      const parts = compared.filter(({ row }) => row.subject !== TOTAL);
      const between = compared.filter(({ interpolated }) => interpolated).length;
      const whose = between
        ? { text: `${layer.name} (${between} interpolated)`, note: `Read between the points of ${reference}` }
        : { text: layer.name };
      return [[{ text: name }, whose, ...errorSummary(study, parts.length ? parts : compared)]];
    }),
  );
  if (!reference || rows.length === 0) return undefined;
  const columns = ['Metric', 'Of', 'Median', 'Largest', 'Disagrees at', 'Largest at'];
  // A single point has no place to name.
  const kept = rows.some((row) => row.at(-1)?.text) ? columns.length : -1;
  return {
    reference,
    table: { columns: columns.slice(0, kept), rows: rows.map((row) => row.slice(0, kept)), omitted: 0 },
  };
}

function errorSummary(study: StudyResult, compared: Compared[]): TableEntry[] {
  const disagreeing = compared.filter(({ disagrees }) => disagrees).length;
  const count = { text: `${disagreeing} of ${compared.length}`, order: disagreeing, flagged: disagreeing > 0 };
  const sizeOf = ({ relative = 0 }: Deviation): number => Math.abs(relative);
  const sorted = compared.filter(({ relative }) => relative !== undefined).sort((a, b) => sizeOf(a) - sizeOf(b));
  const worst = sorted.at(-1);
  if (!worst) return [NO_VALUE, NO_VALUE, count, NO_VALUE];

  const middle = (sorted.length - 1) / 2;
  const median = (sizeOf(sorted[Math.floor(middle)]) + sizeOf(sorted[Math.ceil(middle)])) / 2;
  const { subject, params, metric, at } = worst.row;
  const argument = study.metrics.find(({ name }) => name === metric)?.argument;
  const where = joined(
    compared.some(({ row }) => row.subject !== subject) ? subject : '',
    formatPlace(params, study.sweeps),
    argument && at !== undefined ? formatPlace({ [argument.name]: at }, [argument]) : '',
  );
  return [
    { text: formatPercent(median), order: median },
    { ...errorCell(worst), flagged: false },
    count,
    { text: where, wraps: true },
  ];
}
