import { compareWithNs3, delayGaps, EXPORTED_CASES, throughputGaps, type Gap } from '../../support/ns3-comparison.js';

// Prints the table of docs/ns3.md.

const percent = (share: number): string => (100 * Math.abs(share)).toFixed(1);

/** The subject that differs most, with ns-3's own interval. */
function largest(gaps: Gap[]): string {
  const [{ gap, interval }] = gaps.toSorted((a, b) => Math.abs(b.gap) - Math.abs(a.gap));
  return `${gap < 0 ? '−' : '+'}${percent(gap)}${interval === undefined ? '' : ` (± ${percent(interval)})`}`;
}

console.log('| Case | Throughput, % | Delay, % |\n|---|---|---|');
for (const name of EXPORTED_CASES) {
  const rows = await compareWithNs3(name);
  console.log(`| \`${name}\` | ${largest(throughputGaps(rows))} | ${largest(delayGaps(rows))} |`);
}
