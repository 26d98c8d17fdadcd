import type { Nodes } from './gauss-nodes.js';
import { dot, sum, type Rows } from './matrices.js';

/** The birth-death chain on the nodes whose drift towards the mean is linear, so its autocovariance is exp(−t/time). */
export function relaxingChain({ values, weights }: Nodes, time: number): Rows {
  const mean = dot(values, weights);
  const chain = values.map(() => values.map(() => 0));
  const pulls = values.map((value, i) => weights[i] * Math.abs(value - mean));
  for (let i = 0; i + 1 < values.length; i++) {
    // Both sides pull equally. Summing the one that does not span the mean cancels nothing.
    const pull = sum(values[i] < mean ? pulls.slice(0, i + 1) : pulls.slice(i + 1));
    const flux = pull / (time * (values[i + 1] - values[i]));
    chain[i][i + 1] = flux / weights[i];
    chain[i + 1][i] = flux / weights[i + 1];
  }
  return chain;
}
