import {
  compareWithNs3,
  delayGaps,
  EXPORTED_CASES,
  EXPORTED_FLOORS,
  throughputGaps,
  type Gap,
} from '../../support/ns3-comparison.js';

// Prints the tables of docs/ns3.md.

const percent = (share: number): string => (100 * Math.abs(share)).toFixed(1);

/** The subject that differs most, with ns-3's own interval. */
function largest(gaps: Gap[]): string {
  const [{ gap, interval }] = gaps.toSorted((a, b) => Math.abs(b.gap) - Math.abs(a.gap));
  return `${gap < 0 ? '−' : '+'}${percent(gap)}${interval === undefined ? '' : ` (± ${percent(interval)})`}`;
}

for (const names of [EXPORTED_CASES, EXPORTED_FLOORS]) {
  console.log('\n| Case | Throughput, % | Delay, % |\n|---|---|---|');
  for (const name of names) {
    const rows = await compareWithNs3(name);
    console.log(`| \`${name.split('/')[1]}\` | ${largest(throughputGaps(rows))} | ${largest(delayGaps(rows))} |`);
  }
}
