// The short path for the DCF against the general one.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CellSimulation } from '../../../../src/engine/wifi/simulator/cell-simulation.js';
import { createCell, needsOnlyDcf } from '../../../../src/engine/wifi/simulator/create-cell.js';
import { DcfSimulation } from '../../../../src/engine/wifi/simulator/dcf/dcf-simulation.js';
import { measurementsOf } from '../../../../src/engine/wifi/simulator/measurements.js';
import { cellOf, descriptions, PHYS } from './random-cells.js';

const CURVES = { delayTail: [0.002] };
const OLDER_PHYS = PHYS.filter(({ mcsFormat }) => !mcsFormat);

function outcomeOf(cell, network, { warmup, duration }) {
  cell.measure(warmup);
  cell.measure(duration);
  const measurements = measurementsOf(cell, network, CURVES);
  const { lanes, spans } = cell.recordTimeline();
  return { measurements, lanes, spans: spans.toSorted((a, b) => a.start - b.start || a.lane - b.lane) };
}

/** `thinning` spreads the sources over light loads too. */
function dcfCellOf(description, phy, thinning) {
  const thinned = (source) =>
    source.D ? { ...source, D: source.D.map((Dk) => Dk.map((row) => row.map((rate) => rate / thinning))) } : source;
  const groups = description.groups.map(({ queues: [queue], ...group }) => ({
    ...group,
    edca: false,
    queues: [{ ...queue, lifetime: undefined, sources: queue.sources.map(thinned) }],
  }));
  return cellOf({ ...description, phy, groups });
}

test('both give the same measurements and timeline, to the last bit', () => {
  const settings = fc.record({
    warmup: fc.constantFrom(0, 0.05),
    duration: fc.constantFrom(0.002, 0.3),
    seed: fc.nat(1000),
    run: fc.constant(0),
  });
  const networks = fc
    .tuple(descriptions(), fc.constantFrom(...OLDER_PHYS), fc.constantFrom(1, 8))
    .map((parts) => dcfCellOf(...parts));
  fc.assert(
    fc.property(networks, settings, (network, run) => {
      const cell = createCell(network, run, CURVES);
      expect(cell).toBeInstanceOf(DcfSimulation);
      expect(outcomeOf(cell, network, run)).toEqual(outcomeOf(new CellSimulation(network, run, CURVES), network, run));
    }),
    { numRuns: 150 * Number(process.env.WLAN_MORE_CELLS ?? 1), seed: 1 },
  );
});

test('any other feature, or a metric that follows single sources, takes the general path', () => {
  const [description] = fc.sample(descriptions({ groups: 1 }), { numRuns: 1, seed: 1 });
  const network = dcfCellOf(description, OLDER_PHYS[0], 1);
  const [group] = network.groups;
  const [queue] = group.queues;
  const withQueue = (change) => ({ ...group, queues: [{ ...queue, ...change }] });
  const others = [
    [{ ...group, aggregation: { maxMpdus: 2, maxAmpduBits: 1e5, maxAmsduBits: 0 } }],
    [{ ...group, queues: [queue, queue] }],
    [withQueue({ category: 'video' })],
    [withQueue({ txopLimit: 1e-3 })],
    [withQueue({ flows: [{ ...queue.flows[0], lifetime: 1 }] })],
    [group, withQueue({ aifs: 2 * queue.aifs })],
  ];
  expect(needsOnlyDcf(network, {})).toBe(true);
  expect(needsOnlyDcf(network, { jitter: [] })).toBe(false);
  expect(others.filter((groups) => needsOnlyDcf({ ...network, groups }, {}))).toEqual([]);
});
