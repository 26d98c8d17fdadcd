import { compareWithNs3, EXPORTED_CASES } from '../../support/ns3-comparison.js';

// Prints the table of docs/ns3.md.

type Comparison = Awaited<ReturnType<typeof compareWithNs3>>[number];

const gap = ({ ours, value }: Comparison): number => ours / value - 1;
const percent = (share: number): string => (100 * Math.abs(share)).toFixed(1);

/** The subject that differs most, with ns-3's own interval. */
function largestGap(rows: Comparison[]): string {
  const worst = rows.toSorted((a, b) => Math.abs(gap(b)) - Math.abs(gap(a)))[0];
  return `${gap(worst) < 0 ? '−' : '+'}${percent(gap(worst))} (± ${percent(worst.ci95 / worst.value)})`;
}

console.log('| Case | Throughput, % | Delay, % |\n|---|---|---|');
for (const name of EXPORTED_CASES) {
  const rows = await compareWithNs3(name);
  const withDelay = new Set(rows.filter(({ metric }) => metric === 'delay').map(({ subject }) => subject));
  const delays = rows.filter(({ subject, metric }) => metric === (withDelay.has(subject) ? 'delay' : 'accessDelay'));
  console.log(
    `| \`${name}\` | ${largestGap(rows.filter(({ metric }) => metric === 'throughput'))} | ${largestGap(delays)} |`,
  );
}
