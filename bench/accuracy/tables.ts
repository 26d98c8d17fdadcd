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
