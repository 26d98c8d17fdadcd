import { ModelError } from '../model-error.js';
import { initialState, type Chain } from './chain.js';
import { closedClasses } from './closed-classes.js';
import { dynamicsOf, measureEvaluators, type Visitor } from './dynamics.js';
import { GraphBuilder, reachedFrom, type Graph } from './graph.js';
import { StateTable } from './state-table.js';

export const MAX_STATES = 2_000_000;
const MAX_TRANSITIONS = 10_000_000;

/** The reachable part of a chain. State 0 is the initial one. */
export interface StateSpace {
  states: StateTable;
  graph: Graph;
  /** The closed classes that it can end up in; the other states have no probability in the long run. */
  classes: Int32Array[];
}

export function explore(chain: Chain): StateSpace {
  const space = exploreWithin(chain, MAX_STATES);
  if (space) return space;
  const [states, transitions] = [MAX_STATES, MAX_TRANSITIONS].map((limit) => limit.toLocaleString('en-US'));
  throw new ModelError(
    `The chain has more than ${states} reachable states or ${transitions} transitions. Make it smaller, or simulate it.`,
  );
}

/** Throws a ChainError for a flaw among about the first `maxStates` states. Returns their number, if that is all. */
export function checkChain(chain: Chain, maxStates: number): number | undefined {
  return exploreWithin(chain, maxStates)?.graph.size;
}

/** A breadth-first search, which gives up past the limits. */
export function exploreWithin(chain: Chain, maxStates: number): StateSpace | undefined {
  const states = new StateTable(chain.variables.length);
  const state = initialState(chain);
  states.numberOf(state);
  // Every row of a matrix is a state, whether or not the initial one leads to it.
  chain.matrix?.forEach((_, row) => states.numberOf(Int32Array.of(chain.variables[0].low + row)));

  const dynamics = dynamicsOf(chain);
  const measures = measureEvaluators(chain);
  const builder = new GraphBuilder();
  const addEdge: Visitor = (next, weight) => builder.add(states.numberOf(next), weight);
  for (let from = 0; from < states.size; from++) {
    if (states.size > maxStates || builder.edges > MAX_TRANSITIONS) return undefined;
    dynamics(states.read(from, state), addEdge);
    builder.endRow();
    for (const measure of measures) measure(state);
  }
  const graph = builder.build();
  return { states, graph, classes: reachedClasses(chain, graph) };
}

/** A row of a matrix may be a state that the initial one never leads to. */
function reachedClasses(chain: Chain, graph: Graph): Int32Array[] {
  const classes = closedClasses(graph);
  if (!chain.matrix) return classes;
  const reached = new Set(reachedFrom(graph, [0]));
  return classes.filter(([state]) => reached.has(state));
}
