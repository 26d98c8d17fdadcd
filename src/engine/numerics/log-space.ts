/** log(eᵃ + eᵇ). */
export function logAdd(a: number, b: number): number {
  const high = Math.max(a, b);
  return high === -Infinity ? high : high + Math.log1p(Math.exp(Math.min(a, b) - high));
}

/** The distribution whose weights have these logarithms. */
export function probabilitiesFromLogs(logs: ArrayLike<number>): Float64Array {
  const weights = Float64Array.from(logs);
  const highest = weights.reduce((a, b) => Math.max(a, b));
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i] = Math.exp(weights[i] - highest);
  return weights.map((weight) => weight / total);
}
