import { TOTAL } from '../engine/measurement.js';
import { paramColumn } from '../study/output/csv.js';
import type { Axis, Params, Row, StudyResult } from '../study/results.js';
import { formatQuantity } from '../study/units.js';
import { distinct, extent } from './collections.js';
import { searchedAxes } from './figures.js';
import { counted, joined } from './format.js';
import type { OverlayView } from './model.js';
import { columnOf, firstDataColumn, tidyReadings, wideReadings } from './overlay-readings.js';
import { nameKey, type Overlay, type OverlayCell, type OverlayColumn } from '../formats/overlay/overlay.js';
import { unitNamed } from '../formats/units.js';

/** Values this many times beyond a chart's are most likely in another unit. */
const FAR = 100;

interface Placement {
  rows: Map<StudyResult, Row[]>;
  view: OverlayView;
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

function rowsFor(overlay: Overlay, study: StudyResult, remarks: Remarks, alone: boolean): Row[] {
  const tidy = columnOf(overlay, 'metric') >= 0 && columnOf(overlay, 'value') >= 0;
  const metrics = new Map(study.metrics.map((metric) => [nameKey(metric.name), metric]));
  for (const axis of searchedAxes(study)) metrics.set(nameKey(axis.name), { ...axis, meaning: '' });
  const subjects = distinct(study.rows.map(({ subject }) => subject));
  const parts = subjects.filter((subject) => subject !== TOTAL);
  const [methodAt, subjectAt, atAt] = ['method', 'subject', 'at'].map((name) => columnOf(overlay, name));
  const sweepsAt = study.sweeps.map(({ name }) => columnOf(overlay, paramColumn(name)));
  const unknown = new Set<string>();

  const rows = (tidy ? tidyReadings(overlay) : wideReadings(overlay, study, remarks)).flatMap((reading): Row[] => {
    const { record, value, ci95 } = reading;
    const metric = metrics.get(nameKey(reading.metric));
    if (!metric) unknown.add(`\`${reading.metric}\``);
    if (!metric || typeof value !== 'number') return [];
    const across = metric.argument ?? study.sweeps.at(0);
    const named = metric.argument ? Math.max(atAt, columnOf(overlay, metric.argument.name)) : sweepsAt[0];
    const xAt = named < 0 && overlay.target && !tidy ? firstDataColumn(overlay) : named;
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
