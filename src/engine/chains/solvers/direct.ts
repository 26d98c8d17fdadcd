import { BandedChain } from '../../numerics/banded-chain.js';
import type { Graph } from '../graph.js';

/** How far the edges reach down and up the numbering of the states. */
export function bandOf({ size, starts, targets }: Graph): { down: number; up: number } {
  let [down, up] = [0, 0];
  for (let from = 0; from < size; from++) {
    for (let edge = starts[from]; edge < starts[from + 1]; edge++) {
      down = Math.max(down, from - targets[edge]);
      up = Math.max(up, targets[edge] - from);
    }
  }
  return { down, up };
}

export function solveDirectly(graph: Graph): Float64Array {
  const { size, starts, targets, rates } = graph;
  const { down, up } = bandOf(graph);
  const chain = new BandedChain(size, down, up);
  for (let from = 0; from < size; from++) {
    for (let edge = starts[from]; edge < starts[from + 1]; edge++) chain.add(from, targets[edge], rates[edge]);
  }
  return chain.solve();
}
