import { expect, it } from 'vitest';
import { compareWithNs3, delayGaps, EXPORTED_CASES, throughputGaps } from '../../support/ns3-comparison.js';

/** How far a value may lie outside ns-3's 95% interval: a share of ns-3's value, and an absolute part. */
const TOLERANCES = {
  throughput: [0.02, 0],
  delay: [0.1, 0],
  accessDelay: [0.1, 0],
  delayP95: [0.1, 0],
  aggregateSize: [0.02, 0],
  collision: [0.03, 0.003],
  loss: [0.05, 0.002],
};

it.each(EXPORTED_CASES)('the simulator agrees with ns-3 on %s', async (name) => {
  const compared = await compareWithNs3(name);
  for (const { subject, gap } of delayGaps(compared)) expect.soft(Math.abs(gap), subject).toBeLessThan(0.1);
  for (const { subject, gap } of throughputGaps(compared)) {
    expect.soft(Math.abs(gap), subject).toBeLessThan(0.02);
  }
  const rows = compared.filter(({ metric }) => metric in TOLERANCES);
  expect(rows.filter(({ metric }) => metric === 'throughput').length).toBeGreaterThanOrEqual(2);
  for (const { subject, metric, value, ci95, ours } of rows) {
    const [share, absolute] = TOLERANCES[metric];
    const label = `${subject} ${metric}: ours ${ours}, ns-3 ${value} ± ${ci95}`;
    expect.soft(Math.abs(ours - value), label).toBeLessThanOrEqual(ci95 + share * value + absolute);
  }
});
