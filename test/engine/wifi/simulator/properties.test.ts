// What must hold in any cell, whatever its numbers are.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sum } from '../../../../src/engine/numerics/matrices.js';
import { ACCESS_CATEGORIES } from '../../../../src/engine/wifi/phy/edca.js';
import { simulateNetwork, simulateWithTimeline } from '../../../../src/engine/wifi/simulator/simulate.js';
import { flow, group, network, poisson, valuesOf } from './networks.js';
import { cellOf, defaultsOf, descriptions, PHYS, randomSources, SATURATED } from './random-cells.js';

/** For a longer hunt, set WLAN_MORE_CELLS to a factor. */
const cells = (count) => ({ numRuns: count * Number(process.env.WLAN_MORE_CELLS ?? 1) });

/** With a first window of 0 the standard lets a winner keep the medium, and periodic sources keep their luck. */
const mixing = (groups) => descriptions({ sources: randomSources, cwMins: [3, 7, 15], groups });

const RUNS = 6;
const flowsOf = ({ groups }) => groups.flatMap(({ queues }) => queues.flatMap(({ flows }) => flows));

function runsOf(cell, seed) {
  return Array.from({ length: RUNS }, (_, run) => simulateNetwork(cell, { duration: 0.6, warmup: 0.1, seed, run }));
}

function estimate(runs, subject, metric) {
  const values = runs.map((run) => run.find((m) => m.subject === subject && m.metric === metric).value ?? 0);
  const mean = sum(values) / RUNS;
  return { mean, variance: sum(values.map((value) => (value - mean) ** 2)) / (RUNS - 1) / RUNS };
}

/** Within six standard errors, which chance passes about once in 10,000 times, and `grain` for rare events. */
function expectAlike(one, other, grain) {
  expect(Math.abs(one.mean - other.mean)).toBeLessThanOrEqual(6 * Math.sqrt(one.variance + other.variance) + grain);
}

const FEW_FRAMES = 3 * 12_000;

test('values are finite or explained, and time and energy add up', () => {
  fc.assert(
    fc.property(descriptions(), (description) => {
      const { measurements, timeline } = simulateWithTimeline(cellOf(description), {
        duration: 0.5,
        warmup: 0.1,
        seed: 1,
        run: 0,
      });
      const unexplained = ({ value, note }) => (value === null ? !note : !(value >= 0 && value < Infinity));
      expect(measurements.filter(unexplained)).toEqual([]);
      const total = (...metrics) =>
        sum(measurements.filter((m) => m.subject === 'total' && metrics.includes(m.metric)).map((m) => m.value ?? 0));
      const parts = (prefix, names) => total(...names.split(' ').map((name) => prefix + name));
      expect(parts('airtime', 'Payload Headers Backoff Collisions Idle')).toBeCloseTo(1, 9);
      expect(parts('energy', 'Success Collision Backoff Empty')).toBeCloseTo(total('energy'), 9);
      expect(parts('energy', 'Transmit Receive Overhear Idle')).toBeCloseTo(total('energy'), 9);

      const frames = timeline.spans.filter(({ activity }) => activity !== 'backoff');
      frames.slice(1).forEach(({ start, activity }, i) => {
        if (activity !== 'collision' || frames[i].activity !== 'collision')
          expect(start).toBeGreaterThan(frames[i].end);
      });
    }),
    cells(80),
  );
});

test('every frame that arrives is delivered, lost or still in its buffer', () => {
  fc.assert(
    fc.property(descriptions(), (description) => {
      const cell = cellOf(description);
      const measurements = simulateNetwork(cell, { duration: 0.5, warmup: 0, seed: 1, run: 0 }, { delayTail: [0] });
      const unaccounted = ({ name }) => {
        const [loss, tail] = ['loss', 'delayTail'].map((metric) =>
          measurements.find((m) => m.subject === name && m.metric === metric),
        );
        return Math.round((loss.trials ?? 0) * (1 - loss.value) - (tail.trials ?? 0));
      };
      for (const { count, queues } of cell.groups) {
        for (const { flows, buffer } of queues.filter(({ flows }) => flows[0].source !== SATURATED)) {
          expect(Math.min(...flows.map(unaccounted))).toBeGreaterThanOrEqual(0);
          expect(sum(flows.map(unaccounted))).toBeLessThanOrEqual(count * buffer);
        }
      }
    }),
    cells(60),
  );
});

// Poisson arrivals see time averages, so a buffer of one overflows as often as Little's law says that it is full.
test("Little's law holds for a probe", () => {
  fc.assert(
    fc.property(mixing(2), (description) => {
      const cell = cellOf({ ...description, maxAttempts: Infinity });
      const settings = { ...defaultsOf(cell.phy, 'voice'), aifs: cell.phy.sifs + cell.phy.slot, buffer: 1 };
      cell.groups.push(group(cell.phy, flow('probe', poisson(500)), settings));
      const { overflow, queueLength, throughput, delay } = valuesOf(cell, 4).probe;
      expect(Math.abs(queueLength - overflow)).toBeLessThan(0.05);
      expect(Math.abs(queueLength - (throughput / 8000) * delay)).toBeLessThan(0.03);
    }),
    cells(15),
  );
});

test.each(ACCESS_CATEGORIES)('a saturated %s pair shares evenly on every PHY and at every payload', (category) => {
  for (const phy of PHYS) {
    for (const bytes of [60, 200, 500, 800, 1000, 1200, 1500]) {
      const pair = ['a', 'b'].map((name) => group(phy, flow(name, SATURATED, bytes), defaultsOf(phy, category)));
      const { a, total } = valuesOf(network(pair), 4);
      expect(Math.abs(a.throughput / total.throughput - 0.5), `${bytes} B at ${phy.dataRate}`).toBeLessThan(0.08);
    }
  }
});

// In one run, since a lock-out picks its winner by chance and so averages out over several.
test('identical stations get equal shares, and neither starves', () => {
  let judged = 0;
  fc.assert(
    fc.property(mixing(2), ({ groups: [twin, ...others], ...rest }) => {
      const cell = cellOf({ ...rest, groups: [{ ...twin, count: 1 }, { ...twin, count: 1 }, ...others] });
      const values = valuesOf(cell, 6);
      for (const { flows, txopLimit } of cell.groups[0].queues) {
        const { name } = flows[0];
        const [a, b] = [values[name], values[name.replace('g0', 'g1')]];
        const mostBitsAnAccess = Math.max(12_000 * (a.aggregateSize ?? 1), txopLimit * cell.phy.dataRate);
        if (((a.throughput + b.throughput) * 6) / mostBitsAnAccess < 500) continue;
        judged++;
        expect(Math.abs(a.throughput / (a.throughput + b.throughput) - 0.5), name).toBeLessThan(0.1);
      }
    }),
    cells(30),
  );
  expect(judged).toBeGreaterThan(10);
});

test('neither the order of the groups nor splitting one changes the results', () => {
  fc.assert(
    fc.property(mixing(3), ({ groups, ...rest }) => {
      const [first, ...others] = groups.map((each, g) => ({ ...each, name: `g${g}` }));
      const whole = cellOf({ ...rest, groups: [{ ...first, count: first.count + 1 }, ...others] });
      const parted = cellOf({
        ...rest,
        groups: [{ ...first, name: 'split', count: 1 }, ...others.toReversed(), first],
      });
      const [before, after] = [runsOf(whole, 1), runsOf(parted, 2)];
      for (const subject of [...flowsOf(whole).map(({ name }) => name), 'total']) {
        expectAlike(estimate(before, subject, 'throughput'), estimate(after, subject, 'throughput'), FEW_FRAMES);
      }
      expectAlike(estimate(before, 'total', 'collision'), estimate(after, 'total', 'collision'), 0.01);
    }),
    cells(15),
  );
});

// The standard's own steps are a symbol more in each frame, and a frame fewer in each TXOP.
test('a few more bytes change no share abruptly', () => {
  const sizes = fc.integer({ min: 100, max: 1400 });
  const limits = fc.integer({ min: 40, max: 130 }).map((units) => units * 32e-6);
  fc.assert(
    fc.property(
      fc.constantFrom(...PHYS),
      fc.constantFrom('voice', 'video'),
      sizes,
      limits,
      (phy, category, least, txopLimit) => {
        const settings = { ...defaultsOf(phy, category), txopLimit };
        const results = [0, 8, 16, 24, 32, 40].map((more) => {
          const pair = ['a', 'b'].map((name) => group(phy, flow(name, SATURATED, least + more), settings));
          const { a, total } = valuesOf(network(pair), 4);
          return { share: a.throughput / total.throughput, frames: total.throughput / (least + more) };
        });
        results.slice(1).forEach(({ share, frames }, i) => {
          expect(Math.abs(share - results[i].share)).toBeLessThan(0.1);
          expect(Math.abs(frames / results[i].frames - 1)).toBeLessThan(0.13);
        });
      },
    ),
    cells(12),
  );
});
