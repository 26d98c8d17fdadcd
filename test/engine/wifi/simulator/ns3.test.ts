import { expect, test } from 'vitest';
import { simulateNetwork } from '../../../../src/engine/wifi/simulator/simulate.js';
import { isReference, networkOfCase, NS3_CASES } from '../../../support/ns3-cases.js';

/** What a run of 2,000 s may differ by from ns-3.37, on top of twice ns-3's own 95% interval. */
const ALLOWANCES = {
  throughput: (mean) => 0.005 * mean,
  collision: () => 0.003,
  delay: (mean) => 0.03 * mean,
  delayP95: (mean) => 0.03 * mean,
  overflow: (mean) => 0.05 * mean + 0.002,
};

test.each(NS3_CASES)('agrees with ns-3 on $id', (reference) => {
  const measurements = simulateNetwork(networkOfCase(reference), { duration: 2000, warmup: 10, seed: 1, run: 0 });
  for (const { name, ns3 } of reference.groups) {
    for (const [metric, allowance] of Object.entries(ALLOWANCES)) {
      if (!ns3[metric] || !isReference(metric, ns3[metric])) continue;
      const { mean, ci95 } = ns3[metric];
      const { value } = measurements.find((found) => found.subject === name && found.metric === metric)!;
      expect(Math.abs(value! - mean), `${name}.${metric} = ${value}`).toBeLessThanOrEqual(2 * ci95 + allowance(mean));
    }
  }
});
