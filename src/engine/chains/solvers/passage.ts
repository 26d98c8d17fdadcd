import { ModelError } from '../../model-error.js';
import { sum } from '../../numerics/matrices.js';
import { exitRates, GraphBuilder, reachedFrom, type Graph } from '../graph.js';
import { solveIrreducible } from './stationary.js';

/** The states at which a passage stops. `of` numbers each one's end from 0, and has −1 for all others. */
export interface Ends {
  of: Int32Array;
  count: number;
}

export interface Passage {
  /** The probability of stopping at each end. */
  shares: number[];
  /** The mean time, or number of steps, spent in each state before that. */
  times: Float64Array;
  residual: number;
}

/**
 * A passage from the distribution `start`, which is sure to reach an end. A chain that starts afresh whenever it does is
 * irreducible, and by the renewal–reward theorem its stationary weights are in proportion to the times of one passage.
 */
export function solvePassage(graph: Graph, ends: Ends, start: Float64Array = Float64Array.of(1)): Passage {
  const { size, starts, targets, rates } = graph;
  const shares = new Array<number>(ends.count).fill(0);
  const times = new Float64Array(size);
  const isOpen = (state: number): boolean => ends.of[state] < 0;
  const sources = [...start.keys()].filter((state) => start[state] > 0);
  for (const state of sources) if (!isOpen(state)) shares[ends.of[state]] += start[state];
  const order = reachedFrom(graph, sources.filter(isOpen), isOpen);
  if (order.length === 0) return { shares, times, residual: 0 };

  // State 0 of the renewing chain stands for every end.
  const positions = new Int32Array(size);
  order.forEach((state, i) => (positions[state] = i + 1));
  const pace = exitRates(graph)[order[0]];
  const builder = new GraphBuilder();
  for (const state of sources) builder.add(positions[state], pace * start[state]);
  builder.endRow();
  for (const from of order) {
    for (let edge = starts[from]; edge < starts[from + 1]; edge++) builder.add(positions[targets[edge]], rates[edge]);
    builder.endRow();
  }
  const { probabilities, residual } = solveIrreducible(builder.build());
  order.forEach((from, i) => {
    times[from] = probabilities[i + 1] / (probabilities[0] * pace);
    for (let edge = starts[from]; edge < starts[from + 1]; edge++)
      if (!isOpen(targets[edge])) shares[ends.of[targets[edge]]] += times[from] * rates[edge];
  });
  const total = sum(shares);
  if (!Number.isFinite(total) || total === 0)
    throw new ModelError('The chain takes too long to leave its first states for that time to be computed.');
  return { shares: shares.map((share) => share / total), times, residual };
}
