import { stateLabel, type Chain } from '../../../engine/chains/chain.js';
import type { ChainSolution } from '../../../engine/chains/solve.js';
import { sum } from '../../../engine/numerics/matrices.js';
import type { Diagram } from '../../results.js';
import { formatQuantity } from '../../units.js';

const MAX_STATES = 40;
/** What is left of a row of probabilities below this is rounding, and no loop. */
const ROUNDING = 1e-9;

/** The states in the order of their variables; nothing for a chain that is too large to read. */
export function diagramOf(chain: Chain, { space, probabilities }: ChainSolution): Diagram | undefined {
  const { graph, states } = space;
  if (graph.size > MAX_STATES) return undefined;
  const discrete = chain.time === 'discrete';
  const order = [...probabilities.keys()].sort((a, b) => states.compare(a, b));
  return {
    kind: 'diagram',
    states: order.map((state) => ({ label: stateLabel(chain, states.read(state)), probability: probabilities[state] })),
    transitions: order.flatMap((state, from) => {
      const weights = order.map(() => 0);
      for (let edge = graph.starts[state]; edge < graph.starts[state + 1]; edge++) {
        weights[order.indexOf(graph.targets[edge])] += graph.rates[edge];
      }
      if (discrete && 1 - sum(weights) > ROUNDING) weights[from] = 1 - sum(weights);
      return weights.flatMap((weight, to) =>
        weight > 0 ? [{ from, to, label: formatQuantity(weight, discrete ? '' : '1/s', 3) }] : [],
      );
    }),
  };
}
