import type { Nodes } from './gauss-nodes.js';
import { dot, sum, type Rows } from './matrices.js';

/** No flux falls under this share of what a linear drift would give. */
const LEAST_SHARE = 0.05;

/**
 * A birth-death chain on the nodes, with `time` as the integral of its autocorrelation. Its drift at each node is in
 * proportion to `drifts`. Without them it is linear, and the autocorrelation is exp(−t/time).
 */
export function relaxingChain({ values, weights }: Nodes, time: number, drifts?: readonly number[]): Rows {
  const mean = dot(values, weights);
  const gaps = values.slice(1).map((value, i) => value - values[i]);
  // Both sides of a gap pull equally. Summing the one that does not span the mean cancels nothing.
  const across = (byNode: readonly number[]): number[] => {
    const pulls = byNode.map((drift, i) => weights[i] * drift);
    return gaps.map((_, i) => (values[i] < mean ? sum(pulls.slice(0, i + 1)) : -sum(pulls.slice(i + 1))));
  };
  const linear = across(values.map((value) => mean - value));
  const wanted = drifts ? across(drifts) : linear;
  const variance = dot(linear, gaps);
  const least = (LEAST_SHARE * Math.abs(dot(wanted, gaps))) / variance || 1;
  const fluxes = gaps.map((gap, i) => Math.max(wanted[i], least * linear[i]) / gap);
  const scale = sum(fluxes.map((flux, i) => linear[i] ** 2 / flux)) / (variance * time);
  const chain = values.map(() => values.map(() => 0));
  fluxes.forEach((flux, i) => {
    chain[i][i + 1] = (scale * flux) / weights[i];
    chain[i + 1][i] = (scale * flux) / weights[i + 1];
  });
  return chain;
}
