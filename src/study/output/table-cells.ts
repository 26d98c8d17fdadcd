import type { Row } from '../results.js';
import { isUpperBound } from '../run/estimates.js';
import { displayUnit, formatNumber, formatQuantity } from '../units.js';

/** An interval below this share of its value is the rounding of runs that agree. */
const ROUNDING = 1e-9;
const MAX_NOTES = 12;
const MAX_REASONS = 5;

export function valueText(row: Pick<Row, 'value' | 'ci95' | 'unit'>): string {
  const { value, ci95, unit } = row;
  if (value === null) return '–';
  if (ci95 === undefined || ci95 <= ROUNDING * Math.abs(value)) return formatQuantity(value, unit);
  if (isUpperBound(row)) return `< ${formatQuantity(ci95, unit, 2)}`;
  const { label, size } = displayUnit(unit, value);
  return `${formatNumber(value / size)} ± ${formatNumber(ci95 / size, 2)} ${label}`.trimEnd();
}

/** Writes the cells of a study's tables with their marks, and then what the marks mean. */
export class Cells {
  private readonly notes: string[] = [];
  private readonly reasons = new Set<string>();
  private readonly legend = new Set<string>();

  constructor(
    private readonly disagreeing: ReadonlySet<Row>,
    private readonly reference: string | undefined,
  ) {}

  text(row: Row): string {
    const { value, note } = row;
    const marks: string[] = [];
    if (value === null && note) this.reasons.add(`– ${note}`);
    else if (isUpperBound(row)) this.legend.add('< None was seen; this is a 95% upper bound.');
    else if (note) marks.push(row.metric === 'jointDistribution' ? `(${note})` : this.mark(note));
    if (this.disagreeing.has(row)) {
      marks.push('!');
      this.legend.add(`! It lies outside the interval of \`${this.reference}\` by more than a tenth of that value.`);
    }
    return [valueText(row), ...marks].join(' ');
  }

  mark(note: string): string {
    if (!this.notes.includes(note) && this.notes.length < MAX_NOTES) this.notes.push(note);
    if (this.notes.includes(note)) return `[${this.notes.indexOf(note) + 1}]`;
    this.legend.add('[+] It has a further note; --format csv or json gives them all.');
    return '[+]';
  }

  footnotes(): string {
    const notes = this.notes.map((note, i) => `[${i + 1}] ${note}`);
    return [...notes, ...[...this.reasons].slice(0, MAX_REASONS), ...this.legend].join('\n');
  }
}

/** A column that identifies a line. */
export interface Key<T> {
  title: string;
  of(item: T): string;
}

/** One line for each combination of `keys`, and one column for each value of `across`. */
export function pivot<T>(
  items: T[],
  keys: Key<T>[],
  across: Key<T>['of'],
  text: (item: T) => string,
  columns = [...new Set(items.map(across))],
): string[] {
  if (items.length === 0) return [];
  const lines = new Map<string, string[]>();
  for (const item of items) {
    const labels = keys.map((key) => key.of(item));
    const line = lines.get(labels.join('\n')) ?? [...labels, ...columns.map(() => '')];
    line[keys.length + columns.indexOf(across(item))] = text(item);
    lines.set(labels.join('\n'), line);
  }
  const cells = [[...keys.map(({ title }) => title), ...columns], ...lines.values()];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  return cells
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((line) =>
      line
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    );
}
