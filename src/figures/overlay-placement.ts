import { TOTAL } from '../engine/measurement.js';
import { paramColumn } from '../study/output/csv.js';
import type { Axis, Params, Row, StudyResult } from '../study/results.js';
import { formatQuantity } from '../study/units.js';
import { distinct, extent } from './collections.js';
import { counted, joined } from './format.js';
import type { OverlayView } from './model.js';
import { nameKey, type Overlay, type OverlayCell, type OverlayColumn } from '../formats/overlay/overlay.js';
import { unitNamed } from '../formats/units.js';

/** Values this many times beyond a chart's are most likely in another unit. */
const FAR = 100;
const LABELS = ['study', 'method', 'subject', 'metric', 'unit', 'note', 'at', 'runs'];
const INTERVAL = /^ci(95)?|ci(95)?$/;

interface Placement {
  rows: Map<StudyResult, Row[]>;
  view: OverlayView;
}

/** One number of the file, before it is known to fit the study. */
interface Reading {
  record: OverlayCell[];
  metric: string;
  /** The column's name, where that is no metric's. */
  series?: string;
  value: OverlayCell;
  ci95: OverlayCell;
  unit?: string;
}

interface Remarks {
  notes: Set<string>;
  problems: Set<string>;
}

/** Turns an overlay into rows of each study that it fits. Unless it is `alone`, its series carry the file's name. */
export function placeOverlay(overlay: Overlay, studies: StudyResult[], alone = true): Placement {
  const remarks: Remarks = { notes: new Set(), problems: new Set() };
  const studyAt = columnOf(overlay, 'study');
  const isOf = (record: OverlayCell[], { name }: StudyResult): boolean =>
    nameKey(String(record[studyAt] ?? '')) === nameKey(name);
  const foreign = overlay.records.filter((record) => !studies.some((study) => isOf(record, study)));
  // A file that names only other studies is taken to be meant for these.
  const namesOurs = foreign.length < overlay.records.length;
  if (namesOurs && foreign.length > 0)
    remarks.notes.add(`Rows of other studies, such as \`${foreign[0][studyAt] ?? ''}\`, are left out.`);
  const rows = new Map<StudyResult, Row[]>();
  const misfits: string[] = [];
  for (const study of studies.filter(({ name }) => name === (overlay.target?.study ?? name))) {
    const records = namesOurs ? overlay.records.filter((record) => isOf(record, study)) : overlay.records;
    const own: Remarks = { notes: remarks.notes, problems: new Set() };
    const placed = rowsFor({ ...overlay, records }, study, own, alone);
    if (placed.length === 0) misfits.push(...own.problems);
    else {
      rows.set(study, placed);
      own.problems.forEach((problem) => remarks.problems.add(problem));
    }
  }
  const all = [...rows.values()].flat();
  const nothing =
    misfits[0] ??
    (columnOf(overlay, 'metric') >= 0
      ? 'No row has both a `value` and a `metric` of these studies.'
      : 'No column names a metric of these studies; lay the file over one chart instead.');
  return {
    rows,
    view: {
      name: overlay.name,
      notes: all.length ? [`${counted(all.length, 'value')}.`, ...remarks.notes] : [],
      warning: all.length ? [...remarks.problems][0] : nothing,
    },
  };
}

function columnOf({ columns }: Overlay, name: string): number {
  return columns.findIndex((column) => nameKey(column.name) === nameKey(name));
}

function rowsFor(overlay: Overlay, study: StudyResult, remarks: Remarks, alone: boolean): Row[] {
  const tidy = columnOf(overlay, 'metric') >= 0 && columnOf(overlay, 'value') >= 0;
  const metrics = new Map(study.metrics.map((metric) => [nameKey(metric.name), metric]));
  if (study.maximized) metrics.set(nameKey(study.maximized.name), { ...study.maximized, meaning: '' });
  const subjects = distinct(study.rows.map(({ subject }) => subject));
  const parts = subjects.filter((subject) => subject !== TOTAL);
  const [methodAt, subjectAt, atAt] = ['method', 'subject', 'at'].map((name) => columnOf(overlay, name));
  const sweepsAt = study.sweeps.map(({ name }) => columnOf(overlay, paramColumn(name)));
  const unknown = new Set<string>();

  const rows = (tidy ? tidyReadings(overlay) : wideReadings(overlay, study)).flatMap((reading): Row[] => {
    const { record, value, ci95 } = reading;
    const metric = metrics.get(nameKey(reading.metric));
    if (!metric) unknown.add(`\`${reading.metric}\``);
    if (!metric || typeof value !== 'number') return [];
    const across = metric.argument ?? study.sweeps.at(0);
    const named = metric.argument ? Math.max(atAt, columnOf(overlay, metric.argument.name)) : sweepsAt[0];
    const xAt = named < 0 && overlay.target && !tidy ? 0 : named;
    if (across && xAt < 0) {
      remarks.problems.add(`It needs a column \`${across.name}\`, the x axis of \`${study.name}\`.`);
      return [];
    }
    if (!fits({ name: reading.series ?? metric.name, unit: reading.unit }, metric, remarks)) return [];
    if (across && !fits(overlay.columns[xAt], across, tidy ? { ...remarks, notes: new Set() } : remarks)) return [];

    const params: Params = {};
    study.sweeps.forEach(({ name }, index) => {
      const cell = record[index === 0 && !metric.argument ? xAt : sweepsAt[index]];
      if (cell !== null && cell !== undefined) params[name] = cell;
    });
    const x = record[xAt];
    if (across && typeof x !== (metric.argument ? 'number' : typeof (study.rows[0]?.params[across.name] ?? x)))
      return [];
    const written = String(record[subjectAt] ?? (parts.length === 1 ? parts[0] : TOTAL));
    return [
      {
        params,
        method: seriesName(overlay.name, joined(String(record[methodAt] ?? ''), reading.series ?? ''), study, alone),
        subject: subjects.find((subject) => nameKey(subject) === nameKey(written)) ?? written,
        metric: metric.name,
        at: metric.argument ? Number(x) : undefined,
        value,
        unit: metric.unit,
        ci95: typeof ci95 === 'number' ? Math.abs(ci95) : undefined,
      },
    ];
  });
  if (unknown.size > 0 && rows.length > 0) {
    remarks.notes.add(`Left out, as no metric of \`${study.name}\`: ${[...unknown].slice(0, 5).join(', ')}.`);
  }
  if (subjectAt < 0 && parts.length > 1 && rows.length > 0) {
    remarks.notes.add(`With no \`subject\` column, they are taken for \`${TOTAL}\`.`);
  }
  if (!tidy) checkMagnitudes(rows, study, remarks);
  return rows;
}

/** The name that the file gives a series, such as `ns3`, where that is unambiguous. */
function seriesName(file: string, own: string, { methods }: StudyResult, alone: boolean): string {
  const stem = file.replace(/\.\w+$/, '');
  const choices = own === '' ? [stem] : alone ? [own, `${stem}: ${own}`] : [`${stem}: ${own}`];
  return choices.find((choice) => !methods.some(({ name }) => name === choice)) ?? file;
}

/** One value a record, as `wlan run` writes them. */
function tidyReadings(overlay: Overlay): Reading[] {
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

/** A column a metric. A column `ci95`, or `delay ci95`, holds the intervals of the one before it. */
function wideReadings({ columns, records, target }: Overlay, study: StudyResult): Reading[] {
  const keys = columns.map(({ name }) => nameKey(name));
  const axes = [...study.sweeps, ...study.metrics.flatMap(({ argument }) => argument ?? [])].map(({ name }) => name);
  const metrics = new Set([...study.metrics, study.maximized ?? []].flat().map(({ name }) => nameKey(name)));
  // Beside `delayTail`, a column `delay` is the curve's argument.
  for (const { name, argument } of study.metrics) {
    if (argument && (keys.includes(nameKey(name)) || target?.metric === name)) metrics.delete(nameKey(argument.name));
  }
  const labels = new Set([...LABELS, ...axes].map(nameKey));
  return columns.flatMap(({ name, unit, factor }, index) => {
    const key = keys[index];
    const known = metrics.has(key);
    const isX = index === 0 && axes.length > 0;
    if (!known && (isX || labels.has(key) || INTERVAL.test(key))) return [];
    const named = keys.findIndex((other) => other !== key && other.replace(INTERVAL, '') === key);
    const ciAt = named < 0 && keys[index + 1]?.replace(INTERVAL, '') === '' ? index + 1 : named;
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

function fits({ name, unit }: Pick<OverlayColumn, 'name' | 'unit'>, axis: Axis, { notes, problems }: Remarks): boolean {
  if (unit === undefined) {
    if (axis.unit) notes.add(`\`${name}\` names no unit, so it is read in ${axis.unit}.`);
    return true;
  }
  // A count may be labelled with what it counts, such as frames.
  if (unit === axis.unit || (axis.unit === '' && !unitNamed(unit))) return true;
  problems.add(`\`${name}\` is in ${unit || '%'}, which is no unit of \`${axis.name}\` (${axis.unit || 'a number'}).`);
  return false;
}

function checkMagnitudes(rows: Row[], study: StudyResult, { problems }: Remarks): void {
  const check = ({ name, unit }: Axis, valueOf: (row: Row) => unknown): void => {
    const sizes = (some: Row[]): number[] =>
      some.map(valueOf).flatMap((v) => (typeof v === 'number' && v > 0 ? v : []));
    const [theirs, ours] = [extent(sizes(rows)), extent(sizes(study.rows))];
    if (!unit || theirs[1] < 0 || ours[1] < 0 || (theirs[1] * FAR > ours[0] && theirs[0] < ours[1] * FAR)) return;
    const [found, expected] = [theirs[1], ours[1]].map((value) => formatQuantity(value, unit));
    const example = `${name} (${expected.split(' ')[1]})`;
    problems.add(`Its \`${name}\` reaches ${found}, and the study's ${expected}. Name the unit, as in \`${example}\`.`);
  };
  for (const sweep of study.sweeps) check(sweep, (row) => row.params[sweep.name]);
  for (const metric of study.metrics.filter(({ name }) => rows.some((row) => row.metric === name))) {
    check(metric, (row) => row.metric === metric.name && row.value);
  }
}
