import { TOTAL } from '../../engine/measurement.js';
import type { Row } from '../results.js';
import type { Condition } from '../study.js';
import { formatQuantity } from '../units.js';

/** With no subject named, a condition is about the total, or about every part where the method gives no total. */
export function rowsUnder(condition: Condition, rows: readonly Row[]): Row[] {
  const ofMetric = rows.filter((row) => row.metric === condition.metric);
  const ofSubject = ofMetric.filter((row) => row.subject === (condition.subject ?? TOTAL));
  return ofSubject.length > 0 || condition.subject ? ofSubject : ofMetric;
}

export function holds({ operator, value: bound, tolerance }: Condition, value: number | null): boolean {
  if (value === null) return false;
  switch (operator) {
    case '<':
      return value < bound;
    case '<=':
      return value <= bound;
    case '>':
      return value > bound;
    case '>=':
      return value >= bound;
    case '~':
      return Math.abs(value - bound) <= tolerance;
  }
}

/** Whether it holds over the whole 95% interval. */
export function holdsSurely(condition: Condition, { value, ci95 = 0 }: Row): boolean {
  return value !== null && holds(condition, value - ci95) && holds(condition, value + ci95);
}

/** "`meanField` gives 7.6 ms". */
export function describeFinding({ method, value, unit, ci95, note }: Row): string {
  if (value === null) return `\`${method}\` gives no value (${note?.replace(/\.$/, '')})`;
  const interval = ci95 === undefined ? '' : ` ± ${formatQuantity(ci95, unit, 2)}`;
  return `\`${method}\` gives ${formatQuantity(value, unit, 6)}${interval}`;
}
