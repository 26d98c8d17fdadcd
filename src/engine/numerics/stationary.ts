import { ModelError } from '../model-error.js';
import { sum, type Rows } from './matrices.js';

/**
 * The stationary vector of an irreducible generator or stochastic matrix, by Grassmann, Taksar and Heyman's
 * elimination. It never reads the diagonal and never subtracts, so tiny probabilities keep their digits.
 */
export function stationaryFromRates(rates: Rows): number[] {
  const q = rates.map((row) => Float64Array.from(row));
  for (let n = q.length - 1; n > 0; n--) {
    const pivot = q[n];
    const down = sum(pivot.subarray(0, n));
    if (!(down > 0)) throw new ModelError(`The chain is reducible: state ${n + 1} never leads to state 1.`);
    for (let i = 0; i < n; i++) {
      const row = q[i];
      const share = (row[n] /= down);
      if (share !== 0) for (let j = 0; j < n; j++) row[j] += share * pivot[j];
    }
  }
  let weights = [1];
  for (let n = 1; n < q.length; n++) {
    const next = weights.reduce((total, weight, i) => total + weight * q[i][n], 0);
    weights.push(next);
    // State 0 may be rarer than a double can say.
    if (next > 1e100) weights = weights.map((weight) => weight / next);
  }
  const total = sum(weights);
  return weights.map((weight) => weight / total);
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
