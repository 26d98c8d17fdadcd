import { ModelError } from '../../model-error.js';
import { dot, sum } from '../../numerics/matrices.js';
import type { StateSpace } from '../explore.js';
import { exitRates, subgraph, type Graph } from '../graph.js';
import { bandOf, solveDirectly } from './direct.js';
import { solveIteratively } from './multilevel.js';

/** Elimination is used up to this many multiplications, and this many numbers in the band. */
const MAX_DIRECT_WORK = 1e9;
const MAX_DIRECT_STORAGE = 2.5e7;
const MAX_RESIDUAL = 1e-9;

export interface Stationary {
  probabilities: Float64Array;
  /** ‖πQ‖₁, as a share of the total flow. */
  residual: number;
}

/** The long run of one closed class, by default the first. */
export function stationaryDistribution({ states, graph, classes }: StateSpace, members = classes[0]): Stationary {
  // The band may be narrower in the order of the variables, or in the order of discovery.
  const [byVariables, byDiscovery] = [members.toSorted((a, b) => states.compare(a, b)), members.toSorted()].map(
    (order) => {
      const ordered = subgraph(graph, order);
      return { order, ordered, work: directWork(ordered) };
    },
  );
  const { order, ordered } = byDiscovery.work < byVariables.work ? byDiscovery : byVariables;
  const { probabilities: solution, residual } = solveIrreducible(ordered);
  const probabilities = new Float64Array(graph.size);
  order.forEach((state, position) => (probabilities[state] = solution[position]));
  return { probabilities, residual };
}

export function solveIrreducible(graph: Graph): Stationary {
  const probabilities = directWork(graph) < Infinity ? solveDirectly(graph) : solveIteratively(graph);
  const residual = residualOf(graph, probabilities);
  if (residual <= MAX_RESIDUAL) return { probabilities, residual };
  throw new ModelError('The balance equations could not be solved: the rates differ by too many orders of magnitude.');
}

/** Infinity past the limits. */
function directWork(graph: Graph): number {
  const { down, up } = bandOf(graph);
  const work = graph.size * down * up;
  return work <= MAX_DIRECT_WORK && graph.size * (down + up) <= MAX_DIRECT_STORAGE ? work : Infinity;
}

function residualOf(graph: Graph, probabilities: Float64Array): number {
  const { size, starts, targets, rates } = graph;
  if (size === 1) return 0;
  const exits = exitRates(graph);
  const imbalance = exits.map((exit, state) => -exit * probabilities[state]);
  for (let from = 0; from < size; from++) {
    for (let edge = starts[from]; edge < starts[from + 1]; edge++) {
      imbalance[targets[edge]] += probabilities[from] * rates[edge];
    }
  }
  return sum(imbalance.map(Math.abs)) / dot(probabilities, exits);
}
