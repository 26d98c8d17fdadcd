import type { Row } from '../study/results.js';
import { formatQuantity } from '../study/units.js';
import type { ScaledAxis } from './axes.js';
import { distinct, extent, groupBy } from './collections.js';
import { counted, formatPlace, isBound } from './format.js';
import type { StudyData } from './layers.js';
import type { Remark } from './model.js';
import type { Strand } from './strands.js';

const MOST_REMARKS = 4;
/** A number that stands alone, and is no part of a name. */
const NUMBER = /(?<![\w.`+−-])(\d+(?:\.\d+)?(?:e-?\d+)?)(?![\w`]|\.\d)/;

/** Rows by their notes. Notes that differ in one number become one, with its range: "1.5 to 11 times too low". */
function byNote(rows: Row[]): [note: string, rows: Row[]][] {
  const partsOf = ({ note = '' }: Row): string[] => note.split(NUMBER);
  const wording = (row: Row): string =>
    partsOf(row)
      .filter((_, i) => i % 2 === 0)
      .join('#');
  return [...groupBy(rows, wording).values()].flatMap((alike): [string, Row[]][] => {
    const all = alike.map(partsOf);
    const slots = all[0].map((_, i) => distinct(all.map((parts) => parts[i])).sort((a, b) => Number(a) - Number(b)));
    if (slots.filter(({ length }) => length > 1).length > 1) return [...groupBy(alike, ({ note = '' }) => note)];
    return [[slots.map((texts) => (texts.length > 1 ? `${texts[0]} to ${texts.at(-1)}` : texts[0])).join(''), alike]];
  });
}

/** What a chart cannot show: a model's doubts, the reasons for its gaps, and values that lie off its scale. */
export function remarksOn({ study }: StudyData, strands: Strand[], y: ScaledAxis): Remark[] {
  const where = (rows: Row[]): string => {
    const [first, ...others] = distinct(rows.map(({ params }) => formatPlace(params, study.sweeps)));
    return `${first && ` at ${first}`}${others.length > 0 ? ` and ${counted(others.length, 'more point')}` : ''}`;
  };
  const current = strands.filter(({ layer }) => !layer.pin && layer.role !== 'overlay');
  const remarks = [...groupBy(current, ({ layer }) => layer)].flatMap(([{ name, role }, own]) => {
    const rows = own.flatMap(({ samples }) => samples.map(({ row }) => row));
    const noted = rows.filter(({ note, value }) => note !== undefined && (value === null || role === 'model'));
    const notes = [...groupBy(noted, ({ value }) => value === null).values()]
      .flatMap(byNote)
      .map(([note, same]): Remark => {
        const [{ value }] = same;
        const text = `\`${name}\`${value === null ? ' has no value' : ''}${where(same)}: ${note}`;
        return { severity: value === null ? 'info' : 'warning', text };
      });
    const unseen = outOfSight(rows, y);
    return unseen ? [...notes, { severity: 'info', text: `\`${name}\` ${unseen}` } satisfies Remark] : notes;
  });
  const ordered = remarks.toSorted((a, b) => Number(b.severity === 'warning') - Number(a.severity === 'warning'));
  const more = ordered.length - MOST_REMARKS;
  const rest: Remark[] = more > 0 ? [{ severity: 'info', text: `The rows have ${counted(more, 'more note')}.` }] : [];
  return [...ordered.slice(0, MOST_REMARKS), ...rest];
}

function outOfSight(rows: Row[], { axis, scale }: ScaledAxis): string | undefined {
  const known = rows.filter(({ value }) => value !== null);
  if (known.length === 0) return undefined;
  const show = (value: number): string => formatQuantity(value, known[0].unit, 2);
  if (known.every(isBound)) {
    return `saw none: each value is below ${show(extent(known.map(({ ci95 = 0 }) => ci95))[1])}, with 95% confidence.`;
  }
  const [least, greatest] = extent(known.map(({ value }) => value ?? 0));
  if (least === 0 && greatest === 0) return 'gives 0 throughout.';
  const isBelow = axis.logarithmic && axis.logRange && scale(greatest) < axis.logRange[0];
  return isBelow ? `lies below the axis: it gives at most ${show(greatest)}.` : undefined;
}
