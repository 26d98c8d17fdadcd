import { BandedChain } from './banded-chain.js';
import type { Rows } from './matrices.js';

/** The stationary vector of an irreducible generator or stochastic matrix. The diagonal is never read. */
export function stationaryFromRates(rates: Rows): number[] {
  const size = rates.length;
  const chain = new BandedChain(size, size - 1, size - 1);
  for (let from = 0; from < size; from++) for (let to = 0; to < size; to++) chain.add(from, to, rates[from][to]);
  return Array.from(chain.solve());
}

/** Two states of which the second cannot be reached from the first, or nothing when the chain is irreducible. */
export function unreachablePair(rates: Rows): [from: number, to: number] | undefined {
  const firstMissed = (rate: (from: number, to: number) => number): number => {
    const seen = new Set([0]);
    for (const from of seen) for (let to = 0; to < rates.length; to++) if (rate(from, to) > 0) seen.add(to);
    return rates.findIndex((_, state) => !seen.has(state));
  };
  const forward = firstMissed((from, to) => rates[from][to]);
  if (forward >= 0) return [0, forward];
  const backward = firstMissed((from, to) => rates[to][from]);
  return backward >= 0 ? [backward, 0] : undefined;
}
