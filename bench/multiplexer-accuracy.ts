// `npx tsx bench/multiplexer-accuracy.ts` prints the lumped models' values over the exact ones, for docs/multiplexers.md.
import type { Multiplexer } from '../src/engine/multiplexer/multiplexer.js';
import {
  solveExact,
  solveMultiState,
  solveTwoState,
  type MultiplexerSolution,
} from '../src/engine/multiplexer/solve.js';
import { crossChecked } from '../src/engine/multiplexer/two-state-check.js';
import { OVERLOAD_TIMES } from '../src/engine/multiplexer/two-state.js';
import { wang } from '../test/engine/multiplexer/calls.js';

const LOADS = [0.3, 0.4, 0.5, 0.55, 0.6, 0.65, 0.7, 0.8, 0.9, 0.95];
const MIXES = [
  { calls: { voice: 20, data: 30 }, loads: LOADS, buffers: [10, 25, 50, 75, 100, 125, 150, 200, 300] },
  { calls: { video: 1, voice: 10, data: 50 }, loads: [0.3, 0.4, 0.5, 0.6, 0.9], buffers: [10, 23, 50, 100] },
];
const LEAST_LOSS = 1e-12;

const METHODS: Record<string, (link: Multiplexer) => MultiplexerSolution> = {
  ...Object.fromEntries(OVERLOAD_TIMES.map((time) => [time, (link: Multiplexer) => solveTwoState(link, time)])),
  'bound, rows without a note': (link) => crossChecked(link, solveTwoState),
  multiState: solveMultiState,
};

for (const { calls, loads, buffers } of MIXES) {
  const points = loads.flatMap((utilization) =>
    buffers.map((buffer) => {
      const link = wang(calls, { link: { utilization }, buffer });
      return { link, place: `load ${utilization}, buffer ${buffer}`, exact: solveExact(link) };
    }),
  );
  console.log(JSON.stringify(calls));
  for (const [name, solve] of Object.entries(METHODS)) {
    const solutions = points.map(({ link }) => solve(link));
    for (const metric of ['loss', 'queueLength']) {
      const ratios = points
        .flatMap(({ exact, place }, i) => {
          const [truth, found] = [exact, solutions[i]].map((each) =>
            each.measurements.find((row) => row.metric === metric),
          );
          const counts = truth?.value && truth.value > LEAST_LOSS && found?.note === undefined;
          return counts ? [{ place, ratio: (found?.value ?? 0) / (truth.value ?? 0) }] : [];
        })
        .sort((a, b) => a.ratio - b.ratio);
      const ends = [ratios[0], ratios[ratios.length - 1]].map(
        ({ ratio, place }) => `${ratio.toPrecision(3)} (${place})`,
      );
      console.log(`  ${name}, ${metric}, ${ratios.length} points: ${ends.join(' to ')}`);
    }
  }
}
