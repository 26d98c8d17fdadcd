import type { Formula } from '../../engine/chains/formula.js';
import { TOTAL } from '../../engine/measurement.js';
import { meanWithInterval } from '../../engine/numerics/student.js';
import type { Row } from '../results.js';
import { inputsOf, type Comparison, type Condition, type MetricFormula } from '../study.js';
import { formatQuantity } from '../units.js';
import { isUpperBound } from './estimates.js';
import { MetricValues } from './metric-values.js';

/** True, or what was found instead, or null when the method does not give the metrics. */
export type Verdict = true | string | null;

/** Judges conditions on the rows of one method at one point. */
export class Judge {
  private readonly values: MetricValues;

  /** Given the `runs` of a search, a condition must hold over its whole 95% interval, and holds for an empty group. */
  constructor(
    private readonly method: string,
    rows: readonly Row[],
    private readonly runs?: readonly MetricValues[],
  ) {
    this.values = new MetricValues(rows);
  }

  verdict(condition: Condition): Verdict {
    if (!('operands' in condition)) return this.compare(condition, false);
    const verdicts = condition.operands.map((each) =>
      'operands' in each ? this.verdict(each) : this.compare(each, true),
    );
    const failure = verdicts.find((verdict) => typeof verdict === 'string');
    if (condition.operator === '&&') return failure ?? (verdicts.includes(null) ? null : true);
    return verdicts.includes(true) || (verdicts.includes(null) ? null : (failure ?? null));
  }

  /** Whether a value that the condition is about does not exist. */
  lacksValues(condition: Condition): boolean {
    return inputsOf(condition).some((input) =>
      this.values.subjectsMeant([input]).some((subject) => this.values.find(input, subject)?.value === null),
    );
  }

  private compare(comparison: Comparison, isPart: boolean): Verdict {
    const inputs = inputsOf(comparison);
    const subjects = this.values.subjectsMeant(inputs);
    if (subjects.length === 0) {
      const parts = this.values.subjects.filter((subject) => subject !== TOTAL);
      const isEmpty =
        parts.length > 0 && inputs.some(({ subject = TOTAL }) => subject !== TOTAL && !parts.includes(subject));
      return this.runs && isEmpty ? true : null;
    }
    const broken = subjects.find((subject) => !this.holds(comparison, subject));
    return broken === undefined || this.describe(comparison, broken, isPart);
  }

  private holds(comparison: Comparison, subject: string): boolean {
    const [left, right] = [comparison.left, comparison.right].map((side) => this.values.evaluate(side, subject).value);
    if (left === null || right === null) return false;
    const margin = this.runs && Number.isFinite(left - right) ? this.intervalOf(differenceOf(comparison), subject) : 0;
    return keeps(comparison, left - margin, right) && keeps(comparison, left + margin, right);
  }

  private intervalOf(formula: Pick<MetricFormula, 'formula' | 'inputs'>, subject: string): number {
    const samples = (this.runs ?? []).flatMap((run) => run.evaluate(formula, subject).value ?? []);
    return Math.max(
      samples.length > 1 ? (meanWithInterval(samples).ci95 ?? 0) : 0,
      this.values.doubtOf(formula, subject),
    );
  }

  /** "`meanField` gives 7.6 ms", and for what, unless the condition has only that metric. */
  private describe({ left, right }: Comparison, subject: string, isPart: boolean): string {
    const [found, ...others] = [left, right].filter(
      ({ inputs }, i) => inputs.length > 0 || (i === 0 && right.inputs.length === 0),
    );
    const shown = (side: MetricFormula): string => {
      const isPlain = typeof side.formula === 'object' && 'variable' in side.formula;
      const entry = (isPlain && this.values.find(side.inputs[0], subject)) || this.values.evaluate(side, subject);
      return `${describeValue({ ...entry, unit: side.unit })}${isPart || others.length > 0 ? ` for \`${side.text}\`` : ''}`;
    };
    return `\`${this.method}\` gives ${[found, ...others].map(shown).join(' and ')}`;
  }
}

function keeps({ operator, tolerance = 0, relative }: Comparison, value: number, bound: number): boolean {
  const isEqual = value === bound || Math.abs(value - bound) <= 1e-12 * Math.abs(value);
  switch (operator) {
    case '<':
      return value < bound;
    case '<=':
      return value <= bound;
    case '>':
      return value > bound;
    case '>=':
      return value >= bound;
    case '==':
      return isEqual;
    case '!=':
      return !isEqual;
    case '~':
      return Math.abs(value - bound) <= tolerance * (relative ? Math.abs(bound) : 1);
  }
}

function differenceOf({ left, right }: Comparison): Pick<MetricFormula, 'formula' | 'inputs'> {
  const shifted = (formula: Formula): Formula => {
    if (typeof formula === 'number') return formula;
    if ('variable' in formula) return { variable: formula.variable + left.inputs.length };
    if ('index' in formula) return { index: shifted(formula.index), entries: formula.entries.map(shifted) };
    return { ...formula, operands: formula.operands.map(shifted) };
  };
  return {
    formula: { operator: '-', operands: [left.formula, shifted(right.formula)] },
    inputs: [...left.inputs, ...right.inputs],
  };
}

function describeValue(row: Pick<Row, 'value' | 'unit' | 'ci95' | 'note'>): string {
  const { value, unit, ci95, note } = row;
  if (value === null) return `no value${note ? ` (${note.replace(/\.$/, '')})` : ''}`;
  if (isUpperBound(row)) return `< ${formatQuantity(ci95 ?? 0, unit, 2)}`;
  return `${formatQuantity(value, unit, 6)}${ci95 === undefined ? '' : ` ± ${formatQuantity(ci95, unit, 2)}`}`;
}
