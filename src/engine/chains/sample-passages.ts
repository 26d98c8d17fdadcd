import { ModelError } from '../model-error.js';
import { drawGeometric } from '../numerics/discrete-draws.js';
import type { Random } from '../numerics/random.js';
import { exitRates, type Graph } from './graph.js';
import type { Ends } from './solvers/passage.js';

const MAX_PASSAGES = 10_000;
const MIN_PASSAGES = 20;
/** No further passage starts after the first number of jumps, and a run gives up after the second. */
const JUMPS = { enough: 200_000, most: 200_000_000 };

/** Simulates passages from state 0. For each end it gives those that stopped there, and their time in all. */
export function samplePassages(
  graph: Graph,
  ends: Ends,
  discrete: boolean,
  random: Random,
): { passages: number; counts: Float64Array; times: Float64Array } {
  const { starts, targets, rates } = graph;
  const exits = exitRates(graph);
  const [counts, times] = [new Float64Array(ends.count), new Float64Array(ends.count)];
  let passages = 0;
  for (let jumps = 0; passages < MAX_PASSAGES && (passages < MIN_PASSAGES || jumps < JUMPS.enough); passages++) {
    let [state, time] = [0, 0];
    while (ends.of[state] < 0) {
      if (++jumps > JUMPS.most) throw new ModelError('The first passage takes too long to simulate. Use `analytic`.');
      time += discrete ? drawGeometric(random, exits[state]) : random.exponential() / exits[state];
      let edge = starts[state];
      for (let left = random.uniform() * exits[state]; edge < starts[state + 1] - 1 && (left -= rates[edge]) >= 0;)
        edge++;
      state = targets[edge];
    }
    counts[ends.of[state]]++;
    times[ends.of[state]] += time;
  }
  return { passages, counts, times };
}
