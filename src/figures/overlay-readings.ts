import { nameKey, type Overlay, type OverlayCell } from '../formats/overlay/overlay.js';
import { unitNamed } from '../formats/units.js';
import type { StudyResult } from '../study/results.js';
import { sweptAxes } from '../study/study.js';
import { searchedAxes } from './figures.js';

const LABELS = ['study', 'method', 'subject', 'metric', 'unit', 'note', 'at', 'runs'];
const INTERVAL = /^ci(95)?|ci(95)?$/;

/** One number of the file, before it is known to fit the study. */
export interface Reading {
  record: OverlayCell[];
  metric: string;
  /** The column's name, where that is no metric's. */
  series?: string;
  value: OverlayCell;
  ci95: OverlayCell;
  unit?: string;
}

export function columnOf({ columns }: Overlay, name: string): number {
  return columns.findIndex((column) => nameKey(column.name) === nameKey(name));
}

function isBareInterval(key: string): boolean {
  return key !== '' && key.replace(INTERVAL, '') === '';
}

/** Laid over one chart, a file has its x in the first column that holds no intervals. */
export function firstDataColumn({ columns }: Overlay): number {
  return columns.findIndex(({ name }) => !isBareInterval(nameKey(name)));
}

/** One value a record, as `wlan run` writes them. */
export function tidyReadings(overlay: Overlay): Reading[] {
  const [metricAt, valueAt, unitAt, ciAt] = ['metric', 'value', 'unit', 'ci95'].map((name) => columnOf(overlay, name));
  return overlay.records.map((record) => {
    const written = record[unitAt];
    const unit = typeof written === 'string' ? (unitNamed(written) ?? { si: written, factor: 1 }) : undefined;
    const scaled = (cell: OverlayCell): OverlayCell => (typeof cell === 'number' ? cell * (unit?.factor ?? 1) : null);
    return {
      record,
      metric: String(record[metricAt]),
      value: scaled(record[valueAt]),
      ci95: scaled(record[ciAt]),
      unit: unit?.si ?? overlay.columns[valueAt].unit,
    };
  });
}

/** A column a metric, and a column `ci95` or `delay ci95` for its intervals. */
export function wideReadings(overlay: Overlay, study: StudyResult, remarks: { notes: Set<string> }): Reading[] {
  const { columns, records, target } = overlay;
  const keys = columns.map(({ name }) => nameKey(name));
  const axes = [...sweptAxes(study), ...study.metrics.flatMap(({ argument }) => argument ?? [])].map(
    ({ name }) => name,
  );
  const metrics = new Set([...study.metrics, ...searchedAxes(study)].map(({ name }) => nameKey(name)));
  // Beside `delayTail`, a column `delay` is the curve's argument.
  for (const { name, argument } of study.metrics) {
    if (argument && (keys.includes(nameKey(name)) || target?.metric === name)) metrics.delete(nameKey(argument.name));
  }
  const labels = new Set([...LABELS, ...axes].map(nameKey));
  const xAt = axes.length > 0 ? firstDataColumn(overlay) : -1;
  const isInterval = (key: string): boolean =>
    isBareInterval(key) || /^ci95|ci95$/.test(key) || (INTERVAL.test(key) && keys.includes(key.replace(INTERVAL, '')));
  const others = [...keys.keys()].filter((at) => !metrics.has(keys[at]) && at !== xAt && !labels.has(keys[at]));
  const values = [...keys.keys()].filter(
    (at) => metrics.has(keys[at]) || (others.includes(at) && !isInterval(keys[at])),
  );
  const intervals = pairIntervals(
    overlay,
    values,
    others.filter((at) => isInterval(keys[at])),
    remarks.notes,
  );
  return values.flatMap((index) => {
    const { name, unit, factor } = columns[index];
    const known = metrics.has(keys[index]);
    const ciAt = intervals.get(index) ?? -1;
    // An interval that names no unit is in that of its value.
    const ciFactor = columns[ciAt]?.unit === undefined ? factor : 1;
    return records.map((record) => {
      const ci = record[ciAt];
      return {
        record,
        metric: known ? name : (target?.metric ?? name),
        series: known ? undefined : name,
        value: record[index],
        ci95: typeof ci === 'number' ? ci * ciFactor : null,
        unit,
      };
    });
  });
}

/**
 * For each column of values, that of its intervals. One that names no metric belongs to the values before it, or
 * where such a column comes before all values, each belongs to those after it.
 */
function pairIntervals(
  { columns }: Overlay,
  values: number[],
  intervals: number[],
  notes: Set<string>,
): Map<number, number> {
  const keys = columns.map(({ name }) => nameKey(name));
  const bare = intervals.filter((at) => isBareInterval(keys[at]));
  const lead = bare[0] < values[0];
  const pairs = new Map<number, number>();
  for (const at of [...intervals.filter((each) => !bare.includes(each)), ...bare]) {
    const nearest = lead ? values.find((other) => other > at) : values.findLast((other) => other < at);
    const owner = bare.includes(at) ? nearest : values.find((other) => keys[other] === keys[at].replace(INTERVAL, ''));
    if (owner === undefined || pairs.has(owner)) {
      notes.add(`\`${columns[at].name}\` is left out, as it belongs to no column of values.`);
      continue;
    }
    pairs.set(owner, at);
    if (bare.includes(at) && owner !== at - 1 && values.length > 1)
      notes.add(`\`${columns[at].name}\` is taken for the intervals of \`${columns[owner].name}\`.`);
  }
  return pairs;
}
