import type { Row } from '../study/results.js';
import { formatQuantity } from '../study/units.js';
import type { ScaledAxis } from './axes.js';
import { distinct, extent, groupBy } from './collections.js';
import { counted, formatPlace, isBound } from './format.js';
import type { StudyData } from './layers.js';
import type { Remark } from './model.js';
import type { Strand } from './strands.js';

const MOST_REMARKS = 4;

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
    const notes = [...groupBy(noted, ({ note, value }) => `${value === null} ${note}`).values()].map((same): Remark => {
      const [{ value, note }] = same;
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
