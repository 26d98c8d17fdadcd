import fc from 'fast-check';
import { bmapFromOnOff, geometricBatches, withBatches } from '../../../../src/engine/traffic/bmap.js';
import type { Network, StationGroup } from '../../../../src/engine/wifi/network.js';
import { AGGREGATION_LIMITS } from '../../../../src/engine/wifi/phy/aggregation.js';
import { A54, B11, markov, N7, network, poisson, SATURATED } from './support.js';

const rate = fc.integer({ min: -10, max: 40 }).map((tenths) => 10 ** (tenths / 10));

const source = fc.oneof(
  fc.constant(SATURATED),
  rate.map(poisson),
  fc
    .tuple(rate, fc.integer({ min: 1, max: 6 }))
    .map(([peak, max]) => markov(withBatches(bmapFromOnOff(peak, 0.3, 0.6), () => geometricBatches(0.8, max)))),
);

const queue = fc.record({
  source,
  sizes: fc.uniqueArray(fc.integer({ min: 20, max: 1500 }), { minLength: 1, maxLength: 3 }),
  buffer: fc.integer({ min: 1, max: 80 }),
  windows: fc.constantFrom([3, 7], [7, 15], [15, 1023], [31, 1023], [31, 31], [1, 1023]),
  extraSlots: fc.constantFrom(0, 0, 1, 5),
  txopLimit: fc.constantFrom(0, 0, 3e-3),
});

const group = fc.record({
  count: fc.oneof(fc.integer({ min: 1, max: 10 }), fc.integer({ min: 1, max: 200 })),
  queues: fc.array(queue, { minLength: 1, maxLength: 2 }),
  error: fc.constantFrom(0, 0, 0.1, 0.6),
  aggregates: fc.boolean(),
});

/** Cells with every feature that the shared contention equations carry, from nearly idle to hopelessly jammed. */
export const anyNetwork: fc.Arbitrary<Network> = fc
  .record({
    phy: fc.constantFrom(B11, A54, N7),
    groups: fc.array(group, { minLength: 1, maxLength: 3 }),
    maxAttempts: fc.constantFrom(1, 4, 7, Infinity),
    rtsThresholdBits: fc.constantFrom(0, 4000, Infinity),
  })
  .map(({ phy, groups, ...more }) => {
    const built = groups.map(({ count, queues, error, aggregates }, g): StationGroup => ({
      name: `g${g}`,
      count,
      phy,
      errors: error > 0 ? { per: 'frame', probability: error } : undefined,
      aggregation: aggregates && phy === N7 ? { ...AGGREGATION_LIMITS.n, maxAmsduBits: 0 } : undefined,
      queues: queues.map(({ source, sizes, buffer, windows: [cwMin, cwMax], extraSlots, txopLimit }, q) => {
        const payloads = sizes.map((bytes) => ({ bits: 8 * bytes, probability: 1 / sizes.length }));
        const flows = [{ name: `g${g}.q${q}`, count: 1, source, payloads }];
        return {
          buffer,
          cwMin,
          cwMax,
          aifs: phy.difs + extraSlots * phy.slot,
          txopLimit: error ? 0 : txopLimit,
          flows,
        };
      }),
    }));
    return network(built, more);
  });
