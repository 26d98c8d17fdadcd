import fc from 'fast-check';
import { bmapFromOnOff } from '../../../../src/engine/traffic/bmap.js';
import { ACCESS_CATEGORIES, aifsOf, edcaDefaults } from '../../../../src/engine/wifi/phy/edca.js';
import { dot11b, dot11g, mcsPhy } from '../../../../src/engine/wifi/phy/standards.js';
import { A54, bursts, cbr, N65, network, poisson, queue, US } from './networks.js';

const modern = (standard, mcs, megahertz) =>
  mcsPhy({ standard, mcs, width: megahertz * 1e6, streams: 1, guardInterval: 800e-9, preamble: 'ns3' });

export const PHYS = [
  A54,
  dot11b({ dataRate: 11e6 }, 'short'),
  dot11g({ dataRate: 24e6 }),
  N65,
  modern('ac', 4, 40),
  modern('ax', 7, 20),
];

export const SATURATED = { kind: 'saturated' };

export const randomSources = fc.oneof(
  fc.integer({ min: 0, max: 1500 }).map(poisson),
  fc.constant({ ...poisson(1), D: bmapFromOnOff(2000, 0.005, 0.01) }),
);

const anySources = fc.oneof(
  randomSources,
  fc.integer({ min: 1, max: 50 }).map((ms) => cbr(ms / 1000)),
  fc.integer({ min: 1, max: 40 }).map((frames) => bursts(frames, 0.02)),
  fc.constant({
    kind: 'pictures',
    interval: 0.011,
    meanBits: 9e4,
    spread: 0.1,
    jitter: 2e-3,
    pattern: [1],
    frameBits: 8000,
  }),
);

const aggregations = fc.record({
  maxMpdus: fc.constantFrom(1, 4, 64),
  maxAmpduBits: fc.constant(5e5),
  maxAmsduBits: fc.constantFrom(0, 3e4),
});

/** Plain descriptions of cells with every feature, for `cellOf`. */
export function descriptions({ sources = anySources, cwMins = [0, 3, 15], groups = 3 } = {}) {
  const queues = fc.record({
    sources: fc.oneof(fc.constant([SATURATED]), fc.array(sources, { minLength: 1, maxLength: 2 })),
    copies: fc.integer({ min: 1, max: 3 }),
    bytes: fc.array(fc.integer({ min: 40, max: 1500 }), { minLength: 1, maxLength: 2 }),
    lifetime: fc.constantFrom(undefined, undefined, 0.004),
    buffer: fc.integer({ min: 1, max: 80 }),
    cwMin: fc.constantFrom(...cwMins),
    aifsn: fc.constantFrom(1, 2, 2, 3, 7),
    txopLimit: fc.oneof(
      fc.constant(0),
      fc.integer({ min: 5, max: 130 }).map((units) => units * 32 * US),
    ),
  });
  const group = fc.record({
    count: fc.integer({ min: 1, max: 3 }),
    edca: fc.boolean(),
    accessPoint: fc.boolean(),
    errors: fc.constantFrom(
      undefined,
      undefined,
      { per: 'frame', probability: 0.3 },
      { per: 'bit', probability: 5e-5 },
    ),
    aggregation: fc.option(aggregations, { nil: undefined, freq: 2 }),
    queues: fc.array(queues, { minLength: 1, maxLength: 3 }),
  });
  return fc.record({
    phy: fc.constantFrom(...PHYS),
    groups: fc.array(group, { minLength: 1, maxLength: groups }),
    maxAttempts: fc.constantFrom(1, 7, Infinity),
    collisionWait: fc.constantFrom('difs', 'eifs'),
    rtsThresholdBits: fc.constantFrom(Infinity, Infinity, 5000, 0),
  });
}

/** A group is named `g0`, `g1`, … unless it has a `name`, and its flows `g0.q0f0`, … */
export function cellOf({ phy, groups, ...changes }) {
  const groupOf = ({ edca, aggregation, queues, ...own }, g) => {
    const { name = `g${g}` } = own;
    const qos = edca || phy.mcsFormat;
    const queueOf = ({ sources, copies, bytes, lifetime, buffer, cwMin, aifsn, txopLimit }, q) => {
      const payloads = bytes.map((size) => ({ bits: 8 * size, probability: 1 / bytes.length }));
      const flows = sources.map((source, f) => ({
        ...{ name: `${name}.q${q}f${f}`, count: copies, source, payloads },
        ...(lifetime && source !== SATURATED && { lifetime }),
      }));
      const access = qos && { category: ACCESS_CATEGORIES[q], aifs: aifsOf(phy, aifsn), txopLimit };
      return queue(phy, flows, { buffer, cwMin, cwMax: 4 * cwMin + 3, ...access });
    };
    return {
      ...own,
      name,
      phy,
      aggregation: phy.mcsFormat && aggregation,
      queues: queues.slice(0, qos ? 3 : 1).map(queueOf),
    };
  };
  return network(groups.map(groupOf), changes);
}

/** The settings of a queue with a category's defaults. */
export function defaultsOf(phy, category) {
  const { aifsn, ...settings } = edcaDefaults(phy, category);
  return { ...settings, category, aifs: aifsOf(phy, aifsn) };
}
