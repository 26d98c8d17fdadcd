// The Markdown tables of docs/accuracy.md.
import { PROBABILITIES, type Errors } from './errors.js';

/** The median, the 90th percentile and the largest. */
const SHARES = { median: 0.5, '90%': 0.9, worst: 1 };

export interface Column {
  title: string;
  metric: string;
  shares: (keyof typeof SHARES)[];
}

export interface Line {
  labels: string[];
  errors: Errors[];
}

export function sizeAt(errors: readonly Errors[], metric: string, share: number): number | undefined {
  const sizes = errors.flatMap((each) => each[metric] ?? []).map(Math.abs);
  return sizes.sort((a, b) => a - b).at(Math.ceil(share * sizes.length) - 1);
}

function formatted(metric: string, error: number | undefined): string {
  if (error === undefined) return '–';
  return PROBABILITIES.has(metric) ? error.toFixed(3) : `${(100 * error).toFixed(Math.abs(error) < 0.1 ? 1 : 0)}%`;
}

/** How well a method's notes match its errors of the mean delay. */
export function printNotes(errors: readonly Errors[]): void {
  const count = (holds: (size: number, noted: boolean) => boolean): number =>
    errors.filter(({ delay = 0, noted }) => holds(Math.abs(delay), noted === 1)).length;
  const needless = count((size, noted) => noted && size < 0.1);
  const silent = count((size, noted) => !noted && size > 0.3);
  console.log(
    `${count((_, noted) => noted)} cases have a note, ${needless} of them within 10%. ${silent} are over 30% off with none.\n`,
  );
}

/** Lines without a case are left out. */
export function printTable(labels: string[], columns: Column[], lines: Line[]): void {
  const header = [...labels, 'Cases', ...columns.map(({ title, shares }) => `${title}: ${shares.join(', ')}`)];
  const rows = lines
    .filter(({ errors }) => errors.length > 0)
    .map(({ labels, errors }) => [
      ...labels,
      String(errors.length),
      ...columns.map(({ metric, shares }) => {
        const sizes = shares.map((share) => formatted(metric, sizeAt(errors, metric, SHARES[share])));
        return sizes[0] === '–' ? '–' : sizes.join(', ');
      }),
    ]);
  console.log([header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n') + '\n');
}
