import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EventSimulation } from '../../../../src/engine/wifi/events/event-simulation.js';
import { CellSimulation } from '../../../../src/engine/wifi/simulator/cell-simulation.js';
import { measurementsOf } from '../../../../src/engine/wifi/simulator/measurements.js';
import { cellOf, descriptions } from '../simulator/random-cells.js';

const RUNS = 6;
const OF_EACH_FLOW = /^(throughput|delay|collision)$/;
const OF_TOTAL = /^(accessDelay|loss|aggregateSize|queueLength|energy|energyOverhear|airtime(Payload|Headers|Idle))$/;
const SHARES = /^(collision|loss|airtime)/;

function runsOf(Kernel, network) {
  return Array.from({ length: RUNS }, (_, run) => {
    const kernel = new Kernel(network, { duration: 0.6, warmup: 0.1, seed: 1, run });
    kernel.measure(0.1);
    kernel.measure(0.6);
    return measurementsOf(kernel, network, {});
  });
}

function estimate(values) {
  const mean = values.reduce((a, b) => a + b) / RUNS;
  return { mean, variance: values.reduce((all, value) => all + (value - mean) ** 2, 0) / (RUNS - 1) / RUNS };
}

// Some 300 values are compared, so each gets five standard errors. The fast kernel ends a run after a whole TXOP.
it('the two kernels agree on random cells with every feature', () => {
  const differences = fc
    .sample(descriptions({ cwMins: [3, 7, 15] }), { numRuns: 16, seed: 7 })
    .flatMap((description, cell) => {
      const network = cellOf(description);
      const both = [CellSimulation, EventSimulation].map((Kernel) => runsOf(Kernel, network));
      expect(both[1][0].map(({ subject, metric }) => subject + metric)).toEqual(
        both[0][0].map(({ subject, metric }) => subject + metric),
      );
      return both[0][0].flatMap(({ subject, metric }, place) => {
        const samples = both.map((runs) => runs.map((run) => run[place].value));
        if (
          !(OF_EACH_FLOW.test(metric) || (subject === 'total' && OF_TOTAL.test(metric))) ||
          samples.flat().includes(null)
        )
          return [];
        const [fast, events] = samples.map(estimate);
        const allowed =
          5 * Math.sqrt(fast.variance + events.variance) + 0.005 * fast.mean + (SHARES.test(metric) ? 0.003 : 0);
        return Math.abs(fast.mean - events.mean) <= allowed
          ? []
          : [`cell ${cell}, ${subject}.${metric}: ${fast.mean} and ${events.mean}`];
      });
    });
  expect(differences).toEqual([]);
});
